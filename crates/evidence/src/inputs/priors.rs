//! The `[evidence.priors]` section of a config.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use solowell_numerics::limits::{Limited, Limits};
use solowell_numerics::smc::{Law, Prior};
use std::ops::RangeInclusive;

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
    /// A flat prior for μ. While it is [`Self::UNSET_MU`], `mu_per_year` applies instead.
    #[serde(
        serialize_with = "serialize_unless_unset",
        deserialize_with = "deserialize_mu"
    )]
    pub mu: Ends,
    /// The prior of β.
    pub beta: Ends,
    /// The prior of a.
    pub a: Ends,
    /// A flat prior for the first partial autocorrelation of a linear cycle. While it is
    /// [`Self::UNSET_CYCLE_R1`], `slowest_decay` applies instead.
    #[serde(
        serialize_with = "serialize_unless_unset",
        deserialize_with = "deserialize_cycle_r1"
    )]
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
    /// The prior of μ times the steps in a year, which is uniform in its logarithm. It ends at
    /// μ = 1.
    pub mu_per_year: Ends,
    /// The lowest 1 − r1 of a linear cycle, times the steps in a year. From there up to r1 = 0,
    /// the prior is uniform in ln(1 − r1).
    pub slowest_decay: f64,
    /// The prior of w, the share of a surprise that a moving trend keeps.
    pub permanent_share: Ends,
    /// The prior of h, the response of a moving trend's growth, which is uniform in its logarithm.
    pub growth_gain: Ends,
    /// The prior of κ, the response of volatility to a shock, under clustered noise.
    pub clustering: Ends,
    /// The prior of the years D over which a cluster fades, which is uniform in its logarithm.
    pub cluster_years: Ends,
    /// The prior of G, by which annual growth is lower in a recession, under Markov switching.
    pub recession_gap: LogNormal,
    /// The prior of an expansion's mean length, under Markov switching.
    pub expansion_years: LogNormal,
    /// The prior of a recession's mean length, under Markov switching.
    pub recession_years: LogNormal,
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
            mu: Self::UNSET_MU,
            beta: (0.01, 1.0),
            a: (0.01, 1.99),
            cycle_r1: Self::UNSET_CYCLE_R1,
            cycle_r2: (-1.0, 1.0),
            break_size: Normal {
                mean: 0.0,
                sd: 0.02,
            },
            break_date: (0.15, 0.85),
            growth_r1: (-1.0, 1.0),
            growth_r2: (-1.0, 1.0),
            mu_per_year: (0.04, 4.0),
            slowest_decay: 0.01,
            permanent_share: (0.0, 0.95),
            growth_gain: (0.01, 0.3),
            clustering: (0.0, 0.3),
            cluster_years: (0.5, 20.0),
            recession_gap: LogNormal {
                median: 0.04,
                log_sd: 0.6,
            },
            expansion_years: LogNormal {
                median: 6.0,
                log_sd: 0.8,
            },
            recession_years: LogNormal {
                median: 1.5,
                log_sd: 0.8,
            },
        }
    }
}

/// The range within which the prior of d must lie.
const D_LIMITS: RangeInclusive<f64> = 0.001..=0.95;

impl Limited for Priors {
    fn limit(&self, limits: &mut Limits) {
        self.limit_numbers(limits);
        self.limit_ranges(limits);
    }
}

impl Priors {
    /// Checks the priors that are given by a centre and a spread, or by one number.
    fn limit_numbers(&self, limits: &mut Limits) {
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
        limits.range(
            "evidence.priors.slowest_decay",
            self.slowest_decay,
            1e-5..=0.9,
        );
        limits.range(
            "evidence.priors.recession_gap.median",
            self.recession_gap.median,
            1e-4..=1.0,
        );
        limits.range(
            "evidence.priors.recession_gap.log_sd",
            self.recession_gap.log_sd,
            0.001..=2.0,
        );
        limits.range(
            "evidence.priors.expansion_years.median",
            self.expansion_years.median,
            0.1..=100.0,
        );
        limits.range(
            "evidence.priors.expansion_years.log_sd",
            self.expansion_years.log_sd,
            0.001..=2.0,
        );
        limits.range(
            "evidence.priors.recession_years.median",
            self.recession_years.median,
            0.1..=100.0,
        );
        limits.range(
            "evidence.priors.recession_years.log_sd",
            self.recession_years.log_sd,
            0.001..=2.0,
        );
    }

    /// Checks the priors that are given by their two ends.
    fn limit_ranges(&self, limits: &mut Limits) {
        limits.require(
            self.mu_per_year.0 < 1.0,
            "evidence.priors.mu_per_year must start below 1, since μ cannot pass 1 on annual \
             data; lower its first number",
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
            (
                "evidence.priors.mu_per_year",
                self.mu_per_year,
                0.001..=100.0,
            ),
            (
                "evidence.priors.permanent_share",
                self.permanent_share,
                0.0..=0.99,
            ),
            ("evidence.priors.growth_gain", self.growth_gain, 1e-6..=2.0),
            ("evidence.priors.clustering", self.clustering, 0.0..=1.0),
            (
                "evidence.priors.cluster_years",
                self.cluster_years,
                0.01..=1000.0,
            ),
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

    /// The value of `mu` that asks for no flat prior. It is the widest usual range but for its last
    /// bit, so that setting either end, or both to any round numbers, asks for a flat prior.
    pub const UNSET_MU: Ends = (0.01, 1f64.next_down());
    /// The value of `cycle_r1` that asks for no flat prior, chosen as [`Self::UNSET_MU`] is.
    pub const UNSET_CYCLE_R1: Ends = (0.0, 1f64.next_down());

    /// The ends of the flat prior for μ, if one is set.
    pub fn flat_mu(&self) -> Option<Ends> {
        (self.mu != Self::UNSET_MU).then_some(self.mu)
    }

    /// The ends of the flat prior for a linear cycle's r1, if one is set.
    pub fn flat_cycle_r1(&self) -> Option<Ends> {
        (self.cycle_r1 != Self::UNSET_CYCLE_R1).then_some(self.cycle_r1)
    }

    /// Multiplies by `factor` the spread of the priors of τ, growth, the cycle, the drift, the
    /// break's size and γ/γ_c, and the range of ln d.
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

impl LogNormal {
    pub(crate) fn prior(self) -> Prior {
        Prior::of_logarithm(Law::Normal {
            mean: libm::log(self.median),
            sd: self.log_sd,
        })
    }
}

pub(crate) fn uniform((low, high): Ends) -> Prior {
    Prior::of(Law::Uniform { low, high })
}

/// The prior that is uniform in the logarithm between these ends.
pub(crate) fn log_uniform((low, high): Ends) -> Prior {
    Prior::of_logarithm(Law::Uniform {
        low: libm::log(low),
        high: libm::log(high),
    })
}

/// Stores a flat prior that is not set as null.
fn serialize_unless_unset<S: Serializer>(ends: &Ends, serializer: S) -> Result<S::Ok, S::Error> {
    let is_set = ![Priors::UNSET_MU, Priors::UNSET_CYCLE_R1].contains(ends);
    is_set.then_some(ends).serialize(serializer)
}

fn deserialize_mu<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Ends, D::Error> {
    Ok(Option::deserialize(deserializer)?.unwrap_or(Priors::UNSET_MU))
}

fn deserialize_cycle_r1<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Ends, D::Error> {
    Ok(Option::deserialize(deserializer)?.unwrap_or(Priors::UNSET_CYCLE_R1))
}
