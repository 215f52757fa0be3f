//! The periods of a series that its file marks as estimates or forecasts.

use super::view::SeriesView;
use super::{Cell, Cells};
use crate::Period;
use crate::dates::stamp::Stamp;
use crate::dates::words::has_any;
use std::collections::BTreeSet;

/// The words and flags that mark an estimate or a forecast.
const MARKS: &str = "e f est estimate estimates estimated forecast forecasts projection \
                     projections projected proj prognose prévision estimation estimación";
/// Headings under which a file gives its last year of actual data, as the IMF's Outlook does.
const LAST_ACTUAL_HEADINGS: [&str; 3] = ["estimates start after", "latest actual", "last actual"];
/// A column of flags is looked for within this many columns of the values.
const NEARBY_COLUMNS: usize = 40;
/// A longer text than this is a description, and no flag.
const LONGEST_FLAG: usize = 24;

/// The periods with a number that is marked on its date, on itself or in a column of flags, or that
/// comes after the last year of actual data.
pub(super) fn estimated_periods(view: &SeriesView) -> BTreeSet<Period> {
    let table = &view.block.table;
    let values = &table.columns[&view.numbers.index];
    let rows: Vec<(usize, Period)> = view
        .group
        .rows
        .iter()
        .copied()
        .filter(|(row, _)| values.get(row).is_some_and(Cell::is_number))
        .collect();
    let (Some(&(first_row, _)), Some(&(last_row, _))) = (rows.first(), rows.last()) else {
        return BTreeSet::new();
    };

    let mut flagged: Vec<&Cells> = vec![values];
    for column in &view.block.timeline.columns {
        flagged.push(&table.columns[column]);
    }
    // A column that marks both ends alike holds a label, such as F for female.
    flagged.extend(
        nearby_columns(view)
            .filter(|&(column, _)| !flags_another_series(view, column, last_row))
            .map(|(_, cells)| cells)
            .filter(|cells| is_flag(cells.get(&first_row)) != is_flag(cells.get(&last_row))),
    );
    let last_actual = last_actual_year(view, last_row);
    let is_estimated = |(row, period): &(usize, Period)| {
        last_actual.is_some_and(|year| period.first_month() / 12 > year)
            || flagged.iter().any(|cells| is_marked(cells.get(row)))
    };
    rows.into_iter()
        .filter(is_estimated)
        .map(|(_, period)| period)
        .collect()
}

/// The columns around the series' own, apart from its dates.
fn nearby_columns<'a>(view: &SeriesView<'a>) -> impl Iterator<Item = (usize, &'a Cells)> {
    let block = view.block;
    let own = view.numbers.index;
    block
        .table
        .columns
        .range(own.saturating_sub(NEARBY_COLUMNS)..=own + NEARBY_COLUMNS)
        .map(|(&column, cells)| (column, cells))
        .filter(move |(column, _)| *column != own && !block.timeline.columns.contains(column))
}

/// Whether the heading of `column` extends that of another series to its left, as GDP_FLAG does.
fn flags_another_series(view: &SeriesView, column: usize, row: usize) -> bool {
    let table = &view.block.table;
    let Some(left) = column.checked_sub(1).filter(|&at| at != view.numbers.index) else {
        return false;
    };
    if !table.cell(row, left).is_some_and(Cell::is_number) {
        return false;
    }
    let mut headings = table.columns[&column].range(..view.block.rows[0].0);
    headings.any(|(&row, heading)| {
        table
            .cell(row, left)
            .is_some_and(|other| heading.text().starts_with(&*other.text()))
    })
}

fn is_marked(cell: Option<&Cell>) -> bool {
    // The exponent of a number such as 1.2e6 is no flag.
    matches!(cell, Some(Cell::Text(text))
        if text.len() <= LONGEST_FLAG && text.parse::<f64>().is_err() && has_any(text, MARKS))
}

/// Whether the cell holds a mark alone, without a number.
fn is_flag(cell: Option<&Cell>) -> bool {
    is_marked(cell) && cell.is_some_and(Cell::is_word)
}

/// The last year of actual data, if the file gives it in line with the dates or in a column of its
/// own. `row` is any row of the series.
fn last_actual_year(view: &SeriesView, row: usize) -> Option<i32> {
    let block = view.block;
    let is_heading = |cell: &Cell| {
        let text = cell.text().to_lowercase().replace('_', " ");
        LAST_ACTUAL_HEADINGS
            .iter()
            .any(|heading| text.starts_with(heading))
    };
    let dates = &block.table.columns[&block.timeline.columns[0]];
    let before = dates.range(..block.rows[0].0);
    let after = dates.range(block.rows[block.rows.len() - 1].0..);
    let in_line = before
        .chain(after)
        .find(|(_, cell)| is_heading(cell))
        .and_then(|(&row, _)| block.table.cell(row, view.numbers.index));
    let in_column = || {
        let (_, cells) = nearby_columns(view).find(|(_, cells)| {
            let heading = cells.range(..block.rows[0].0).next_back();
            heading.is_some_and(|(_, cell)| is_heading(cell))
        })?;
        cells.get(&row)
    };
    Stamp::whole_year(&in_line.or_else(in_column)?.text())
}
