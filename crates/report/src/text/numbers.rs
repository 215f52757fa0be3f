//! Numbers and lists as a reader wants them.

use solowell_numerics::stats::{Interval, significant};
use std::fmt;

/// Stands for a value that does not exist.
pub(crate) const ABSENT: &str = "–";

/// A number with the way in which it is printed. Printing comes last, so a table keeps its value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Number {
    /// The value in full precision, or `None` if it does not exist. A percentage is a share of 1.
    pub value: Option<f64>,
    format: Format,
}

#[derive(Clone, Copy, Debug)]
enum Format {
    Decimals(usize),
    Digits(usize),
    Rounded(usize),
    Short,
    Percent,
    Probability,
    PValue,
    /// A way of printing that one topic needs.
    Other(fn(f64) -> String),
}

impl Number {
    fn new(value: impl Into<Option<f64>>, format: Format) -> Self {
        Self {
            value: value.into(),
            format,
        }
    }

    /// A number that `print` turns into text.
    pub fn printed_by(value: impl Into<Option<f64>>, print: fn(f64) -> String) -> Self {
        Self::new(value, Format::Other(print))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(value) = self.value else {
            return formatter.write_str(ABSENT);
        };
        formatter.write_str(&match self.format {
            Format::Decimals(decimals) => with_decimals(value, decimals),
            Format::Digits(count) => with_digits(value, count),
            Format::Rounded(count) => with_digits(significant(value, count), count),
            Format::Short => without_trailing_zeros(with_digits(value, 4)),
            Format::Probability if value > 0.0 && value < 0.001 => "<0.1%".to_owned(),
            Format::Probability if value > 0.999 => ">99.9%".to_owned(),
            Format::Probability if value > 0.99 => ">99%".to_owned(),
            Format::Percent | Format::Probability => {
                let decimals = usize::from(value.abs() < 0.0995);
                with_decimals(100.0 * value, decimals).replace(".0", "") + "%"
            }
            Format::PValue if value < 0.001 => "< 0.001".to_owned(),
            Format::PValue => with_decimals(value, if value < 0.1 { 3 } else { 2 }),
            Format::Other(print) => print(value),
        })
    }
}

/// A number with this many `decimals`.
pub(crate) fn fixed(value: impl Into<Option<f64>>, decimals: usize) -> Number {
    Number::new(value, Format::Decimals(decimals))
}

/// A number with at least `count` significant digits.
pub(crate) fn digits(value: impl Into<Option<f64>>, count: usize) -> Number {
    Number::new(value, Format::Digits(count))
}

/// An estimate with `count` significant digits, and with zeros for any further whole digits, which
/// would be noise.
pub(crate) fn rounded(value: impl Into<Option<f64>>, count: usize) -> Number {
    Number::new(value, Format::Rounded(count))
}

/// A value that someone chose, with up to four significant digits and no trailing zeros.
pub(crate) fn short(value: f64) -> Number {
    Number::new(value, Format::Short)
}

/// A share, which is printed as a percentage.
pub(crate) fn percent(share: impl Into<Option<f64>>) -> Number {
    Number::new(share, Format::Percent)
}

/// A probability, which is printed as a percentage that never rounds to certainty.
pub(crate) fn chance(probability: impl Into<Option<f64>>) -> Number {
    Number::new(probability, Format::Probability)
}

/// A probability for a sentence, with "over" or "under" in place of a sign.
pub(crate) fn chance_in_words(probability: f64) -> String {
    chance(probability)
        .to_string()
        .replace('>', "over ")
        .replace('<', "under ")
}

pub(crate) fn p_value(p: impl Into<Option<f64>>) -> Number {
    Number::new(p, Format::PValue)
}

/// The ends of an interval, which are printed as "1 to 2".
#[derive(Clone, Copy, Debug)]
pub(crate) struct NumberRange {
    pub low: Number,
    pub high: Number,
}

impl NumberRange {
    /// The ends of `interval`, each as `number` would have it.
    pub fn of(interval: Option<Interval>, number: impl Fn(Option<f64>) -> Number) -> Self {
        Self {
            low: number(interval.map(|interval| interval.low)),
            high: number(interval.map(|interval| interval.high)),
        }
    }
}

impl fmt::Display for NumberRange {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.low.value.or(self.high.value) {
            Some(_) => write!(formatter, "{} to {}", self.low, self.high),
            None => formatter.write_str(ABSENT),
        }
    }
}

/// An interval whose ends have this many `decimals`.
pub(crate) fn range(interval: Option<Interval>, decimals: usize) -> NumberRange {
    NumberRange::of(interval, |end| fixed(end, decimals))
}

fn with_decimals(value: f64, decimals: usize) -> String {
    if !value.is_finite() {
        return ABSENT.to_owned();
    }
    if value.abs() >= 1e9 {
        return format!("{value:.2e}");
    }
    let text = format!("{value:.decimals$}");
    // A negative value that rounds to zero loses its sign.
    if text.parse() == Ok(0.0) {
        text.replace('-', "")
    } else {
        text
    }
}

fn with_digits(value: f64, count: usize) -> String {
    if !value.is_normal() {
        return with_decimals(value, 0);
    }
    if value.abs() < 1e-5 {
        return format!("{value:.*e}", count - 1);
    }
    let decimals = count as f64 - 1.0 - libm::log10(value.abs()).floor();
    with_decimals(value, decimals.max(0.0) as usize)
}

fn without_trailing_zeros(text: String) -> String {
    let (number, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    if number.contains('.') {
        number
            .trim_end_matches('0')
            .trim_end_matches('.')
            .to_owned()
            + exponent
    } else {
        text
    }
}

/// Formats a count for prose, with commas between thousands.
pub(crate) fn count(number: usize) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", count(number / 1000), number % 1000)
    }
}

/// Joins items in the form "a, b and c".
pub(crate) fn listing(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() {
        last
    } else {
        format!("{} and {last}", items.join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_a_person_would_write_them() {
        assert_eq!(
            [
                digits(0.000829, 2),
                digits(1234.5, 3),
                digits(2e-9, 2),
                digits(f64::NAN, 3)
            ]
            .map(|number| number.to_string()),
            ["0.00083", "1234", "2.0e-9", ABSENT]
        );
        assert_eq!(
            [fixed(-0.001, 2), short(20.66), short(100.0), percent(0.034)]
                .map(|number| number.to_string()),
            ["0.00", "20.66", "100", "3.4%"]
        );
        assert_eq!(count(1_050_000), "1,050,000");
        assert_eq!(
            [rounded(894.0, 1), rounded(259.5, 2), rounded(0.996, 2)]
                .map(|number| number.to_string()),
            ["900", "260", "1.0"]
        );
        assert_eq!(listing(["a", "b", "c"]), "a, b and c");
    }
}
