//! Metropolis moves along differences between particles (ter Braak 2006), which take their size
//! and direction from the distribution itself.

use super::Target;
use super::level::Level;
use super::particles::{Batch, Particles, resample};
use crate::lanes::{LANES, Row, Rows, dispatch, ln};
use crate::tasks::Stream;
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rayon::prelude::*;

/// The states that a chain adds to the next level's particles, for each parameter. It adds more
/// in proportion as its steps must be shorter.
const KEPT_PER_PARAMETER: f64 = 2.0;
const MOST_KEPT: usize = 100;
const MOVES_PER_KEPT: usize = 4;
/// The share of moves that take a whole difference, which can carry a particle to another mode.
const LEAPS: f64 = 0.1;
const DONORS: usize = 1024;
const WANTED_ACCEPTANCE: f64 = 0.25;

/// Moves the particles of each level, and learns from that how to move those of the next.
pub(super) struct Mover<'a> {
    target: &'a dyn Target,
    batches: usize,
    /// The usual multiple of a difference.
    scale: f64,
}

/// What became of one batch's moves.
struct Chains {
    states: Vec<Batch>,
    accepted: usize,
}

impl<'a> Mover<'a> {
    pub fn new(target: &'a dyn Target, batches: usize) -> Self {
        Self { target, batches, scale: 1.0 }
    }

    fn kept(&self) -> usize {
        ((KEPT_PER_PARAMETER * self.target.priors().len() as f64 / self.scale).ceil() as usize).min(MOST_KEPT)
    }

    /// The moves that each chain makes at the next level.
    pub fn moves(&self) -> usize {
        self.kept() * MOVES_PER_KEPT
    }

    /// Resamples by `weights`, and runs a chain from each survivor.
    pub fn renew(&mut self, particles: &Particles, weights: &[f64], level: Level, stream: Stream) -> Particles {
        let starts = resample(weights, self.batches * LANES, stream.named("starts"));
        let chosen = resample(weights, DONORS + LANES, stream.named("donors"));
        let donors: Vec<Vec<f64>> = (0..self.target.priors().len())
            .map(|dimension| chosen.iter().map(|&particle| particles.coordinate(particle, dimension)).collect())
            .collect();
        let chains: Vec<Chains> = starts
            .par_chunks(LANES)
            .enumerate()
            .map(|(index, starts)| self.chains(particles.gather(starts), &donors, level, stream.nth(index)))
            .collect();

        let accepted: usize = chains.iter().map(|chains| chains.accepted).sum();
        let acceptance = accepted as f64 / (starts.len() * self.moves()) as f64;
        self.scale = (self.scale * libm::exp(3.0 * (acceptance - WANTED_ACCEPTANCE))).clamp(0.02, 1.5);

        Particles { batches: chains.into_iter().flat_map(|chains| chains.states).collect() }
    }

    fn chains(&self, mut current: Batch, donors: &[Vec<f64>], level: Level, stream: Stream) -> Chains {
        let mut generator = stream.generator();
        let (mut proposed, mut values) = (Batch::zeroed(donors.len()), Rows::zeroed(donors.len()));
        let mut chains = Chains { states: Vec::new(), accepted: 0 };
        for _ in 0..self.kept() {
            for _ in 0..MOVES_PER_KEPT {
                self.propose(&current, &mut proposed, donors, &mut generator);
                proposed.evaluate(self.target, &mut values);
                let uniforms: Row = std::array::from_fn(|_| 1.0 - generator.random::<f64>());
                chains.accepted += accept(&mut current, &proposed, level, &uniforms);
            }
            chains.states.push(current.clone());
        }
        chains
    }

    fn propose(&self, current: &Batch, proposed: &mut Batch, donors: &[Vec<f64>], generator: &mut Xoshiro256PlusPlus) {
        // The best step for a Gaussian (Roberts, Gelman and Gilks 1997), given that a difference has twice its variance.
        let usual = self.scale * 2.38 / (2.0 * donors.len() as f64).sqrt();
        let multiple = if generator.random_bool(LEAPS) { 1.0 } else { usual * generator.random_range(0.5..1.5) };
        let from = generator.random_range(0..DONORS);
        let to = (from + generator.random_range(1..DONORS)) % DONORS;
        dispatch(
            #[inline(always)]
            || {
                for (dimension, donors) in donors.iter().enumerate() {
                    let (from, to) = (&donors[from..][..LANES], &donors[to..][..LANES]);
                    let (old, new) = (&current.coordinates[dimension], &mut proposed.coordinates[dimension]);
                    for i in 0..LANES {
                        new[i] = multiple.mul_add(to[i] - from[i], old[i]);
                    }
                }
            },
        );
    }
}

/// Takes each proposal that passes Metropolis's test, and counts them.
fn accept(current: &mut Batch, proposed: &Batch, level: Level, uniforms: &Row) -> usize {
    dispatch(
        #[inline(always)]
        || {
            let mut passes = [0u64; LANES];
            for i in 0..LANES {
                let gain = level.heat * (proposed.fit.log_likelihood[i] - current.fit.log_likelihood[i])
                    + (proposed.log_prior[i] - current.log_prior[i]);
                passes[i] = u64::from((ln(uniforms[i]) < gain) & (proposed.fit.shortfall[i] <= level.allowed));
            }
            take(&mut current.log_prior, &proposed.log_prior, &passes);
            take(&mut current.fit.log_likelihood, &proposed.fit.log_likelihood, &passes);
            take(&mut current.fit.shortfall, &proposed.fit.shortfall, &passes);
            for (old, new) in current.coordinates.iter_mut().zip(proposed.coordinates.iter()) {
                take(old, new, &passes);
            }
            passes.iter().sum::<u64>() as usize
        },
    )
}

#[inline(always)]
fn take(old: &mut Row, new: &Row, passes: &[u64; LANES]) {
    for i in 0..LANES {
        let mask = passes[i].wrapping_neg();
        old[i] = f64::from_bits(new[i].to_bits() & mask | old[i].to_bits() & !mask);
    }
}
