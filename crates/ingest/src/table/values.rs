//! One series of a table: its values with their own dates, and its name.

use super::calendar::commonest_step;
use super::columns::HEADER_WORDS;
use super::estimates::estimated_periods;
use super::names::{is_position, normal};
use super::timeline::REGULAR_ENOUGH;
use super::undated::undated;
use super::view::SeriesView;
use super::{Cell, decimal};
use crate::entries::{Column, Entry, Value};
use crate::{Frequency, Period, Selection, excerpt, plausibility};

/// Names that say nothing about a series.
const GENERIC: [&str; 7] = [
    "amount",
    "level",
    "value",
    "values",
    "obs_value",
    "obsvalue",
    "observation value",
];
/// A longer heading than this is a description, and no part of a name.
const LONGEST_DETAIL: usize = 80;

pub(super) struct Entries {
    pub entries: Vec<Entry>,
    pub note: Option<String>,
    pub warning: Option<String>,
}

impl<'a> SeriesView<'a> {
    /// The series' cell in each of its rows, with that row's period.
    pub fn cells(&self) -> impl Iterator<Item = (Period, Option<&'a Cell>)> {
        let cells = &self.block.table.columns[&self.numbers.index];
        self.group
            .rows
            .iter()
            .map(|(row, period)| (*period, cells.get(row)))
    }

    pub fn has_numbers(&self) -> bool {
        self.cells()
            .any(|(_, cell)| cell.is_some_and(Cell::is_number))
    }

    pub fn looks_like_levels(&self) -> bool {
        let numbers = self.cells().filter_map(|(_, cell)| cell?.number());
        let values: Vec<f64> = numbers.collect();
        values.iter().all(|&value| value > 0.0) && !plausibility::behaves_like_rates(&values)
    }

    /// The series' labels and headings, each once.
    pub fn details(&self) -> Vec<&str> {
        let headings = self
            .numbers
            .headings
            .iter()
            .filter(|heading| heading.describes)
            .map(|heading| &*heading.text);
        let all = self.group.labels.iter().map(String::as_str).chain(headings);
        distinct(all.filter(|text| text.chars().count() <= LONGEST_DETAIL && !is_position(text)))
    }

    /// The name that distinguishes the series from the file's others, with any other name by which
    /// it was `asked` for.
    pub fn name(&self, asked: &[String]) -> String {
        let titles = &self.block.table.about.titles;
        let own = self
            .group
            .labels
            .iter()
            .map(String::as_str)
            .chain(titles.iter().map(String::as_str))
            .chain(self.numbers.headings.iter().map(|heading| &*heading.text));
        let mut names: Vec<&str> = own
            .filter(|name| {
                !is_position(name) && asked.iter().any(|asked| normal(asked) == normal(name))
            })
            .collect();
        let by_label = names
            .iter()
            .filter(|name| self.group.labels.iter().any(|label| label == *name))
            .count();
        if by_label < self.group.keys.len() {
            names.splice(0..0, self.group.keys.iter().map(String::as_str));
        }
        let is_generic = |name: &str| GENERIC.contains(&name.to_lowercase().as_str());
        if names.is_empty() && self.numbers.name.as_deref().is_none_or(is_generic) {
            let is_title = |title: &&str| !HEADER_WORDS.contains(&title.to_lowercase().as_str());
            names.extend(titles.iter().map(String::as_str).find(is_title));
        }
        let is_telling = |name: &&str| names.is_empty() || !is_generic(name);
        names.extend(self.numbers.name.as_deref().filter(is_telling));
        match distinct(names.into_iter()).join(", ") {
            name if name.is_empty() => format!("column {}", self.numbers.index + 1),
            name => excerpt(&name, 240),
        }
    }

    /// Parses the series' values, in the file's order.
    pub fn entries(&self, selection: &Selection) -> Entries {
        let table = &self.block.table;
        let cells: Vec<Option<&Cell>> = self.cells().map(|(_, cell)| cell).collect();
        let (values, warning) =
            decimal::column(&cells, selection.decimal_comma, table.about.delimiter);
        let entry = |(&(row, period), value): (&(usize, Period), Value)| Entry {
            period,
            value,
            line: table.line_number(row),
        };
        let mut entries: Vec<Entry> = self.group.rows.iter().zip(values).map(entry).collect();
        Entries {
            note: own_frequency(&mut entries),
            entries,
            warning,
        }
    }

    /// Parses the series, with its name, its notes and any numbers that lack a date.
    pub fn read(&self, selection: &Selection, asked: &[String]) -> Column {
        let table = &self.block.table;
        let Entries {
            entries,
            note,
            warning,
        } = self.entries(selection);
        let percent = self
            .cells()
            .any(|(_, cell)| cell.is_some_and(|cell| cell.text().ends_with('%')))
            .then(|| "% change".to_owned());
        let name = self.name(asked);
        let mut notes = self.block.notes();
        notes.extend(note);
        let more: Vec<&str> = self
            .details()
            .into_iter()
            .filter(|detail| {
                !name.contains(detail) && !GENERIC.contains(&detail.to_lowercase().as_str())
            })
            .collect();
        if !more.is_empty() && (table.about.transposed || self.is_long || !asked.is_empty()) {
            notes.push(format!(
                "The file also calls it: {}.",
                excerpt(&more.join("; "), 300)
            ));
        }
        let units = self
            .numbers
            .headings
            .iter()
            .filter(|heading| heading.is_unit);
        let mut headings: Vec<String> = units.map(|heading| heading.text.to_string()).collect();
        headings.extend(self.numbers.name.clone());
        headings.extend(percent);
        Column {
            estimated: estimated_periods(self),
            undated: undated(self.block, self.group, self.numbers.index, &mut notes),
            name,
            headings,
            entries,
            notes,
            warnings: warning.into_iter().collect(),
            line: table.line(),
        }
    }
}

fn distinct<'a>(texts: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = Vec::new();
    for text in texts {
        if !seen.contains(&text) {
            seen.push(text);
        }
    }
    seen
}

/// Gives the entries a lower frequency if they have a value only once a quarter or a year, in a
/// sheet of shorter periods. Returns a note if it does.
fn own_frequency(entries: &mut Vec<Entry>) -> Option<String> {
    let present = || {
        entries
            .iter()
            .filter(|entry| matches!(entry.value, Value::Number(_)))
    };
    let mut months: Vec<i32> = present().map(|entry| entry.period.first_month()).collect();
    months.sort_unstable();
    months.dedup();
    let (step, count) = commonest_step(&months);
    let sheets = entries.first()?.period.frequency();
    let own = [Frequency::Quarterly, Frequency::Annual]
        .into_iter()
        .find(|own| own.months() == step && *own < sheets)?;
    let is_in_step = months.iter().all(|month| (month - months[0]) % step == 0);
    if count < 3 || !is_in_step || (count as f64) < REGULAR_ENOUGH * (months.len() - 1) as f64 {
        return None;
    }
    entries.retain(|entry| {
        (entry.period.first_month() - months[0]) % step == 0 || entry.value != Value::Missing
    });
    for entry in entries.iter_mut() {
        entry.period = Period::containing(entry.period.first_month(), own);
    }
    Some(format!(
        "The dates are {sheets}, but this series has one value a {}, so it is read as {own}.",
        own.unit()
    ))
}
