//! Tempered sequential Monte Carlo (SMC), which estimates a model's log marginal likelihood and
//! draws from its posterior. It knows no model: a [`Target`] is a list of priors and a likelihood
//! for 64 particles.
//!
//! A run moves from the prior to the posterior in stages. At each stage it reweights the particles,
//! resamples them, and moves each survivor by Metropolis steps. The states along those moves are
//! all kept as the next stage's particles, which is the waste-free SMC of Dau and Chopin (2022).
//! Where few prior draws satisfy the model's constraints, the first stages close in on those that
//! do.

mod chains;
mod groups;
mod importance;
mod moves;
mod particles;
mod prior;
mod proposals;
mod stage;
mod target;

pub use particles::resample;
pub use prior::{Law, Prior};
pub use target::{Fit, Target};

use crate::lanes::LANES;
use crate::stats::{Moments, log_sum_exp, mean};
use crate::tasks::Stream;
use chains::FITTED_MOVES;
use moves::MetropolisKernel;
use particles::Particles;
use serde::{Deserialize, Serialize};
use stage::Stage;

/// The first stage, and the importance sampling after the last, take this many draws for each
/// particle. Independent draws are cheap, and their weights are the most uneven.
const INDEPENDENT_DRAWS_PER_PARTICLE: usize = 16;

/// The result of one run of the sampler.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Run {
    /// The run reached the posterior.
    Finished {
        /// The estimate of the log marginal likelihood.
        log_evidence: f64,
        /// Equally weighted posterior draws, each with a value for every parameter.
        draws: Vec<Vec<f64>>,
        /// The number of times that the likelihood was evaluated.
        evaluations: usize,
    },
    /// The run found no parameters that can have produced the data.
    Impossible {
        /// The parameters with the smallest constraint violation.
        nearest: Vec<f64>,
    },
}

/// Runs the sampler once, and returns `draws` posterior draws. `particles` is rounded up to a
/// multiple of 64.
///
/// The marginal likelihood is the product over the stages of their mean incremental weights (Del
/// Moral, Doucet and Jasra 2006), unless importance sampling at the end is more precise. The run
/// uses all threads, and its result depends on `stream` alone.
pub fn run(target: &dyn Target, particles: usize, draws: usize, stream: Stream) -> Run {
    let batches = particles.div_ceil(LANES).max(1);
    let independent_batches = INDEPENDENT_DRAWS_PER_PARTICLE * batches;
    let mut population = Particles::from_prior(target, independent_batches, stream.named("prior"));
    let mut stage = Stage::PRIOR;
    let mut kernel = MetropolisKernel::new(target, batches);
    let mut log_evidence = 0.0;
    let mut evaluations = population.len();

    loop {
        let stream = stream.nth(stage.number);
        let Some(transition) = stage.next(&population) else {
            let nearest = population
                .values(target, &[population.least_violating()])
                .remove(0);
            return Run::Impossible { nearest };
        };
        stage = transition.stage;
        log_evidence += transition.log_mean_weight;
        if stage.is_posterior() {
            let weights = transition.weights;
            let by_importance = importance::log_evidence(
                target,
                &population,
                &weights,
                independent_batches,
                stream.named("importance"),
            );
            let chosen = particles::resample(&weights, draws, stream);
            return Run::Finished {
                log_evidence: by_importance.unwrap_or(log_evidence),
                draws: population.values(target, &chosen),
                evaluations: evaluations + independent_batches * LANES,
            };
        }
        population = kernel.resample_and_move(&population, &transition.weights, stage, stream);
        evaluations += population.len() * (FITTED_MOVES + 1);
    }
}

/// A log marginal likelihood that is pooled over independent runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pooled {
    /// The logarithm of the mean of the runs' marginal likelihoods.
    pub log_evidence: f64,
    /// The standard error of that logarithm, or NaN for a single run.
    pub error: f64,
}

impl Pooled {
    /// Pools the runs. One that did not finish counts as a marginal likelihood of 0. Returns `None`
    /// if none finished.
    pub fn of(runs: &[Run]) -> Option<Self> {
        Self::of_logs(&Vec::from_iter(runs.iter().map(Run::log_evidence)))
    }

    /// Pools runs as [`Self::of`] does, from their log marginal likelihoods alone.
    pub fn of_logs(logs: &[f64]) -> Option<Self> {
        let finished: Vec<f64> = logs.iter().copied().filter(|log| log.is_finite()).collect();
        let highest = finished.iter().copied().reduce(f64::max)?;
        let scaled: Vec<f64> = logs.iter().map(|log| libm::exp(log - highest)).collect();
        // The coefficient of variation cannot show that one run outweighs all the others, and the
        // jackknife is infinite if only one finished. So the error is the larger of the two.
        let variation = Moments::of(&scaled, 0).sd / mean(&scaled) / (logs.len() as f64).sqrt();
        Some(Self {
            log_evidence: highest + libm::log(mean(&scaled)),
            error: match finished.len() {
                _ if logs.len() == 1 => f64::NAN,
                1 => variation,
                _ => variation.max(jackknife_error(logs)),
            },
        })
    }
}

/// The jackknife standard error of ln Σ exp(`logs`), of which at least two must be finite.
fn jackknife_error(logs: &[f64]) -> f64 {
    let without = |left_out: usize| {
        let mut others = logs.to_vec();
        others.remove(left_out);
        log_sum_exp(&others)
    };
    let estimates: Vec<f64> = (0..logs.len()).map(without).collect();
    let count = logs.len() as f64;
    Moments::of(&estimates, 0).sd * (count - 1.0) / count.sqrt()
}

/// Takes `count` draws from several runs, in a random order, from each run in proportion to its
/// marginal likelihood. Every finished run must hold at least `count` draws. The result is empty if
/// no run finished.
pub fn mix(runs: &[&Run], count: usize, stream: Stream) -> Vec<Vec<f64>> {
    let highest = runs
        .iter()
        .map(|run| run.log_evidence())
        .fold(f64::NEG_INFINITY, f64::max);
    if !highest.is_finite() {
        return Vec::new();
    }
    let weights: Vec<f64> = runs
        .iter()
        .map(|run| libm::exp(run.log_evidence() - highest))
        .collect();
    let chosen = particles::resample(&weights, count, stream);
    chosen
        .into_iter()
        .enumerate()
        .map(|(rank, run)| runs[run].draws()[rank].clone())
        .collect()
}

impl Run {
    /// Renormalises the marginal likelihood for a prior that is truncated to the target's
    /// constraints. `probability` is the prior mass that satisfies them.
    #[must_use]
    pub fn within(mut self, probability: f64) -> Self {
        if let Self::Finished { log_evidence, .. } = &mut self {
            *log_evidence -= libm::log(probability);
        }
        self
    }

    /// Splits the run into the part whose draws pass `test`, and the rest. Each part has its share
    /// of the draws as its share of the marginal likelihood.
    pub fn split(self, test: impl Fn(&[f64]) -> bool) -> (Self, Self) {
        let Self::Finished {
            log_evidence,
            draws,
            evaluations,
        } = self
        else {
            return (self.clone(), self);
        };
        let count = draws.len() as f64;
        let part = |draws: Vec<Vec<f64>>| Self::Finished {
            log_evidence: log_evidence + libm::log(draws.len() as f64 / count),
            draws,
            evaluations,
        };
        let (passing, others) = draws.into_iter().partition(|draw| test(draw));
        (part(passing), part(others))
    }

    /// Returns the log marginal likelihood, which is minus infinity for a run that found the data
    /// impossible.
    pub fn log_evidence(&self) -> f64 {
        match self {
            Self::Finished { log_evidence, .. } => *log_evidence,
            Self::Impossible { .. } => f64::NEG_INFINITY,
        }
    }

    /// Returns the posterior draws, of which an unfinished run has none.
    pub fn draws(&self) -> &[Vec<f64>] {
        match self {
            Self::Finished { draws, .. } => draws,
            Self::Impossible { .. } => &[],
        }
    }
}
