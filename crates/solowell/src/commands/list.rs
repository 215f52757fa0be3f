//! `list`: the series in a file, each with the `--column` that selects it.

use crate::console::Console;
use crate::data;
use anyhow::Result;
use serde_json::{Value, json};
use solowell_ingest::{Listed, Selection};
use std::path::Path;

/// Names are padded to the longest, up to this.
const WIDEST_NAME: usize = 60;

pub(crate) fn list(
    path: &Path,
    column: Option<String>,
    per: Option<String>,
    json: bool,
) -> Result<()> {
    let mut selection = Selection::default();
    selection.column = column;
    selection.per = per;
    let console = Console::new(false);
    let listed = data::list(path, &selection, &console)?;
    if json {
        console.print_json(&listing_as_json(&listed));
        return Ok(());
    }
    let width = listed
        .iter()
        .map(|series| series.name.chars().count())
        .max()
        .unwrap_or(0)
        .min(WIDEST_NAME);
    let line = |series: &Listed| {
        let Listed {
            name,
            first,
            last,
            remark,
            ..
        } = series;
        let remark = remark
            .as_ref()
            .map(|remark| format!(" ({remark})"))
            .unwrap_or_default();
        format!(
            "{name:width$}  {}, {first} to {last}{remark}  --column {}",
            first.frequency(),
            series.quoted_column()
        )
    };
    console.say(listed.iter().map(line).collect::<Vec<String>>().join("\n"));
    Ok(())
}

/// The series as a list of objects, for a program.
pub(crate) fn listing_as_json(listed: &[Listed]) -> Value {
    let row = |series: &Listed| {
        json!({
            "name": series.name,
            "frequency": series.first.frequency().to_string(),
            "first": series.first,
            "last": series.last,
            "column": series.column,
            "remark": series.remark,
        })
    };
    listed.iter().map(row).collect()
}
