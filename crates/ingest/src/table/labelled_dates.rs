//! Headings that are made of a label and a period, such as "Constant prices 2000K1" or "gdp1990".

use super::date_parses::ROWS_TRIED;
use super::timeline::SEVERAL;
use super::{Cell, Cells, Table};
use crate::dates::stamp::Stamp;
use std::collections::BTreeSet;

/// The limit in bytes on the part of a heading that is tried as a period.
const LONGEST_PERIOD: usize = 24;
const SEPARATORS: [char; 6] = [' ', '_', ',', ':', '.', '-'];

/// A heading, taken apart.
struct LabelledDate {
    row: usize,
    label: String,
    date: String,
}

/// Finds the first column of labelled dates, leaves only the dates in it, and puts the labels in a
/// column after all the others. Returns whether there is such a column.
pub(super) fn separate(table: &mut Table) -> bool {
    let found = table
        .columns
        .iter()
        .find_map(|(&column, cells)| Some((column, labelled_dates(cells)?)));
    let Some((column, headings)) = found else {
        return false;
    };
    let labels = table.columns.keys().next_back().map_or(0, |last| last + 1);
    for LabelledDate { row, label, date } in headings {
        for (column, text) in [(column, date), (labels, label)] {
            let cells = table.columns.entry(column).or_default();
            cells.insert(row, Cell::Text(text));
        }
    }
    true
}

/// The column's labelled dates, if there are several and each label has several.
fn labelled_dates(cells: &Cells) -> Option<Vec<LabelledDate>> {
    if cells.len() < SEVERAL {
        return None;
    }
    [date_last, date_first].into_iter().find_map(|split| {
        let heading = |(&row, cell): (&usize, &Cell)| {
            let text = Some(cell).filter(|cell| cell.is_word())?.text();
            let (label, date) = split(&text)?;
            let label = label.trim_matches(SEPARATORS);
            label.contains(char::is_alphabetic).then(|| LabelledDate {
                row,
                label: label.to_owned(),
                date: date.trim_matches(SEPARATORS).to_owned(),
            })
        };
        cells.iter().take(ROWS_TRIED).find_map(heading)?;
        let headings: Vec<LabelledDate> = cells.iter().filter_map(heading).collect();
        let labels: BTreeSet<&str> = headings.iter().map(|one| one.label.as_str()).collect();
        (headings.len() >= SEVERAL * labels.len()).then_some(headings)
    })
}

/// Splits `text` into a label and the longest period that follows it.
fn date_last(text: &str) -> Option<(&str, &str)> {
    word_starts(text)
        .filter(|at| text.len() - at <= LONGEST_PERIOD)
        .map(|at| text.split_at(at))
        .find(|(_, date)| is_period(date))
}

/// Splits `text` into a label and the longest period that precedes it.
fn date_first(text: &str) -> Option<(&str, &str)> {
    word_starts(text)
        .take_while(|&at| at <= LONGEST_PERIOD)
        .map(|at| text.split_at(at))
        .filter(|(date, _)| is_period(date))
        .last()
        .map(|(date, label)| (label, date))
}

/// Whether `text` is a date with its century. Two digits in a label are more likely a code.
fn is_period(text: &str) -> bool {
    Stamp::parse(text.trim_matches(SEPARATORS)).is_some_and(|stamp| stamp.year() >= 100)
}

/// The positions after a separator, and those at which digits follow letters.
fn word_starts(text: &str) -> impl Iterator<Item = usize> {
    text.chars()
        .zip(text.char_indices().skip(1))
        .filter(|&(before, (_, now))| {
            SEPARATORS.contains(&before) || (before.is_alphabetic() && now.is_ascii_digit())
        })
        .map(|(_, (at, _))| at)
}
