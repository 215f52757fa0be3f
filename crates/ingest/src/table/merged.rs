//! Labels that are written once for a whole block of rows or columns, as in merged cells.
//!
//! A line is a column at the left of a table, or a row at its top. A label in one line covers the
//! empty cells after it if the next line, the inner one, starts its own labels afresh there: the
//! years under each country, or the quarters under each heading.

use super::timeline::{SEVERAL, Timeline};
use super::{Cell, CellsBuilder, Table};
use crate::dates::stamp::Stamp;
use foldhash::HashSet;
use std::collections::BTreeMap;

/// The number of columns at the left that may hold labels.
const LABEL_COLUMNS: usize = 6;
/// The number of rows at the top that may hold headings.
const HEADING_ROWS: usize = 16;
/// The limit on the text that filling one line adds.
const MOST_BYTES: usize = 16 << 20;

/// The cells of a row or a column, each with its position along it.
type Line<'a> = Vec<(usize, &'a Cell)>;

/// A label, with the cells of the inner line that lie between it and the next label.
struct Span<'a, 'b> {
    label: &'a Cell,
    inner: &'b [(usize, &'a Cell)],
}

/// Copies each merged label to all the rows or columns that it covers.
pub(super) fn fill(table: &mut Table) {
    fill_columns(table);
    fill_rows(table);
}

fn fill_columns(table: &mut Table) {
    let columns = || table.columns.iter().take(LABEL_COLUMNS);
    let lengths: Vec<usize> = columns().map(|(_, cells)| cells.len()).collect();
    if !lengths
        .array_windows()
        .any(|&[outer, inner]| is_sparse(outer, inner))
    {
        return;
    }
    let lines = columns().map(|(&column, cells)| {
        let line = cells.iter().map(|(&row, cell)| (row, cell));
        (column, line.collect())
    });
    let mut rebuilt = Vec::new();
    for (column, line) in filled_lines(lines.collect()) {
        let mut cells = CellsBuilder::default();
        for (row, cell) in line {
            match cell {
                Cell::Text(text) => cells.push_text(row, text),
                Cell::Number(_) => cells.push(row, cell.clone()),
            }
        }
        rebuilt.push((column, cells.finish()));
    }
    table.about.has_merged_labels |= !rebuilt.is_empty();
    table.columns.extend(rebuilt);
}

fn fill_rows(table: &mut Table) {
    let first_rows = table
        .columns
        .values()
        .filter_map(|cells| cells.keys().next());
    let top = first_rows.min().copied().unwrap_or(0);
    let mut lines = BTreeMap::<usize, Line>::new();
    for (&column, cells) in &table.columns {
        for (&row, cell) in cells.range(..top.saturating_add(HEADING_ROWS)) {
            lines.entry(row).or_default().push((column, cell));
        }
    }
    let mut added = Vec::new();
    for (row, line) in filled_lines(lines) {
        for (column, cell) in line {
            if table.cell(row, column).is_none() {
                added.push((row, column, cell.clone()));
            }
        }
    }
    // A title over one of several tables side by side belongs to that table, and not to a span.
    if added.is_empty() || has_several_columns_of_dates(table) {
        return;
    }
    table.about.has_merged_labels = true;
    for (row, column, cell) in added {
        table.columns.entry(column).or_default().insert(row, cell);
    }
}

fn has_several_columns_of_dates(table: &Table) -> bool {
    let is_column_of_dates =
        |timeline: &&Timeline| timeline.columns.len() == 1 && timeline.distinct >= SEVERAL;
    Timeline::all(table)
        .iter()
        .filter(is_column_of_dates)
        .count()
        > 1
}

/// Those of `lines` that hold merged labels, filled. It works from the innermost line outwards.
fn filled_lines(lines: BTreeMap<usize, Line>) -> Vec<(usize, Line)> {
    let mut all_filled = Vec::new();
    let mut inner = Line::new();
    // These are the positions of the inner line's own labels, if it has merged ones.
    let mut inner_starts: Option<HashSet<usize>> = None;
    for (index, line) in lines.into_iter().rev() {
        let spans = spans(&line, &inner);
        let is_merged = is_sparse(line.len(), inner.len())
            && are_labels(&spans)
            && match &inner_starts {
                Some(starts) => spans.iter().all(|span| starts.contains(&span.inner[0].0)),
                None => starts_afresh(&spans),
            };
        if !is_merged {
            inner_starts = None;
            inner = line;
            continue;
        }
        let mut filled: BTreeMap<usize, &Cell> = line.iter().copied().collect();
        for span in &spans {
            filled.extend(
                span.inner
                    .iter()
                    .map(|&(position, _)| (position, span.label)),
            );
        }
        let are_dates = are_years_with_their_parts(&spans);
        inner_starts = Some(line.iter().map(|&(position, _)| position).collect());
        inner = filled.into_iter().collect();
        // A year is joined to its quarters later. Filled, it would pass for repeated annual dates.
        if !are_dates {
            all_filled.push((index, inner.clone()));
        }
    }
    all_filled
}

fn is_sparse(cells: usize, inner_cells: usize) -> bool {
    cells > 1 && cells < inner_cells
}

/// The labels of `line` that could cover several cells. A title or a note covers none, since the
/// inner line is empty beside it.
fn spans<'a, 'b>(line: &Line<'a>, inner: &'b Line<'a>) -> Vec<Span<'a, 'b>> {
    let index_of = |wanted: usize| inner.partition_point(|&(position, _)| position < wanted);
    let mut spans = Vec::new();
    for (at, &(start, label)) in line.iter().enumerate() {
        let end = line.get(at + 1).map_or(usize::MAX, |next| next.0);
        let covered = &inner[index_of(start)..index_of(end)];
        if covered.len() > 1 && covered[0].0 == start {
            spans.push(Span {
                label,
                inner: covered,
            });
        }
    }
    spans
}

/// Whether there are several spans, made of labels and not of measurements.
fn are_labels(spans: &[Span]) -> bool {
    let is_label = |cell: &Cell| cell.number().is_none_or(|number| number.fract() == 0.0);
    let bytes = |span: &Span| span.label.text().len() * span.inner.len();
    spans.len() > 1
        && spans
            .iter()
            .all(|span| is_label(span.label) && !span.label.is_missing())
        && spans.iter().map(bytes).sum::<usize>() <= MOST_BYTES
}

/// Whether the inner labels differ within each span, and a good part of them recur between spans.
fn starts_afresh(spans: &[Span]) -> bool {
    let mut all = HashSet::default();
    let mut count = 0;
    for span in spans {
        let own: HashSet<_> = span.inner.iter().map(|(_, cell)| cell.text()).collect();
        if own.len() < span.inner.len() {
            return false;
        }
        count += own.len();
        all.extend(own);
    }
    let recurring = count - all.len();
    5 * recurring >= count
}

/// Whether the labels are years or numbers, each with quarters or months inside it.
fn are_years_with_their_parts(spans: &[Span]) -> bool {
    spans.iter().any(|span| {
        let label = span.label.text();
        let is_year = span.label.is_number()
            || Stamp::whole_year(&label).is_some()
            || Stamp::fiscal_year(&label).is_some();
        let is_part = |(_, cell): &(usize, &Cell)| Stamp::joined(0, &cell.text()).is_some();
        is_year && span.inner.iter().any(is_part)
    })
}
