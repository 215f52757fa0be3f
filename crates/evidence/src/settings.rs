//! The `[evidence]` section of a config: the noise, the priors and the size of the sampler.

use serde::{Deserialize, Serialize};
use solowell_numerics::limits::{Limited, Limits};
use solowell_numerics::smc::{Law, Prior};
use std::ops::RangeInclusive;

/// The limit on one model's particles, over all its runs.
const MOST_PARTICLES: usize = 1 << 20;
/// The limit on the years that the trials simulate for each model, which is about an hour of one
/// core.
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
    /// The number of independent runs for each model. Their spread gives the standard error.
    pub runs: usize,
    /// Whether to repeat the comparison under the other noise and under other priors.
    pub sensitivity: bool,
    /// The number of simulated samples for each true model and each length.
    pub trials: usize,
    /// The lengths of the simulated samples, in years.
    pub trial_years: Vec<usize>,
    /// The priors of the models' parameters.
    pub priors: Priors,
}

/// The distribution of the shocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Noise {
    /// Student's t, with a scale that may drift over the sample.
    Robust,
    /// Gaussian with a constant scale, as in the paper.
    Normal,
}

impl Default for EvidenceSettings {
    fn default() -> Self {
        Self {
            enabled: true,
            noise: Noise::Robust,
            particles: 128,
            runs: 8,
            sensitivity: false,
            trials: 0,
            trial_years: vec![36, 144],
            priors: Priors::default(),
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
        self.priors.limit(limits);
    }
}

/// A normal prior.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Normal {
    /// The prior mean.
    pub mean: f64,
    /// The prior standard deviation.
    pub sd: f64,
}

/// A prior that is normal in the logarithm.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct LogNormal {
    /// The prior median.
    pub median: f64,
    /// The standard deviation of the logarithm.
    pub log_sd: f64,
}

/// The ends of a uniform prior, the lower first.
pub type Ends = (f64, f64);

/// The priors of every model. Rates are per step of the data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Priors {
    /// The prior of τ, the scale of a shock to ln Y, for annual data. It shrinks with the square
    /// root of the step.
    pub tau: LogNormal,
    /// The prior of the trend's annual growth.
    pub growth: Normal,
    /// The prior of the cycle at the third observation.
    pub cycle: Normal,
    /// The prior of the tail weight 1/ν, under robust noise.
    pub tails: Ends,
    /// The prior of λ, the change in the logarithm of the shocks' scale over the sample, under
    /// robust noise.
    pub drift: Normal,
    /// The prior standard deviation of ln(γ/γ_c). Its mean is 0, so that one regime and two are
    /// equally probable.
    pub gamma_ratio_log_sd: f64,
    /// The prior of d, which is uniform in its logarithm.
    pub d: Ends,
    /// The prior of the middle saving rate, 1/η.
    pub saving: Ends,
    /// The prior of μ.
    pub mu: Ends,
    /// The prior of β.
    pub beta: Ends,
    /// The prior of a.
    pub a: Ends,
    /// The prior of the first partial autocorrelation of a cycle about a trend.
    pub cycle_r1: Ends,
    /// The prior of the second partial autocorrelation of a cycle about a trend.
    pub cycle_r2: Ends,
    /// The prior of the change in growth at a break.
    pub break_size: Normal,
    /// The prior of the break's date, as a share of the sample.
    pub break_date: Ends,
    /// The prior of the first partial autocorrelation of growth, under a unit root.
    pub growth_r1: Ends,
    /// The prior of the second partial autocorrelation of growth, under a unit root.
    pub growth_r2: Ends,
}

impl Default for Priors {
    fn default() -> Self {
        Self {
            tau: LogNormal {
                median: 0.014,
                log_sd: 1.0,
            },
            growth: Normal {
                mean: 0.025,
                sd: 0.02,
            },
            cycle: Normal { mean: 0.0, sd: 0.1 },
            tails: (0.02, 0.4),
            drift: Normal { mean: 0.0, sd: 1.0 },
            gamma_ratio_log_sd: 0.75,
            d: (0.02, 0.5),
            saving: (0.1, 0.5),
            mu: (0.01, 1.0),
            beta: (0.01, 1.0),
            a: (0.01, 1.99),
            cycle_r1: (0.0, 1.0),
            cycle_r2: (-1.0, 1.0),
            break_size: Normal {
                mean: 0.0,
                sd: 0.02,
            },
            break_date: (0.15, 0.85),
            growth_r1: (-1.0, 1.0),
            growth_r2: (-1.0, 1.0),
        }
    }
}

/// The range within which the prior of d must lie.
const D_LIMITS: RangeInclusive<f64> = 0.001..=0.95;

impl Limited for Priors {
    fn limit(&self, limits: &mut Limits) {
        limits.range("evidence.priors.tau.median", self.tau.median, 1e-5..=1.0);
        limits.range("evidence.priors.tau.log_sd", self.tau.log_sd, 0.001..=5.0);
        limits.range("evidence.priors.growth.mean", self.growth.mean, -1.0..=1.0);
        limits.range("evidence.priors.growth.sd", self.growth.sd, 1e-6..=1.0);
        limits.range("evidence.priors.cycle.mean", self.cycle.mean, -1.0..=1.0);
        limits.range("evidence.priors.cycle.sd", self.cycle.sd, 1e-6..=2.0);
        limits.range("evidence.priors.drift.mean", self.drift.mean, -5.0..=5.0);
        limits.range("evidence.priors.drift.sd", self.drift.sd, 1e-6..=5.0);
        limits.range(
            "evidence.priors.gamma_ratio_log_sd",
            self.gamma_ratio_log_sd,
            0.001..=3.0,
        );
        limits.range(
            "evidence.priors.break_size.mean",
            self.break_size.mean,
            -1.0..=1.0,
        );
        limits.range(
            "evidence.priors.break_size.sd",
            self.break_size.sd,
            1e-6..=1.0,
        );
        for (key, (low, high), range) in [
            ("evidence.priors.tails", self.tails, 0.001..=1.0),
            ("evidence.priors.d", self.d, D_LIMITS),
            ("evidence.priors.saving", self.saving, 0.01..=0.95),
            ("evidence.priors.mu", self.mu, 0.001..=1.0),
            ("evidence.priors.beta", self.beta, 0.001..=1.0),
            ("evidence.priors.a", self.a, 0.001..=1.999),
            ("evidence.priors.cycle_r1", self.cycle_r1, -1.0..=1.0),
            ("evidence.priors.cycle_r2", self.cycle_r2, -1.0..=1.0),
            ("evidence.priors.break_date", self.break_date, 0.0..=1.0),
            ("evidence.priors.growth_r1", self.growth_r1, -1.0..=1.0),
            ("evidence.priors.growth_r2", self.growth_r2, -1.0..=1.0),
        ] {
            limits.each(key, &[low, high], range);
            limits.require(
                low < high,
                format!(
                    "{key} is [{low}, {high}], but a prior needs some width; put a smaller number \
                     first"
                ),
            );
        }
        let highest = self.saving.1 * (1.0 + self.d.1);
        limits.require(
            highest <= 1.0,
            format!(
                "evidence.priors.saving and evidence.priors.d allow a saving rate of \
                 {highest:.3}, but it cannot pass 1; lower the upper end of either"
            ),
        );
    }
}

impl Priors {
    /// Multiplies the spread of every normal prior, and the range of ln d, by `factor`. Ranges of
    /// rates and correlations stay, since they already cover what is possible.
    #[must_use]
    pub fn stretched(&self, factor: f64) -> Self {
        let mut priors = self.clone();
        priors.tau.log_sd *= factor;
        priors.gamma_ratio_log_sd *= factor;
        for normal in [
            &mut priors.growth,
            &mut priors.cycle,
            &mut priors.drift,
            &mut priors.break_size,
        ] {
            normal.sd *= factor;
        }
        let middle = (self.d.0 * self.d.1).sqrt();
        let spread = libm::pow(self.d.1 / self.d.0, factor / 2.0);
        let most = D_LIMITS.end().min(1.0 / self.saving.1 - 1.0);
        priors.d = (
            (middle / spread).max(*D_LIMITS.start()),
            (middle * spread).min(most),
        );
        priors
    }
}

impl Normal {
    pub(crate) fn prior(self) -> Prior {
        Prior::of(Law::Normal {
            mean: self.mean,
            sd: self.sd,
        })
    }
}

pub(crate) fn uniform((low, high): Ends) -> Prior {
    Prior::of(Law::Uniform { low, high })
}
