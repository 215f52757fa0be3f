//! The paper's objective: one-step forecast errors, plus the distance between data and model in
//! the mean, standard deviation and autocorrelations of k.

pub(crate) mod fit;
pub(crate) mod flatness;
pub(crate) mod profile;
mod searcher;
mod simulated;

use crate::bounds::{P_LIMIT, room};
use crate::descent::Residuals;
use crate::{EstimateError, Sample};
use serde::{Deserialize, Serialize};
use simulated::Simulator;
use solowell_detrend::States;
use solowell_model::Model;
use solowell_montecarlo::Kernel;
use solowell_numerics::limits::{Limited, Limits, MAX_STEPS, MOST_STEPS_A_YEAR};
use solowell_numerics::stats::Moments;
use solowell_numerics::tasks::{Silent, map_tasks};

/// Models that share one drawing of the fresh shocks.
const SHARING: usize = 4;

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
        let simulated = Simulator::new(sample, self)?.fresh(&[kernel], seed).remove(0);
        Ok(compare(sample, kernel.model(), simulated))
    }

    /// [`Matching::objective`] at each model, on all threads.
    fn objectives(&self, sample: &Sample, models: &[Model], seed: u64) -> Result<Vec<Objective>, EstimateError> {
        let simulator = Simulator::new(sample, self)?;
        let groups: Vec<&[Model]> = models.chunks(SHARING.min(models.len().div_ceil(2)).max(1)).collect();
        let simulated = map_tasks(&Silent, "", groups.len(), |index| {
            let kernels: Vec<Kernel> = groups[index].iter().map(Kernel::new).collect();
            simulator.fresh(&kernels.iter().collect::<Vec<&Kernel>>(), seed)
        });
        let pairs = models.iter().zip(simulated.into_iter().flatten());
        Ok(pairs.map(|(model, moments)| compare(sample, model, moments).objective).collect())
    }

    fn lags(&self, sample: &Sample) -> Result<usize, EstimateError> {
        let (lags, n) = ((self.lag_years * sample.per_year as f64).round().max(1.0) as usize, sample.parts.cycle.len());
        // Five years of months is the default, so it is cut to fit a short sample rather than refused.
        let lags = if self.lag_years <= Self::default().lag_years { lags.min(n / 2) } else { lags };
        if (1..=n / 2).contains(&lags) { Ok(lags) } else { Err(EstimateError::Lags { lags, n }) }
    }
}

/// How far the implied p is outside its limits at each date; negative inside. A filtered cycle is not
/// the model's own k, even if the model is true, so the p that it implies is held to no limit.
fn excesses(sample: &Sample, model: &Model, states: &States) -> Vec<f64> {
    let limited = states.p.iter().filter(|_| !sample.trend.is_filter());
    limited.map(|&p| P_LIMIT - room(p, 1.0 / model.eta())).collect()
}

/// What J is made of: J1, and the gaps whose lengths are the other terms.
struct Gaps {
    j1: f64,
    mean: f64,
    sd: f64,
    autocorrelations: Vec<f64>,
}

impl Gaps {
    fn of(states: &States, data: &Moments, model: &Moments) -> Self {
        let errors = states.forecast.iter().zip(&states.k).filter_map(|(forecast, k)| Some((*forecast)? - k));
        let per_lag = (data.acf.len() as f64).sqrt();
        Self {
            j1: errors.map(|error| error * error).sum::<f64>() / (states.k.len() - 1) as f64,
            mean: model.mean - data.mean,
            sd: model.sd - data.sd,
            autocorrelations: model.acf.iter().zip(&data.acf).map(|(model, data)| (model - data) / per_lag).collect(),
        }
    }

    fn objective(&self) -> Objective {
        let (j1, j2, j3) = (self.j1, self.mean.abs(), self.sd.abs());
        let j4 = self.autocorrelations.iter().map(|gap| gap * gap).sum::<f64>().sqrt();
        Objective { j1, j2, j3, j4, total: j1 + j2 + j3 + j4 }
    }
}

/// J and the limits on p, as a search sees them.
fn residuals(sample: &Sample, model: &Model, simulated: &Moments) -> Residuals {
    let states = States::reconstruct(model, &sample.parts.cycle);
    let gaps = Gaps::of(&states, &Moments::of(&states.k, simulated.acf.len()), simulated);
    let norms = [vec![gaps.mean], vec![gaps.sd], gaps.autocorrelations];
    Residuals::new(gaps.j1, norms, excesses(sample, model, &states))
}

/// How far the implied p is outside its limits, over all dates.
fn violation(sample: &Sample, model: &Model) -> f64 {
    let states = States::reconstruct(model, &sample.parts.cycle);
    excesses(sample, model, &states).iter().map(|excess| excess.max(0.0)).sum()
}

fn compare(sample: &Sample, model: &Model, simulated: Moments) -> Evaluation {
    let states = States::reconstruct(model, &sample.parts.cycle);
    let data = Moments::of(&states.k, simulated.acf.len());
    Evaluation {
        objective: Gaps::of(&states, &data, &simulated).objective(),
        data_moments: data,
        model_moments: simulated,
    }
}
