//! Metropolis chains, 64 at a time, which leave one stage's distribution unchanged.

use super::particles::Batch;
use super::proposals::{Donors, Proposer};
use super::stage::Stage;
use super::target::Target;
use crate::lanes::{LANES, Row, Rows, dispatch, ln, sum_of_lanes};
use crate::tasks::Stream;

/// Between two kept states a chain makes this many fitted moves, and one move by a difference.
pub(super) const FITTED_MOVES: usize = 2;

/// A value for each of the two kinds of move.
#[derive(Clone, Copy, Default)]
pub(super) struct PerMove<T> {
    pub fitted: T,
    pub difference: T,
}

/// One chain in each lane, with the states that it has visited.
pub(super) struct Chains<'a> {
    current: Batch,
    pub donors: &'a Donors,
    proposer: Proposer,
    pub states: Vec<Batch>,
    /// For each parameter, the sum of the squared jumps between successive states.
    pub squared_jumps: Vec<f64>,
}

impl<'a> Chains<'a> {
    pub fn new(starts: Batch, donors: &'a Donors, stream: Stream) -> Self {
        let dimensions = starts.coordinates.len();
        Self {
            current: starts,
            donors,
            proposer: Proposer::new(dimensions, stream),
            states: Vec::new(),
            squared_jumps: vec![0.0; dimensions],
        }
    }

    /// Adds this many `states` to each chain, and returns how many moves were accepted.
    pub fn extend(
        &mut self,
        target: &dyn Target,
        stage: Stage,
        step_sizes: PerMove<f64>,
        states: usize,
    ) -> PerMove<usize> {
        let donors = self.donors;
        let dimensions = self.squared_jumps.len();
        let mut proposed = Batch::zeroed(dimensions);
        let mut values = Rows::zeroed(dimensions);
        let mut accepted = PerMove::default();
        let start = self.current.clone();
        for _ in 0..states {
            for move_number in 0..=FITTED_MOVES {
                let from = &self.current.coordinates;
                let to = &mut proposed.coordinates;
                let proposer = &mut self.proposer;
                let (log_proposal_ratio, accepted) = if move_number < FITTED_MOVES {
                    let log_ratio = proposer.by_fitted_student(donors, from, to, step_sizes.fitted);
                    (log_ratio, &mut accepted.fitted)
                } else {
                    proposer.by_difference(donors, from, to, step_sizes.difference);
                    ([0.0; LANES], &mut accepted.difference)
                };
                proposed.evaluate(target, &mut values);
                let uniforms = proposer.uniforms();
                *accepted += accept(
                    &mut self.current,
                    &proposed,
                    stage,
                    &log_proposal_ratio,
                    &uniforms,
                );
            }
            let previous = self.states.last().unwrap_or(&start);
            dispatch(
                #[inline(always)]
                || add_squared_jumps(previous, &self.current, &mut self.squared_jumps),
            );
            self.states.push(self.current.clone());
        }
        accepted
    }
}

/// Adds each parameter's squared jumps from `previous` to `current` to its entry in `sums`.
#[inline(always)]
fn add_squared_jumps(previous: &Batch, current: &Batch, sums: &mut [f64]) {
    for (dimension, sum) in sums.iter_mut().enumerate() {
        let old = &previous.coordinates[dimension];
        let new = &current.coordinates[dimension];
        let mut squares = [0.0; LANES];
        for i in 0..LANES {
            squares[i] = (new[i] - old[i]) * (new[i] - old[i]);
        }
        *sum += sum_of_lanes(squares);
    }
}

/// Accepts each proposal with probability min(1, prior ratio × likelihood ratio^exponent ×
/// proposal ratio), if its constraint violation is within the stage's tolerance. Returns the number
/// accepted.
fn accept(
    current: &mut Batch,
    proposed: &Batch,
    stage: Stage,
    log_proposal_ratio: &Row,
    uniforms: &Row,
) -> usize {
    dispatch(
        #[inline(always)]
        || accept_in_lanes(current, proposed, stage, log_proposal_ratio, uniforms),
    )
}

#[inline(always)]
fn accept_in_lanes(
    current: &mut Batch,
    proposed: &Batch,
    stage: Stage,
    log_proposal_ratio: &Row,
    uniforms: &Row,
) -> usize {
    let mut accepted = [0u64; LANES];
    for i in 0..LANES {
        let log_likelihood_ratio = proposed.log_likelihood[i] - current.log_likelihood[i];
        let log_prior_ratio = proposed.log_prior[i] - current.log_prior[i];
        let log_ratio =
            stage.exponent * log_likelihood_ratio + log_prior_ratio + log_proposal_ratio[i];
        let is_allowed = proposed.violation[i] <= stage.tolerance;
        accepted[i] = u64::from((ln(uniforms[i]) < log_ratio) & is_allowed);
    }
    copy_accepted(&mut current.log_prior, &proposed.log_prior, &accepted);
    copy_accepted(
        &mut current.log_likelihood,
        &proposed.log_likelihood,
        &accepted,
    );
    copy_accepted(&mut current.violation, &proposed.violation, &accepted);
    for (old, new) in current
        .coordinates
        .iter_mut()
        .zip(proposed.coordinates.iter())
    {
        copy_accepted(old, new, &accepted);
    }
    accepted.iter().sum::<u64>() as usize
}

/// Copies `new` over `old` in the lanes where `accepted` is 1. A bit mask does it without a branch.
#[inline(always)]
fn copy_accepted(old: &mut Row, new: &Row, accepted: &[u64; LANES]) {
    for i in 0..LANES {
        let mask = accepted[i].wrapping_neg();
        old[i] = f64::from_bits(new[i].to_bits() & mask | old[i].to_bits() & !mask);
    }
}
