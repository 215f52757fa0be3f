//! Standard time-series models on the likelihood's own terms.

mod autoregression;
pub mod forecasts;
mod switching;

use autoregression::Autoregression;
use serde::{Deserialize, Serialize};
use solowell_estimate::{Bounds, Likelihood, Maximum, Sample};
use switching::Switching;

/// This model, then its rivals.
pub const NAMES: [&str; 5] = ["Solow model", "Random walk with drift", "AR(1)", "AR(2)", "Markov switching"];

/// One model's fit to the likelihood's terms.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rival {
    /// The model.
    pub name: String,
    /// Not counting the trend, which is taken as known.
    pub parameters: usize,
    /// `None` where the fit failed; and for a model of growth under a filter, since a filtered cycle is
    /// other data than ln Y.
    pub log_likelihood: Option<f64>,
    /// The Bayesian information criterion; lower is better.
    pub bic: Option<f64>,
    /// Whether it models the cycle, as opposed to the growth of ln Y.
    pub on_cycle: bool,
}

/// The rivals, fitted to one sample.
struct Field {
    growth: Vec<f64>,
    walk: Option<Autoregression>,
    first_order: Option<Autoregression>,
    second_order: Option<Autoregression>,
    switching: Option<Switching>,
}

impl Field {
    fn fit(sample: &Sample, targets: &[usize]) -> Self {
        let ln_y = &sample.ln_y()[sample.lost()..];
        let growth: Vec<f64> = (0..ln_y.len()).map(|n| ln_y[n] - ln_y[n.saturating_sub(1)]).collect();
        Self {
            walk: Autoregression::fit(&growth, targets, 0),
            first_order: Autoregression::fit(&sample.decomposition().cycle, targets, 1),
            second_order: Autoregression::fit(&sample.decomposition().cycle, targets, 2),
            switching: Switching::fit(&growth, targets),
            growth,
        }
    }
}

/// This model at its maximum `own`, then each rival.
pub fn in_sample(sample: &Sample, likelihood: &Likelihood, bounds: &Bounds, own: &Maximum) -> Vec<Rival> {
    let Field { walk, first_order, second_order, switching, .. } = Field::fit(sample, likelihood.targets());
    let value = |fit: Option<Autoregression>| fit.map(|fit| fit.log_likelihood);
    let rows = [
        (bounds.holding_alpha(own.theta.alpha).free().count(), Some(own.value), true),
        (2, value(walk), false),
        (3, value(first_order), true),
        (4, value(second_order), true),
        (6, switching.map(|fit| fit.log_likelihood), false),
    ];
    let rival = |(name, (parameters, log_likelihood, on_cycle)): (&str, (usize, Option<f64>, bool))| {
        let log_likelihood = log_likelihood.filter(|_| on_cycle || !sample.trend().is_filter());
        let bic = log_likelihood.map(|value| parameters as f64 * libm::log(likelihood.terms() as f64) - 2.0 * value);
        Rival { name: name.to_owned(), parameters, log_likelihood, bic, on_cycle }
    };
    NAMES.into_iter().zip(rows).map(rival).collect()
}

/// One weighted part of a predictive density.
#[derive(Clone, Copy)]
struct Normal {
    weight: f64,
    mean: f64,
    sd: f64,
}

impl Normal {
    fn ln_density(&self, x: f64) -> f64 {
        let z = (x - self.mean) / self.sd;
        libm::log(self.weight / self.sd) - (z * z + libm::log(std::f64::consts::TAU)) / 2.0
    }
}
