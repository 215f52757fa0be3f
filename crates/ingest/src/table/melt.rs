//! Years down with quarters or months across, as one series.

use super::sheets::PARTS;
use super::timeline::Timeline;
use super::{Cell, Cells, CellsBuilder, Table, TableInfo};
use crate::Frequency;
use crate::dates::stamp::Part;
use std::collections::BTreeMap;

/// The limit on the columns of labels that are kept, since each is copied to every part of a year.
const MOST_LABELS: usize = 8;

/// The columns that are parts of a year, if some row above the years names all four or twelve.
pub(super) fn parts(table: &Table, timeline: &Timeline) -> Option<BTreeMap<usize, Part>> {
    timeline
        .frequency()
        .filter(|&frequency| frequency == Frequency::Annual)?;
    let mut rows = BTreeMap::<usize, Vec<(usize, &Cell)>>::new();
    for (&column, cells) in table
        .columns
        .iter()
        .filter(|(index, _)| !timeline.columns.contains(index))
    {
        for (&row, cell) in cells.range(..timeline.dates[0].row).rev().take(4) {
            rows.entry(row).or_default().push((column, cell));
        }
    }
    rows.values().rev().find_map(|cells| named_parts(cells))
}

/// The columns of one row's `cells` that name all four quarters or all twelve months, if they do.
fn named_parts(cells: &[(usize, &Cell)]) -> Option<BTreeMap<usize, Part>> {
    let numbered = |cell: &Cell| {
        let number = cell
            .text()
            .parse()
            .ok()
            .filter(|number| (1..=12).contains(number))?;
        Some(if cells.len() < PARTS {
            Part::Quarter(number)
        } else {
            Part::Month(number)
        })
    };
    let named: Vec<(usize, Part)> = cells
        .iter()
        .filter_map(|&(column, cell)| {
            Some((
                column,
                Part::parse(&cell.text()).or_else(|| numbered(cell))?,
            ))
        })
        .collect();
    [4, 12].into_iter().find_map(|per_year| {
        let own: BTreeMap<usize, Part> = named
            .iter()
            .copied()
            .filter(|(_, part)| part.per_year() == per_year)
            .collect();
        let mut numbers: Vec<i32> = own.values().map(|part| part.number()).collect();
        let all: Vec<i32> = (1..=per_year).collect();
        numbers.sort_unstable();
        (numbers == all).then_some(own)
    })
}

/// Reshapes the table to one row for each year and part, with the values in a column after all the
/// others.
pub(super) fn melted(table: &Table, timeline: &Timeline, parts: &BTreeMap<usize, Part>) -> Table {
    let dates = timeline.columns[0];
    let values = table.columns.keys().next_back().map_or(0, |last| last + 1);
    let is_labels = |cells: &Cells| {
        cells
            .range(timeline.dates[0].row..)
            .filter(|(_, cell)| cell.is_word())
            .nth(1)
            .is_some()
    };
    let labels: Vec<(&usize, &Cells)> = table
        .columns
        .iter()
        .filter(|(index, cells)| **index != dates && !parts.contains_key(index) && is_labels(cells))
        .take(MOST_LABELS)
        .collect();
    let years: BTreeMap<usize, i32> = timeline
        .periods()
        .into_iter()
        .map(|(row, year)| (row, year.first_month() / 12))
        .collect();

    let mut columns = BTreeMap::<usize, CellsBuilder>::new();
    let mut put =
        |row: usize, column: usize, cell: Cell| columns.entry(column).or_default().push(row, cell);
    // A value in the first row replaces this name.
    put(0, values, Cell::of_text("value"));
    for (column, part) in parts {
        for (&row, cell) in table.columns[column].range(timeline.dates[0].row.saturating_sub(1)..) {
            let is_heading = cell.is_word() || cell.number() == Some(part.number().into());
            if is_heading && !years.contains_key(&row) {
                continue;
            }
            let line = row * PARTS + part.number() as usize - 1;
            let letter = if part.per_year() == 4 { 'Q' } else { 'M' };
            let date = years
                .get(&row)
                .map(|year| Cell::Text(format!("{year}{letter}{}", part.number())));
            // A year that cannot be read stays as it is written, to be named later.
            if let Some(date) = date.or_else(|| table.cell(row, dates).cloned()) {
                put(line, dates, date);
            }
            put(line, values, cell.clone());
            for &(&index, cells) in &labels {
                if let Some(label) = cells.get(&row) {
                    put(line, index, label.clone());
                }
            }
        }
    }
    let mut melted = Table::of(
        columns,
        TableInfo {
            melted: true,
            ..table.about.clone()
        },
    );
    let across = if table.about.transposed {
        "down, with years across"
    } else {
        "across, with years down"
    };
    melted.about.notes.push(format!(
        "The parts of the year run {across}, and are read as one series."
    ));
    melted.about.notes.extend(
        timeline
            .calendar
            .iter()
            .flat_map(|calendar| calendar.notes.clone()),
    );
    melted
}
