//! Numbers and lists as a reader wants them.

use solowell_numerics::stats::{Interval, significant};

/// Stands for a value that does not exist.
pub(crate) const ABSENT: &str = "–";

pub(crate) fn fixed(value: impl Into<Option<f64>>, decimals: usize) -> String {
    match value.into().filter(|value| value.is_finite()) {
        None => ABSENT.to_owned(),
        Some(value) if value.abs() >= 1e9 => format!("{value:.2e}"),
        // A negative value that rounds to zero loses its sign.
        Some(value) if format!("{value:.decimals$}").parse() == Ok(0.0) => {
            format!("{:.decimals$}", 0.0)
        }
        Some(value) => format!("{value:.decimals$}"),
    }
}

/// Formats `value` with at least `count` significant digits.
pub(crate) fn digits(value: impl Into<Option<f64>>, count: usize) -> String {
    let value = value.into();
    match value.filter(|value| value.is_normal()) {
        Some(value) if value.abs() < 1e-5 => format!("{value:.*e}", count - 1),
        Some(value) => fixed(
            value,
            (count as f64 - 1.0 - libm::log10(value.abs()).floor()).max(0.0) as usize,
        ),
        None => fixed(value, 0),
    }
}

/// Formats an estimate with `count` significant digits, and with zeros for any further whole
/// digits, which would be noise.
pub(crate) fn rounded(value: impl Into<Option<f64>>, count: usize) -> String {
    digits(value.into().map(|value| significant(value, count)), count)
}

/// Formats a value that someone chose, with up to four significant digits and no trailing zeros.
pub(crate) fn short(value: f64) -> String {
    let text = digits(value, 4);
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

pub(crate) fn percent(share: impl Into<Option<f64>>) -> String {
    let number =
        |share: f64| fixed(100.0 * share, usize::from(share.abs() < 0.0995)).replace(".0", "");
    share
        .into()
        .map_or(ABSENT.to_owned(), |share| number(share) + "%")
}

/// Formats a probability as a percentage that never rounds to certainty.
pub(crate) fn chance(probability: impl Into<Option<f64>>) -> String {
    match probability.into() {
        Some(probability) if probability > 0.0 && probability < 0.001 => "<0.1%".to_owned(),
        Some(probability) if probability > 0.99 => ">99%".to_owned(),
        probability => percent(probability),
    }
}

pub(crate) fn p_value(p: f64) -> String {
    if p < 0.001 {
        "< 0.001".to_owned()
    } else {
        fixed(p, if p < 0.1 { 3 } else { 2 })
    }
}

pub(crate) fn range(interval: Option<Interval>, decimals: usize) -> String {
    interval.map_or(ABSENT.to_owned(), |interval| {
        format!(
            "{} to {}",
            fixed(interval.low, decimals),
            fixed(interval.high, decimals)
        )
    })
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
pub(crate) fn listing(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut items: Vec<String> = items
        .into_iter()
        .map(|item| item.as_ref().to_owned())
        .collect();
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
            ],
            ["0.00083", "1234", "2.0e-9", ABSENT]
        );
        assert_eq!(
            [
                fixed(-0.001, 2),
                short(20.66),
                short(100.0),
                percent(0.034),
                count(1_050_000)
            ],
            ["0.00", "20.66", "100", "3.4%", "1,050,000"]
        );
        assert_eq!(
            [rounded(894.0, 1), rounded(259.5, 2), rounded(0.996, 2)],
            ["900", "260", "1.0"]
        );
        assert_eq!(listing(["a", "b", "c"]), "a, b and c");
    }
}
