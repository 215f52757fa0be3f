//! Differential-evolution Metropolis moves (ter Braak 2006). A proposal adds a multiple of the
//! difference between two other particles, so it takes its size and direction from the distribution
//! itself.

use super::particles::{Batch, Particles, resample};
use super::stage::Stage;
use super::target::Target;
use crate::lanes::{LANES, Row, Rows, dispatch, ln};
use crate::tasks::Stream;
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rayon::prelude::*;

/// For each parameter, a chain adds this many states to the next stage's particles. It adds more in
/// proportion as its steps must be shorter.
const STATES_PER_PARAMETER: f64 = 2.0;
const MOST_STATES: usize = 100;
/// A chain keeps one state in this many moves.
const THINNING: usize = 4;
/// The share of proposals that take a whole difference, which can carry a particle to another mode.
const MODE_JUMP_SHARE: f64 = 0.1;
/// The number of particles between which differences are taken.
const DONORS: usize = 1024;
const TARGET_ACCEPTANCE: f64 = 0.25;

/// The Metropolis kernel. It adapts its step size to the acceptance rate of the stage before.
pub(super) struct MetropolisKernel<'a> {
    target: &'a dyn Target,
    batches: usize,
    /// The step size, as a multiple of the one that is optimal for a Gaussian.
    scale: f64,
}

/// The states that one batch of 64 chains visited, and the number of proposals that it accepted.
struct Chains {
    states: Vec<Batch>,
    accepted: usize,
}

impl<'a> MetropolisKernel<'a> {
    pub fn new(target: &'a dyn Target, batches: usize) -> Self {
        Self {
            target,
            batches,
            scale: 1.0,
        }
    }

    fn states_per_chain(&self) -> usize {
        ((STATES_PER_PARAMETER * self.target.priors().len() as f64 / self.scale).ceil() as usize)
            .min(MOST_STATES)
    }

    /// Returns the number of moves that each chain makes at the next stage.
    pub fn moves_per_chain(&self) -> usize {
        self.states_per_chain() * THINNING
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
        let donors: Vec<Vec<f64>> = (0..self.target.priors().len())
            .map(|dimension| {
                chosen
                    .iter()
                    .map(|&particle| particles.coordinate(particle, dimension))
                    .collect()
            })
            .collect();
        let chains: Vec<Chains> = starts
            .par_chunks(LANES)
            .enumerate()
            .map(|(index, starts)| {
                self.run_chains(particles.gather(starts), &donors, stage, stream.nth(index))
            })
            .collect();

        let accepted: usize = chains.iter().map(|chains| chains.accepted).sum();
        let acceptance = accepted as f64 / (starts.len() * self.moves_per_chain()) as f64;
        self.scale =
            (self.scale * libm::exp(3.0 * (acceptance - TARGET_ACCEPTANCE))).clamp(0.02, 1.5);

        Particles {
            batches: chains
                .into_iter()
                .flat_map(|chains| chains.states)
                .collect(),
        }
    }

    /// Runs one Metropolis chain in each lane, from the particles in `current`.
    fn run_chains(
        &self,
        mut current: Batch,
        donors: &[Vec<f64>],
        stage: Stage,
        stream: Stream,
    ) -> Chains {
        let mut generator = stream.generator();
        let mut proposed = Batch::zeroed(donors.len());
        let mut values = Rows::zeroed(donors.len());
        let mut chains = Chains {
            states: Vec::new(),
            accepted: 0,
        };
        for _ in 0..self.states_per_chain() {
            for _ in 0..THINNING {
                self.propose(&current, &mut proposed, donors, &mut generator);
                proposed.evaluate(self.target, &mut values);
                let uniforms: Row = std::array::from_fn(|_| 1.0 - generator.random::<f64>());
                chains.accepted += accept(&mut current, &proposed, stage, &uniforms);
            }
            chains.states.push(current.clone());
        }
        chains
    }

    /// Proposes x′ = x + c·(a − b) for each lane, where a and b are two of the donors.
    fn propose(
        &self,
        current: &Batch,
        proposed: &mut Batch,
        donors: &[Vec<f64>],
        generator: &mut Xoshiro256PlusPlus,
    ) {
        // The optimal step for a Gaussian in d dimensions is 2.38/√d (Roberts, Gelman and Gilks
        // 1997), and a difference has twice the variance of a particle.
        let usual = self.scale * 2.38 / (2.0 * donors.len() as f64).sqrt();
        let multiple = if generator.random_bool(MODE_JUMP_SHARE) {
            1.0
        } else {
            usual * generator.random_range(0.5..1.5)
        };
        let from = generator.random_range(0..DONORS);
        let to = (from + generator.random_range(1..DONORS)) % DONORS;
        dispatch(
            #[inline(always)]
            || {
                for (dimension, donors) in donors.iter().enumerate() {
                    let from = &donors[from..][..LANES];
                    let to = &donors[to..][..LANES];
                    let old = &current.coordinates[dimension];
                    let new = &mut proposed.coordinates[dimension];
                    for i in 0..LANES {
                        new[i] = multiple.mul_add(to[i] - from[i], old[i]);
                    }
                }
            },
        );
    }
}

/// Accepts each proposal with probability min(1, prior ratio × likelihood ratio^exponent), if its
/// constraint violation is within the stage's tolerance. Returns the number accepted.
fn accept(current: &mut Batch, proposed: &Batch, stage: Stage, uniforms: &Row) -> usize {
    dispatch(
        #[inline(always)]
        || accept_in_lanes(current, proposed, stage, uniforms),
    )
}

#[inline(always)]
fn accept_in_lanes(current: &mut Batch, proposed: &Batch, stage: Stage, uniforms: &Row) -> usize {
    let mut accepted = [0u64; LANES];
    for i in 0..LANES {
        let log_likelihood_ratio = proposed.log_likelihood[i] - current.log_likelihood[i];
        let log_prior_ratio = proposed.log_prior[i] - current.log_prior[i];
        let log_ratio = stage.exponent * log_likelihood_ratio + log_prior_ratio;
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
