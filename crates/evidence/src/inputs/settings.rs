//! The `[evidence]` section of a config: the noise, the priors and the size of the sampler.

use crate::inputs::change::Change;
use crate::inputs::kinds::Noise;
use crate::inputs::kinds::TrendModel;
use crate::inputs::priors::Priors;
use serde::{Deserialize, Serialize};
use solowell_numerics::limits::{Limited, Limits};

/// The limit on one model's particles, over all its runs.
const MOST_PARTICLES: usize = 1 << 20;
/// The limit on the years that the trials simulate from each truth.
const MOST_TRIAL_YEARS: usize = 500_000;

/// The `[evidence]` section.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EvidenceSettings {
    /// Whether the models are compared whenever the `infer` stage runs.
    pub enabled: bool,
    /// The distribution of the shocks in every model.
    pub noise: Noise,
    /// The number of particles in each run, which is rounded up to a multiple of 64.
    pub particles: usize,
    /// The number of independent runs for a model that carries probability. Their spread gives the
    /// standard error.
    pub runs: usize,
    /// Whether to repeat the comparison with one assumption changed at a time.
    pub sensitivity: bool,
    /// The number of simulated samples for each truth and each length.
    pub trials: usize,
    /// The lengths of the simulated samples, in years.
    pub trial_years: Vec<usize>,
    /// The priors of the models' parameters.
    pub priors: Priors,
    /// The trends with which the cycles are crossed.
    pub trends: Vec<TrendModel>,
    /// The changes of assumption that `sensitivity` tries. An empty list stands for all.
    pub variations: Vec<Change>,
    /// Whether a run repeats the comparison under the paper's assumptions, and each mix of them
    /// with its own.
    pub assumptions: bool,
}

impl Default for EvidenceSettings {
    fn default() -> Self {
        Self {
            enabled: true,
            noise: Noise::Clustered,
            particles: 128,
            runs: 8,
            sensitivity: false,
            trials: 0,
            trial_years: vec![36, 144],
            priors: Priors::default(),
            trends: TrendModel::ALL.to_vec(),
            variations: Vec::new(),
            assumptions: true,
        }
    }
}

impl Limited for EvidenceSettings {
    fn limit(&self, limits: &mut Limits) {
        limits.range("evidence.particles", self.particles, 1.0..=65_536.0);
        limits.range("evidence.runs", self.runs, 2.0..=256.0);
        limits.require(
            self.particles.saturating_mul(self.runs) <= MOST_PARTICLES,
            format!(
                "evidence.particles times evidence.runs passes the limit of {MOST_PARTICLES}; \
                 lower one of them"
            ),
        );
        limits.range("evidence.trials", self.trials, 0.0..=1e4);
        limits.each("evidence.trial_years", &self.trial_years, 10.0..=1e3);
        let years = self
            .trial_years
            .iter()
            .fold(0, |sum: usize, years| sum.saturating_add(*years));
        limits.require(
            self.trials.saturating_mul(years) <= MOST_TRIAL_YEARS,
            format!(
                "evidence.trials times the sum of evidence.trial_years passes the limit of \
                 {MOST_TRIAL_YEARS}; lower one of them"
            ),
        );
        limits.require(
            !self.trends.is_empty(),
            "evidence.trends is empty; list one or more of steady, break and moving",
        );
        self.priors.limit(limits);
    }
}
