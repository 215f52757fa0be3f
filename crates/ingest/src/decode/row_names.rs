//! R's `write.table`, which starts each row with a name but gives those names no heading.

use super::fields::for_each_row;
use crate::dates::stamp::Stamp;
use crate::dates::words::has_any;
use crate::table::number;
use std::collections::BTreeSet;

const DATE_WORDS: &str = "date period time quarter year month";

/// One line of the file.
struct Line {
    row: usize,
    fields: Vec<String>,
}

/// The row of the header in `sample`, if it lacks a name for the first field of the rows below it.
pub(super) fn short_header(sample: &str, delimiter: u8) -> Option<usize> {
    let mut lines = Vec::new();
    // A sample may end inside a quotation; the lines before that still count.
    let _ = for_each_row(sample, delimiter, |row, fields| {
        if !fields.is_empty() {
            let fields = fields.iter().map(|&field| field.to_owned()).collect();
            lines.push(Line { row, fields });
        }
        Ok(())
    });
    // Comments may stand above the table and below it, but the middle line is data.
    let width = lines.get(lines.len() / 2)?.fields.len();
    let is_data = |line: &Line| {
        line.fields.len() == width && line.fields.iter().any(|field| number::is_number(field))
    };
    let first = lines.iter().position(is_data)?;
    let header = lines[..first]
        .last()
        .filter(|line| line.fields.len() + 1 == width)?;
    let rows: Vec<&Line> = lines.iter().filter(|line| is_data(line)).collect();
    let is_quoted = sample.lines().nth(rows[0].row)?.starts_with('"');
    let may_be_split_numbers = delimiter == b',' && !is_quoted;
    start_with_names(&header.fields, &rows, is_quoted, may_be_split_numbers).then_some(header.row)
}

/// Whether the field too many in `rows` is their first. It can also be their last, through a flag
/// or a comma inside a number, so the dates must agree.
fn start_with_names(
    header: &[String],
    rows: &[&Line],
    is_quoted: bool,
    may_be_split_numbers: bool,
) -> bool {
    let column = |index: usize| rows.iter().map(move |row| row.fields[index].as_str());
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
    match (dates_fit(0), dates_fit(1)) {
        (false, true) => true,
        (true, true) => is_quoted,
        (true, false) => false,
        (false, false) => {
            let ends_with_flags = are_dates(0) && !last().any(number::is_number);
            !may_be_split_numbers && !ends_with_flags
        }
    }
}
