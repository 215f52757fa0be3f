//! The paper's objective: one-step forecast errors, plus the distance between data and model in
//! the mean, standard deviation and autocorrelations of k.

pub(crate) mod fit;
pub(crate) mod flatness;
mod simulated;

use crate::bounds::{P_LIMIT, room};
use crate::search::INFEASIBLE;
use crate::{EstimateError, Sample};
use serde::{Deserialize, Serialize};
use simulated::Simulator;
use solowell_detrend::States;
use solowell_model::Model;
use solowell_montecarlo::Kernel;
use solowell_numerics::limits::{Limited, Limits, MAX_STEPS, MOST_STEPS_A_YEAR};
use solowell_numerics::stats::Moments;
use solowell_numerics::tasks::Stream;

/// J and its four terms.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Objective {
    /// The mean squared one-step forecast error.
    pub j1: f64,
    /// The distance between the means.
    pub j2: f64,
    /// The distance between the standard deviations.
    pub j3: f64,
    /// The root mean squared distance between the autocorrelations.
    pub j4: f64,
    /// Their sum.
    pub total: f64,
}

/// J, with the moments behind it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Evaluation {
    /// J and its terms.
    pub objective: Objective,
    /// Of the capital that the data imply.
    pub data_moments: Moments,
    /// Of simulated capital.
    pub model_moments: Moments,
}

/// How J is computed and minimised.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Matching {
    /// Autocorrelations are matched up to this lag, in years.
    pub lag_years: f64,
    /// Simulate samples of the data's length and detrend each as the data was.
    pub finite_sample: bool,
    /// Searches to run; the first starts at the given parameters.
    pub starts: usize,
    /// Evaluations of J that each search may use.
    pub evaluations: usize,
    /// Years simulated for each trial point, over all paths, on common shocks.
    pub search_years: usize,
    /// Steps simulated on fresh shocks, to choose among the searches and to report J.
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
        let size = [MOST_STEPS_A_YEAR, self.starts, self.evaluations, self.search_years];
        limits.steps("estimate.starts, evaluations and search_years", &size, 10.0 * MAX_STEPS);
    }
    /// J at one parameter set, on the fresh shocks of `seed`.
    pub fn objective(&self, sample: &Sample, model: &Model, seed: u64) -> Result<Objective, EstimateError> {
        Ok(self.evaluate(sample, &Kernel::new(model), seed)?.objective)
    }

    /// J with its moments, for the paper's map or a variant.
    pub fn evaluate(&self, sample: &Sample, kernel: &Kernel, seed: u64) -> Result<Evaluation, EstimateError> {
        let simulated = Simulator::new(sample, self)?.fresh(kernel, Stream::new(seed).named("fresh"));
        Ok(compare(&States::reconstruct(kernel.model(), &sample.parts.cycle), simulated))
    }

    fn lags(&self, sample: &Sample) -> Result<usize, EstimateError> {
        let (lags, n) = ((self.lag_years * sample.per_year as f64).round().max(1.0) as usize, sample.parts.cycle.len());
        // Five years of months is the default, so it is cut to fit a short sample rather than refused.
        let lags = if self.lag_years <= Self::default().lag_years { lags.min(n / 2) } else { lags };
        if (1..=n / 2).contains(&lags) { Ok(lags) } else { Err(EstimateError::Lags { lags, n }) }
    }
}

/// J on the common shocks, or a graded penalty where the implied p leaves its limits.
fn search_cost(sample: &Sample, model: &Model, moments_of: impl FnOnce(&Model) -> Moments) -> f64 {
    let states = States::reconstruct(model, &sample.parts.cycle);
    let violation = violation(sample, model, &states);
    if violation > 0.0 { INFEASIBLE * (1.0 + violation) } else { compare(&states, moments_of(model)).objective.total }
}

/// How far the implied p is outside its limits, over all dates. A filtered cycle is not the model's
/// own k, even if the model is true, so the p that it implies is held to no limit.
fn violation(sample: &Sample, model: &Model, states: &States) -> f64 {
    if sample.trend.is_filter() {
        return 0.0;
    }
    states.p.iter().map(|&p| (P_LIMIT - room(p, 1.0 / model.eta())).max(0.0)).sum()
}

fn compare(states: &States, model: Moments) -> Evaluation {
    let data = Moments::of(&states.k, model.acf.len());
    let square = |x: f64| x * x;
    let errors = states.forecast.iter().zip(&states.k).filter_map(|(forecast, k)| Some(square((*forecast)? - k)));
    let gaps = model.acf.iter().zip(&data.acf).map(|(model, data)| square(model - data));

    let j1 = errors.sum::<f64>() / (states.k.len() - 1) as f64;
    let j2 = (model.mean - data.mean).abs();
    let j3 = (model.sd - data.sd).abs();
    let j4 = (gaps.sum::<f64>() / data.acf.len() as f64).sqrt();
    Evaluation {
        objective: Objective { j1, j2, j3, j4, total: j1 + j2 + j3 + j4 },
        data_moments: data,
        model_moments: model,
    }
}
