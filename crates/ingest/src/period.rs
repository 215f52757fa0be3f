//! Years, quarters and months.

use crate::dates::stamp::Stamp;
use crate::{IngestError, excerpt, refuse};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// How often a series is observed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Frequency {
    /// Once a year.
    Annual,
    /// Four times a year.
    Quarterly,
    /// Twelve times a year.
    Monthly,
}

impl Frequency {
    /// The number of periods in a year: 1, 4 or 12.
    pub fn per_year(self) -> usize {
        [1, 4, 12][self as usize]
    }

    /// The name of one period: "year", "quarter" or "month".
    pub fn unit(self) -> &'static str {
        ["year", "quarter", "month"][self as usize]
    }

    pub(crate) fn months(self) -> i32 {
        [12, 3, 1][self as usize]
    }
}

impl fmt::Display for Frequency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["annual", "quarterly", "monthly"][*self as usize])
    }
}

/// One year, quarter or month, written 1990, 1990Q1 or 1990-01.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Period {
    frequency: Frequency,
    index: i32,
}

impl Period {
    /// The period that holds a month, counted from January of the year 0.
    pub(crate) fn containing(month: i32, frequency: Frequency) -> Self {
        Self {
            frequency,
            index: month.div_euclid(frequency.months()),
        }
    }

    /// What kind of period this is.
    pub fn frequency(self) -> Frequency {
        self.frequency
    }

    /// The period `steps` later.
    #[must_use]
    pub fn plus(self, steps: usize) -> Self {
        Self {
            index: self.index + steps as i32,
            ..self
        }
    }

    /// How many periods after `earlier` this one starts, in the unit of `earlier`.
    pub fn since(self, earlier: Self) -> i32 {
        Self::containing(self.first_month(), earlier.frequency).index - earlier.index
    }

    /// The period's start in years, such as 1990.25 for 1990Q2.
    pub fn year(self) -> f64 {
        f64::from(self.first_month()) / 12.0
    }

    /// The period's first day, in days since 1970-01-01.
    pub fn first_day(self) -> i32 {
        // Years that start in March put the leap day last. This is Hinnant's `days_from_civil`.
        let year = (self.first_month() - 2).div_euclid(12);
        let month = (self.first_month() - 2).rem_euclid(12);
        365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 - 719_468
    }

    pub(crate) fn first_month(self) -> i32 {
        self.index * self.frequency.months()
    }

    /// The period of `frequency` in which this one starts.
    pub fn within(self, frequency: Frequency) -> Self {
        Self::containing(self.first_month(), frequency)
    }

    pub(crate) fn last_month(self) -> i32 {
        self.plus(1).first_month() - 1
    }
}

impl fmt::Display for Period {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let year = self.first_month() / 12;
        let month = self.first_month() % 12;
        match self.frequency {
            Frequency::Annual => write!(f, "{year}"),
            Frequency::Quarterly => write!(f, "{year}Q{}", month / 3 + 1),
            Frequency::Monthly => write!(f, "{year}-{:02}", month + 1),
        }
    }
}

/// Parses a year, a quarter or a month. A day stands for its month.
impl FromStr for Period {
    type Err = IngestError;

    fn from_str(text: &str) -> Result<Self, IngestError> {
        let (year, month, frequency) = match Stamp::parse(text) {
            Some(Stamp::Year(year)) => (year, 1, Frequency::Annual),
            Some(Stamp::Quarter(year, quarter)) => (year, 3 * quarter - 2, Frequency::Quarterly),
            Some(Stamp::Month(year, month) | Stamp::Day(year, month, _)) => {
                (year, month, Frequency::Monthly)
            }
            _ => (0, 0, Frequency::Annual),
        };
        if year < 100 {
            refuse!(
                "\"{}\" is not a date; write it like 1990Q1, 1990-01 or 1990",
                excerpt(text, 40)
            );
        }
        Ok(Self::containing(12 * year + month - 1, frequency))
    }
}

/// One period, or all from one to another, written 2020 or 2020Q2..2020Q3.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Span(Period, Period);

impl Span {
    /// Refuses a `last` that ends before `first` begins.
    pub fn new(first: Period, last: Period) -> Result<Self, IngestError> {
        if last.last_month() < first.first_month() {
            refuse!("the dates are reversed: {first} is after {last}; swap them");
        }
        Ok(Self(first, last))
    }

    /// Whether the span and `period` share a month.
    pub fn overlaps(self, period: Period) -> bool {
        period.last_month() >= self.0.first_month() && period.first_month() <= self.1.last_month()
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 == self.1 {
            self.0.fmt(f)
        } else {
            write!(f, "{}..{}", self.0, self.1)
        }
    }
}

impl FromStr for Span {
    type Err = IngestError;

    fn from_str(text: &str) -> Result<Self, IngestError> {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        Self::new(first.parse()?, last.parse()?)
    }
}

macro_rules! stored_as_text {
    ($($name:ty),*) => {$(
        impl From<$name> for String {
            fn from(value: $name) -> Self {
                value.to_string()
            }
        }

        impl TryFrom<String> for $name {
            type Error = IngestError;

            fn try_from(text: String) -> Result<Self, IngestError> {
                text.parse()
            }
        }
    )*};
}
stored_as_text!(Period, Span);
