//! The boundaries between tables that stand below each other.
//!
//! A *data row* has a date and a value. A new table can start only in a gap between two data rows,
//! and does so if the dates start again, move to another column, or come under a new header.

use super::timelines::{independent, share_rows};
use crate::dates::stamp::Stamp;
use crate::table::row_set::RowSet;
use crate::table::timeline::Timeline;
use crate::table::{Cell, Cells, Table};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// The limit on the rows that are searched for a header, and on the texts that are kept as titles.
const MOST_TEXTS: usize = 8;
/// The limit on the timelines, besides the best, whose rows are considered.
const MOST_TIMELINES: usize = 8;

/// The start of one of the tables on a sheet.
pub(in crate::table) struct TableStart {
    pub row: usize,
    /// The texts above the table's dates.
    pub titles: Vec<String>,
    /// Whether the table names its own columns. If not, it shares the first table's header.
    pub has_header: bool,
}

/// A row with a date and a value.
struct DataRow {
    row: usize,
    date: Stamp,
    date_column: usize,
}

/// The start of every table, from the top. The result is empty if there is only one table.
pub(in crate::table) fn between_rows(table: &Table, all: &[Timeline]) -> Vec<TableStart> {
    let data_rows = data_rows(table, all);
    let gaps = gaps(table, all, &data_rows);
    if gaps.iter().all(Range::is_empty) {
        return Vec::new();
    }
    let others = OtherRows::outside(table, &data_rows);
    let first = &data_rows[0];
    let mut starts = vec![TableStart {
        row: 0,
        titles: others.titles(0..first.row, first),
        has_header: true,
    }];

    // These two describe the table that the rows so far belong to.
    let mut current_header = others.header(0..first.row, first);
    let mut dates_seen = BTreeSet::new();
    for ([above, below], gap) in data_rows.array_windows().zip(gaps) {
        dates_seen.insert(above.date);
        if gap.is_empty() {
            continue;
        }
        let header = others.header(gap.clone(), below);
        let blank_row = gap.clone().find(|row| !others.cells.contains_key(row));
        // A word among the values, such as "forecast", is a header only after a blank row or with a
        // title.
        let is_set_apart = blank_row.is_some() || !others.titles(gap.clone(), below).is_empty();
        let has_new_header = !header.is_empty() && header != current_header && is_set_apart;
        let dates_start_again = below.date != above.date && dates_seen.contains(&below.date);
        let dates_move = below.date_column != above.date_column;
        if dates_start_again || dates_move || has_new_header {
            let row = blank_row.unwrap_or(gap.start);
            starts.push(TableStart {
                row,
                titles: others.titles(row..gap.end, below),
                has_header: !header.is_empty(),
            });
            if !header.is_empty() {
                current_header = header;
            }
            dates_seen.clear();
        }
    }
    if starts.len() > 1 { starts } else { Vec::new() }
}

/// The first few words above `row` in a column of dates.
pub(in crate::table) fn titles_above(cells: &Cells, row: usize) -> impl Iterator<Item = String> {
    let words = cells.range(..row).filter(|(_, cell)| cell.is_word());
    words
        .take(MOST_TEXTS)
        .map(|(_, cell)| cell.text().into_owned())
}

/// The data rows in order, by the best timeline and by any that lie wholly above or below it.
fn data_rows(table: &Table, all: &[Timeline]) -> Vec<DataRow> {
    let mut timelines: Vec<&Timeline> = Timeline::best(all).into_iter().collect();
    for other in independent(table, all).into_iter().take(MOST_TIMELINES) {
        if !timelines.iter().any(|known| share_rows(other, known)) {
            timelines.push(other);
        }
    }
    let mut data_rows = Vec::new();
    for timeline in timelines {
        let with_values = rows_with_values(table, timeline);
        for date in timeline.dates.iter().chain(&timeline.others) {
            if with_values.contains(date.row) {
                data_rows.push(DataRow {
                    row: date.row,
                    date: date.stamp,
                    date_column: timeline.columns[0],
                });
            }
        }
    }
    data_rows.sort_by_key(|data_row| data_row.row);
    data_rows
}

/// The rows that have a number, or the mark of a missing one, outside the timeline's own columns.
fn rows_with_values(table: &Table, timeline: &Timeline) -> RowSet {
    let mut rows = Vec::new();
    for (column, cells) in &table.columns {
        if !timeline.columns.contains(column) {
            let kinds = cells.map_shared(Cell::is_word);
            rows.extend(kinds.filter_map(|(row, is_word)| (!is_word).then_some(row)));
        }
    }
    rows.into_iter().collect()
}

/// The rows between each data row and the next. A gap counts as empty if all its rows have dates,
/// since those are only observations without values.
fn gaps(table: &Table, all: &[Timeline], data_rows: &[DataRow]) -> Vec<Range<usize>> {
    let best_dates = Timeline::best(all).into_iter().flat_map(|best| &best.dates);
    let dated_rows: RowSet = best_dates.map(|date| date.row).collect();
    let mut gaps = Vec::new();
    for [above, below] in data_rows.array_windows() {
        // A number in the column of dates is a year, even if it is too early to be read as one.
        let has_year = |row: usize| {
            table
                .cell(row, below.date_column)
                .is_some_and(Cell::is_number)
        };
        let rows = above.row + 1..below.row;
        let are_all_dated = rows
            .clone()
            .all(|row| dated_rows.contains(row) || has_year(row));
        gaps.push(if are_all_dated { 0..0 } else { rows });
    }
    gaps
}

/// The rows that are not data rows, which hold any titles and headers.
struct OtherRows<'a> {
    table: &'a Table,
    /// The cells of each such row that has any, with their columns.
    cells: BTreeMap<usize, Vec<(usize, &'a Cell)>>,
}

impl<'a> OtherRows<'a> {
    fn outside(table: &'a Table, data_rows: &[DataRow]) -> Self {
        let data_rows: RowSet = data_rows.iter().map(|data_row| data_row.row).collect();
        let mut cells = BTreeMap::<usize, Vec<_>>::new();
        for (&column, column_cells) in &table.columns {
            for (&row, cell) in column_cells.iter() {
                if !data_rows.contains(row) {
                    cells.entry(row).or_default().push((column, cell));
                }
            }
        }
        Self { table, cells }
    }

    /// The words above the values of the data row `below`, from the last undated one of `rows` that
    /// has any.
    fn header(&self, rows: Range<usize>, below: &DataRow) -> Vec<&'a Cell> {
        let has_value = |column: usize| {
            column != below.date_column
                && self
                    .table
                    .cell(below.row, column)
                    .is_some_and(|cell| !cell.is_word())
        };
        let is_dated = |row: usize| {
            self.table
                .cell(row, below.date_column)
                .is_some_and(|cell| Stamp::parse(&cell.text()).is_some())
        };
        let undated = self
            .cells
            .range(rows)
            .rev()
            .filter(|(row, _)| !is_dated(**row));
        for (_, cells) in undated.take(MOST_TEXTS) {
            let names = cells
                .iter()
                .filter(|&&(column, cell)| cell.is_word() && has_value(column));
            let names: Vec<&Cell> = names.map(|&(_, cell)| cell).collect();
            if !names.is_empty() {
                return names;
            }
        }
        Vec::new()
    }

    /// The first few words in `rows` that are above the date of the data row `below`, or to its
    /// left.
    fn titles(&self, rows: Range<usize>, below: &DataRow) -> Vec<String> {
        let cells = self.cells.range(rows).flat_map(|(_, cells)| cells);
        let words = cells.filter(|(column, cell)| *column <= below.date_column && cell.is_word());
        words
            .take(MOST_TEXTS)
            .map(|(_, cell)| cell.text().into_owned())
            .collect()
    }
}
