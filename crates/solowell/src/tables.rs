//! A run's tables as polars data frames.

use polars::prelude::{Column, DataFrame, DataType, PolarsResult};
use serde_json::json;
use solowell_detrend::States;
use solowell_evidence::{Evidence, Quantity};
use solowell_ingest::{Period, Series};
use solowell_report::{Content, Extent, Frame, FrameColumn, report};
use solowell_study::Findings;
use solowell_study::stages::detrend::Detrended;
use solowell_study::stages::estimate::Estimated;
use std::collections::BTreeMap;

/// Data frames by name.
pub type Tables = BTreeMap<String, DataFrame>;

/// The tables that a run writes as `tables/NAME.parquet`, by name.
///
/// | Name | Columns | Present |
/// |---|---|---|
/// | `series` | `date`, `value` | Always |
/// | `cycle` | `date`, `cycle` | Always |
/// | `states` | `date`, `k`, `s`, `p`, `eps`, `forecast` | With a given parameter set |
/// | `states_fitted` | As for `states` | With a fitted parameter set |
/// | `posterior` | One for each parameter, and `trend`, with a row for each draw | With a model comparison |
pub fn tables(findings: &Findings) -> PolarsResult<Tables> {
    let mut tables = of_series(&findings.data.series)?;
    tables.extend(of_cycle(&findings.detrended)?);
    tables.extend(of_estimate(&findings.estimated, findings.detrended.first)?);
    tables.extend(of_posterior(findings.evidence())?);
    Ok(tables)
}

/// The points that each figure of the report plots, which a run writes as `figures/NAME.parquet`.
pub fn figure_tables(findings: &Findings) -> PolarsResult<Tables> {
    let mut tables = Tables::new();
    for (path, content) in report(findings, Extent::Full).files {
        if let Content::Frame(columns) = content
            && let Some(file) = path.strip_prefix("figures/")
        {
            let name = file.trim_end_matches(".parquet");
            tables.insert(name.to_owned(), data_frame(columns)?);
        }
    }
    Ok(tables)
}

/// The table of the ingest stage.
pub(crate) fn of_series(series: &Series) -> PolarsResult<Tables> {
    let frame = dated(
        series.first,
        vec![Column::new("value".into(), &series.values)],
    )?;
    Ok(Tables::from([("series".to_owned(), frame)]))
}

/// The tables of the detrend stage.
pub(crate) fn of_cycle(detrended: &Detrended) -> PolarsResult<Tables> {
    let cycle = dated(
        detrended.first,
        vec![Column::new("cycle".into(), &detrended.cycle)],
    )?;
    let mut tables = Tables::from([("cycle".to_owned(), cycle)]);
    if let Some(given) = &detrended.states {
        tables.insert("states".to_owned(), states(given, detrended.first)?);
    }
    Ok(tables)
}

/// The table of the estimate stage, if there is a fit. `first` is the first period of the cycle.
pub(crate) fn of_estimate(estimated: &Estimated, first: Period) -> PolarsResult<Tables> {
    let mut tables = Tables::new();
    if let Some(fitted) = &estimated.states {
        tables.insert("states_fitted".to_owned(), states(fitted, first)?);
    }
    Ok(tables)
}

/// The table of the infer stage, if there are posterior draws.
pub(crate) fn of_posterior(evidence: Option<&Evidence>) -> PolarsResult<Tables> {
    let Some(evidence) = evidence.filter(|evidence| !evidence.draws.is_empty()) else {
        return Ok(Tables::new());
    };
    let name_of = |quantity: &Quantity| json!(quantity).as_str().unwrap_or_default().into();
    let mut columns = Vec::new();
    // A column that version 0.1 lacked goes after all of its columns, since some readers count.
    let mut later_columns = Vec::new();
    for (quantity, draws) in &evidence.draws {
        let column = Column::new(name_of(quantity), draws);
        if matches!(quantity, Quantity::Clustering | Quantity::ClusterYears) {
            later_columns.push(column);
        } else {
            columns.push(column);
        }
    }
    columns.push(Column::new(
        "alpha".into(),
        vec![evidence.alpha; columns[0].len()],
    ));
    columns.extend(later_columns);
    let trends = &evidence.trend_draws;
    if !trends.kinds.is_empty() {
        // A saving rule may have a parameter called trend.
        let is_taken = columns.iter().any(|column| column.name() == "trend");
        let name = if is_taken { "trend.kind" } else { "trend" };
        let keys: Vec<&str> = trends.kinds.iter().map(|trend| trend.key()).collect();
        columns.push(Column::new(name.into(), keys));
    }
    for (quantity, draws) in &trends.values {
        columns.push(Column::new(name_of(quantity), draws));
    }
    let frame = DataFrame::new_infer_height(columns)?;
    Ok(Tables::from([("posterior".to_owned(), frame)]))
}

/// Converts the columns that the report crate gives, which does not depend on polars.
pub(crate) fn data_frame(columns: Frame) -> PolarsResult<DataFrame> {
    let mut converted = Vec::new();
    for (name, values) in columns {
        converted.push(match values {
            FrameColumn::Text(values) => Column::new(name.into(), values),
            FrameColumn::Numbers(values) => Column::new(name.into(), values),
            FrameColumn::Counts(values) => Column::new(name.into(), values),
        });
    }
    DataFrame::new_infer_height(converted)
}

fn states(states: &States, first: Period) -> PolarsResult<DataFrame> {
    let columns = vec![
        Column::new("k".into(), &states.k),
        Column::new("s".into(), &states.s),
        Column::new("p".into(), &states.p),
        Column::new("eps".into(), &states.eps),
        Column::new("forecast".into(), &states.forecast),
    ];
    dated(first, columns)
}

/// Puts the first day of each period, from `first` on, before the `columns`.
fn dated(first: Period, mut columns: Vec<Column>) -> PolarsResult<DataFrame> {
    let periods = columns.first().map_or(0, Column::len);
    let days: Vec<i32> = (0..periods).map(|at| first.plus(at).first_day()).collect();
    columns.insert(0, Column::new("date".into(), days).cast(&DataType::Date)?);
    DataFrame::new_infer_height(columns)
}
