//! A run's tables as polars data frames.

use crate::tables::{of_cycle, of_estimate, of_posterior, of_series};
use polars::prelude::{Column, DataFrame, DataType, PolarsResult};
use solowell_report::{Content, Extent, Frame, FrameColumn, report};
use solowell_study::Findings;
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
    let mut frames = of_series(&findings.data.series);
    frames.extend(of_cycle(&findings.detrended));
    frames.extend(of_estimate(&findings.estimated, findings.detrended.first));
    frames.extend(of_posterior(findings.evidence()));
    let mut tables = Tables::new();
    for (name, frame) in frames {
        tables.insert(name.to_owned(), data_frame(frame)?);
    }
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

pub(crate) fn data_frame(columns: Frame) -> PolarsResult<DataFrame> {
    let mut converted = Vec::new();
    for (name, values) in columns {
        converted.push(match values {
            FrameColumn::Text(values) => Column::new(name.into(), values),
            FrameColumn::Numbers(values) => Column::new(name.into(), values),
            FrameColumn::Counts(values) => Column::new(name.into(), values),
            FrameColumn::Days(days) => Column::new(name.into(), days).cast(&DataType::Date)?,
        });
    }
    DataFrame::new_infer_height(converted)
}
