//! Finding one dated column of numbers among cells.

mod calendar;
mod candidate;
mod choice;
pub(crate) mod number;
mod sheet;
pub(crate) mod stamp;
mod timeline;

use crate::{IngestError, Period, Result, Selection, refuse};
use std::collections::BTreeMap;
use timeline::Timeline;

const MAX_CELLS: usize = 4_000_000;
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
    fn text(&self) -> std::borrow::Cow<'_, str> {
        match self {
            Self::Number(number) => number.to_string().into(),
            Self::Text(text) => text.into(),
        }
    }

    fn is_number(&self) -> bool {
        match self {
            Self::Number(number) => number.is_finite(),
            Self::Text(text) => number::is_number(text),
        }
    }
}

/// The cells that are not empty, by row.
type Cells = BTreeMap<usize, Cell>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub columns: BTreeMap<usize, Cells>,
    pub cells: usize,
    pub sheet: Option<String>,
    pub delimiter: Option<u8>,
    pub transposed: bool,
}

impl Table {
    pub fn put(&mut self, row: usize, column: usize, cell: Cell) -> Result<()> {
        let cell = match cell {
            Cell::Text(text) if text.trim().is_empty() => return Ok(()),
            Cell::Text(text) if text.trim().len() < text.len() => Cell::Text(text.trim().to_owned()),
            other => other,
        };
        self.cells += 1;
        if self.cells > MAX_CELLS {
            refuse!("the table has more than {MAX_CELLS} cells; save only the series you need");
        }
        self.columns.entry(column).or_default().insert(row, cell);
        Ok(())
    }

    fn transpose(self) -> Self {
        let mut columns = BTreeMap::<usize, Cells>::new();
        for (column, cells) in self.columns {
            for (row, cell) in cells {
                columns.entry(row).or_default().insert(column, cell);
            }
        }
        Self { columns, transposed: !self.transposed, ..self }
    }

    /// What the user calls the thing that holds one period.
    fn line(&self) -> &'static str {
        if self.transposed { "column" } else { "row" }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Number(f64),
    Missing,
    Unreadable(String),
}

pub(crate) struct Entry {
    pub period: Period,
    pub value: Value,
    /// Counted from 1.
    pub line: usize,
}

/// The chosen series, in the file's order and not yet checked.
pub(crate) struct Column {
    pub name: String,
    /// Its name, and "% change" if its cells are percentages.
    pub headings: Vec<String>,
    pub entries: Vec<Entry>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    pub line: &'static str,
}

pub(crate) fn extract(tables: Vec<Table>, selection: &Selection) -> Result<Column> {
    let mut dated: Vec<(Table, Timeline)> = tables.into_iter().filter_map(orient).collect();
    // A sheet of notes may hold a few dates too.
    let most = dated.iter().map(|(_, timeline)| timeline.distinct).max().ok_or_else(|| {
        IngestError(
            "no periods were found; the file needs a column or row of at least two dates, such as 1990-01-01, 1990Q1 \
             or 1990, with a number beside each"
                .to_owned(),
        )
    })?;
    dated.retain(|(_, timeline)| timeline.distinct >= most.min(8));
    choice::choose(&dated, selection)
}

/// Turns the table so that its periods run down.
fn orient(table: Table) -> Option<(Table, Timeline)> {
    let down = Timeline::find(&table);
    let distinct = down.as_ref().map_or(0, |timeline| timeline.distinct);
    if distinct >= table.columns.len() {
        return down.map(|timeline| (table, timeline));
    }
    let turned = table.transpose();
    match Timeline::find(&turned).filter(|across| across.distinct > distinct) {
        Some(across) => Some((turned, across)),
        None => down.map(|timeline| (turned.transpose(), timeline)),
    }
}

fn same(text: &str, name: &str) -> bool {
    text.len() == name.len() && text.to_lowercase() == name.to_lowercase()
}

fn list(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = items.len().saturating_sub(LISTED);
    items.take(LISTED).collect::<Vec<String>>().join(", ")
        + &if more > 0 { format!(" and {more} more") } else { String::new() }
}
