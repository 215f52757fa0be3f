//! The paper's reconstruction of k, s, p and ε from the cycle.

use serde::{Deserialize, Serialize};
use solowell_model::{Model, State};

/// Returns the capital that a cycle implies, k̂ = exp(cycle/α), since output relative to trend is
/// k^α.
pub fn capital(cycle: &[f64], alpha: f64) -> Vec<f64> {
    cycle
        .iter()
        .map(|deviation| libm::exp(deviation / alpha))
        .collect()
}

/// The states that a cycle implies under one parameter set, one entry per observation.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct States {
    /// Capital relative to trend.
    pub k: Vec<f64>,
    /// The saving rate, which is taken to be 1 at the first date.
    pub s: Vec<f64>,
    /// The fast variable that saving follows, which is taken to be 1 at the first date.
    pub p: Vec<f64>,
    /// The standardised shock ε, which is taken to be 0 at the first date. It does not exist after
    /// a p outside (0, η), or where σ = 0.
    pub eps: Vec<Option<f64>>,
    /// The forecast of k made one step earlier.
    pub forecast: Vec<Option<f64>>,
}

impl States {
    /// Solves the model's equations backwards along `cycle`.
    pub fn reconstruct(model: &Model, cycle: &[f64]) -> Self {
        let mut states = Self {
            k: capital(cycle, model.alpha),
            ..Self::default()
        };
        let mut previous: Option<State> = None;
        for &k in &states.k {
            let state = previous.map_or(State::new(k, 1.0, 1.0), |before| {
                model.implied_state(before, k)
            });
            let shock = previous.map_or(0.0, |before| {
                model.implied_impulse(before, state) / model.sigma
            });
            states.s.push(state.s);
            states.p.push(state.p);
            states
                .eps
                .push(Some(shock).filter(|shock| shock.is_finite()));
            states
                .forecast
                .push(previous.map(|before| model.forecast(before)));
            previous = Some(state);
        }
        states
    }
}
