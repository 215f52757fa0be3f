//! R's `write.table`, which starts each row with a name but gives those names no heading.

use super::fields::for_each_row;
use crate::dates::stamp::Stamp;
use crate::dates::words::has_any;
use crate::table::number;
use std::collections::BTreeSet;

const DATE_WORDS: &str = "date period time quarter year month";

/// Whether the header of `sample` lacks a name for the first field of every row.
///
/// A row can also be one field too long at its end, through a flag or a comma inside a number. So
/// the header moves only if the dates agree.
pub(super) fn are_unheaded(sample: &str, delimiter: u8) -> bool {
    let mut lines: Vec<Vec<String>> = Vec::new();
    // A sample may end inside a quotation; the lines before that still count.
    let _ = for_each_row(sample, delimiter, |row, fields| {
        if !fields.is_empty() && (row == 0 || !lines.is_empty()) {
            lines.push(fields.iter().map(|&field| field.to_owned()).collect());
        }
        Ok(())
    });
    let Some((header, rows)) = lines.split_first() else {
        return false;
    };
    if rows.iter().any(|row| row.len() != header.len() + 1) {
        return false;
    }
    let column = |index: usize| rows.iter().map(move |row| row[index].as_str());
    let are_names = column(0).collect::<BTreeSet<_>>().len() == rows.len();
    let last = || column(header.len());
    if !are_names || last().all(str::is_empty) {
        return false;
    }
    let are_dates = |index: usize| column(index).all(|field| Stamp::parse(field).is_some());
    let dates_fit = |shift: usize| {
        let mut names = header.iter().enumerate();
        names.any(|(index, name)| has_any(name, DATE_WORDS) && are_dates(index + shift))
    };
    let is_quoted = sample
        .lines()
        .nth(1)
        .is_some_and(|line| line.starts_with('"'));
    match (dates_fit(0), dates_fit(1)) {
        (false, true) => true,
        (true, true) => is_quoted,
        (true, false) => false,
        (false, false) => {
            let ends_with_flags = are_dates(0) && !last().any(number::is_number);
            (is_quoted || delimiter != b',') && !ends_with_flags
        }
    }
}
