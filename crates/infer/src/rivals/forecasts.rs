//! Forecasts of ln Y from an expanding window, with the trend and parameters from the past only.

use super::NAMES;
use super::fitted::FittedRivals;
use super::normal::Normal;
use crate::Procedure;
use libm::{exp, log};
use serde::{Deserialize, Serialize};
use solowell_estimate::MIN_OBSERVATIONS;
use solowell_estimate::last_state;
use solowell_estimate::{Likelihood, Sample};
use solowell_model::Model;
use solowell_montecarlo::Kernel;
use solowell_montecarlo::engine::{Paths, Plan};
use solowell_numerics::lanes::LANES;
use solowell_numerics::stats::mean;
use solowell_numerics::tasks::{Stream, map_tasks};

const BATCHES: usize = 32;

/// The forecasts at one horizon.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Horizon {
    /// The horizon, in steps of the data.
    pub steps: usize,
    /// The number of observations in the first window.
    pub first_window: usize,
    /// The number of forecasts that each model made.
    pub forecasts: usize,
    /// The number of windows that are left out for every model, because one model could not be
    /// fitted.
    pub failed: usize,
    /// The number of windows whose Solow fit has a date on the variance floor. They are scored all
    /// the same.
    pub degenerate: usize,
    /// Each model's score. The list is empty if there are no forecasts.
    pub scores: Vec<Score>,
}

/// How well one model forecast.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Score {
    /// The model's name.
    pub name: String,
    /// The root mean squared error of ln Y, so that 0.01 is one per cent.
    pub rmse: f64,
    /// The mean log predictive density of ln Y; higher is better.
    pub log_score: f64,
}

/// How one forecast did against the outcome.
#[derive(Clone, Copy)]
struct Accuracy {
    error: f64,
    log_density: f64,
}

/// The forecasts from one expanding window.
struct Window {
    /// Whether the Solow fit has a date on the variance floor.
    is_degenerate: bool,
    /// At each horizon, the accuracy of each model in the order of [`NAMES`], if all could
    /// forecast.
    by_horizon: Vec<Option<[Accuracy; NAMES.len()]>>,
}

/// Scores forecasts one quarter and one year ahead. A forecast that reads or spans an excluded date
/// is not made.
pub fn out_of_sample(procedure: Procedure) -> Vec<Horizon> {
    let Procedure {
        sample, context, ..
    } = procedure;
    let mut horizons = vec![context.per_year.div_ceil(4), context.per_year];
    horizons.dedup();
    let n = sample.ln_y().len();
    let first_window = (n / 2).max(MIN_OBSERVATIONS + sample.lost()).min(n);
    let windows = map_tasks(
        context.progress,
        "out of sample",
        n - first_window,
        |index| {
            let stream = context.stream("forecasts").nth(index);
            forecast_from(procedure, first_window + index, &horizons, stream)
        },
    );

    let contaminated = sample.dependent_on(procedure.excluded);
    let is_usable = |known: usize, steps: usize| {
        let reads_excluded = (known - 3..known + steps).any(|at| procedure.excluded.contains(&at));
        let reads_contaminated = (known - 3..known).any(|at| contaminated.contains(&at));
        known + steps <= n && !reads_excluded && !reads_contaminated
    };
    let mut results = Vec::new();
    for (horizon, &steps) in horizons.iter().enumerate() {
        let mut made = Vec::new();
        let mut failed = 0;
        let mut degenerate = 0;
        for (known, window) in (first_window..).zip(&windows) {
            if !is_usable(known, steps) {
                continue;
            }
            if let Some(window) = window
                && let Some(accuracies) = window.by_horizon[horizon]
            {
                made.push(accuracies);
                degenerate += usize::from(window.is_degenerate);
            } else {
                failed += 1;
            }
        }
        results.push(Horizon {
            steps,
            first_window,
            forecasts: made.len(),
            failed,
            degenerate,
            scores: scores(&made),
        });
    }
    results
}

/// Fits every model to the first `known` observations, and forecasts at each of the `horizons`.
fn forecast_from(
    procedure: Procedure,
    known: usize,
    horizons: &[usize],
    stream: Stream,
) -> Option<Window> {
    let past = procedure.sample.up_to(known).ok()?;
    let likelihood = procedure.likelihood(&past).ok()?;
    let solow = likelihood.maximise(&procedure.bounds).ok()?.overall;
    let rivals = FittedRivals::fit(&past, likelihood.targets());
    let accuracies = |&steps: &usize| {
        let outcome = *procedure.sample.ln_y().get(known + steps - 1)?;
        let cycle = outcome - past.trend_ahead(steps);
        let own = solow_accuracy(&solow.theta, &likelihood, steps, cycle, stream);
        let [walk, first, second, switching] = rival_accuracies(&rivals, &past, steps, outcome)?;
        Some([own, walk, first, second, switching])
    };
    Some(Window {
        is_degenerate: !solow.on_floor.is_empty(),
        by_horizon: horizons.iter().map(accuracies).collect(),
    })
}

/// Averages each model's accuracy over the forecasts that were made.
fn scores(forecasts: &[[Accuracy; NAMES.len()]]) -> Vec<Score> {
    if forecasts.is_empty() {
        return Vec::new();
    }
    let mut scores = Vec::new();
    for (model, name) in NAMES.into_iter().enumerate() {
        let accuracies = forecasts.iter().map(|forecast| forecast[model]);
        let squared_errors: Vec<f64> = accuracies
            .clone()
            .map(|accuracy| accuracy.error * accuracy.error)
            .collect();
        let log_densities: Vec<f64> = accuracies.map(|accuracy| accuracy.log_density).collect();
        scores.push(Score {
            name: name.to_owned(),
            rmse: mean(&squared_errors).sqrt(),
            log_score: mean(&log_densities),
        });
    }
    scores
}

/// Scores the Solow model's forecast of the `cycle`. All steps but the last are simulated, and the
/// last is Gaussian in k.
fn solow_accuracy(
    model: &Model,
    likelihood: &Likelihood,
    steps: usize,
    cycle: f64,
    stream: Stream,
) -> Accuracy {
    let kernel = Kernel::new(model);
    let start = last_state(model, likelihood.k());
    let weight = 1.0 / (BATCHES * LANES) as f64;
    let mut mixture = Vec::with_capacity(BATCHES * LANES);
    for batch in 0..BATCHES {
        let stream = stream.nth(batch);
        let plan = Plan {
            stream,
            burn_in: steps - 1,
            steps: 0,
        };
        let paths = kernel.run_from(Paths::new(stream, |_| start), plan, &mut |_, _| {});
        for lane in 0..LANES {
            let state = paths.state(lane);
            mixture.push(Normal {
                weight,
                mean: model.forecast(state),
                sd: model.forecast_sd(state),
            });
        }
    }
    // To second order in the last shock, E ln k = ln m − sd²/(2m²).
    let expected_log = |part: &Normal| {
        log(part.mean.max(1e-9)) - part.sd * part.sd / (2.0 * part.mean * part.mean)
    };
    let ln_k: f64 = mixture
        .iter()
        .map(|part| part.weight * expected_log(part))
        .sum();
    // The cycle is α ln k, so its density is that of k times the Jacobian k/α.
    let k = exp(cycle / model.alpha);
    Accuracy {
        error: cycle - model.alpha * ln_k,
        log_density: accuracy(&mixture, k).log_density + log(k / model.alpha),
    }
}

/// Scores each rival's forecast of the `outcome` for ln Y. Returns `None` if any rival has no fit.
fn rival_accuracies(
    rivals: &FittedRivals,
    past: &Sample,
    steps: usize,
    outcome: f64,
) -> Option<[Accuracy; 4]> {
    let growth = outcome - past.ln_y()[past.ln_y().len() - 1];
    let cycle = outcome - past.trend_ahead(steps);
    let history = &past.decomposition().cycle;
    let step = rivals.walk.as_ref()?.forecast(&rivals.growth, 1);
    let walk = Normal {
        mean: step.mean * steps as f64,
        sd: step.sd * (steps as f64).sqrt(),
        ..step
    };
    let first_order = rivals.first_order.as_ref()?.forecast(history, steps);
    let second_order = rivals.second_order.as_ref()?.forecast(history, steps);
    let switching = rivals.switching.as_ref()?.forecast(steps);
    Some([
        accuracy(&[walk], growth),
        accuracy(&[first_order], cycle),
        accuracy(&[second_order], cycle),
        accuracy(&switching, growth),
    ])
}

/// Scores a predictive mixture of normals. Its densities are scaled by the largest, so that none
/// underflows.
fn accuracy(mixture: &[Normal], outcome: f64) -> Accuracy {
    let highest = mixture
        .iter()
        .map(|part| part.ln_density(outcome))
        .fold(f64::MIN, f64::max);
    let density: f64 = mixture
        .iter()
        .map(|part| exp(part.ln_density(outcome) - highest))
        .sum();
    let mean: f64 = mixture.iter().map(|part| part.weight * part.mean).sum();
    Accuracy {
        error: outcome - mean,
        log_density: highest + log(density),
    }
}
