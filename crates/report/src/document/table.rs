//! A table of typed cells.

use super::cell::Cell;

#[derive(Clone)]
pub(crate) struct Table {
    pub id: &'static str,
    pub caption: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// Where each row's first cell leads, if anywhere.
    pub links: Vec<Option<String>>,
    /// The headings of the CSV file, if they are not those of the page.
    pub csv_header: Option<Vec<String>>,
    /// The column that matters most, which a page sets beside the first so that a phone shows it.
    pub key_column: Option<usize>,
}

/// The headings of a table's columns.
macro_rules! headings {
    ($($heading:expr),* $(,)?) => { vec![$(String::from($heading)),*] };
}
pub(crate) use headings;

impl Table {
    pub fn new(
        id: &'static str,
        caption: impl Into<String>,
        header: Vec<String>,
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Self {
        Self {
            id,
            caption: caption.into(),
            header,
            rows: rows.into_iter().collect(),
            links: Vec::new(),
            csv_header: None,
            key_column: None,
        }
    }

    /// The table with its key column in second place.
    pub fn key_column_first(&self) -> Self {
        let mut table = self.clone();
        if let Some(key) = self.key_column {
            table.header[1..=key].rotate_right(1);
            for row in &mut table.rows {
                row[1..=key].rotate_right(1);
            }
        }
        table
    }

    /// The cells as a page prints them.
    pub fn printed_rows(&self) -> Vec<Vec<String>> {
        let printed = |row: &Vec<Cell>| row.iter().map(Cell::to_string).collect();
        self.rows.iter().map(printed).collect()
    }

    /// Whether each column is set flush right, as one that prints mostly numbers is.
    pub fn numeric_columns(&self) -> Vec<bool> {
        // A column of numbers does not wrap, so one sentence in it would make the table too wide.
        const LONGEST_UNWRAPPED: usize = 40;
        let rows = self.printed_rows();
        let looks_numeric = |cell: &&String| {
            cell.len() <= 26 && cell.starts_with(|c: char| c.is_ascii_digit() || "-–<>".contains(c))
        };
        let is_numeric = |column: usize| {
            let cells = || rows.iter().map(|row| &row[column]);
            let numbers = cells().filter(looks_numeric).count();
            let filled = cells().filter(|cell| !cell.is_empty()).count();
            let has_sentence = cells().any(|cell| cell.chars().count() > LONGEST_UNWRAPPED);
            column > 0 && 4 * numbers > 3 * filled && !has_sentence
        };
        (0..self.header.len()).map(is_numeric).collect()
    }

    /// A header without repeats, if the table's own has any. Each repeated heading is prefixed by the
    /// last unique one before it.
    pub fn distinct_header(&self) -> Option<Vec<String>> {
        let mut header = self.header.clone();
        let mut leader = "";
        for (name, own) in header.iter_mut().zip(&self.header) {
            if self.header.iter().filter(|other| *other == own).count() > 1 {
                *name = format!("{leader}: {own}");
            } else {
                leader = own;
            }
        }
        (header != self.header).then_some(header)
    }
}
