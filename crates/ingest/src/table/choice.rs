//! Which column, and in a long table which rows, hold the series that the user means.

use super::candidate::Candidate;
use super::sheet::Sheet;
use super::timeline::Timeline;
use super::{Cells, Column, Table, list, same};
use crate::{Result, Selection, excerpt, refuse};

pub(super) fn choose(dated: &[(Table, Timeline)], selection: &Selection) -> Result<Column> {
    let (sheets, failures): (Vec<_>, Vec<_>) =
        dated.iter().map(|(table, timeline)| Sheet::new(table, timeline)).partition(Result::is_ok);
    if let Some(Err(error)) = failures.into_iter().next().filter(|_| sheets.is_empty()) {
        return Err(error);
    }
    let mut sheets: Vec<Sheet> = sheets.into_iter().flatten().collect();
    let wanted = selection.column.as_deref().map(str::trim);
    let is_one_name = |whole: &str| {
        sheets
            .iter()
            .flat_map(|sheet| sheet.table.columns.values())
            .flat_map(Cells::values)
            .any(|cell| same(&cell.text(), whole))
    };
    let mut names: Vec<&str> = wanted.map_or(Vec::new(), |whole| {
        if is_one_name(whole) { vec![whole] } else { whole.split(',').map(str::trim).collect() }
    });
    let mut labels: Vec<&str> = Vec::new();
    names.retain(|name| {
        let is_label =
            sheets.iter_mut().map(|sheet| sheet.keep_rows_labelled(name)).fold(false, |any, found| any | found);
        labels.extend(is_label.then_some(*name));
        !is_label
    });

    let all: Vec<Candidate> = sheets.iter().flat_map(Sheet::candidates).collect();
    let describe = |candidates: &[&Candidate]| {
        list(candidates.iter().map(|candidate| candidate.description(&all, sheets.len() > 1)))
    };
    let mut matching: Vec<&Candidate> =
        all.iter().filter(|candidate| names.iter().all(|name| candidate.answers_to(name))).collect();
    if matching.iter().any(|candidate| !candidate.is_bookkeeping) {
        matching.retain(|candidate| !candidate.is_bookkeeping);
    }
    if names.is_empty() {
        sheets.iter().try_for_each(Sheet::require_one_series)?;
    }
    match matching[..] {
        _ if all.is_empty() => {
            refuse!("the file has dates, but no column of numbers beside them; check that it holds the values too")
        }
        [only] => {
            only.sheet.require_one_series()?;
            only.sheet.require_whole_numbers(&all)?;
            Ok(only.read(selection, &labels))
        }
        [] => {
            sheets.iter().try_for_each(Sheet::require_one_series)?;
            let asked = excerpt(&names.join(","), 60);
            refuse!(
                "no column of numbers is named \"{asked}\"; give --column one of {}",
                describe(&all.iter().collect::<Vec<_>>())
            )
        }
        _ => {
            matching[0].sheet.require_whole_numbers(&all)?;
            refuse!("{} columns could be the series: {}; choose one with --column", matching.len(), describe(&matching))
        }
    }
}
