//! The settings with which J is computed and minimised.

use crate::{EstimateError, Sample};
use serde::{Deserialize, Serialize};
use solowell_numerics::limits::{Limited, Limits, MAX_STEPS, MOST_STEPS_A_YEAR};

/// How J is computed and minimised.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Matching {
    /// Autocorrelations are matched up to this lag, in years.
    pub lag_years: f64,
    /// Whether to simulate samples of the data's length, and to detrend each as the data was.
    pub finite_sample: bool,
    /// The number of searches. The first starts at the given parameters.
    pub starts: usize,
    /// The number of evaluations of J that each search may use.
    pub evaluations: usize,
    /// The years simulated for each trial point, over all paths, on common random numbers.
    pub search_years: usize,
    /// The steps simulated on fresh shocks, to choose among the searches and to report J.
    pub fresh_steps: usize,
}

impl Default for Matching {
    fn default() -> Self {
        Self {
            lag_years: 5.0,
            finite_sample: false,
            starts: 8,
            evaluations: 1_500,
            search_years: 16_384,
            fresh_steps: 8_000_000,
        }
    }
}

impl Limited for Matching {
    fn limit(&self, limits: &mut Limits) {
        limits.range("estimate.lag_years", self.lag_years, 0.05..=100.0);
        limits.range("estimate.starts", self.starts, 1.0..=256.0);
        limits.range("estimate.evaluations", self.evaluations, 10.0..=1e5);
        limits.range("estimate.search_years", self.search_years, 1.0..=1e6);
        limits.range("estimate.fresh_steps", self.fresh_steps, 1e5..=1e9);
    }
}

impl Matching {
    /// States the limit on the searches' work, which matters only if they run.
    pub fn limit_search(&self, limits: &mut Limits) {
        let size = [
            MOST_STEPS_A_YEAR,
            self.starts,
            self.evaluations,
            self.search_years,
        ];
        limits.steps(
            "estimate.starts, evaluations and search_years",
            &size,
            10.0 * MAX_STEPS,
        );
    }

    /// Returns the number of autocorrelations to match on this sample.
    pub(super) fn lag_count(&self, sample: &Sample) -> Result<usize, EstimateError> {
        let lags = (self.lag_years * sample.per_year as f64).round().max(1.0) as usize;
        let n = sample.parts.cycle.len();
        // The default of five years is cut to fit a short sample, and only a longer setting is
        // refused.
        let lags = if self.lag_years <= Self::default().lag_years {
            lags.min(n / 2)
        } else {
            lags
        };
        if (1..=n / 2).contains(&lags) {
            Ok(lags)
        } else {
            Err(EstimateError::Lags { lags, n })
        }
    }
}
