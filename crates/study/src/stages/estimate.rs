//! Stage 3: the fitted set, by the paper's objective or by the likelihood.

use super::Stages;
use super::detrend::Detrended;
pub use crate::config::estimate::{EstimateSettings, LikelihoodSettings, Method};
use crate::{Sets, StudyError};
use serde::{Deserialize, Serialize};
use solowell_detrend::States;
use solowell_estimate::{Bounds, EstimateError, Evaluation, Fit, Likelihood, Maxima};
use solowell_model::{Model, Parameter, Theta};

/// Half of the last digit of Table 1, which is printed to two decimals.
const ROUNDING: f64 = 0.005;

/// The fit of the model.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Estimated {
    /// The fitted set. It is `None` if estimation is off or nothing fits, which the notes then
    /// explain.
    pub fitted: Option<Model>,
    /// The fitted parameters that lie on a bound.
    pub at_bounds: Vec<Parameter>,
    /// The parameters that were held.
    pub fixed: Vec<Parameter>,
    /// What the cycle implies at the fitted set.
    pub states: Option<States>,
    /// The searches for the minimum of J.
    pub search: Option<Fit>,
    /// The objective J at each parameter set.
    pub evaluations: Sets<Evaluation>,
    /// The lowest J found within the rounding of Table 1.
    pub objective_within_rounding: Option<f64>,
    /// The likelihood, whichever estimator gave the fitted set.
    pub likelihood: Option<LikelihoodFit>,
    /// Notes on what was left out.
    pub notes: Vec<String>,
}

/// The likelihood of the sample.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LikelihoodFit {
    /// The number of terms.
    pub terms: usize,
    /// The observations that are left out, counted from 0.
    pub excluded: Vec<usize>,
    /// The further observations that are left out because the trend's filter regresses them on an
    /// excluded one.
    #[serde(default)]
    pub echoes: Vec<usize>,
    /// The log-likelihood at the given set, if that set can have produced the data.
    pub given: Option<f64>,
    /// The maxima overall and under each number of regimes.
    pub maxima: Maxima,
}

impl Stages<'_> {
    /// Estimates the model, and evaluates J at the given and the fitted set.
    pub fn estimate(&self, detrended: &Detrended) -> Result<Estimated, StudyError> {
        let settings = &self.config.estimate;
        let at_given = self.evaluate(detrended.given)?;
        let outcome = match (&self.far_from_trend, settings.method) {
            _ if !settings.enabled => Ok(Estimated::default()),
            (Some(error), _) => Err(error.clone()),
            (None, Method::Likelihood) => self.fit_by_likelihood(detrended.given),
            (None, Method::Moments) => self.fit_by_moments(detrended.given),
        };
        let mut estimated = match outcome {
            // Other models may fit a series that the paper's model cannot.
            Err(
                error @ StudyError::Estimate {
                    cause: EstimateError::Infeasible | EstimateError::FarFromTrend { .. },
                    ..
                },
            ) if self.config.compares_models() => Estimated {
                notes: vec![format!("The model is not fitted. {error}.")],
                ..Estimated::default()
            },
            outcome => outcome?,
        };
        if let Some(Err(error)) = estimated.fitted.map(|fitted| fitted.check_rule()) {
            estimated.notes.push(format!(
                "At the fitted parameters, {error}. There the target is held at its lower limit."
            ));
        }
        estimated.evaluations = Sets {
            given: at_given,
            fitted: self.evaluate(estimated.fitted)?,
        };
        estimated.states = estimated
            .fitted
            .map(|fitted| States::reconstruct(&fitted, &detrended.cycle));
        Ok(estimated)
    }

    /// Evaluates J at `model`, if there is one.
    fn evaluate(&self, model: Option<Model>) -> Result<Option<Evaluation>, StudyError> {
        let Some(model) = model else { return Ok(None) };
        let kernel = self
            .config
            .variants()
            .kernel(&model, self.config.model.variant);
        let evaluation =
            self.config
                .estimate
                .matching
                .evaluate(&self.sample, &kernel, self.config.seed);
        evaluation
            .map(Some)
            .map_err(StudyError::at("estimate.lag_years"))
    }

    fn fixed(&self) -> Vec<Parameter> {
        Parameter::ALL
            .into_iter()
            .filter(|&parameter| !self.bounds.is_free(parameter))
            .collect()
    }

    fn fit_by_likelihood(&self, given: Option<Model>) -> Result<Estimated, StudyError> {
        let likelihood = self
            .likelihood(given)
            .map_err(StudyError::at("the likelihood has no maximum"))?;
        let mut fixed = self.fixed();
        if self.bounds.is_free(Parameter::Alpha) {
            fixed.push(Parameter::Alpha);
        }
        Ok(Estimated {
            fitted: Some(likelihood.maxima.overall.theta),
            at_bounds: likelihood.maxima.overall.at_bounds.clone(),
            fixed,
            likelihood: Some(likelihood),
            ..Estimated::default()
        })
    }

    /// Minimises J, and then restarts from every other good parameter set that is known.
    fn fit_by_moments(&self, given: Option<Model>) -> Result<Estimated, StudyError> {
        let matching = &self.config.estimate.matching;
        let start = given.map_or(self.quarterly, |given| *given);
        let sample = &self.sample;
        let bounds = &self.bounds;
        let seed = self.config.seed;
        let progress = self.context.progress;
        let mut search = matching
            .fit_reporting(sample, bounds, &start, seed, progress)
            .map_err(StudyError::at("J has no minimum"))?;
        let mut estimated = Estimated {
            fixed: self.fixed(),
            ..Estimated::default()
        };
        let mut known: Vec<Model> = given.into_iter().collect();
        if start == Theta::TABLE_1
            && let Some(nearby) = self.best_within_rounding()
        {
            estimated.objective_within_rounding = Some(nearby.objective.total);
            known.push(nearby.theta);
        }
        match self.likelihood(given) {
            Ok(likelihood) => {
                known.push(likelihood.maxima.overall.theta);
                estimated.likelihood = Some(likelihood);
            }
            Err(error) => estimated
                .notes
                .push(format!("There is no likelihood: {error}.")),
        }
        matching
            .challenge(&mut search, sample, bounds, &known, seed, progress)
            .map_err(StudyError::at("estimate.lag_years"))?;
        Ok(Estimated {
            fitted: Some(search.theta),
            at_bounds: search.at_bounds.clone(),
            search: Some(search),
            ..estimated
        })
    }

    /// Maximises the likelihood, and evaluates it at the given set.
    fn likelihood(&self, given: Option<Model>) -> Result<LikelihoodFit, EstimateError> {
        let likelihood = self.procedure().likelihood(&self.sample)?;
        // The given set has an α of its own.
        let at_given = |given: Model| {
            Likelihood::new(&self.sample, given.alpha, &self.excluded)
                .ok()?
                .at(&given)
        };
        Ok(LikelihoodFit {
            terms: likelihood.terms(),
            excluded: self.excluded.clone(),
            echoes: self.sample.dependent_on(&self.excluded),
            given: given.and_then(at_given),
            maxima: likelihood.maximise(&self.bounds)?,
        })
    }

    /// Minimises J over the parameters that round to Table 1.
    fn best_within_rounding(&self) -> Option<Fit> {
        let mut bounds = Bounds::default();
        for parameter in Parameter::ALL {
            let printed = Theta::TABLE_1.get(parameter);
            bounds = bounds
                .with(parameter, printed - ROUNDING, printed + ROUNDING)
                .ok()?;
        }
        let mut matching = self.config.estimate.matching.clone();
        matching.starts = 2;
        matching.evaluations = matching.evaluations / 3 + 1;
        matching
            .fit(&self.sample, &bounds, &Theta::TABLE_1, self.config.seed)
            .ok()
    }
}
