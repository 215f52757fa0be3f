//! Tempered sequential Monte Carlo: the evidence for a model, and draws from its posterior.
//! It knows no model: a [`Target`] is a list of priors and a likelihood over 64 particles.
//!
//! A run walks from the prior to the posterior in levels. At each it reweights the particles,
//! resamples, and moves each survivor by Metropolis steps. The states along those moves are all
//! kept as the next level's particles (Dau and Chopin 2022). Where few prior draws can have produced
//! the data at all, the first levels close in on those that can.

mod level;
mod moves;
mod particles;
mod prior;

pub use prior::{Law, Prior};

use crate::lanes::{LANES, Row};
use crate::stats::{Moments, mean};
use crate::tasks::Stream;
use level::{Level, Next};
use moves::Mover;
use particles::Particles;

/// Prior draws are independent and cheap, and the first weights are the most uneven.
const PRIOR_DRAWS_PER_PARTICLE: usize = 16;

/// A model and its data.
pub trait Target: Sync {
    /// One for each parameter.
    fn priors(&self) -> &[Prior];
    /// The fit of 64 particles. `values` has a row for each parameter.
    fn fit(&self, values: &[Row]) -> Fit;
    /// For a target that has its particles move in other terms: turns those into the parameters of the final draws.
    fn to_parameters(&self, _values: &mut [Row]) {}
}

/// How well each of 64 particles explains the data.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub struct Fit {
    /// Not read where there is a shortfall.
    pub log_likelihood: Row,
    /// 0 where the particle can have produced the data. Otherwise, how far it is from that.
    pub shortfall: Row,
}

/// What one run found.
#[derive(Clone, Debug)]
pub enum Run {
    /// It reached the posterior.
    Finished {
        /// The logarithm of an estimate of the evidence.
        log_evidence: f64,
        /// Equally weighted, each with a value for every parameter.
        draws: Vec<Vec<f64>>,
        /// How often the likelihood was computed.
        evaluations: usize,
    },
    /// It found no parameters that can have produced the data.
    Impossible {
        /// Those that came nearest.
        nearest: Vec<f64>,
    },
}

/// One run with so many `particles`, rounded up to a multiple of 64, that ends in so many `draws`.
/// It uses all threads, and depends on `stream` alone.
pub fn run(target: &dyn Target, particles: usize, draws: usize, stream: Stream) -> Run {
    let batches = particles.div_ceil(LANES).max(1);
    let mut cloud = Particles::from_prior(target, PRIOR_DRAWS_PER_PARTICLE * batches, stream.named("prior"));
    let (mut level, mut mover) = (Level::PRIOR, Mover::new(target, batches));
    let (mut log_evidence, mut evaluations) = (0.0, cloud.len());
    loop {
        let stream = stream.nth(level.number);
        let Some(Next { level: next, weights, log_mean_weight }) = level.next(&cloud) else {
            return Run::Impossible { nearest: cloud.values(target, &[cloud.nearest()]).remove(0) };
        };
        level = next;
        log_evidence += log_mean_weight;
        if level.is_posterior() {
            let chosen = particles::resample(&weights, draws, stream);
            return Run::Finished { log_evidence, draws: cloud.values(target, &chosen), evaluations };
        }
        evaluations += batches * LANES * mover.moves();
        cloud = mover.renew(&cloud, &weights, level, stream);
    }
}

/// A log evidence from independent runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pooled {
    /// The logarithm of the mean of their evidences.
    pub log_evidence: f64,
    /// Its standard error. NaN for a single run.
    pub error: f64,
}

impl Pooled {
    /// `None` if no run finished. One that did not counts as an evidence of 0.
    pub fn of(runs: &[Run]) -> Option<Self> {
        let logs: Vec<f64> = runs.iter().map(Run::log_evidence).collect();
        let finished: Vec<f64> = logs.iter().copied().filter(|log| log.is_finite()).collect();
        let highest = finished.iter().copied().reduce(f64::max)?;
        let scaled: Vec<f64> = logs.iter().map(|log| libm::exp(log - highest)).collect();
        // The relative spread of the evidences cannot show how far apart runs are that disagree
        // widely, and the spread of their logarithms cannot count a run that failed.
        let spread = (Moments::of(&scaled, 0).sd / mean(&scaled)).max(Moments::of(&finished, 0).sd);
        Some(Self {
            log_evidence: highest + libm::log(mean(&scaled)),
            error: if runs.len() > 1 { spread / (runs.len() as f64).sqrt() } else { f64::NAN },
        })
    }
}

/// So many draws from several runs, in a random order, each run in proportion to its evidence.
/// Each run has at least that many. There are none if no run finished.
pub fn mix(runs: &[&Run], count: usize, stream: Stream) -> Vec<Vec<f64>> {
    let highest = runs.iter().map(|run| run.log_evidence()).fold(f64::NEG_INFINITY, f64::max);
    if !highest.is_finite() {
        return Vec::new();
    }
    let weights: Vec<f64> = runs.iter().map(|run| libm::exp(run.log_evidence() - highest)).collect();
    let chosen = particles::resample(&weights, count, stream);
    chosen.into_iter().enumerate().map(|(rank, run)| runs[run].draws()[rank].clone()).collect()
}

impl Run {
    /// For the prior cut down to the part, with this probability, outside which the target has a shortfall.
    #[must_use]
    pub fn within(mut self, probability: f64) -> Self {
        if let Self::Finished { log_evidence, .. } = &mut self {
            *log_evidence -= libm::log(probability);
        }
        self
    }

    /// Minus infinity for a run that found the data impossible.
    pub fn log_evidence(&self) -> f64 {
        match self {
            Self::Finished { log_evidence, .. } => *log_evidence,
            Self::Impossible { .. } => f64::NEG_INFINITY,
        }
    }

    /// Its draws, if it finished.
    pub fn draws(&self) -> &[Vec<f64>] {
        match self {
            Self::Finished { draws, .. } => draws,
            Self::Impossible { .. } => &[],
        }
    }
}
