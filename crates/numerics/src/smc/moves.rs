//! The Metropolis moves that follow each resampling. Their step sizes and their number adapt as the
//! chains run.

use super::chains::{Chains, FITTED_MOVES, PerMove};
use super::groups::resample_in_groups;
use super::particles::Particles;
use super::stage::Stage;
use super::target::Target;
use crate::lanes::LANES;
use crate::tasks::Stream;
use rayon::prelude::*;

/// A chain is long enough once its slowest coordinate has been renewed this many times.
const RENEWALS: f64 = 4.0;
const FEWEST_STATES: usize = 6;
const MOST_STATES: usize = 100;
const TARGET_ACCEPTANCE: f64 = 0.3;
/// A small run stays on its thread. A thread that waits for another starts a further run meanwhile,
/// and holds the particles of both.
const FEWEST_BATCHES_PER_THREAD: usize = 2;

/// The Metropolis kernel, with its present step sizes.
pub(super) struct MetropolisKernel<'a> {
    target: &'a dyn Target,
    batches: usize,
    step_sizes: PerMove<f64>,
}

impl<'a> MetropolisKernel<'a> {
    pub fn new(target: &'a dyn Target, batches: usize) -> Self {
        Self {
            target,
            batches,
            step_sizes: PerMove {
                fitted: 1.0,
                difference: 1.0,
            },
        }
    }

    /// Resamples the particles by `weights`, runs a chain from each survivor, and returns the
    /// chains' states.
    ///
    /// The chains' own mixing sets their length, since a stage can be far harder than the one
    /// before. They at most double before their mixing is measured again.
    pub fn resample_and_move(
        &mut self,
        particles: &Particles,
        weights: &[f64],
        stage: Stage,
        stream: Stream,
    ) -> Particles {
        let groups = resample_in_groups(particles, weights, self.batches, stream);
        let mut chains: Vec<Chains> = Vec::new();
        for group in &groups {
            for starts in group.starts.chunks(LANES) {
                let stream = stream.nth(chains.len());
                chains.push(Chains::new(particles.gather(starts), &group.donors, stream));
            }
        }
        let mut length = 0;
        let mut added = FEWEST_STATES;
        while added > 0 {
            let accepted: Vec<PerMove<usize>> = chains
                .par_iter_mut()
                .with_min_len(FEWEST_BATCHES_PER_THREAD)
                .map(|chains| chains.extend(self.target, stage, self.step_sizes, added))
                .collect();
            self.adapt(&accepted, added);
            length += added;
            let needed = (RENEWALS / slowest_renewal(&chains)).ceil() as usize;
            added = needed.min(MOST_STATES).saturating_sub(length).min(length);
        }
        Particles::of_chains(chains.into_iter().map(|chains| chains.states).collect())
    }

    /// Moves each step size towards the target acceptance rate.
    fn adapt(&mut self, accepted: &[PerMove<usize>], states_per_chain: usize) {
        let states = self.batches * LANES * states_per_chain;
        let adapted = |step_size: f64, accepted: usize, moves: usize| {
            step_size * libm::exp(3.0 * (accepted as f64 / moves as f64 - TARGET_ACCEPTANCE))
        };
        let fitted = accepted.iter().map(|accepted| accepted.fitted).sum();
        let difference = accepted.iter().map(|accepted| accepted.difference).sum();
        self.step_sizes = PerMove {
            fitted: adapted(self.step_sizes.fitted, fitted, states * FITTED_MOVES).clamp(0.02, 1.0),
            difference: adapted(self.step_sizes.difference, difference, states).clamp(0.02, 1.5),
        };
    }
}

/// The share of the slowest coordinate that is renewed from one state to the next. The mean squared
/// jump over twice the variance is 1 less the autocorrelation of the states.
fn slowest_renewal(chains: &[Chains]) -> f64 {
    let states = (chains[0].states.len() * LANES) as f64;
    let mut slowest: f64 = 1.0;
    for dimension in 0..chains[0].squared_jumps.len() {
        let mut squared_jumps = 0.0;
        let mut variances = 0.0;
        for batch in chains {
            squared_jumps += batch.squared_jumps[dimension] / states;
            variances += batch.donors.variances[dimension];
        }
        slowest = slowest.min(squared_jumps / (2.0 * variances));
    }
    slowest
}
