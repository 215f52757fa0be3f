//! Stage 2: the trend, and the states that the cycle implies at the given set.

use super::{dates, numbers};
use crate::config::{Config, TrendKind};
use crate::console::Console;
use crate::folder::Files;
use crate::parquet;
use anyhow::{Context, Result, anyhow, ensure};
use solowell_detrend::{States, Trend};
use solowell_estimate::{EstimateError, Sample};
use solowell_ingest::{Period, Series};
use solowell_model::{Model, Parameter};
use solowell_report::findings::Detrended;
use solowell_report::pages::FrameColumn;

const DATES_NAMED: usize = 8;

fn trend(config: &Config, series: &Series) -> Result<Trend> {
    let place = |date: &Period| {
        let at = usize::try_from(date.since(series.first)).ok().filter(|at| (1..series.values.len() - 1).contains(at));
        at.with_context(|| {
            format!(
                "trend.breaks: {date} is not inside the sample, {} to {}; move or remove it",
                series.first,
                series.last()
            )
        })
    };
    Ok(match config.trend.kind {
        TrendKind::Linear => Trend::Linear,
        TrendKind::Quadratic => Trend::Quadratic,
        TrendKind::Breaks => Trend::Breaks(config.trend.breaks.iter().map(place).collect::<Result<_>>()?),
        TrendKind::Hp => config
            .trend
            .lambda
            .map_or(Trend::usual_hodrick_prescott(series.first.frequency().per_year()), Trend::HodrickPrescott),
        TrendKind::Hamilton => Trend::Hamilton,
    })
}

pub(crate) fn sample(config: &Config, series: &Series) -> Result<Sample> {
    Sample::new(&series.values, trend(config, series)?, series.first.frequency().per_year()).map_err(
        |error| match error {
            EstimateError::FarFromTrend { observation, .. } => {
                anyhow!("{}, {}: {error}", series.name, series.first.plus(observation - 1))
            }
            _ => anyhow!("{}, {} to {}: {error}", series.name, series.first, series.last()),
        },
    )
}

pub(crate) fn run(config: &Config, series: &Series, sample: &Sample, files: &mut Files) -> Result<Detrended> {
    let (parts, trend) = (sample.decomposition(), trend(config, series)?);
    let first = series.first.plus(series.values.len() - parts.cycle.len());
    let (given, note) = given_set(config, series);
    ensure!(
        given.is_some() || config.estimate.enabled,
        "{} Nothing is left to simulate; set estimate.enabled = true, or lower the rates in [model]",
        note.unwrap_or_default()
    );
    let mut notes: Vec<String> = note.into_iter().collect();

    let states = given.map(|given| states(&given, &parts.cycle, first, "tables/states.parquet", files)).transpose()?;
    notes.extend(given.zip(states.as_ref()).and_then(|(given, states)| absent_shocks(&given, states, first)));
    files.insert(
        "tables/cycle.parquet".to_owned(),
        parquet::write(vec![dates(first, parts.cycle.len()), ("cycle", numbers(&parts.cycle))])?,
    );
    let name = match &trend {
        Trend::Quadratic => "quadratic".to_owned(),
        Trend::Breaks(_) => format!(
            "broken line, bending at {}",
            config.trend.breaks.iter().map(Period::to_string).collect::<Vec<String>>().join(" and ")
        ),
        Trend::HodrickPrescott(lambda) => format!("Hodrick-Prescott, λ = {lambda}"),
        Trend::Hamilton => "Hamilton's filter".to_owned(),
        _ => "linear".to_owned(),
    };
    Ok(Detrended {
        trend: name,
        is_linear: trend == Trend::Linear,
        is_filter: trend.is_filter(),
        b0: parts.b0,
        b1: parts.b1,
        first,
        cycle: parts.cycle.clone(),
        given,
        states,
        notes,
    })
}

/// `[model]` is per quarter. At another frequency it is rescaled, and must stay within the bounds.
fn given_set(config: &Config, series: &Series) -> (Option<Model>, Option<String>) {
    let frequency = series.first.frequency();
    if frequency.per_year() == 4 {
        return (config.model.theta.check().ok(), None);
    }
    let theta = config.model.theta.rescaled(4.0 / frequency.per_year() as f64);
    let is_inside = |theta: &solowell_model::Theta, parameter: Parameter| {
        let (low, high) = config.estimate.bounds[&parameter];
        (low..=high).contains(&theta.get(parameter))
    };
    let leaves = |&parameter: &Parameter| {
        parameter.check(theta.get(parameter)).is_err()
            || (is_inside(&config.model.theta, parameter) && !is_inside(&theta, parameter))
    };
    match Parameter::ALL.into_iter().find(leaves) {
        Some(parameter) => (
            None,
            Some(format!(
                "The given set is left out: rescaled to {frequency} steps, {parameter} would be {:.3}, outside its \
                 bounds.",
                theta.get(parameter)
            )),
        ),
        None => (
            theta.check().ok(),
            Some(format!(
                "The given set is rescaled from quarterly to {frequency} steps: its rates by the step's length, and σ \
                 by the root of that."
            )),
        ),
    }
}

/// Also saves them as a table at `path`.
pub(super) fn states(model: &Model, cycle: &[f64], first: Period, path: &str, files: &mut Files) -> Result<States> {
    let states = States::reconstruct(model, cycle);
    let States { k, s, p, eps, forecast, .. } = &states;
    let optional = |values: &[Option<f64>]| FrameColumn::Numbers(values.to_vec());
    let columns = vec![
        dates(first, k.len()),
        ("k", numbers(k)),
        ("s", numbers(s)),
        ("p", numbers(p)),
        ("eps", optional(eps)),
        ("forecast", optional(forecast)),
    ];
    files.insert(path.to_owned(), parquet::write(columns)?);
    Ok(states)
}

fn absent_shocks(model: &Model, states: &States, first: Period) -> Option<String> {
    if model.sigma == 0.0 {
        return Some("With σ = 0 the given set implies no shocks.".to_owned());
    }
    let outside: Vec<String> = states
        .p
        .iter()
        .enumerate()
        .filter(|(_, p)| **p <= 0.0 || **p >= model.eta())
        .map(|(at, _)| first.plus(at).to_string())
        .collect();
    let more = if outside.len() > DATES_NAMED {
        format!(" and {} more periods, listed in tables/states.parquet", outside.len() - DATES_NAMED)
    } else {
        String::new()
    };
    let named = outside[..outside.len().min(DATES_NAMED)].join(", ");
    (!outside.is_empty()).then(|| {
        format!("At the given set the implied p leaves (0, η) in {named}{more}. The shock after each does not exist.")
    })
}

pub(crate) fn describe(detrended: &Detrended, console: &Console) {
    console.say(format!(
        "Trend: {}. The least-squares line has b0 = {:.6} and b1 = {:.6} a year.",
        detrended.trend, detrended.b0, detrended.b1
    ));
    console.notes(&detrended.notes);
}
