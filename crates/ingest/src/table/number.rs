//! Numbers as publishers write them.

use crate::dates::words::without_footnote;

const MISSING: [&str; 22] = [
    ".", "..", "...", "…", ":", "-", "--", "---", "–", "—", "na", "n/a", "n.a.", "n.d.", "#n/a",
    "nan", "null", "(na)", "<na>", "[x]", "[z]", "[c]",
];
/// The status flags of Eurostat and others. They exclude m and k, which may be units.
const FLAGS: &str = "bcdefnprsuzPRE";
const GROUPING: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

pub(crate) fn is_number(text: &str) -> bool {
    either(text).is_some()
}

/// Parses a number with a decimal point if that works, and otherwise with a decimal comma.
pub(super) fn either(text: &str) -> Option<f64> {
    parse(text, false).or_else(|| parse(text, true))
}

/// Whether `text` is one of the marks that publishers use for a missing number.
pub(super) fn marks_missing(text: &str) -> bool {
    if text.starts_with(|c: char| c.is_ascii_digit()) {
        return false;
    }
    // Eurostat puts flags after its colon.
    let is_flagged_colon = || {
        text.strip_prefix(':')
            .is_some_and(|flag| flag.starts_with(' ') || is_flag(flag))
    };
    MISSING.iter().any(|mark| text.eq_ignore_ascii_case(mark)) || is_flagged_colon()
}

/// Parses a number that may have a currency sign, a status flag and separators between its
/// thousands.
pub(super) fn parse(text: &str, decimal_comma: bool) -> Option<f64> {
    if !decimal_comma && let Ok(plain) = text.parse::<f64>() {
        return plain.is_finite().then_some(plain);
    }
    let (mark, thousands) = if decimal_comma {
        (',', '.')
    } else {
        ('.', ',')
    };
    let text = without_flag(text.trim())
        .trim_start_matches(['$', '€', '£', '¥'])
        .trim_end_matches(['%', '€'])
        .trim();
    let (sign, text) = text
        .strip_prefix(['-', '−'])
        .map_or(("", text.strip_prefix('+').unwrap_or(text)), |rest| {
            ("-", rest)
        });
    if !text.starts_with(|c: char| c.is_ascii_digit() || c == mark) {
        return None;
    }
    let (whole, fraction) = text.split_at(text.find([mark, 'e', 'E']).unwrap_or(text.len()));
    let groups: Vec<&str> = whole
        .split(|c: char| c == thousands || GROUPING.contains(&c))
        .collect();
    // In India, only the last group has three digits: 12,34,567.
    let is_in = |size: usize| {
        groups[0].len() <= size
            && groups[1..]
                .iter()
                .rev()
                .skip(1)
                .all(|group| group.len() == size)
    };
    let is_grouped = groups[0].starts_with(|c: char| c != '0')
        && groups[groups.len() - 1].len() == 3
        && (is_in(3) || is_in(2));
    if (groups.len() > 1 && !is_grouped) || fraction.contains(thousands) {
        return None;
    }
    format!(
        "{sign}{}{}",
        groups.concat(),
        fraction.replacen(mark, ".", 1)
    )
    .parse()
    .ok()
    .filter(|number: &f64| number.is_finite())
}

fn is_flag(flag: &str) -> bool {
    (1..=3).contains(&flag.len()) && flag != "bn" && flag.chars().all(|c| FLAGS.contains(c))
}

/// Drops a status flag or a footnote's mark, as in "123.4 p", "123.4(r)", "123.4 [p]" or "123.4*".
fn without_flag(text: &str) -> &str {
    let text = if text.ends_with([')', '/']) {
        text
    } else {
        without_footnote(text)
    };
    let bracketed = text
        .strip_suffix(')')
        .and_then(|rest| rest.rsplit_once('('));
    bracketed
        .or_else(|| text.rsplit_once(' '))
        .filter(|(_, flag)| is_flag(flag))
        .map_or(text, |(number, _)| number.trim_end())
}
