//! A series as it was found in a file: dated values that are not yet sorted or checked.

use crate::Period;
use std::collections::BTreeSet;

/// The ends of the longest stretch of periods that each have one number, or of the latest such
/// stretch if there is a tie. The entries must be in order.
pub(crate) fn longest_run(entries: &[Entry]) -> Option<(Period, Period)> {
    longest_run_of(entries, |entry| entry.value.number().is_some())
}

/// The same as [`longest_run`], among the entries that pass `is_sound`.
pub(crate) fn longest_run_of(
    entries: &[Entry],
    is_sound: impl Fn(&Entry) -> bool,
) -> Option<(Period, Period)> {
    let present: Vec<&Entry> = entries
        .iter()
        .filter(|entry| entry.value != Value::Missing)
        .collect();
    let sound = present
        .chunk_by(|one, next| one.period == next.period)
        .filter(|same| same.len() == 1 && is_sound(same[0]));
    let periods: Vec<Period> = sound.map(|same| same[0].period).collect();
    let run = periods
        .chunk_by(|before, next| before.plus(1) == *next)
        .max_by_key(|run| run.len())?;
    Some((run[0], run[run.len() - 1]))
}

/// What a series has for one period.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Number(f64),
    Missing,
    Unreadable(String),
    /// A number that cannot be divided, with the cause.
    Undivided(String),
}

impl Value {
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self {
            Some(*number)
        } else {
            None
        }
    }
}

/// One dated value of a series.
pub(crate) struct Entry {
    pub period: Period,
    pub value: Value,
    /// The row or column of the file that holds the value, counted from 1.
    pub line: usize,
}

/// A number whose date cannot be read.
pub(crate) struct Undated {
    /// The row or column of the file that holds the number, counted from 1.
    pub line: usize,
    pub date: String,
    /// The period of the nearest dated number.
    pub beside: Period,
    /// Whether the number carries on from an end of the series, as opposed to lying inside it.
    pub is_at_an_end: bool,
}

/// The chosen series, in the file's order and not yet checked.
pub(crate) struct Column {
    pub name: String,
    /// The column's name and units, and "% change" if its cells are percentages.
    pub headings: Vec<String>,
    pub entries: Vec<Entry>,
    pub undated: Vec<Undated>,
    /// The periods that the file marks as estimates or forecasts.
    pub estimated: BTreeSet<Period>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    pub line: &'static str,
}
