//! The paper's objective J, a simulated method of moments. It adds the one-step forecast errors to
//! the distances between the data and the model in the mean, standard deviation and
//! autocorrelations of k.

mod fit;
pub(crate) mod flatness;
mod profile;
pub(crate) mod results;
mod searcher;
pub(crate) mod settings;
mod simulated;

use crate::bounds::{P_LIMIT, distance_from_limits};
use crate::levenberg_marquardt::Residuals;
use crate::{EstimateError, Sample};
use results::{Evaluation, Objective};
use settings::Matching;
use simulated::Simulator;
use solowell_detrend::States;
use solowell_model::Model;
use solowell_montecarlo::Kernel;

use solowell_numerics::stats::Moments;
use solowell_numerics::tasks::{Silent, map_tasks};

/// Up to this many models share one drawing of the fresh shocks.
const MODELS_PER_DRAWING: usize = 4;

impl Matching {
    /// Returns J at one parameter set, on the fresh shocks of `seed`.
    pub fn objective(
        &self,
        sample: &Sample,
        model: &Model,
        seed: u64,
    ) -> Result<Objective, EstimateError> {
        Ok(self.evaluate(sample, &Kernel::new(model), seed)?.objective)
    }

    /// Returns J with its moments, for the paper's map or a variant.
    pub fn evaluate(
        &self,
        sample: &Sample,
        kernel: &Kernel,
        seed: u64,
    ) -> Result<Evaluation, EstimateError> {
        let simulated = Simulator::new(sample, self)?
            .fresh(&[kernel], seed)
            .remove(0);
        Ok(compare(sample, kernel.model(), simulated))
    }

    /// Returns [`Matching::objective`] at each model, using all threads.
    fn objectives(
        &self,
        sample: &Sample,
        models: &[Model],
        seed: u64,
    ) -> Result<Vec<Objective>, EstimateError> {
        let simulator = Simulator::new(sample, self)?;
        let groups: Vec<&[Model]> = models
            .chunks(MODELS_PER_DRAWING.min(models.len().div_ceil(2)).max(1))
            .collect();
        let simulated = map_tasks(&Silent, "", groups.len(), |index| {
            let kernels: Vec<Kernel> = groups[index].iter().map(Kernel::new).collect();
            simulator.fresh(&kernels.iter().collect::<Vec<&Kernel>>(), seed)
        });
        let pairs = models.iter().zip(simulated.into_iter().flatten());
        Ok(pairs
            .map(|(model, moments)| compare(sample, model, moments).objective)
            .collect())
    }
}

/// Returns the constraint on the implied p at each date: how far p is outside its limits, which is
/// negative inside them. A filtered cycle is not the model's own k even if the model is true, so
/// the p that it implies has no constraints.
fn p_constraints(sample: &Sample, model: &Model, states: &States) -> Vec<f64> {
    let limited = states.p.iter().filter(|_| !sample.trend.is_filter());
    limited
        .map(|&p| P_LIMIT - distance_from_limits(p, 1.0 / model.eta()))
        .collect()
}

/// The parts of J: the term J1, and the residuals whose norms are the other three terms.
struct ObjectiveParts {
    j1: f64,
    mean: f64,
    sd: f64,
    autocorrelations: Vec<f64>,
}

impl ObjectiveParts {
    fn of(states: &States, data: &Moments, model: &Moments) -> Self {
        let errors = states
            .forecast
            .iter()
            .zip(&states.k)
            .filter_map(|(forecast, k)| Some((*forecast)? - k));
        let root_of_lags = (data.acf.len() as f64).sqrt();
        Self {
            j1: errors.map(|error| error * error).sum::<f64>() / (states.k.len() - 1) as f64,
            mean: model.mean - data.mean,
            sd: model.sd - data.sd,
            autocorrelations: model
                .acf
                .iter()
                .zip(&data.acf)
                .map(|(model, data)| (model - data) / root_of_lags)
                .collect(),
        }
    }

    fn objective(&self) -> Objective {
        let j1 = self.j1;
        let j2 = self.mean.abs();
        let j3 = self.sd.abs();
        let j4 = self
            .autocorrelations
            .iter()
            .map(|gap| gap * gap)
            .sum::<f64>()
            .sqrt();
        Objective {
            j1,
            j2,
            j3,
            j4,
            total: j1 + j2 + j3 + j4,
        }
    }
}

/// Returns the residuals of J and the constraints on p, as a search needs them.
fn residuals(sample: &Sample, model: &Model, simulated: &Moments) -> Residuals {
    let states = States::reconstruct(model, &sample.parts.cycle);
    let parts = ObjectiveParts::of(
        &states,
        &Moments::of(&states.k, simulated.acf.len()),
        simulated,
    );
    let norms = [vec![parts.mean], vec![parts.sd], parts.autocorrelations];
    Residuals::new(parts.j1, norms, p_constraints(sample, model, &states))
}

/// Returns the total violation of the constraints on the implied p, over all dates.
fn violation(sample: &Sample, model: &Model) -> f64 {
    let states = States::reconstruct(model, &sample.parts.cycle);
    p_constraints(sample, model, &states)
        .iter()
        .map(|constraint| constraint.max(0.0))
        .sum()
}

/// Returns J with its moments, given the model's `simulated` moments.
fn compare(sample: &Sample, model: &Model, simulated: Moments) -> Evaluation {
    let states = States::reconstruct(model, &sample.parts.cycle);
    let data = Moments::of(&states.k, simulated.acf.len());
    Evaluation {
        objective: ObjectiveParts::of(&states, &data, &simulated).objective(),
        data_moments: data,
        model_moments: simulated,
    }
}
