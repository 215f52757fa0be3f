//! One cell read as a date, as far as that is possible without its neighbours.

use crate::{Frequency, Period};
use std::ops::RangeInclusive;

const YEARS: RangeInclusive<i32> = 1000..=2999;
/// English, then where they differ German, French, Spanish and Italian.
const MONTHS: [&[&str]; 12] = [
    &["january", "januar", "janvier", "enero", "gennaio"],
    &["february", "februar", "février", "febrero", "febbraio"],
    &["march", "märz", "mrz", "mars", "marzo"],
    &["april", "avril", "abril", "aprile"],
    &["may", "mai", "mayo", "maggio"],
    &["june", "juni", "juin", "junio", "giugno"],
    &["july", "juli", "juillet", "julio", "luglio"],
    &["august", "août", "agosto"],
    &["september", "septembre", "septiembre", "settembre"],
    &["october", "oktober", "octobre", "octubre", "ottobre"],
    &["november", "novembre", "noviembre"],
    &["december", "dezember", "décembre", "diciembre", "dicembre"],
];
const QUARTER_WORDS: [&str; 8] = ["q", "t", "k", "qtr", "quarter", "quartal", "trim", "trimestre"];

/// The year comes first. A year below 100 still lacks its century.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stamp {
    Year(i32),
    Quarter(i32, i32),
    Month(i32, i32),
    /// 1990:1, a quarter or a month.
    Numbered(i32, i32),
    Day(i32, i32, i32),
    /// 1/4/1990, with day and month in either order.
    Unordered(i32, i32, i32),
}

#[derive(Clone, Copy, PartialEq)]
enum Token {
    /// Its value and its number of digits.
    Digits(i32, usize),
    QuarterMark,
    MonthMark,
    Roman(i32),
    MonthName(i32),
}

use Token::{Digits, MonthMark, MonthName, QuarterMark, Roman};

impl Stamp {
    pub fn parse(text: &str) -> Option<Self> {
        let text = without_time(text.trim());
        if text.starts_with(['-', '+']) {
            return None;
        }
        let decimal = text.contains(['.', ',']) && !text.contains(char::is_alphabetic);
        let stamp = match tokens(text)?[..] {
            [Digits(year, 4)] if !decimal => Self::Year(year),
            [Digits(date, 5)] if !decimal => Self::Quarter(date / 10, date % 10),
            [Digits(date, 6)] if !decimal => Self::Numbered(date / 100, date % 100),
            [Digits(date, 8)] if !decimal => Self::Day(date / 10_000, date / 100 % 100, date % 100),
            [Digits(year, 2 | 4), QuarterMark, Digits(quarter, 1 | 2) | Roman(quarter)]
            | [Digits(year, 4), Digits(quarter, 1), QuarterMark]
            | [QuarterMark, Digits(quarter, 1), Digits(year, 2 | 4)]
            | [Digits(quarter, 1) | Roman(quarter), QuarterMark, Digits(year, 2 | 4)]
            | [Digits(year, 4), Roman(quarter)]
            | [Roman(quarter), Digits(year, 4)] => Self::Quarter(year, quarter),
            [Digits(year, 4), MonthMark, Digits(month, 1 | 2)]
            | [MonthMark, Digits(month, 1 | 2), Digits(year, 4)]
            | [MonthName(month), Digits(year, 2 | 4)]
            | [Digits(year, 2 | 4), MonthName(month)] => Self::Month(year, month),
            [Digits(year, 4), Digits(month, 2)] if text.contains('-') => Self::Month(year, month),
            [Digits(year, 4), Digits(part, 1 | 2)] | [Digits(part, 1 | 2), Digits(year, 4)] if !text.contains(',') => {
                Self::Numbered(year, part)
            }
            [Digits(year, 4), Digits(month, 1 | 2) | MonthName(month), Digits(day, 1 | 2)]
            | [Digits(day, 1 | 2), MonthName(month), Digits(year, 2 | 4)]
            | [MonthName(month), Digits(day, 1 | 2), Digits(year, 2 | 4)] => Self::Day(year, month, day),
            [Digits(first, 1 | 2), Digits(second, 1 | 2), Digits(year, 2 | 4)] => Self::Unordered(year, first, second),
            _ => return None,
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

    /// A year with its quarter or month from a cell of its own, such as Q1, III, Jan or 7.
    pub fn joined(year: i32, part: &str) -> Option<Self> {
        if part.parse().is_ok_and(|number: f64| number > 12.0) {
            return None;
        }
        let ordinal = ["st", "nd", "rd", "th"]
            .iter()
            .fold(part.to_owned(), |part, suffix| part.replace(&format!("{suffix} "), " "));
        Self::parse(&format!("{year} {ordinal}")).filter(|stamp| {
            matches!(stamp, Self::Quarter(..) | Self::Month(..) | Self::Numbered(..)) && stamp.year() == year
        })
    }

    /// 1990.25 is the second quarter, and 1990.083 February.
    pub fn fractional(year: f64) -> Option<Self> {
        let months = (year * 12.0).round();
        let is_on_a_month = (year * 12.0 - months).abs() < 0.05 && YEARS.contains(&(year as i32));
        is_on_a_month.then(|| Self::Month(months as i32 / 12, months as i32 % 12 + 1))
    }

    /// A spreadsheet's count of days since 1900, if it falls on the first or last day of a month.
    pub fn serial(number: f64) -> Option<Self> {
        let day = Some(number - 25_569.0).filter(|_| (366.0..80_000.0).contains(&number))?;
        let nearest = 12 * 1970 + (day / 30.436_875).round() as i32;
        let start = f64::from(Period::containing(nearest, Frequency::Monthly).first_day());
        let month = if day == start { nearest } else { Some(nearest - 1).filter(|_| day == start - 1.0)? };
        Some(Self::Month(month / 12, month % 12 + 1))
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

pub(super) fn is_day(month: i32, day: i32) -> bool {
    (1..=12).contains(&month)
        && (1..=[31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month as usize - 1]).contains(&day)
}

fn without_time(text: &str) -> &str {
    let time_starts = text.find(':').and_then(|colon| text[..colon].rfind([' ', 'T'])).filter(|&at| at >= 6);
    time_starts.map_or(text, |at| &text[..at])
}

fn tokens(text: &str) -> Option<Vec<Token>> {
    let mut tokens = Vec::new();
    let mut rest = Some(text).filter(|text| text.len() <= 40)?;
    while let Some(first) = rest.chars().next() {
        let run = |belongs: fn(char) -> bool| rest.split_at(rest.find(|c: char| !belongs(c)).unwrap_or(rest.len()));
        let (word, after) = match first {
            '0'..='9' => run(|c| c.is_ascii_digit()),
            '-' | '/' | '.' | ':' | ',' | ' ' | '_' | '\'' | '\u{a0}' | '–' | '*' | '(' | ')' => {
                ("", &rest[first.len_utf8()..])
            }
            _ if first.is_alphabetic() => run(char::is_alphabetic),
            _ => return None,
        };
        rest = after;
        match word.to_lowercase().as_str() {
            // Provisional, revised or estimated.
            "" | "p" | "r" | "e" => {}
            word => tokens.push(token(word)?),
        }
    }
    Some(tokens)
}

fn token(word: &str) -> Option<Token> {
    let place = |found: Option<usize>| found.map(|at| at as i32 + 1);
    let roman = place(["i", "ii", "iii", "iv"].iter().position(|numeral| *numeral == word));
    let month =
        || place(MONTHS.iter().position(|names| word.len() >= 3 && names.iter().any(|name| name.starts_with(word))));
    match word {
        "m" => Some(MonthMark),
        _ if QUARTER_WORDS.contains(&word) => Some(QuarterMark),
        _ => word
            .parse()
            .ok()
            .map(|value| Digits(value, word.len()))
            .or(roman.map(Roman))
            .or_else(|| month().map(MonthName)),
    }
}
