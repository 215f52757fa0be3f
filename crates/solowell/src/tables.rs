//! The tables that the stages write, as plain columns.

use serde_json::json;
use solowell_detrend::States;
use solowell_evidence::{Evidence, Quantity};
use solowell_ingest::{Period, Series};
use solowell_report::{Frame, FrameColumn};
use solowell_study::stages::detrend::Detrended;
use solowell_study::stages::estimate::Estimated;

/// Tables, each with its name.
pub(crate) type Frames = Vec<(&'static str, Frame)>;

/// The table of the ingest stage.
pub(crate) fn of_series(series: &Series) -> Frames {
    vec![("series", dated(series.first, &[("value", &series.values)]))]
}

/// The tables of the detrend stage.
pub(crate) fn of_cycle(detrended: &Detrended) -> Frames {
    let mut tables = vec![(
        "cycle",
        dated(detrended.first, &[("cycle", &detrended.cycle)]),
    )];
    if let Some(given) = &detrended.states {
        tables.push(("states", states(given, detrended.first)));
    }
    tables
}

/// The table of the estimate stage, if there is a fit. `first` is the first period of the cycle.
pub(crate) fn of_estimate(estimated: &Estimated, first: Period) -> Frames {
    let table = |fitted: &States| ("states_fitted", states(fitted, first));
    estimated.states.iter().map(table).collect()
}

/// The table of the infer stage, if there are posterior draws.
pub(crate) fn of_posterior(evidence: Option<&Evidence>) -> Frames {
    let Some(evidence) = evidence.filter(|evidence| !evidence.draws.is_empty()) else {
        return Frames::new();
    };
    let name_of = |quantity: &Quantity| json!(quantity).as_str().unwrap_or_default().to_owned();
    let mut columns = Frame::new();
    // A column that version 0.1 lacked goes after all of its columns, since some readers count.
    let mut later_columns = Frame::new();
    for (quantity, draws) in &evidence.draws {
        let column = (name_of(quantity), numbers(draws));
        if matches!(quantity, Quantity::Clustering | Quantity::ClusterYears) {
            later_columns.push(column);
        } else {
            columns.push(column);
        }
    }
    let count = evidence.draws.values().next().map_or(0, Vec::len);
    columns.push(("alpha".to_owned(), numbers(&vec![evidence.alpha; count])));
    columns.extend(later_columns);
    let trends = &evidence.trend_draws;
    if !trends.kinds.is_empty() {
        // A saving rule may have a parameter called trend.
        let is_taken = columns.iter().any(|(name, _)| name == "trend");
        let name = if is_taken { "trend.kind" } else { "trend" };
        let keys = trends
            .kinds
            .iter()
            .map(|trend| Some(trend.key().to_owned()));
        columns.push((name.to_owned(), FrameColumn::Text(keys.collect())));
    }
    for (quantity, draws) in &trends.values {
        columns.push((name_of(quantity), FrameColumn::Numbers(draws.clone())));
    }
    vec![("posterior", columns)]
}

fn states(states: &States, first: Period) -> Frame {
    let mut frame = dated(
        first,
        &[("k", &states.k), ("s", &states.s), ("p", &states.p)],
    );
    frame.push(("eps".to_owned(), FrameColumn::Numbers(states.eps.clone())));
    frame.push((
        "forecast".to_owned(),
        FrameColumn::Numbers(states.forecast.clone()),
    ));
    frame
}

/// Puts the first day of each period, from `first` on, before the `columns`.
fn dated(first: Period, columns: &[(&str, &[f64])]) -> Frame {
    let periods = columns.first().map_or(0, |(_, values)| values.len());
    let days = (0..periods).map(|at| first.plus(at).first_day());
    let mut frame = vec![("date".to_owned(), FrameColumn::Days(days.collect()))];
    for (name, values) in columns {
        frame.push(((*name).to_owned(), numbers(values)));
    }
    frame
}

fn numbers(values: &[f64]) -> FrameColumn {
    FrameColumn::Numbers(values.iter().copied().map(Some).collect())
}
