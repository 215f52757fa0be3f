//! A sheet's columns of numbers, and their names.

use super::sheet::Sheet;
use super::stamp::Stamp;
use super::{Cell, Cells, Column, Entry, list, number, same};
use crate::{Period, Result, Selection, excerpt, refuse};
use std::collections::{BTreeMap, BTreeSet};

/// Words that mark the row of names, when they stand above the periods.
const HEADER_WORDS: [&str; 8] = ["date", "period", "time", "quarter", "year", "month", "cdid", "series id"];
const HEADER_ROWS: usize = 30;

/// A column of numbers.
pub(super) struct Candidate<'a> {
    pub sheet: &'a Sheet<'a>,
    pub index: usize,
    pub name: Option<String>,
    pub headings: Vec<String>,
    /// A constant, a row counter or a copy of the dates.
    pub is_bookkeeping: bool,
}

impl<'a> Sheet<'a> {
    pub fn candidates(&'a self) -> Vec<Candidate<'a>> {
        let is_numeric = |cells: &'a Cells| {
            let (numbers, words): (Vec<_>, Vec<_>) =
                self.dated(cells).filter(|(_, cell)| !number::is_missing(cell)).partition(|(_, cell)| cell.is_number());
            numbers.len() > words.len()
        };
        let columns: Vec<(usize, &Cells)> = self.other_columns().filter(|(_, cells)| is_numeric(cells)).collect();
        let has_numbers = |row: &usize| columns.iter().any(|(_, cells)| cells.get(row).is_some_and(Cell::is_number));
        let top = self
            .timeline
            .rows
            .iter()
            .copied()
            .find(has_numbers)
            .into_iter()
            .chain(self.timeline.other_rows.iter().copied().find(has_numbers))
            .min()
            .unwrap_or(0);
        let above =
            |cells: &'a Cells| cells.range(..top).rev().filter(|(_, cell)| !number::is_missing(cell)).take(HEADER_ROWS);

        // The names are in the row that tells most columns apart.
        let mut words = BTreeMap::<usize, BTreeSet<String>>::new();
        for (&row, cell) in columns
            .iter()
            .flat_map(|(_, cells)| above(cells))
            .filter(|(_, cell)| !cell.is_number() && Stamp::parse(&cell.text()).is_none())
        {
            words.entry(row).or_default().insert(cell.text().into_owned());
        }
        let label = |row: usize| {
            self.table.columns[&self.timeline.columns[0]]
                .get(&row)
                .map(|cell| cell.text().to_lowercase())
                .unwrap_or_default()
        };
        let header = words.iter().max_by_key(|(row, names)| {
            (names.len().min(columns.len() * 3 / 4 + 1), HEADER_WORDS.iter().any(|word| label(**row).contains(word)))
        });
        let candidate = |&(index, cells): &(usize, &'a Cells)| Candidate {
            sheet: self,
            index,
            name: header.and_then(|(row, _)| cells.get(row)).map(|cell| excerpt(&cell.text(), 120)),
            headings: above(cells).map(|(_, cell)| cell.text().into_owned()).collect(),
            is_bookkeeping: is_bookkeeping(
                &self
                    .dated(cells)
                    .filter_map(|(period, cell)| Some((period, cell.text().parse().ok()?)))
                    .collect::<Vec<_>>(),
            ),
        };
        columns.iter().map(candidate).collect()
    }

    /// An unquoted 1,234.5 falls into two fields, of which the first would pass for the value.
    pub fn require_whole_numbers(&self, all: &[Candidate]) -> Result<()> {
        let named = all.iter().filter(|candidate| candidate.name.is_some()).map(|candidate| candidate.index).max();
        let is_split = self.table.delimiter == Some(b',') && !self.table.transposed;
        let unheaded = self.other_columns().filter(|(index, cells)| {
            is_split && named.is_some_and(|last| *index > last) && cells.range(..self.rows[0].0).next().is_none()
        });
        let mut spilled = unheaded.flat_map(|(_, cells)| self.dated(cells)).filter(|(_, cell)| cell.is_number());
        match spilled.next() {
            Some((period, _)) => refuse!(
                "the row for {period} has more fields than the header has names; if its numbers hold commas, put them \
                 in quotation marks, or else name every column"
            ),
            None => Ok(()),
        }
    }
}

fn is_bookkeeping(values: &[(Period, f64)]) -> bool {
    let steps_by = |step: f64| values.array_windows().all(|[before, now]| now.1 - before.1 == step);
    let copies = |part: fn(Period) -> i32| values.iter().all(|&(period, value)| value == f64::from(part(period)));
    values.len() > 2
        && (steps_by(0.0)
            || (steps_by(1.0) && values[0].1 <= 1.0)
            || copies(|period| period.first_month() / 12)
            || copies(|period| period.first_month() % 12 + 1)
            || copies(|period| period.first_month() % 12 / 3 + 1))
}

impl Candidate<'_> {
    pub fn position(&self) -> String {
        format!("#{}", self.index + 1)
    }

    pub fn answers_to(&self, name: &str) -> bool {
        self.headings.iter().chain(&self.sheet.table.sheet).any(|heading| same(heading, name))
            || self.position() == name
    }

    /// Something that selects this column alone.
    pub fn description(&self, all: &[Self], name_the_sheet: bool) -> String {
        let is_unique = |name: &String| {
            all.iter().filter(|other| std::ptr::eq(other.sheet, self.sheet) && other.answers_to(name)).count() == 1
        };
        let sheet = self
            .sheet
            .table
            .sheet
            .as_ref()
            .filter(|_| name_the_sheet)
            .map(|sheet| format!("{},", excerpt(sheet, 60)))
            .unwrap_or_default();
        match &self.name {
            Some(name) if !is_unique(name) => format!("\"{sheet}{}\" ({name})", self.position()),
            name => format!("\"{sheet}{}\"", name.clone().unwrap_or_else(|| self.position())),
        }
    }

    pub fn read(&self, selection: &Selection, labels: &[&str]) -> Column {
        let Sheet { table, timeline, rows, notes } = self.sheet;
        let column = &table.columns[&self.index];
        let cells: Vec<Option<&Cell>> = rows.iter().map(|(row, _)| column.get(row)).collect();
        let (values, guess) = number::column(&cells, selection.decimal_comma, table.delimiter);

        let is_dated =
            |row: &usize| timeline.other_rows.contains(row) || rows.binary_search_by_key(row, |dated| dated.0).is_ok();
        let undated: Vec<usize> = column
            .iter()
            .filter(|(row, cell)| labels.is_empty() && cell.is_number() && !is_dated(row))
            .map(|(row, _)| row + 1)
            .collect();
        let skipped = (!undated.is_empty()).then(|| {
            format!(
                "Left out, for want of a readable date: {}{} {}.",
                table.line(),
                if undated.len() > 1 { "s" } else { "" },
                list(undated.iter().map(usize::to_string))
            )
        });
        let percent = cells.iter().flatten().any(|cell| cell.text().ends_with('%')).then(|| "% change".to_owned());
        Column {
            name: if labels.is_empty() {
                self.name.clone().unwrap_or_else(|| format!("column {}", self.index + 1))
            } else {
                labels.join(", ")
            },
            headings: self.name.iter().cloned().chain(percent).collect(),
            entries: rows
                .iter()
                .zip(values)
                .map(|(&(row, period), value)| Entry { period, value, line: row + 1 })
                .collect(),
            notes: notes.iter().cloned().chain(skipped).collect(),
            warnings: guess.into_iter().collect(),
            line: table.line(),
        }
    }
}
