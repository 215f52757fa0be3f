//! The lines of a text, split into fields.

use crate::dates::stamp::{Part, Stamp};
use crate::table::number;
use crate::{Result, refuse};

/// Calls `visit` with each row's fields, and with the index of the line on which the row starts.
pub(super) fn for_each_row(
    text: &str,
    delimiter: u8,
    mut visit: impl FnMut(usize, &[&str]) -> Result<()>,
) -> Result<()> {
    if delimiter == b' ' {
        let mut parts = Vec::new();
        return text
            .lines()
            .enumerate()
            .try_for_each(|(row, line)| visit(row, &printed_fields(line, &mut parts)));
    }
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    while reader.read_record(&mut record).unwrap_or(false) {
        let (line, byte) = record
            .position()
            .map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
        let row = line - 1
            + text.as_bytes()[byte..]
                .iter()
                .take_while(|&&byte| byte == b'\n')
                .count();
        if record.as_slice().contains('\n') && record.iter().any(swallows_data) {
            refuse!(
                "line {} opens a quotation that runs on over the rows below it; close or remove \
                 the quotation mark",
                row + 1
            );
        }
        visit(row, &record.iter().collect::<Vec<&str>>())?;
    }
    Ok(())
}

/// Whether a quoted field has run on over rows of data, because its closing quotation mark is
/// missing.
fn swallows_data(field: &str) -> bool {
    let is_data = |line: &str| {
        line.split_once([',', ';', '\t'])
            .is_some_and(|(start, rest)| Stamp::parse(start).is_some() && number::is_number(rest))
    };
    field.lines().skip(1).any(is_data)
}

/// Under a header of quarters or months, as R prints a series, each value goes with the name that
/// ends nearest to it. `parts` keeps where those names end, and their numbers.
fn printed_fields<'a>(line: &'a str, parts: &mut Vec<(usize, usize)>) -> Vec<&'a str> {
    let words: Vec<&str> = line.split_whitespace().take(14).collect();
    let end = |word: &str| word.as_ptr() as usize - line.as_ptr() as usize + word.len();
    let named: Option<Vec<Part>> = words
        .iter()
        .map(|word| Part::parse(word).filter(|_| !number::is_number(word)))
        .collect();
    let mut fields = vec![""; 13];
    if let Some(named) =
        named.filter(|named| named.len() >= 4 || (!named.is_empty() && !parts.is_empty()))
    {
        *parts = words
            .iter()
            .zip(named)
            .map(|(word, part)| (end(word), part.number() as usize))
            .collect();
        for (word, (_, number)) in words.iter().zip(&*parts) {
            fields[*number] = word;
        }
        return fields;
    }
    let Some((year, values)) = words
        .split_first()
        .filter(|(_, values)| !parts.is_empty() && values.len() <= parts.len())
    else {
        return aligned_fields(line);
    };
    fields[0] = year;
    for (index, value) in values.iter().enumerate() {
        let nearest = parts
            .iter()
            .min_by_key(|(at, _)| at.abs_diff(end(value)))
            .unwrap_or(&parts[index]);
        let number = if values.len() == parts.len() {
            parts[index].1
        } else {
            nearest.1
        };
        if !fields[number].is_empty() {
            return aligned_fields(line);
        }
        fields[number] = value;
    }
    fields
}

/// Splits a line into words, except that a quotation or a date such as "1990 Q1" stays whole.
fn aligned_fields(line: &str) -> Vec<&str> {
    let line = line.trim();
    let second_word_ends = line.match_indices(' ').nth(1).map(|(at, _)| at);
    let date = second_word_ends.filter(|&at| {
        line[..at].contains(char::is_alphabetic) && Stamp::parse(&line[..at]).is_some()
    });
    let (date, mut rest) = line.split_at(date.unwrap_or(0));
    let mut fields = Vec::from_iter(Some(date).filter(|date| !date.is_empty()));
    loop {
        rest = rest.trim_start();
        if rest.is_empty() {
            return fields;
        }
        let quoted = rest.strip_prefix('"').and_then(|text| text.split_once('"'));
        let (field, after) = quoted
            .or_else(|| rest.split_once(char::is_whitespace))
            .unwrap_or((rest, ""));
        fields.push(field.trim_matches('"'));
        rest = after;
    }
}
