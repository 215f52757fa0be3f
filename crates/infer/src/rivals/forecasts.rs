//! Forecasts of ln Y from an expanding window, with the trend and parameters from the past only.

use super::{Field, NAMES, Normal};
use crate::Procedure;
use crate::outlook::last_state;
use libm::{exp, log};
use serde::{Deserialize, Serialize};
use solowell_estimate::MIN_OBSERVATIONS;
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
    /// How far ahead, in steps of the data.
    pub steps: usize,
    /// Observations in the first window.
    pub first_window: usize,
    /// How many each model made.
    pub forecasts: usize,
    /// Windows left out for every model, because one of them could not be fitted.
    pub failed: usize,
    /// Windows whose Solow fit has a date on the variance floor. They are scored all the same.
    pub degenerate: usize,
    /// Empty without forecasts.
    pub scores: Vec<Score>,
}

/// How well one model forecast.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Score {
    /// The model.
    pub name: String,
    /// Of ln Y, so 0.01 is one per cent.
    pub rmse: f64,
    /// The mean log predictive density of ln Y; higher is better.
    pub log_score: f64,
}

/// A forecast's error and its log density at the outcome.
type Miss = (f64, f64);

/// One quarter and one year ahead. A forecast that reads or spans an excluded date is not made.
pub fn out_of_sample(procedure: Procedure) -> Vec<Horizon> {
    let Procedure { sample, context, .. } = procedure;
    let mut horizons = vec![context.per_year.div_ceil(4), context.per_year];
    horizons.dedup();
    let n = sample.ln_y().len();
    let first_window = (n / 2).max(MIN_OBSERVATIONS + sample.lost()).min(n);
    let echoes = sample.echoes(procedure.excluded);
    let is_clear = |known: usize, steps: usize| {
        let reads_excluded = (known - 3..known + steps).any(|at| procedure.excluded.contains(&at));
        known + steps <= n && !reads_excluded && !(known - 3..known).any(|at| echoes.contains(&at))
    };

    let windows = map_tasks(context.progress, "out of sample", n - first_window, |index| {
        let past = sample.up_to(first_window + index).ok()?;
        let likelihood = procedure.likelihood(&past).ok()?;
        let (own, field) =
            (likelihood.maximise(&procedure.bounds).ok()?.overall, Field::fit(&past, likelihood.targets()));
        let misses = horizons.iter().map(|&steps| {
            let outcome = *sample.ln_y().get(first_window + index + steps - 1)?;
            let own = own_miss(
                &own.theta,
                &likelihood,
                steps,
                outcome - past.trend_ahead(steps),
                context.stream("forecasts").nth(index),
            );
            let [walk, first, second, switching] = rival_misses(&field, &past, steps, outcome)?;
            Some([own, walk, first, second, switching])
        });
        Some((!own.on_floor.is_empty(), misses.collect::<Vec<_>>()))
    });

    let summarise = |(horizon, &steps): (usize, &usize)| {
        let clear: Vec<_> = windows
            .iter()
            .enumerate()
            .filter(|(index, _)| is_clear(first_window + index, steps))
            .map(|pair| pair.1)
            .collect();
        let made: Vec<(bool, [Miss; 5])> = clear
            .iter()
            .copied()
            .flatten()
            .filter_map(|(degenerate, misses)| Some((*degenerate, misses[horizon]?)))
            .collect();
        let score = |(model, name): (usize, &str)| {
            let average =
                |pick: fn(Miss) -> f64| mean(&made.iter().map(|window| pick(window.1[model])).collect::<Vec<f64>>());
            Score {
                name: name.to_owned(),
                rmse: average(|miss| miss.0 * miss.0).sqrt(),
                log_score: average(|miss| miss.1),
            }
        };
        Horizon {
            steps,
            first_window,
            forecasts: made.len(),
            failed: clear.len() - made.len(),
            degenerate: made.iter().filter(|window| window.0).count(),
            scores: NAMES.into_iter().enumerate().filter(|_| !made.is_empty()).map(score).collect(),
        }
    };
    horizons.iter().enumerate().map(summarise).collect()
}

/// Simulates all steps but the last, which is Gaussian in k.
fn own_miss(model: &Model, likelihood: &Likelihood, steps: usize, cycle: f64, stream: Stream) -> Miss {
    let (kernel, start) = (Kernel::new(model), last_state(model, likelihood.k()));
    let parts = (0..BATCHES).flat_map(|batch| {
        let stream = stream.nth(batch);
        let paths = kernel.run_from(
            Paths::new(stream, |_| start),
            Plan { stream, burn_in: steps - 1, steps: 0 },
            &mut |_, _| {},
        );
        let weight = 1.0 / (BATCHES * LANES) as f64;
        (0..LANES).map(move |lane| Normal {
            weight,
            mean: model.forecast(paths.state(lane)),
            sd: model.forecast_sd(paths.state(lane)),
        })
    });
    let parts: Vec<Normal> = parts.collect();
    // E ln k, to second order in the last shock.
    let ln_k: f64 = parts
        .iter()
        .map(|part| part.weight * (log(part.mean.max(1e-9)) - part.sd * part.sd / (2.0 * part.mean * part.mean)))
        .sum();
    let k = exp(cycle / model.alpha);
    (cycle - model.alpha * ln_k, miss(&parts, k).1 + log(k / model.alpha))
}

fn rival_misses(field: &Field, past: &Sample, steps: usize, outcome: f64) -> Option<[Miss; 4]> {
    let (growth, cycle) = (outcome - past.ln_y()[past.ln_y().len() - 1], outcome - past.trend_ahead(steps));
    let step = field.walk.as_ref()?.forecast(&field.growth, 1);
    let walk = Normal { mean: step.mean * steps as f64, sd: step.sd * (steps as f64).sqrt(), ..step };
    let [first, second] = [&field.first_order, &field.second_order]
        .map(|fit| Some(miss(&[fit.as_ref()?.forecast(&past.decomposition().cycle, steps)], cycle)));
    Some([miss(&[walk], growth), first?, second?, miss(&field.switching.as_ref()?.forecast(steps), growth)])
}

fn miss(parts: &[Normal], outcome: f64) -> Miss {
    let highest = parts.iter().map(|part| part.ln_density(outcome)).fold(f64::MIN, f64::max);
    let density: f64 = parts.iter().map(|part| exp(part.ln_density(outcome) - highest)).sum();
    (outcome - parts.iter().map(|part| part.weight * part.mean).sum::<f64>(), highest + log(density))
}
