//! Where a sheet falls into several tables, beside or below each other.

use super::stamp::Stamp;
use super::timeline::{REGULAR_ENOUGH, SEVERAL, Timeline};
use super::words::has_any;
use super::{Cell, Cells, Table};
use crate::Period;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// Above a column of dates, these say that they date a publication, not an observation.
const PUBLICATION_WORDS: &str =
    "release released updated update published publication vintage realtime revised modified retrieved as";
/// Of a header or a title, so many rows and texts are looked at.
const MOST_TEXTS: usize = 8;

/// The timelines that could each have a table of their own, from left to right.
fn strong<'a>(table: &Table, all: &'a [Timeline]) -> Vec<&'a Timeline> {
    let is_strong = |timeline: &&Timeline| {
        let above = table.columns[&timeline.columns[0]].range(..timeline.dates[0].row).next_back();
        let is_regular =
            timeline.regularity() >= REGULAR_ENOUGH && timeline.distinct >= if timeline.is_numeric { 5 } else { 3 };
        (is_regular || (!timeline.is_numeric && timeline.distinct >= SEVERAL))
            && !above.is_some_and(|(_, cell)| has_any(&cell.text(), PUBLICATION_WORDS))
    };
    let mut strong: Vec<&Timeline> = all.iter().filter(is_strong).collect();
    strong.sort_by_key(|timeline| std::cmp::Reverse(timeline.merit()));
    let mut taken = BTreeSet::new();
    strong.retain(|timeline| {
        let is_free = timeline.columns.iter().all(|column| !taken.contains(column));
        taken.extend(timeline.columns.iter().copied().filter(|_| is_free));
        is_free
    });
    strong.sort_by_key(|timeline| timeline.columns[0]);
    strong
}

fn left(timeline: &Timeline) -> usize {
    timeline.columns.iter().copied().min().unwrap_or(0)
}

/// The column after its last.
fn right(timeline: &Timeline) -> usize {
    timeline.columns.iter().copied().max().unwrap_or(0) + 1
}

fn rows_of(timeline: &Timeline) -> Range<usize> {
    timeline.dates[0].row..timeline.dates[timeline.dates.len() - 1].row + 1
}

/// Whether `other` only repeats, or rounds, the dates that `main` gives to the same rows.
fn repeats(other: &Timeline, main: &BTreeMap<usize, Period>) -> bool {
    let overlap =
        |one: Period, two: Period| one.first_month() <= two.last_month() && two.first_month() <= one.last_month();
    let periods = other.periods();
    let agreeing =
        periods.iter().filter(|(row, period)| main.get(row).is_some_and(|main| overlap(*main, *period))).count();
    !periods.is_empty() && agreeing + 1 + periods.len() / 50 >= periods.len()
}

/// The first column of each table but the first.
pub(super) fn between_columns(table: &Table, all: &[Timeline]) -> Vec<usize> {
    let mut timelines = strong(table, all);
    let Some(main) =
        timelines.iter().copied().reduce(|best, next| if next.merit() > best.merit() { next } else { best })
    else {
        return Vec::new();
    };
    let (periods, rows) = (main.periods().into_iter().collect(), rows_of(main));
    let dates: BTreeSet<usize> = timelines.iter().flat_map(|timeline| timeline.columns.clone()).collect();
    let is_beside = |other: &Timeline| rows_of(other).start < rows.end && rows.start < rows_of(other).end;
    timelines.retain(|&other| std::ptr::eq(other, main) || (is_beside(other) && !repeats(other, &periods)));

    let has_values = |columns: Range<usize>| {
        let mut others = table.columns.range(columns).filter(|(index, _)| !dates.contains(index));
        others.any(|(_, cells)| cells.values().filter(|cell| cell.is_number()).nth(1).is_some())
    };
    let ends_with_dates = !has_values(right(timelines[timelines.len() - 1])..usize::MAX);
    let values_come_first = ends_with_dates && has_values(0..left(timelines[0]));
    if ends_with_dates && !values_come_first {
        timelines.pop();
    }
    let mut cuts = Vec::new();
    for &[one, next] in timelines.array_windows() {
        let between = right(one)..left(next).max(right(one));
        if !has_values(between.clone()) {
            continue;
        }
        // Labels may stand between an empty column and the dates that they belong with.
        let labels = |column: &usize| table.columns.contains_key(column) && !has_values(*column..column + 1);
        let start =
            between.clone().rev().find(|column| !labels(column)).filter(|column| !table.columns.contains_key(column));
        cuts.push(if values_come_first { between.start } else { start.unwrap_or(between.end) });
    }
    cuts
}

/// Where a table starts below another.
pub(super) struct RowCut {
    pub row: usize,
    /// The texts above its dates.
    pub titles: Vec<String>,
    /// Otherwise it shares the first table's.
    pub has_header: bool,
}

struct Line {
    row: usize,
    stamp: Stamp,
    date_column: usize,
}

/// The first table, then each that starts below another. Empty if there is only one.
pub(super) fn between_rows(table: &Table, all: &[Timeline]) -> Vec<RowCut> {
    let lines = dated_lines(table, all);
    // A dated row without values parts nothing, and nor does a year that is too early to be read.
    let dated: BTreeSet<usize> = Timeline::best(all).iter().flat_map(|best| &best.dates).map(|date| date.row).collect();
    let gap = |[before, now]: &[Line; 2]| {
        let rows = before.row + 1..now.row;
        let is_year = |row: usize| table.cell(row, now.date_column).is_some_and(Cell::is_number);
        if rows.clone().all(|row| dated.contains(&row) || is_year(row)) { 0..0 } else { rows }
    };
    let gaps: Vec<Range<usize>> = lines.array_windows().map(gap).collect();
    if gaps.iter().all(Range::is_empty) {
        return Vec::new();
    }
    let rows = Rows::outside(table, &lines);
    let mut header = rows.header(0..lines[0].row, &lines[0]);
    let mut cuts = vec![RowCut { row: 0, titles: rows.titles(0..lines[0].row, &lines[0]), has_header: true }];
    let mut seen = BTreeSet::new();
    for ([before, now], gap) in lines.array_windows().zip(gaps) {
        seen.insert(before.stamp);
        if gap.is_empty() {
            continue;
        }
        let (own, blank) = (rows.header(gap.clone(), now), gap.clone().find(|row| !rows.cells.contains_key(row)));
        let starts_again = now.stamp != before.stamp && seen.contains(&now.stamp);
        // A word among the values, such as "forecast", is no header unless it is set apart or names the dates too.
        let is_set_apart = blank.is_some() || !rows.titles(gap.clone(), now).is_empty();
        let is_renamed = !own.is_empty() && own != header && is_set_apart;
        if starts_again || is_renamed || now.date_column != before.date_column {
            let row = blank.unwrap_or(gap.start);
            cuts.push(RowCut { row, titles: rows.titles(row..gap.end, now), has_header: !own.is_empty() });
            header = if own.is_empty() { header } else { own };
            seen.clear();
        }
    }
    if cuts.len() > 1 { cuts } else { Vec::new() }
}

/// The rows with a date and a number, by the best timeline and any that lie wholly above or below it.
fn dated_lines(table: &Table, all: &[Timeline]) -> Vec<Line> {
    let mut timelines: Vec<&Timeline> = Timeline::best(all).into_iter().collect();
    for other in strong(table, all).into_iter().take(MOST_TEXTS) {
        let is_apart = |known: &&Timeline| {
            rows_of(other).end <= rows_of(known).start || rows_of(known).end <= rows_of(other).start
        };
        if timelines.iter().all(is_apart) {
            timelines.push(other);
        }
    }
    let mut lines = Vec::new();
    for timeline in timelines {
        let values = table.columns.iter().filter(|(index, _)| !timeline.columns.contains(index));
        let mut has_number = BTreeSet::new();
        for (_, cells) in values {
            for (&row, cell) in cells {
                if !has_number.contains(&row) && !cell.is_word() {
                    has_number.insert(row);
                }
            }
        }
        let dates = timeline.dates.iter().chain(&timeline.others).filter(|date| has_number.contains(&date.row));
        lines.extend(dates.map(|date| Line { row: date.row, stamp: date.stamp, date_column: timeline.columns[0] }));
    }
    lines.sort_by_key(|line| line.row);
    lines
}

/// The cells of the rows that are no dated lines.
struct Rows<'a> {
    table: &'a Table,
    cells: BTreeMap<usize, Vec<(usize, &'a Cell)>>,
}

impl<'a> Rows<'a> {
    fn outside(table: &'a Table, lines: &[Line]) -> Self {
        let mut cells = BTreeMap::<usize, Vec<_>>::new();
        for (&column, own) in &table.columns {
            for (&row, cell) in own.iter().filter(|(row, _)| lines.binary_search_by_key(*row, |line| line.row).is_err())
            {
                cells.entry(row).or_default().push((column, cell));
            }
        }
        Self { table, cells }
    }

    /// The last row of words over the numbers of `line`.
    fn header(&self, rows: Range<usize>, line: &Line) -> Vec<&'a Cell> {
        let is_over_a_number = |&&(column, cell): &&(usize, &Cell)| {
            column != line.date_column
                && cell.is_word()
                && self.table.cell(line.row, column).is_some_and(|below| !below.is_word())
        };
        let is_dated =
            |row: usize| self.table.cell(row, line.date_column).and_then(|cell| Stamp::parse(&cell.text())).is_some();
        let words = self
            .cells
            .range(rows)
            .rev()
            .filter(|(row, _)| !is_dated(**row))
            .map(|(_, cells)| cells.iter().filter(is_over_a_number).map(|&(_, cell)| cell).collect::<Vec<&Cell>>());
        words.take(MOST_TEXTS).find(|words| !words.is_empty()).unwrap_or_default()
    }

    /// The words over the dates of `line`, or to their left.
    fn titles(&self, rows: Range<usize>, line: &Line) -> Vec<String> {
        let cells = self.cells.range(rows).flat_map(|(_, cells)| cells);
        let words = cells.filter(|(column, cell)| *column <= line.date_column && cell.is_word());
        words.take(MOST_TEXTS).map(|(_, cell)| cell.text().into_owned()).collect()
    }
}

/// The words over a column of dates.
pub(super) fn titles_above(cells: &Cells, row: usize) -> impl Iterator<Item = String> {
    cells.range(..row).filter(|(_, cell)| cell.is_word()).take(MOST_TEXTS).map(|(_, cell)| cell.text().into_owned())
}
