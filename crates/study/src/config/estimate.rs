//! The `[estimate]` and `[likelihood]` sections: the estimator, its bounds and the dates that it
//! leaves out.

use serde::{Deserialize, Serialize};
use solowell_estimate::{Bounds, Matching};
use solowell_ingest::{Series, Span};
use solowell_model::Parameter;
use solowell_numerics::limits::{Limited, Limits};
use std::collections::BTreeMap;

/// The `[estimate]` section.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EstimateSettings {
    /// Whether the model is estimated. If not, only the given set is simulated.
    pub enabled: bool,
    /// The estimator that gives the fitted set.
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
            bounds: Parameter::ALL
                .map(|parameter| (parameter, Bounds::default().range(parameter)))
                .into(),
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

    /// The bounds on `parameter`, whether or not it is held.
    pub(crate) fn range(&self, parameter: Parameter) -> (f64, f64) {
        self.bounds
            .get(&parameter)
            .copied()
            .unwrap_or(Bounds::default().range(parameter))
    }

    /// The bounds of the search, in which both ends of a fixed parameter are its value.
    pub(crate) fn search_bounds(&self) -> Result<Bounds, String> {
        // Opening s2 first lets s1 take any valid range before the two are compared.
        let mut bounds = Bounds::default()
            .with(Parameter::S2, 0.01, 1.0)
            .map_err(|error| error.to_string())?;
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
        self.held(Parameter::Alpha)
            .unwrap_or(given.max(low).min(high))
    }
}

/// The `[likelihood]` section.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LikelihoodSettings {
    /// The dates that no term of the likelihood may read.
    pub exclude: Vec<Span>,
}

impl LikelihoodSettings {
    /// The observations of `series` that the excluded dates cover, counted from 0.
    pub fn excluded(&self, series: &Series) -> Vec<usize> {
        let is_excluded = |&at: &usize| {
            self.exclude
                .iter()
                .any(|span| span.overlaps(series.first.plus(at)))
        };
        (0..series.values.len()).filter(is_excluded).collect()
    }
}
