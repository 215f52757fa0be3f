//! The cells of a file, sheet by sheet, within the limits on memory.

use super::cell::{Cell, trimmed};
use super::{Cells, CellsBuilder};
use crate::{Result, refuse};
use std::collections::BTreeMap;

/// The number of rows that each of the file's rows becomes when a table is melted.
pub(super) const PARTS: usize = 12;

/// The limit on the number of cells, over all the sheets of a file.
pub(crate) const MAX_CELLS: usize = 4_000_000;

const MAX_TEXT_BYTES: usize = 128 << 20;

/// What is known of a table besides its cells.
#[derive(Clone, Debug, Default)]
pub(crate) struct TableInfo {
    pub sheet: Option<String>,
    /// The texts above a table that shares its sheet with others.
    pub titles: Vec<String>,
    pub delimiter: Option<u8>,
    pub counts_days_from_1904: bool,
    pub transposed: bool,
    /// Whether some labels stood in merged cells, and have been copied to all that they cover.
    pub has_merged_labels: bool,
    /// Whether each of the file's rows has become twelve, one for each part of its year.
    pub melted: bool,
    pub notes: Vec<String>,
}

/// The cells of one sheet, or of one of the tables on it, by column.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub columns: BTreeMap<usize, Cells>,
    pub about: TableInfo,
}

/// The cells of a file, before anything is made of them.
#[derive(Debug, Default)]
pub struct Sheets {
    /// The sheets so far, of which the last is being filled.
    sheets: Vec<(TableInfo, BTreeMap<usize, CellsBuilder>)>,
    pub(crate) undecoded: Vec<String>,
    /// Where the first formula is that was saved without its value.
    pub(crate) uncomputed: Option<String>,
    cells: usize,
    text_bytes: usize,
}

impl Sheets {
    /// Starts a new sheet, on which later cells go.
    pub(crate) fn begin(&mut self, about: TableInfo) {
        self.sheets.push((about, BTreeMap::new()));
    }

    /// Stores a cell, counting rows and columns from 0. It refuses more cells or text than can be
    /// held.
    pub fn put(&mut self, row: usize, column: usize, cell: Cell) -> Result<()> {
        match cell {
            Cell::Text(text) => self.store_text(row, column, &text),
            Cell::Number(_) => self.column_for_one_more(column).push(row, cell),
        }
        self.require_within_limits()
    }

    /// Does as [`Self::put`] does with [`Cell::of_text`], but copies only a text that is new.
    pub(crate) fn put_text(&mut self, row: usize, column: usize, text: &str) -> Result<()> {
        self.store_text(row, column, trimmed(text));
        self.require_within_limits()
    }

    /// The sheets, each with its rows in order.
    pub(super) fn into_tables(self) -> Vec<Table> {
        let table = |(about, columns)| Table::of(columns, about);
        self.sheets.into_iter().map(table).collect()
    }

    fn store_text(&mut self, row: usize, column: usize, text: &str) {
        let formula = text.strip_prefix('=');
        if formula.is_some_and(|formula| formula.starts_with(char::is_alphabetic)) {
            self.leave_uncomputed(row, column);
        }
        if !text.is_empty() {
            self.text_bytes += text.len();
            self.column_for_one_more(column).push_text(row, text);
        }
    }

    /// Counts one more cell, and returns its column on the last sheet.
    fn column_for_one_more(&mut self, column: usize) -> &mut CellsBuilder {
        if self.sheets.is_empty() {
            self.begin(TableInfo::default());
        }
        let last = self.sheets.len() - 1;
        let (_, columns) = &mut self.sheets[last];
        let cells = columns.entry(column).or_default();
        // A column takes as much memory as several cells.
        self.cells += if cells.is_empty() { 8 } else { 1 };
        cells
    }

    fn require_within_limits(&self) -> Result<()> {
        if self.cells > MAX_CELLS + MAX_CELLS / 100 {
            refuse!("the file has more than {MAX_CELLS} cells; save only the series you need");
        }
        if self.text_bytes > MAX_TEXT_BYTES {
            refuse!(
                "the file's cells hold more than 128 MiB of text; save only the series you need"
            );
        }
        Ok(())
    }

    /// Records that the last sheet has a formula without its value.
    pub(crate) fn leave_uncomputed(&mut self, row: usize, column: usize) {
        if self.uncomputed.is_some() {
            return;
        }
        let mut place = format!("row {}, column {}", row + 1, column + 1);
        if let Some(sheet) = self
            .sheets
            .last()
            .and_then(|(about, _)| about.sheet.as_ref())
        {
            place += &format!(" of the sheet \"{}\"", crate::excerpt(sheet, 60));
        }
        self.uncomputed = Some(place);
    }

    /// Records a column that could not be decoded, so that no other is taken in its place unasked.
    pub fn leave_undecoded(&mut self, name: &str) {
        self.undecoded.push(crate::excerpt(name, 60));
    }
}

impl Table {
    /// Finishes the `columns` that were being filled.
    pub(super) fn of(columns: BTreeMap<usize, CellsBuilder>, about: TableInfo) -> Self {
        let finished = columns
            .into_iter()
            .map(|(column, cells)| (column, cells.finish()));
        Self {
            columns: finished.collect(),
            about,
        }
    }

    pub(super) fn cell(&self, row: usize, column: usize) -> Option<&Cell> {
        self.columns.get(&column)?.get(&row)
    }

    pub(super) fn transpose(self) -> Self {
        let mut columns = BTreeMap::<usize, Cells>::new();
        for (column, cells) in self.columns {
            for (&row, cell) in cells.iter() {
                columns.entry(row).or_default().insert(column, cell.clone());
            }
        }
        Self {
            columns,
            about: TableInfo {
                transposed: !self.about.transposed,
                ..self.about
            },
        }
    }

    /// What the user calls the thing that holds one period.
    pub(super) fn line(&self) -> &'static str {
        if self.about.transposed {
            "column"
        } else {
            "row"
        }
    }

    /// The user's number for a row, from 1.
    pub(super) fn line_number(&self, row: usize) -> usize {
        1 + if self.about.melted { row / PARTS } else { row }
    }
}
