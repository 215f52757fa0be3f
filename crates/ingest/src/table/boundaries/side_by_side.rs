//! The boundaries between tables that stand beside each other.
//!
//! ```text
//! date    GDP   |   year  population
//! 1990Q1  9358  |   1990  250.1
//! 1990Q2  9392  |   1991  253.5
//! ```

use super::timelines::{independent, share_rows};
use crate::Period;
use crate::table::Table;
use crate::table::timeline::Timeline;
use std::collections::BTreeSet;
use std::ops::Range;

/// The first column of each table after the leftmost. The result is empty if there is only one
/// table.
pub(in crate::table) fn between_columns(table: &Table, all: &[Timeline]) -> Vec<usize> {
    let mut timelines = independent(table, all);
    let best = timelines.iter().copied().reduce(|best, next| {
        if next.merit() > best.merit() {
            next
        } else {
            best
        }
    });
    let Some(best) = best else { return Vec::new() };
    let date_columns = timelines
        .iter()
        .flat_map(|timeline| timeline.columns.clone())
        .collect();
    let sheet = Sheet {
        table,
        date_columns,
    };

    // Another timeline has a table of its own only if it stands beside the best and gives its rows
    // other dates, or has a title of its own.
    let best_periods = best.periods();
    // The labels of a long table serve all its columns, so a title does not cut it.
    let is_long = 2 * best.distinct <= best.dates.len();
    timelines.retain(|&other| {
        let is_apart = || !repeats(other, &best_periods) || (!is_long && sheet.has_title(other));
        std::ptr::eq(other, best) || (share_rows(other, best) && is_apart())
    });

    // If the sheet ends with dates, then either each table's values come before its dates, or those
    // last dates have no values.
    let leftmost = columns_of(timelines[0]);
    let rightmost = columns_of(timelines[timelines.len() - 1]);
    let ends_with_dates = !sheet.has_values(rightmost.end..usize::MAX);
    let values_come_first = ends_with_dates && sheet.has_values(0..leftmost.start);
    if ends_with_dates && !values_come_first {
        timelines.pop();
    }

    let mut starts = Vec::new();
    for &[left, right] in timelines.array_windows() {
        let after_left = columns_of(left).end;
        let between = after_left..columns_of(right).start.max(after_left);
        if !sheet.has_values(between.clone()) {
            continue;
        }
        if values_come_first {
            starts.push(between.start);
        } else {
            starts.push(sheet.start_of_labels(between));
        }
    }
    starts
}

/// A sheet whose columns of dates are known.
struct Sheet<'a> {
    table: &'a Table,
    date_columns: BTreeSet<usize>,
}

impl Sheet<'_> {
    /// Whether any of `columns` holds at least two numbers that are not dates.
    fn has_values(&self, columns: Range<usize>) -> bool {
        for (column, cells) in self.table.columns.range(columns) {
            let mut numbers = cells.values().filter(|cell| cell.is_number());
            if !self.date_columns.contains(column) && numbers.nth(1).is_some() {
                return true;
            }
        }
        false
    }

    /// Whether words stand above the timeline but not above the values next to it, so that they
    /// name those values.
    fn has_title(&self, timeline: &Timeline) -> bool {
        let columns = columns_of(timeline);
        let above = self.table.columns[&columns.start].range(..timeline.dates[0].row);
        let title_rows: Vec<usize> = above
            .filter(|(_, cell)| cell.is_word())
            .map(|(&row, _)| row)
            .collect();
        let neighbours = [columns.start.checked_sub(1), Some(columns.end)];
        neighbours.into_iter().flatten().any(|column| {
            self.has_values(column..column + 1)
                && title_rows
                    .iter()
                    .any(|&row| self.table.cell(row, column).is_none())
        })
    }

    /// Where the table starts whose dates follow the columns `between`. Labels to the left of those
    /// dates belong to it if an empty column sets them apart from the values before.
    fn start_of_labels(&self, between: Range<usize>) -> usize {
        for column in between.clone().rev() {
            if !self.table.columns.contains_key(&column) {
                return column;
            }
            if self.has_values(column..column + 1) {
                break;
            }
        }
        between.end
    }
}

/// The columns of the other timelines that only repeat the dates of `best`.
pub(in crate::table) fn copies_of_dates(best: &Timeline, all: &[Timeline]) -> BTreeSet<usize> {
    let periods = best.periods();
    all.iter()
        .filter(|other| {
            other
                .columns
                .iter()
                .all(|column| !best.columns.contains(column))
        })
        .filter(|other| other.distinct > 2 && repeats(other, &periods))
        .flat_map(|other| other.columns.iter().copied())
        .collect()
}

/// The columns from a timeline's first to its last.
fn columns_of(timeline: &Timeline) -> Range<usize> {
    let first = timeline.columns.iter().copied().min().unwrap_or(0);
    let last = timeline.columns.iter().copied().max().unwrap_or(0);
    first..last + 1
}

/// Whether `other` only repeats or rounds the `periods` of the same rows, as a column of years does
/// beside one of quarters. One row may differ, and one more in every fifty.
fn repeats(other: &Timeline, periods: &[(usize, Period)]) -> bool {
    let own_periods = other.periods();
    let agrees = |(row, own): &&(usize, Period)| {
        periods
            .binary_search_by_key(row, |&(row, _)| row)
            .is_ok_and(|position| overlap(periods[position].1, *own))
    };
    let agreeing = own_periods.iter().filter(agrees).count();
    let allowed_to_differ = 1 + own_periods.len() / 50;
    !own_periods.is_empty() && agreeing + allowed_to_differ >= own_periods.len()
}

/// Whether two periods, of any frequencies, share a month.
fn overlap(one: Period, other: Period) -> bool {
    one.first_month() <= other.last_month() && other.first_month() <= one.last_month()
}
