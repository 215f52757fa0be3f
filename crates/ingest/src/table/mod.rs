//! Finding the dated series among cells.
//!
//! A sheet is cut into `blocks`, each with one `timeline`. A block's rows fall into `groups`, and its
//! numbers into `columns`. The `catalogue` knows every series by the names that select it.

mod blocks;
mod calendar;
mod catalogue;
mod choice;
mod clock;
mod columns;
mod cuts;
mod groups;
mod melt;
mod members;
pub(crate) mod number;
mod offers;
mod readings;
pub(crate) mod stamp;
mod timeline;
mod undated;
mod values;
pub(crate) mod words;

pub(crate) use choice::choose;
pub use members::Member;
pub(crate) use members::members;
pub use offers::Listed;
pub(crate) use offers::list_all;

use crate::{Period, Result, refuse};
use std::borrow::Cow;
use std::collections::BTreeMap;

/// Over all the sheets of a file.
pub(crate) const MAX_CELLS: usize = 4_000_000;
const MAX_TEXT_BYTES: usize = 128 << 20;
/// A longer text is a note, and is cut to this.
const LONGEST_TEXT: usize = 500;
/// A message names at most so many choices.
const LISTED: usize = 12;

/// One cell of a table.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    /// A number that the format itself marks as one.
    Number(f64),
    /// Anything else.
    Text(String),
}

impl Cell {
    /// Trimmed, and cut short if it is very long.
    pub fn of_text(text: &str) -> Self {
        let text = text[..text.floor_char_boundary(4 * LONGEST_TEXT)].trim();
        Self::Text(text[..text.floor_char_boundary(LONGEST_TEXT)].to_owned())
    }

    fn text(&self) -> Cow<'_, str> {
        match self {
            // In full, the largest would have 300 digits.
            Self::Number(number) if !(1e-6..1e21).contains(&number.abs()) && *number != 0.0 => {
                format!("{number:e}").into()
            }
            Self::Number(number) => number.to_string().into(),
            Self::Text(text) => text.into(),
        }
    }

    fn is_number(&self) -> bool {
        self.number().is_some()
    }

    /// By whichever decimal mark makes it one.
    fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => number.is_finite().then_some(*number),
            Self::Text(text) => number::either(text),
        }
    }

    /// Neither a number nor the mark of a missing one.
    fn is_word(&self) -> bool {
        !self.is_number() && !number::is_missing(self)
    }
}

/// The cells that are not empty, by row.
type Cells = BTreeMap<usize, Cell>;

/// What is known of a table besides its cells.
#[derive(Clone, Debug, Default)]
pub(crate) struct About {
    pub sheet: Option<String>,
    /// The texts above a table that shares its sheet with others.
    pub titles: Vec<String>,
    pub delimiter: Option<u8>,
    pub counts_days_from_1904: bool,
    pub transposed: bool,
    /// Whether each of the file's rows has become twelve, one for each part of its year.
    pub melted: bool,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub columns: BTreeMap<usize, Cells>,
    pub about: About,
}

/// The cells of a file, before anything is made of them.
#[derive(Debug, Default)]
pub struct Sheets {
    pub(crate) tables: Vec<Table>,
    pub(crate) undecoded: Vec<String>,
    cells: usize,
    text_bytes: usize,
}

impl Sheets {
    /// Later cells go on a new sheet.
    pub(crate) fn begin(&mut self, about: About) {
        self.tables.push(Table { about, ..Table::default() });
    }

    /// Refuses more cells or text than can be held. Rows and columns count from 0.
    pub fn put(&mut self, row: usize, column: usize, cell: Cell) -> Result<()> {
        match &cell {
            Cell::Text(text) if text.is_empty() => return Ok(()),
            Cell::Text(text) => self.text_bytes += text.len(),
            Cell::Number(_) => {}
        }
        if self.tables.is_empty() {
            self.begin(About::default());
        }
        let last = self.tables.len() - 1;
        let cells = self.tables[last].columns.entry(column).or_default();
        // A column takes as much memory as several cells.
        self.cells += if cells.is_empty() { 8 } else { 1 };
        cells.insert(row, cell);
        if self.cells > MAX_CELLS + MAX_CELLS / 100 {
            refuse!("the file has more than {MAX_CELLS} cells; save only the series you need");
        }
        if self.text_bytes > MAX_TEXT_BYTES {
            refuse!("the file's cells hold more than 128 MiB of text; save only the series you need");
        }
        Ok(())
    }

    /// Records a column that could not be decoded, so that no other is taken in its place unasked.
    pub fn leave_undecoded(&mut self, name: &str) {
        self.undecoded.push(crate::excerpt(name, 60));
    }
}

impl Table {
    fn cell(&self, row: usize, column: usize) -> Option<&Cell> {
        self.columns.get(&column)?.get(&row)
    }

    fn transpose(self) -> Self {
        let mut columns = BTreeMap::<usize, Cells>::new();
        for (column, cells) in self.columns {
            for (row, cell) in cells {
                columns.entry(row).or_default().insert(column, cell);
            }
        }
        Self { columns, about: About { transposed: !self.about.transposed, ..self.about } }
    }

    /// What the user calls the thing that holds one period.
    fn line(&self) -> &'static str {
        if self.about.transposed { "column" } else { "row" }
    }

    /// The user's number for a row, from 1.
    fn line_number(&self, row: usize) -> usize {
        1 + if self.about.melted { row / melt::PARTS } else { row }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Number(f64),
    Missing,
    Unreadable(String),
}

impl Value {
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }
}

pub(crate) struct Entry {
    pub period: Period,
    pub value: Value,
    /// Counted from 1.
    pub line: usize,
}

/// A number whose date cannot be read.
pub(crate) struct Undated {
    /// Counted from 1.
    pub line: usize,
    pub date: String,
    /// The period of the nearest dated number.
    pub beside: Period,
    /// Whether it carries on from an end of the series, as opposed to lying inside it.
    pub is_at_an_end: bool,
}

/// The chosen series, in the file's order and not yet checked.
pub(crate) struct Column {
    pub name: String,
    /// Its name, and "% change" if its cells are percentages.
    pub headings: Vec<String>,
    pub entries: Vec<Entry>,
    pub undated: Vec<Undated>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    pub line: &'static str,
}

/// The first few of `count` items.
fn list(items: impl Iterator<Item = String>, count: usize) -> String {
    let more = count.saturating_sub(LISTED);
    items.take(LISTED).collect::<Vec<String>>().join(", ")
        + &if more > 0 { format!(" and {more} more") } else { String::new() }
}
