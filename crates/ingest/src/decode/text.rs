//! Delimited and aligned text.

use super::fields::for_each_row;
use super::row_names;
use crate::dates::stamp::{Part, Stamp};
use crate::table::{MAX_CELLS, Sheets, TableInfo, number};
use crate::{Result, refuse};
use std::borrow::Cow;

/// The delimiters in order of preference. A comma may also be a decimal mark, and a space may be
/// part of a date.
const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];
const LINES_SAMPLED: usize = 2_000;

pub(super) fn read(text: &str, mut about: TableInfo, sheets: &mut Sheets) -> Result<()> {
    let mut text = Cow::Borrowed(text);
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    let delimiter = delimiter_of(sample_of(&text));
    // One line's fields are held at once, empty ones too.
    if text.split('\n').any(|line| {
        line.len() > MAX_CELLS && line.matches(char::from(delimiter)).count() > MAX_CELLS
    }) {
        refuse!("the file has more than {MAX_CELLS} cells; save only the series you need");
    }
    let short_header = row_names::short_header(sample_of(&text), delimiter);
    if short_header.is_some() {
        let note = "The header has no name for the first field, which is read as R's row names.";
        about.notes.push(note.to_owned());
    }
    sheets.begin(TableInfo {
        delimiter: Some(delimiter),
        ..about
    });
    for_each_row(&text, delimiter, |row, fields| {
        let first_column = usize::from(short_header == Some(row));
        (first_column..)
            .zip(fields)
            .try_for_each(|(column, field)| sheets.put_text(row, column, field))
    })
}

/// The first lines of `text`, which are enough to show its layout.
fn sample_of(text: &str) -> &str {
    let end = text
        .match_indices('\n')
        .nth(LINES_SAMPLED)
        .map_or(text.len(), |(at, _)| at);
    let sample = &text[..text.floor_char_boundary(end.min(1 << 20))];
    match sample.rfind('\n') {
        Some(last_break) if sample.len() < end => &sample[..last_break],
        _ => sample,
    }
}

/// The first delimiter that gives nearly as many lines of dates and numbers as any does.
fn delimiter_of(sample: &str) -> u8 {
    let scores = DELIMITERS.map(|delimiter| {
        let mut lines = 0;
        let readable = |field: &&&str| {
            number::is_number(field)
                || Stamp::parse(field).is_some()
                || Stamp::fiscal_year(field).is_some()
                || Part::parse(field).is_some()
        };
        // A sample may end inside a quotation; the lines before that still count.
        let _ = for_each_row(sample, delimiter, |_, fields| {
            lines += usize::from(fields.iter().filter(readable).nth(1).is_some());
            Ok(())
        });
        lines
    });
    let best = scores.into_iter().max().unwrap_or(0);
    DELIMITERS
        .into_iter()
        .zip(scores)
        .find(|&(_, score)| best > 0 && 2 * score > best)
        .map_or(b',', |(delimiter, _)| delimiter)
}
