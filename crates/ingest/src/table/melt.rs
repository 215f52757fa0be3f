//! Years down with quarters or months across, as one series.

use super::sheets::PARTS;
use super::timeline::Timeline;
use super::{Cell, Cells, CellsBuilder, Table, TableInfo};
use crate::Frequency;
use crate::dates::stamp::Part;
use std::collections::{BTreeMap, BTreeSet};

/// The limit on the columns of labels that are kept, since each is copied to every part of a year.
const MOST_LABELS: usize = 8;

/// The columns that hold the quarters or the months of each year.
pub(super) struct Parts {
    /// The row that names them.
    row: usize,
    /// Each column's part of the year, and its series, counted from 0. A table may have several
    /// series side by side, such as an index and its growth.
    pub columns: BTreeMap<usize, (Part, usize)>,
}

/// The columns that are parts of a year, if some row above the years names all four or twelve.
pub(super) fn parts(table: &Table, timeline: &Timeline) -> Option<Parts> {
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
    rows.iter().rev().find_map(|(&row, cells)| {
        let written = cells
            .iter()
            .filter_map(|&(column, cell)| Some((column, Part::parse(&cell.text())?)));
        let numbered = || {
            let columns = whole_years(numbered_parts(cells)?)?;
            let are_lines = rows.values().any(|names| are_own_names(names, &columns));
            (!are_lines).then_some(columns)
        };
        let columns = whole_years(written.collect()).or_else(numbered)?;
        Some(Parts { row, columns })
    })
}

/// Reads a row's bare numbers as quarters or months, if that explains all of them. The numbers of
/// a table's lines go on past twelve.
fn numbered_parts(cells: &[(usize, &Cell)]) -> Option<Vec<(usize, Part)>> {
    let numbers: Vec<(usize, i32)> = cells
        .iter()
        .filter_map(|&(column, cell)| Some((column, cell.text().parse().ok()?)))
        .collect();
    let part = match numbers.iter().map(|&(_, number)| number).max()? {
        4 => Part::Quarter,
        12 => Part::Month,
        _ => return None,
    };
    let parts = numbers
        .into_iter()
        .map(|(column, number)| (column, part(number)));
    Some(parts.collect())
}

/// Whether a row of `names` gives each of the `columns` a different one, so that they are
/// separate series.
fn are_own_names(names: &[(usize, &Cell)], columns: &BTreeMap<usize, (Part, usize)>) -> bool {
    let own = names
        .iter()
        .filter(|(column, cell)| columns.contains_key(column) && cell.is_word());
    let distinct: BTreeSet<_> = own.map(|(_, cell)| cell.text()).collect();
    distinct.len() == columns.len()
}

/// Sorts the `named` columns into series, if each part of the year is there equally often. The
/// second column of a part belongs to the second series.
fn whole_years(named: Vec<(usize, Part)>) -> Option<BTreeMap<usize, (Part, usize)>> {
    [4, 12].into_iter().find_map(|per_year| {
        let mut seen = BTreeMap::<i32, usize>::new();
        let mut columns = BTreeMap::new();
        for &(column, part) in named.iter().filter(|(_, part)| part.per_year() == per_year) {
            let count = seen.entry(part.number()).or_default();
            columns.insert(column, (part, *count));
            *count += 1;
        }
        let is_whole = seen.keys().copied().eq(1..=per_year);
        (is_whole && seen.values().all(|count| *count == seen[&1])).then_some(columns)
    })
}

/// Reshapes the table to one row for each year and part, with a column for each series after all
/// the others.
pub(super) fn melted(table: &Table, timeline: &Timeline, parts: &Parts) -> Table {
    let dates = timeline.columns[0];
    let first_values = table.columns.keys().next_back().map_or(0, |last| last + 1);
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
        .filter(|(index, cells)| {
            **index != dates && !parts.columns.contains_key(index) && is_labels(cells)
        })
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
    for (column, (part, series)) in &parts.columns {
        let values = first_values + series;
        if part.number() == 1 {
            for (&row, heading) in table.columns[column].range(..parts.row) {
                put(row * PARTS, values, heading.clone());
            }
            put(parts.row * PARTS, values, Cell::of_text("value"));
        }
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
