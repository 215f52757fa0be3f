//! Stage 3: the fitted set, by the paper's objective or by the likelihood.

use super::Stages;
use super::detrend::Detrended;
use crate::{Sets, StudyError};
use serde::{Deserialize, Serialize};
use solowell_detrend::States;
use solowell_estimate::{Bounds, EstimateError, Evaluation, Fit, Likelihood, Matching, Maxima};
use solowell_ingest::{Series, Span};
use solowell_model::{Model, Parameter, Theta};
use solowell_numerics::limits::{Limited, Limits};
use std::collections::BTreeMap;

/// Table 1 is printed to two decimals.
const ROUNDING: f64 = 0.005;

/// The `[estimate]` section.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EstimateSettings {
    /// Off, only the given set is simulated.
    pub enabled: bool,
    /// What gives the fitted set.
    pub method: Method,
    /// How J is computed and minimised.
    #[serde(flatten)]
    pub matching: Matching,
    /// The values at which parameters are held.
    pub fixed: BTreeMap<Parameter, Option<f64>>,
    /// The lowest and highest value of each parameter that is not held.
    pub bounds: BTreeMap<Parameter, (f64, f64)>,
}

/// An estimator.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Minimise the paper's J.
    Moments,
    /// Maximise the exact likelihood.
    Likelihood,
}

impl Default for EstimateSettings {
    fn default() -> Self {
        Self {
            enabled: true,
            method: Method::Moments,
            matching: Matching::default(),
            fixed: Parameter::ALL.map(|parameter| (parameter, None)).into(),
            bounds: Parameter::ALL.map(|parameter| (parameter, Bounds::default().range(parameter))).into(),
        }
    }
}

impl Limited for EstimateSettings {
    fn limit(&self, limits: &mut Limits) {
        self.matching.limit(limits);
        if self.enabled {
            self.matching.limit_search(limits);
        }
        if let Err(fault) = self.search_bounds() {
            limits.refuse(fault);
        }
    }
}

impl EstimateSettings {
    fn held(&self, parameter: Parameter) -> Option<f64> {
        self.fixed.get(&parameter).copied().flatten()
    }

    pub(super) fn range(&self, parameter: Parameter) -> (f64, f64) {
        self.bounds.get(&parameter).copied().unwrap_or(Bounds::default().range(parameter))
    }

    /// A fixed parameter's bounds are its value.
    pub(crate) fn search_bounds(&self) -> Result<Bounds, String> {
        // Opening s2 first lets s1 take any valid range before the two are compared.
        let mut bounds = Bounds::default().with(Parameter::S2, 0.01, 1.0).map_err(|error| error.to_string())?;
        for parameter in Parameter::ALL {
            let (section, (low, high)) = match self.held(parameter) {
                Some(value) => ("fixed", (value, value)),
                None => ("bounds", self.range(parameter)),
            };
            bounds = bounds
                .with(parameter, low, high)
                .map_err(|error| format!("estimate.{section}.{parameter}: {error}"))?;
        }
        Ok(bounds)
    }

    /// The α at which the likelihood is taken.
    pub(crate) fn held_alpha(&self, given: f64) -> f64 {
        let (low, high) = self.range(Parameter::Alpha);
        self.held(Parameter::Alpha).unwrap_or(given.max(low).min(high))
    }
}

/// The `[likelihood]` section.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LikelihoodSettings {
    /// Dates that no term may read.
    pub exclude: Vec<Span>,
}

impl LikelihoodSettings {
    /// The observations that they cover, counted from 0.
    pub fn excluded(&self, series: &Series) -> Vec<usize> {
        let is_excluded = |&at: &usize| self.exclude.iter().any(|span| span.overlaps(series.first.plus(at)));
        (0..series.values.len()).filter(is_excluded).collect()
    }
}

/// The fit of the model.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Estimated {
    /// The fitted set. `None` if estimation is off, or nothing fits, which the notes then explain.
    pub fitted: Option<Model>,
    /// Its parameters that lie on a bound.
    pub at_bounds: Vec<Parameter>,
    /// The parameters that were held.
    pub fixed: Vec<Parameter>,
    /// What the cycle implies at the fitted set.
    pub states: Option<States>,
    /// The searches for the minimum of J.
    pub search: Option<Fit>,
    /// J at each set.
    pub evaluations: Sets<Evaluation>,
    /// The lowest J found within the rounding of Table 1.
    pub objective_within_rounding: Option<f64>,
    /// The likelihood, whichever estimator gave the fitted set.
    pub likelihood: Option<LikelihoodFit>,
    /// What was left out.
    pub notes: Vec<String>,
}

/// The likelihood of the sample.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LikelihoodFit {
    /// The number of terms.
    pub terms: usize,
    /// The observations left out, counted from 0.
    pub excluded: Vec<usize>,
    /// Those left out as well, because the trend's filter has one of the above as a regressor for them.
    #[serde(default)]
    pub echoes: Vec<usize>,
    /// Its logarithm at the given set, if that can have produced the data.
    pub given: Option<f64>,
    /// Its highest points.
    pub maxima: Maxima,
}

impl Stages<'_> {
    /// Stage 3.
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
            // Other stories may fit a series that the paper's model cannot.
            Err(
                error @ StudyError::Estimate {
                    cause: EstimateError::Infeasible | EstimateError::FarFromTrend { .. },
                    ..
                },
            ) if self.config.weighs_evidence() => {
                Estimated { notes: vec![format!("The model is not fitted. {error}.")], ..Estimated::default() }
            }
            outcome => outcome?,
        };
        if let Some(Err(error)) = estimated.fitted.map(|fitted| fitted.check_rule()) {
            estimated.notes.push(format!("At the fitted set, {error}. There the target is held at its lower limit."));
        }
        estimated.evaluations = Sets { given: at_given, fitted: self.evaluate(estimated.fitted)? };
        estimated.states = estimated.fitted.map(|fitted| States::reconstruct(&fitted, &detrended.cycle));
        Ok(estimated)
    }

    fn evaluate(&self, model: Option<Model>) -> Result<Option<Evaluation>, StudyError> {
        let Some(model) = model else { return Ok(None) };
        let kernel = self.config.variants().kernel(&model, self.config.model.variant);
        let evaluation = self.config.estimate.matching.evaluate(&self.sample, &kernel, self.config.seed);
        evaluation.map(Some).map_err(StudyError::at("estimate.lag_years"))
    }

    fn fixed(&self) -> Vec<Parameter> {
        Parameter::ALL.into_iter().filter(|&parameter| !self.bounds.is_free(parameter)).collect()
    }

    fn fit_by_likelihood(&self, given: Option<Model>) -> Result<Estimated, StudyError> {
        let likelihood = self.likelihood(given).map_err(StudyError::at("the likelihood has no maximum"))?;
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

    fn fit_by_moments(&self, given: Option<Model>) -> Result<Estimated, StudyError> {
        let (matching, start) = (&self.config.estimate.matching, given.map_or(self.quarterly, |given| *given));
        let (sample, bounds, seed, progress) = (&self.sample, &self.bounds, self.config.seed, self.context.progress);
        let mut search = matching
            .fit_reporting(sample, bounds, &start, seed, progress)
            .map_err(StudyError::at("J has no minimum"))?;
        let mut estimated = Estimated { fixed: self.fixed(), ..Estimated::default() };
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
            Err(error) => estimated.notes.push(format!("There is no likelihood: {error}.")),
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

    fn likelihood(&self, given: Option<Model>) -> Result<LikelihoodFit, EstimateError> {
        let likelihood = self.procedure().likelihood(&self.sample)?;
        // The given set has an α of its own.
        let at_given = |given: Model| Likelihood::new(&self.sample, given.alpha, &self.excluded).ok()?.at(&given);
        Ok(LikelihoodFit {
            terms: likelihood.terms(),
            excluded: self.excluded.clone(),
            echoes: self.sample.echoes(&self.excluded),
            given: given.and_then(at_given),
            maxima: likelihood.maximise(&self.bounds)?,
        })
    }

    fn best_within_rounding(&self) -> Option<Fit> {
        let mut bounds = Bounds::default();
        for parameter in Parameter::ALL {
            let printed = Theta::TABLE_1.get(parameter);
            bounds = bounds.with(parameter, printed - ROUNDING, printed + ROUNDING).ok()?;
        }
        let mut matching = self.config.estimate.matching.clone();
        matching.starts = 2;
        matching.evaluations = matching.evaluations / 3 + 1;
        matching.fit(&self.sample, &bounds, &Theta::TABLE_1, self.config.seed).ok()
    }
}
