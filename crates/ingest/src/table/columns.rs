//! A block's columns of numbers, and their names.

use super::blocks::Block;
use super::{Cell, Cells};
use crate::dates::stamp::Stamp;
use crate::dates::words::{has_any, is_among};
use crate::{Result, excerpt, refuse};
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

/// Words that mark the row of names, when they stand above the periods.
pub(super) const HEADER_WORDS: [&str; 8] = [
    "date",
    "period",
    "time",
    "quarter",
    "year",
    "month",
    "cdid",
    "series id",
];
/// Words that mark a row of remarks.
const NOTE_WORDS: &str =
    "note notes comment comments remarks footnote footnotes source sources definition";
/// Words that mark a row of units, when they stand above the periods.
const UNIT_LABELS: &str = "unit units scale multiplier magnitude currency measure frequency \
                           einheit dimension unité unidad unidade unità eenheid";
/// A heading that has only these words gives a unit.
const UNIT_WORDS: &str = "in of at us usd eur gbp jpy dollars dollar euro euros yen pounds \
                          national currency thousand thousands million millions billion billions \
                          trillions mn bn mio mrd mill chained constant current prices index \
                          percent saar sa seasonally adjusted annual rate rates quarterly monthly";
const HEADER_ROWS: usize = 30;

/// A column that mostly holds numbers in a block's dated rows.
pub(super) struct NumericColumn<'a> {
    pub index: usize,
    pub name: Option<String>,
    /// The cells above the column's numbers, from the top.
    pub headings: Vec<Heading<'a>>,
}

pub(super) struct Heading<'a> {
    pub text: Cow<'a, str>,
    /// Whether the heading is words that describe the series, and not a remark, a date or a
    /// number.
    pub describes: bool,
    /// Whether the heading says how the series is measured, and not what it is.
    pub is_unit: bool,
}

/// Finds and names the columns of numbers, other than the `key_columns` that label a long table.
pub(super) fn columns<'a>(block: &'a Block, key_columns: &[usize]) -> Vec<NumericColumn<'a>> {
    let numeric = block.other_columns().filter(|(index, _)| {
        !key_columns.contains(index) && !block.copies_of_dates.contains(index)
    });
    let (columns, firsts): (Vec<(usize, &Cells)>, Vec<usize>) = numeric
        .filter_map(|column| Some((column, first_number(block, column.1)?)))
        .unzip();
    let has_numbers = |row: &usize| {
        columns
            .iter()
            .any(|(_, cells)| cells.get(row).is_some_and(Cell::is_number))
    };
    let first_dated = firsts.into_iter().min().unwrap_or(0);
    let others = block
        .timeline
        .others
        .iter()
        .map(|date| date.row)
        .filter(|&row| row < first_dated);
    let top = others
        .filter(|_| block.timeline.others.len() > 1)
        .filter(has_numbers)
        .min()
        .unwrap_or(first_dated);
    let above = |cells: &'a Cells| {
        cells
            .range(..top)
            .rev()
            .filter(|(_, cell)| !cell.is_missing())
            .take(HEADER_ROWS)
    };
    let label = |row: usize| {
        block
            .table
            .cell(row, block.timeline.columns[0])
            .map(|cell| cell.text().to_lowercase())
            .unwrap_or_default()
    };
    // In a table that was turned, each row of headings has its own name in the line of dates.
    let describes = |row: usize, cell: &Cell| {
        !cell.is_number()
            && Stamp::parse(&cell.text()).is_none()
            && !has_any(&label(row), NOTE_WORDS)
    };

    let is_unit = |row: usize, text: &str| has_any(&label(row), UNIT_LABELS) || names_a_unit(text);

    // The names are in the row that tells most columns apart, and if possible not in one of units.
    let mut words = BTreeMap::<usize, BTreeSet<Cow<str>>>::new();
    for (&row, cell) in columns
        .iter()
        .flat_map(|(_, cells)| above(cells))
        .filter(|(row, cell)| describes(**row, cell))
    {
        words.entry(row).or_default().insert(cell.text());
    }
    let header = words.iter().max_by_key(|(row, names)| {
        (
            names.len().min(columns.len() * 3 / 4 + 1),
            !names.iter().all(|name| is_unit(**row, name)),
            HEADER_WORDS.iter().any(|word| label(**row).contains(word)),
        )
    });
    let numbers = |&(index, cells): &(usize, &'a Cells)| {
        // In aligned text, the prose above the names has fallen into single words.
        let is_prose = |row: usize| {
            block.table.about.delimiter == Some(b' ') && header.is_some_and(|(own, _)| *own != row)
        };
        let heading = |(&row, cell): (&usize, &'a Cell)| Heading {
            text: cell.text(),
            describes: describes(row, cell) && !is_prose(row),
            is_unit: is_unit(row, &cell.text()),
        };
        let mut headings: Vec<Heading> = above(cells).map(heading).collect();
        headings.reverse();
        NumericColumn {
            index,
            name: header
                .and_then(|(row, _)| cells.get(row))
                .map(|cell| excerpt(&cell.text(), 200)),
            headings,
        }
    };
    columns.iter().map(numbers).collect()
}

/// Whether `text` is only a unit, such as "Billions of dollars" or "2015=100".
fn names_a_unit(text: &str) -> bool {
    text.to_lowercase()
        .split(|c: char| !c.is_alphabetic())
        .all(|word| word.is_empty() || is_among(word, UNIT_WORDS))
}

/// The first dated row with a number, if the column's dated cells have more numbers than words.
fn first_number(block: &Block, cells: &Cells) -> Option<usize> {
    let mut numbers = 0;
    let mut words = 0;
    let mut first = None;
    let is_number_unless_missing = |cell: &Cell| (!cell.is_missing()).then(|| cell.is_number());
    for (row, is_number) in cells.map_shared(is_number_unless_missing) {
        let Some(is_number) = is_number.filter(|_| block.is_dated(row)) else {
            continue;
        };
        if is_number {
            numbers += 1;
            first = first.or(Some(row));
        } else {
            words += 1;
        }
    }
    first.filter(|_| numbers > words)
}

/// Refuses a row with more fields than the header has names. An unquoted 1,234.5 falls into two
/// fields, of which the first would pass for the value.
pub(super) fn require_whole_numbers(block: &Block, all: &[NumericColumn]) -> Result<()> {
    let about = &block.table.about;
    let named = all
        .iter()
        .filter(|numbers| numbers.name.is_some())
        .map(|numbers| numbers.index)
        .max();
    let Some(named) = named.filter(|_| about.delimiter == Some(b',') && !about.transposed) else {
        return Ok(());
    };
    let unheaded = block
        .other_columns()
        .filter(|(index, cells)| *index > named && cells.range(..block.rows[0].0).next().is_none());
    for (_, cells) in unheaded {
        if let Some((&row, _)) = cells
            .iter()
            .find(|(row, cell)| block.is_dated(**row) && cell.is_number())
        {
            let period = block.rows[block.rows.partition_point(|dated| dated.0 < row)].1;
            refuse!(
                "the row for {period} has more fields than the header has names; if its numbers \
                 hold commas, put them in quotation marks, or else name every column"
            );
        }
    }
    Ok(())
}
