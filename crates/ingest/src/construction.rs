//! Making a checked series, from values or from a file's column. A refusal gets its way out here.

use crate::checks::{Fault, checked_sample};
use crate::entries::{Column, Entry, Value};
use crate::{Period, Result, Selection, Series, advice, plausibility, refuse};
use std::collections::BTreeSet;

impl Series {
    /// Makes a series of levels at consecutive periods from `first`, checked as a file's would be.
    /// NaN is a missing value.
    pub fn new(name: &str, first: Period, values: &[f64]) -> Result<Self> {
        let unchecked = Self {
            name: name.to_owned(),
            first,
            values: values.to_vec(),
            notes: vec![],
            warnings: vec![],
        };
        unchecked.select(&Selection::default())
    }

    /// Cuts the series to the selection's dates, and averages it if the selection says so.
    pub fn select(&self, selection: &Selection) -> Result<Self> {
        let entry = |(at, &number): (usize, &f64)| {
            let value = match number {
                _ if number.is_nan() => Value::Missing,
                _ if number.is_infinite() => Value::Unreadable(number.to_string()),
                _ => Value::Number(number),
            };
            Entry {
                period: self.first.plus(at),
                value,
                line: at + 1,
            }
        };
        // The warnings about plausibility are dropped here, and found again in what remains.
        let implausible = plausibility::warnings(self);
        let column = Column {
            name: self.name.clone(),
            headings: Vec::new(),
            undated: Vec::new(),
            estimated: BTreeSet::new(),
            entries: self.values.iter().enumerate().map(entry).collect(),
            notes: self.notes.clone(),
            warnings: self
                .warnings
                .iter()
                .filter(|warning| !implausible.contains(warning))
                .cloned()
                .collect(),
            line: "value",
        };
        Self::from_column(column, selection)
    }

    /// Sorts a column's entries, cuts them to the sample and checks them.
    pub(crate) fn from_column(mut column: Column, selection: &Selection) -> Result<Self> {
        column.entries.sort_by_key(|entry| entry.period);
        match checked_sample(&column, selection) {
            Ok(series) => Ok(series),
            Err(Fault::General(error)) => Err(error),
            Err(Fault::Local(message)) => {
                let way_out = advice::longest_run(&column, selection);
                refuse!("{message}{}", way_out.unwrap_or_default())
            }
        }
    }
}
