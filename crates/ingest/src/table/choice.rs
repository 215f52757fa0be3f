//! Which column, and in a long table which rows, hold the series that the user means.

use super::stamp::Stamp;
use super::timeline::Timeline;
use super::{Cell, Cells, Column, Entry, Table, number};
use crate::{Period, Result, Selection, excerpt, refuse};
use std::collections::{BTreeMap, BTreeSet};

/// Words that mark the row of names, when they stand above the periods.
const HEADER_WORDS: [&str; 8] = ["date", "period", "time", "quarter", "year", "month", "cdid", "series id"];
const HEADER_ROWS: usize = 30;
const LISTED: usize = 12;

/// One table's dated rows.
struct Sheet<'a> {
    table: &'a Table,
    timeline: &'a Timeline,
    rows: Vec<(usize, Period)>,
    notes: Vec<String>,
}

/// A column of numbers.
struct Candidate<'a> {
    sheet: &'a Sheet<'a>,
    index: usize,
    name: Option<String>,
    headings: Vec<String>,
    /// A constant, a row counter or a copy of the dates.
    is_bookkeeping: bool,
}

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

impl<'a> Sheet<'a> {
    fn new(table: &'a Table, timeline: &'a Timeline) -> Result<Self> {
        let calendar = timeline.calendar.clone()?;
        let rows =
            timeline.rows.iter().zip(calendar.periods).filter_map(|(&row, period)| Some((row, period?))).collect();
        let sheet = table.sheet.iter().map(|name| format!("The data is on the sheet \"{}\".", excerpt(name, 60)));
        Ok(Self { table, timeline, rows, notes: sheet.chain(calendar.notes).collect() })
    }

    fn other_columns(&self) -> impl Iterator<Item = (usize, &'a Cells)> {
        self.table
            .columns
            .iter()
            .filter(|(index, _)| !self.timeline.columns.contains(index))
            .map(|(&index, cells)| (index, cells))
    }

    /// A column's cells in the dated rows.
    fn dated(&self, cells: &'a Cells) -> impl Iterator<Item = (Period, &'a Cell)> {
        cells.iter().filter_map(|(row, cell)| {
            Some((self.rows[self.rows.binary_search_by_key(row, |dated| dated.0).ok()?].1, cell))
        })
    }

    fn keep_rows_labelled(&mut self, label: &str) -> bool {
        let is_label = |cell: &Cell| !cell.is_number() && same(&cell.text(), label);
        let Some((_, cells)) = self
            .other_columns()
            .find(|(_, cells)| self.dated(cells).filter(|(_, cell)| is_label(cell)).nth(1).is_some())
        else {
            return false;
        };
        self.rows.retain(|(row, _)| cells.get(row).is_some_and(is_label));
        true
    }

    fn require_one_series(&self) -> Result<()> {
        let periods = self.rows.iter().map(|row| row.1).collect::<BTreeSet<Period>>().len();
        if 4 * self.rows.len() < 5 * periods {
            return Ok(());
        }
        let labels = self.other_columns().map(|(_, cells)| {
            let texts = self.dated(cells).filter(|(_, cell)| !cell.is_number() && !number::is_missing(cell));
            let labelled: BTreeSet<(String, Period)> =
                texts.map(|(period, cell)| (cell.text().into_owned(), period)).collect();
            (labelled.len(), labelled.into_iter().map(|pair| pair.0).collect::<BTreeSet<String>>())
        });
        match labels
            .filter(|(_, names)| (2..=self.rows.len() / 2).contains(&names.len()))
            .reduce(|best, next| if next.0 > best.0 { next } else { best })
        {
            Some((_, names)) => refuse!(
                "this is a long table of several series, so each period appears more than once; choose one with --column, from {} (join several labels with commas)",
                list(names.iter().map(|name| format!("\"{}\"", excerpt(name, 60))))
            ),
            None => Ok(()),
        }
    }

    /// An unquoted 1,234.5 falls into two fields, of which the first would pass for the value.
    fn require_whole_numbers(&self, all: &[Candidate]) -> Result<()> {
        let named = all.iter().filter(|candidate| candidate.name.is_some()).map(|candidate| candidate.index).max();
        let is_split = self.table.delimiter == Some(b',') && !self.table.transposed;
        let unheaded = self.other_columns().filter(|(index, cells)| {
            is_split && named.is_some_and(|last| *index > last) && cells.range(..self.rows[0].0).next().is_none()
        });
        let mut spilled = unheaded.flat_map(|(_, cells)| self.dated(cells)).filter(|(_, cell)| cell.is_number());
        match spilled.next() {
            Some((period, _)) => refuse!(
                "the row for {period} has more fields than the header has names; if its numbers hold commas, put them in quotation marks, or else name every column"
            ),
            None => Ok(()),
        }
    }

    fn candidates(&'a self) -> Vec<Candidate<'a>> {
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
    fn position(&self) -> String {
        format!("#{}", self.index + 1)
    }

    fn answers_to(&self, name: &str) -> bool {
        self.headings.iter().chain(&self.sheet.table.sheet).any(|heading| same(heading, name))
            || self.position() == name
    }

    /// Something that selects this column alone.
    fn description(&self, all: &[Self], name_the_sheet: bool) -> String {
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

    fn read(&self, selection: &Selection, labels: &[&str]) -> Column {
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

fn same(text: &str, name: &str) -> bool {
    text.len() == name.len() && text.to_lowercase() == name.to_lowercase()
}

fn list(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = items.len().saturating_sub(LISTED);
    items.take(LISTED).collect::<Vec<String>>().join(", ")
        + &if more > 0 { format!(" and {more} more") } else { String::new() }
}
