//! One cell read as a date, as far as that is possible without its neighbours.

use super::words::Token::{self, Digits, MonthMark, MonthName, Ordinal, QuarterMark};
use super::words::without_time;
use super::words::{tokens, without_footnote};
use std::ops::RangeInclusive;

pub(crate) const YEARS: RangeInclusive<i32> = 1000..=2999;

/// A date as it is written, with the year first. A year below 100 still lacks its century.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Stamp {
    Year(i32),
    Quarter(i32, i32),
    Month(i32, i32),
    /// A year and a number, as in 1990:1, which may be a quarter or a month.
    Numbered(i32, i32),
    Day(i32, i32, i32),
    /// A date such as 1/4/1990, with day and month in either order.
    Unordered(i32, i32, i32),
}

/// A quarter or a month, without its year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Part {
    Quarter(i32),
    Month(i32),
}

impl Part {
    /// Parses a part such as Q1, III, 2nd quarter, Jan-Mar, 4- 6., Feb or M02. A bare number is not
    /// enough.
    pub fn parse(text: &str) -> Option<Self> {
        Self::of(&tokens(without_footnote(text))?)
    }

    fn of(tokens: &[Token]) -> Option<Self> {
        let part = match *tokens {
            [QuarterMark, Digits(quarter, 1 | 2) | Ordinal(quarter)]
            | [Digits(quarter, 1) | Ordinal(quarter), QuarterMark]
            | [Ordinal(quarter)] => Self::Quarter(quarter),
            [MonthName(month)]
            | [MonthMark, Digits(month, 1 | 2)]
            | [Digits(month, 1 | 2), MonthMark] => Self::Month(month),
            [MonthName(first), MonthName(last)]
            | [Digits(first, 1 | 2), Digits(last, 1 | 2)]
            | [Digits(first, 1 | 2), Digits(last, 1 | 2), MonthMark]
            | [
                Digits(first, 1 | 2),
                MonthMark,
                Digits(last, 1 | 2),
                MonthMark,
            ] if last == first + 2 && last % 3 == 0 => Self::Quarter(last / 3),
            _ => return None,
        };
        (1..=part.per_year())
            .contains(&part.number())
            .then_some(part)
    }

    pub fn number(self) -> i32 {
        let (Self::Quarter(number) | Self::Month(number)) = self;
        number
    }

    pub fn per_year(self) -> i32 {
        if matches!(self, Self::Quarter(_)) {
            4
        } else {
            12
        }
    }

    pub fn of_year(self, year: i32) -> Stamp {
        match self {
            Self::Quarter(quarter) => Stamp::Quarter(year, quarter),
            Self::Month(month) => Stamp::Month(year, month),
        }
    }
}

impl Stamp {
    pub fn parse(text: &str) -> Option<Self> {
        if text.starts_with(['-', '+']) || !text.contains(char::is_numeric) {
            return None;
        }
        let text = without_time(without_footnote(text.trim()));
        Self::plain(text).or_else(|| Self::before_a_mark(text))
    }

    /// Parses a date that is followed by "(2)", "(provisional figure)" or a letter, or a year that
    /// is a column's name, like X1990, or Dynare's, like 1990Y.
    fn before_a_mark(text: &str) -> Option<Self> {
        if let Some(year) = text.strip_prefix(['X', 'x', 'y', 'Y']) {
            return Self::plain(year).filter(|stamp| !matches!(stamp, Self::Unordered(..)));
        }
        if let Some(year) = text.strip_suffix(['Y', 'y', 'A']) {
            return Self::plain(year).filter(|stamp| matches!(stamp, Self::Year(_)));
        }
        let bracketed = text
            .strip_suffix(')')
            .and_then(|rest| Some(rest.rsplit_once('(')?.0));
        Self::plain(
            bracketed
                .or_else(|| text.strip_suffix(['a', 'b', 'c', 'd']))?
                .trim_end(),
        )
    }

    /// Parses a date that has no mark or time of day attached.
    fn plain(text: &str) -> Option<Self> {
        let decimal = text.contains(['.', ',']) && !text.contains(char::is_alphabetic);
        let stamp = match tokens(text)?[..] {
            [Digits(year, 4)] if !decimal => Self::Year(year),
            [Digits(date, 5)] if !decimal => Self::Quarter(date / 10, date % 10),
            [Digits(date, 6)] if !decimal => Self::Numbered(date / 100, date % 100),
            [Digits(date, 8)] if !decimal => Self::Day(date / 10_000, date / 100 % 100, date % 100),
            // Korean writes the first quarter as 1990 1/4.
            [Digits(year, 4), Digits(quarter, 1), Digits(4, 1)]
                if text.matches('/').count() == 1 && text.contains("/4") =>
            {
                Self::Quarter(year, quarter)
            }
            [Digits(year, 4), Digits(month, 2)] if text.contains('-') => Self::Month(year, month),
            [Digits(year, 4), Digits(part, 1 | 2)] | [Digits(part, 1 | 2), Digits(year, 4)]
                if !text.contains(',') =>
            {
                Self::Numbered(year, part)
            }
            [
                Digits(year, 4),
                Digits(month, 1 | 2) | MonthName(month),
                Digits(day, 1 | 2),
            ]
            | [
                Digits(year, 4),
                Digits(month, 1 | 2),
                MonthMark,
                Digits(day, 1 | 2),
            ]
            | [Digits(day, 1 | 2), MonthName(month), Digits(year, 2 | 4)]
            | [MonthName(month), Digits(day, 1 | 2), Digits(year, 2 | 4)] => {
                Self::Day(year, month, day)
            }
            [
                Digits(first, 1 | 2),
                Digits(second, 1 | 2),
                Digits(year, 2 | 4),
            ] => Self::Unordered(year, first, second),
            [Digits(year, 2), Ordinal(_)] | [Ordinal(_), Digits(year, 2)] if year < 100 => {
                return None;
            }
            ref tokens => Self::year_and_part(tokens)?,
        };
        let is_valid = match stamp {
            Self::Year(_) => true,
            Self::Quarter(_, quarter) => (1..=4).contains(&quarter),
            Self::Month(_, month) | Self::Numbered(_, month) => (1..=12).contains(&month),
            Self::Day(_, month, day) => is_day(month, day),
            Self::Unordered(_, first, second) => is_day(first, second) || is_day(second, first),
        };
        let is_short = stamp.year() < 100
            && !matches!(stamp, Self::Year(_) | Self::Numbered(..))
            && text.contains(|c: char| !c.is_ascii_digit());
        (is_valid && (YEARS.contains(&stamp.year()) || is_short)).then_some(stamp)
    }

    /// Parses a year with a quarter or a month before or after it.
    fn year_and_part(tokens: &[Token]) -> Option<Self> {
        let dated = |year: &Token, part: &[Token]| match *year {
            Digits(year, 2 | 4) => Some(Part::of(part)?.of_year(year)),
            _ => None,
        };
        let (first, after) = tokens.split_first()?;
        let (last, before) = tokens.split_last()?;
        dated(first, after).or_else(|| dated(last, before))
    }

    /// Parses a year alone, which may be written as a float, like 1959.0.
    pub fn whole_year(text: &str) -> Option<i32> {
        match Self::parse(without_zero_fraction(text))? {
            Self::Year(year) => Some(year),
            _ => None,
        }
    }

    /// Parses a year with a footnote's number after it, like "2011 2" or 20112. Only its
    /// neighbours can show that it is no quarter, month or value.
    pub fn footnoted_year(text: &str) -> Option<i32> {
        let (year, mark) = text.split_at_checked(4)?;
        let is_mark = mark.len() <= 6
            && mark.contains(|c: char| c.is_ascii_digit())
            && !mark.starts_with(['.', ','])
            && !mark.contains(char::is_alphabetic);
        Self::whole_year(year).filter(|_| is_mark)
    }

    /// Joins a year with its quarter or month from a cell of its own, such as Q1, III, Jan or 7.
    pub fn joined(year: i32, part: &str) -> Option<Self> {
        match without_zero_fraction(part).parse::<i32>() {
            Ok(number) => (1..=12)
                .contains(&number)
                .then_some(Self::Numbered(year, number)),
            Err(_) => Some(Part::parse(part)?.of_year(year)),
        }
    }

    /// Parses a fiscal year such as 1970-71, 1970/1971, FY1970 or 1970年度, and returns the first
    /// year that is written. 2000-01 may be a month too.
    pub fn fiscal_year(text: &str) -> Option<i32> {
        let text = without_footnote(text.trim());
        let marked = text
            .strip_prefix("FY")
            .or_else(|| text.strip_prefix("fy"))
            .or_else(|| text.strip_suffix("年度"));
        match tokens(marked.unwrap_or(text))?[..] {
            [Digits(year, 4)] if marked.is_some() && YEARS.contains(&year) => Some(year),
            [Digits(year, 2)] if marked.is_some() => Some(year),
            [Digits(year, 4), Digits(next, 2 | 4)]
                if text.contains(['-', '/', '–']) && YEARS.contains(&year) =>
            {
                (next == year + 1 || next == (year + 1) % 100).then_some(year)
            }
            _ => None,
        }
    }

    /// The date of a month that is counted from January of the year 0.
    pub fn of_month(month: i32) -> Option<Self> {
        YEARS
            .contains(&(month / 12))
            .then_some(Self::Month(month / 12, month % 12 + 1))
    }

    pub fn year(self) -> i32 {
        let (Self::Year(year)
        | Self::Quarter(year, _)
        | Self::Month(year, _)
        | Self::Numbered(year, _)
        | Self::Day(year, ..)
        | Self::Unordered(year, ..)) = self;
        year
    }
}

/// Drops the ".0" or ",00" with which a whole number is written when it is stored as a float.
fn without_zero_fraction(text: &str) -> &str {
    match text.rsplit_once(['.', ',']) {
        Some((whole, "0" | "00" | "000" | "0000" | "00000" | "000000")) => whole,
        _ => text,
    }
}

pub(crate) fn is_day(month: i32, day: i32) -> bool {
    (1..=12).contains(&month)
        && (1..=[31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month as usize - 1]).contains(&day)
}
