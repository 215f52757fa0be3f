//! One cell of a table, which keeps its values until a format prints them.

use crate::text::numbers::{ABSENT, Number, NumberRange};
use solowell_ingest::Period;
use std::fmt;

#[derive(Clone, Debug)]
pub(crate) enum Cell {
    Text(String),
    Count(u64),
    /// A number with its precision, such as a probability or a percentage.
    Number(Number),
    Period(Option<Period>),
    /// Several values that are printed as one phrase, such as "1 to 2".
    Phrase(Vec<Part>),
}

/// One part of a [`Cell::Phrase`].
#[derive(Clone, Debug)]
pub(crate) enum Part {
    /// Words that only join the values.
    Words(String),
    /// A value, with the name that follows the heading in its column of a data frame.
    Value(String, Cell),
    /// A value that the words stand for, and that is not printed itself.
    Unprinted(String, Cell),
}

/// A table row from values of any type that a cell can hold.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($crate::document::Cell::from($cell)),*] };
}
pub(crate) use row;

impl Part {
    pub fn words(words: impl Into<String>) -> Self {
        Self::Words(words.into())
    }

    pub fn value(name: impl Into<String>, value: impl Into<Cell>) -> Self {
        Self::Value(name.into(), value.into())
    }

    pub fn unprinted(name: impl Into<String>, value: impl Into<Cell>) -> Self {
        Self::Unprinted(name.into(), value.into())
    }
}

impl Cell {
    /// The periods from `first` to `last`.
    pub fn span(first: Period, last: Period) -> Self {
        Self::Phrase(vec![
            Part::value("first", first),
            Part::words(" to "),
            Part::value("last", last),
        ])
    }

    /// Joins phrases in the form "a, b and c".
    pub fn listing(phrases: impl IntoIterator<Item = Vec<Part>>) -> Self {
        let phrases: Vec<Vec<Part>> = phrases.into_iter().collect();
        let count = phrases.len();
        let mut parts = Vec::new();
        for (place, phrase) in phrases.into_iter().enumerate() {
            if place > 0 {
                parts.push(Part::words(if place + 1 == count { " and " } else { ", " }));
            }
            parts.extend(phrase);
        }
        Self::Phrase(parts)
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => formatter.write_str(text),
            Self::Count(count) => count.fmt(formatter),
            Self::Number(number) => number.fmt(formatter),
            Self::Period(Some(period)) => period.fmt(formatter),
            Self::Period(None) => formatter.write_str(ABSENT),
            Self::Phrase(parts) => parts.iter().try_for_each(|part| match part {
                Part::Words(words) => formatter.write_str(words),
                Part::Value(_, value) => value.fmt(formatter),
                Part::Unprinted(..) => Ok(()),
            }),
        }
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<&String> for Cell {
    fn from(text: &String) -> Self {
        Self::Text(text.clone())
    }
}

impl From<u64> for Cell {
    fn from(count: u64) -> Self {
        Self::Count(count)
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Count(count as u64)
    }
}

impl From<Number> for Cell {
    fn from(number: Number) -> Self {
        Self::Number(number)
    }
}

impl From<Period> for Cell {
    fn from(period: Period) -> Self {
        Self::Period(Some(period))
    }
}

impl From<Option<Period>> for Cell {
    fn from(period: Option<Period>) -> Self {
        Self::Period(period)
    }
}

impl From<NumberRange> for Cell {
    fn from(range: NumberRange) -> Self {
        Self::Phrase(vec![
            Part::words(range.to_string()),
            Part::unprinted("low", range.low),
            Part::unprinted("high", range.high),
        ])
    }
}
