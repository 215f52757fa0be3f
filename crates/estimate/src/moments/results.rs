//! The value of J, and the records of the searches for its minimum.

use crate::search::Stop;
use serde::{Deserialize, Serialize};
use solowell_model::{Model, Parameter, Theta};
use solowell_numerics::stats::Moments;

/// The objective J and its four terms.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Objective {
    /// The mean squared one-step forecast error of k.
    pub j1: f64,
    /// The distance between the means.
    pub j2: f64,
    /// The distance between the standard deviations.
    pub j3: f64,
    /// The root mean squared distance between the autocorrelations.
    pub j4: f64,
    /// J itself, which is the sum of the four terms.
    pub total: f64,
}

/// The objective J, with the moments behind it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Evaluation {
    /// J and its terms.
    pub objective: Objective,
    /// The moments of the capital that the data imply.
    pub data_moments: Moments,
    /// The moments of simulated capital.
    pub model_moments: Moments,
}

/// The minimiser of J.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fit {
    /// The parameters with the lowest J on fresh shocks.
    pub theta: Model,
    /// J at those parameters.
    pub objective: Objective,
    /// The parameters that lie on a bound.
    pub at_bounds: Vec<Parameter>,
    /// The search from each starting point.
    pub starts: Vec<Start>,
    /// The best point at each of several γ/γ_c, once
    /// [`Matching::challenge`](super::Matching::challenge) has looked.
    #[serde(default)]
    pub profile: Vec<Held>,
    /// For a rule of the user's own, the searches that are restricted to one regime and to two.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub by_regimes: Vec<Start>,
}

/// The record of one search for the minimum of J.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Start {
    /// The starting point, before it is moved inside the bounds.
    pub from: Theta,
    /// The end point, if the search found a feasible one.
    pub end: Option<Model>,
    /// J at the end point, on the common random numbers that the search used.
    pub on_common_shocks: Option<f64>,
    /// J at the end point, on fresh shocks.
    pub on_fresh_shocks: Option<Objective>,
    /// The number of times that the search evaluated J.
    pub evaluations: usize,
    /// The reason that the search ended.
    pub stop: Stop,
}

/// The lowest J that was found with γ/γ_c held fixed.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Held {
    /// The value at which γ/γ_c is held.
    pub ratio: f64,
    /// The best parameters, unless the bounds exclude the ratio.
    pub theta: Option<Model>,
    /// J at those parameters, on fresh shocks.
    pub objective: Option<Objective>,
}
