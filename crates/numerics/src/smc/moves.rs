//! The Metropolis moves that follow each resampling. Their step sizes and their number adapt to how
//! the chains of the stage before did.

use super::particles::{Batch, Particles, resample};
use super::proposals::{DONORS, Donors, Proposer};
use super::stage::Stage;
use super::target::Target;
use crate::lanes::{LANES, Row, Rows, dispatch, ln};
use crate::tasks::Stream;
use rand::RngExt;
use rayon::prelude::*;

/// A chain is long enough once its slowest coordinate has been renewed this many times. With
/// half as many, the log marginal likelihoods of US output are about 0.15 too low.
const RENEWALS: f64 = 6.0;
const FEWEST_STATES: usize = 6;
const MOST_STATES: usize = 100;
/// Between two kept states a chain makes this many fitted moves, and one move by a difference.
const FITTED_MOVES: usize = 2;
const TARGET_ACCEPTANCE: f64 = 0.25;

/// The Metropolis kernel, with the tuning for its next stage.
pub(super) struct MetropolisKernel<'a> {
    target: &'a dyn Target,
    batches: usize,
    /// The number of states that each chain adds to the next stage's particles.
    states_per_chain: usize,
    fitted_step_size: f64,
    difference_step_size: f64,
}

/// The states that one batch of 64 chains visited, and how well its moves did.
#[derive(Default)]
struct Chains {
    states: Vec<Batch>,
    fitted_accepted: usize,
    differences_accepted: usize,
    /// For each parameter, the sum of the squared jumps between successive states.
    squared_jumps: Vec<f64>,
}

impl<'a> MetropolisKernel<'a> {
    pub fn new(target: &'a dyn Target, batches: usize) -> Self {
        Self {
            target,
            batches,
            states_per_chain: 2 * FEWEST_STATES,
            fitted_step_size: 1.0,
            difference_step_size: 1.0,
        }
    }

    /// Returns the number of moves that each chain makes at the next stage.
    pub fn moves_per_chain(&self) -> usize {
        self.states_per_chain * (FITTED_MOVES + 1)
    }

    /// Resamples the particles by `weights`, runs a chain from each survivor, and returns the
    /// chains' states.
    pub fn resample_and_move(
        &mut self,
        particles: &Particles,
        weights: &[f64],
        stage: Stage,
        stream: Stream,
    ) -> Particles {
        let starts = resample(weights, self.batches * LANES, stream.named("starts"));
        let chosen = resample(weights, DONORS + LANES, stream.named("donors"));
        let coordinates_of = |dimension: usize| {
            chosen
                .iter()
                .map(|&particle| particles.coordinate(particle, dimension))
                .collect()
        };
        let dimensions = self.target.priors().len();
        let donors = Donors::new((0..dimensions).map(coordinates_of).collect());
        let chains: Vec<Chains> = starts
            .par_chunks(LANES)
            .enumerate()
            .map(|(index, starts)| {
                self.run_chains(particles.gather(starts), &donors, stage, stream.nth(index))
            })
            .collect();
        self.adapt(&chains, &donors);
        Particles {
            batches: chains
                .into_iter()
                .flat_map(|chains| chains.states)
                .collect(),
        }
    }

    /// Moves each step size towards the target acceptance rate, and sets the chains' length from
    /// their slowest coordinate.
    fn adapt(&mut self, chains: &[Chains], donors: &Donors) {
        let states = (self.batches * LANES * self.states_per_chain) as f64;
        let adapted = |step_size: f64, accepted: usize, moves: f64| {
            step_size * libm::exp(3.0 * (accepted as f64 / moves - TARGET_ACCEPTANCE))
        };
        let fitted = chains.iter().map(|chains| chains.fitted_accepted).sum();
        let fitted_moves = states * FITTED_MOVES as f64;
        self.fitted_step_size =
            adapted(self.fitted_step_size, fitted, fitted_moves).clamp(0.02, 1.0);
        let differences = chains
            .iter()
            .map(|chains| chains.differences_accepted)
            .sum();
        self.difference_step_size =
            adapted(self.difference_step_size, differences, states).clamp(0.02, 1.5);

        // The mean squared jump over twice the variance is 1 less the autocorrelation of the
        // states, which is the share of a coordinate that is renewed from one state to the next.
        let mut slowest: f64 = 1.0;
        for (dimension, variance) in donors.variances.iter().enumerate() {
            let jumps: f64 = chains
                .iter()
                .map(|chains| chains.squared_jumps[dimension])
                .sum();
            slowest = slowest.min(jumps / states / (2.0 * variance));
        }
        self.states_per_chain =
            ((RENEWALS / slowest).ceil() as usize).clamp(FEWEST_STATES, MOST_STATES);
    }

    /// Runs one Metropolis chain in each lane, from the particles in `current`.
    fn run_chains(
        &self,
        mut current: Batch,
        donors: &Donors,
        stage: Stage,
        stream: Stream,
    ) -> Chains {
        let dimensions = donors.variances.len();
        let mut proposer = Proposer::new(donors, stream);
        let mut proposed = Batch::zeroed(dimensions);
        let mut values = Rows::zeroed(dimensions);
        let mut chains = Chains {
            squared_jumps: vec![0.0; dimensions],
            ..Chains::default()
        };
        let start = current.clone();
        for _ in 0..self.states_per_chain {
            for move_number in 0..=FITTED_MOVES {
                let from = &current.coordinates;
                let to = &mut proposed.coordinates;
                let (log_proposal_ratio, accepted) = if move_number < FITTED_MOVES {
                    let log_ratio = proposer.by_fitted_student(from, to, self.fitted_step_size);
                    (log_ratio, &mut chains.fitted_accepted)
                } else {
                    proposer.by_difference(from, to, self.difference_step_size);
                    ([0.0; LANES], &mut chains.differences_accepted)
                };
                proposed.evaluate(self.target, &mut values);
                let uniforms: Row =
                    std::array::from_fn(|_| 1.0 - proposer.generator.random::<f64>());
                *accepted += accept(
                    &mut current,
                    &proposed,
                    stage,
                    &log_proposal_ratio,
                    &uniforms,
                );
            }
            let previous = chains.states.last().unwrap_or(&start);
            add_squared_jumps(previous, &current, &mut chains.squared_jumps);
            chains.states.push(current.clone());
        }
        chains
    }
}

/// Adds each parameter's squared jumps from `previous` to `current` to its entry in `sums`.
fn add_squared_jumps(previous: &Batch, current: &Batch, sums: &mut [f64]) {
    for (dimension, sum) in sums.iter_mut().enumerate() {
        let pairs = previous.coordinates[dimension]
            .iter()
            .zip(&current.coordinates[dimension]);
        *sum += pairs
            .map(|(old, new)| (new - old) * (new - old))
            .sum::<f64>();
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
