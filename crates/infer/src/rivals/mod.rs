//! Standard time-series models on the likelihood's own terms.

mod autoregression;
mod fitted;
pub mod forecasts;
mod normal;
mod switching;

use autoregression::Autoregression;
use fitted::FittedRivals;
use serde::{Deserialize, Serialize};
use solowell_estimate::{Bounds, Likelihood, Maximum, Sample};

/// The names of the Solow model and of its rivals, in the order of every result.
pub const NAMES: [&str; 5] = [
    "Solow model",
    "Random walk with drift",
    "AR(1)",
    "AR(2)",
    "Markov switching",
];

/// One model's fit to the likelihood's terms.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rival {
    /// The model's name.
    pub name: String,
    /// The number of free parameters. The trend is taken as known, and is not counted.
    pub parameters: usize,
    /// The maximised log-likelihood. It is `None` if the fit failed. It is also `None` for a model
    /// of growth under a filter, since a filtered cycle is other data than ln Y.
    pub log_likelihood: Option<f64>,
    /// The Bayesian information criterion, (parameters) ln(terms) − 2 ln L. Lower is better.
    pub bic: Option<f64>,
    /// Whether this is a model of the cycle, as opposed to the growth of ln Y.
    pub on_cycle: bool,
}

/// The in-sample fit of the Solow model at its maximum `own`, followed by that of each rival.
pub fn in_sample(
    sample: &Sample,
    likelihood: &Likelihood,
    bounds: &Bounds,
    own: &Maximum,
) -> Vec<Rival> {
    let FittedRivals {
        walk,
        first_order,
        second_order,
        switching,
        ..
    } = FittedRivals::fit(sample, likelihood.targets());
    let value = |fit: Option<Autoregression>| fit.map(|fit| fit.log_likelihood);
    let rows = [
        (
            bounds.holding_alpha(own.theta.alpha).free().count(),
            Some(own.value),
            true,
        ),
        (2, value(walk), false),
        (3, value(first_order), true),
        (4, value(second_order), true),
        (6, switching.map(|fit| fit.log_likelihood), false),
    ];
    let rival =
        |(name, (parameters, log_likelihood, on_cycle)): (&str, (usize, Option<f64>, bool))| {
            let log_likelihood = log_likelihood.filter(|_| on_cycle || !sample.trend().is_filter());
            let bic = log_likelihood.map(|value| {
                parameters as f64 * libm::log(likelihood.terms() as f64) - 2.0 * value
            });
            Rival {
                name: name.to_owned(),
                parameters,
                log_likelihood,
                bic,
                on_cycle,
            }
        };
    NAMES.into_iter().zip(rows).map(rival).collect()
}
