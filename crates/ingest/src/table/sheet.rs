//! A table's dated rows, and in a long table those of one series.

use super::timeline::Timeline;
use super::{Cell, Cells, Table, list, number, same};
use crate::{Period, Result, excerpt, refuse};
use std::collections::BTreeSet;

/// One table's dated rows.
pub(super) struct Sheet<'a> {
    pub table: &'a Table,
    pub timeline: &'a Timeline,
    pub rows: Vec<(usize, Period)>,
    pub notes: Vec<String>,
}

impl<'a> Sheet<'a> {
    pub fn new(table: &'a Table, timeline: &'a Timeline) -> Result<Self> {
        let calendar = timeline.calendar.clone()?;
        let rows =
            timeline.rows.iter().zip(calendar.periods).filter_map(|(&row, period)| Some((row, period?))).collect();
        let sheet = table.sheet.iter().map(|name| format!("The data is on the sheet \"{}\".", excerpt(name, 60)));
        Ok(Self { table, timeline, rows, notes: sheet.chain(calendar.notes).collect() })
    }

    pub fn other_columns(&self) -> impl Iterator<Item = (usize, &'a Cells)> {
        self.table
            .columns
            .iter()
            .filter(|(index, _)| !self.timeline.columns.contains(index))
            .map(|(&index, cells)| (index, cells))
    }

    /// A column's cells in the dated rows.
    pub fn dated(&self, cells: &'a Cells) -> impl Iterator<Item = (Period, &'a Cell)> {
        cells.iter().filter_map(|(row, cell)| {
            Some((self.rows[self.rows.binary_search_by_key(row, |dated| dated.0).ok()?].1, cell))
        })
    }

    pub fn keep_rows_labelled(&mut self, label: &str) -> bool {
        let is_label = |cell: &Cell| !cell.is_number() && same(&cell.text(), label);
        let Some((_, cells)) = self
            .other_columns()
            .find(|(_, cells)| self.dated(cells).filter(|(_, cell)| is_label(cell)).nth(1).is_some())
        else {
            return false;
        };
        self.rows.retain(|(row, _)| cells.get(row).is_some_and(is_label));
        true
    }

    pub fn require_one_series(&self) -> Result<()> {
        let periods = self.rows.iter().map(|row| row.1).collect::<BTreeSet<Period>>().len();
        if 4 * self.rows.len() < 5 * periods {
            return Ok(());
        }
        let labels = self.other_columns().map(|(_, cells)| {
            let texts = self.dated(cells).filter(|(_, cell)| !cell.is_number() && !number::is_missing(cell));
            let labelled: BTreeSet<(String, Period)> =
                texts.map(|(period, cell)| (cell.text().into_owned(), period)).collect();
            (labelled.len(), labelled.into_iter().map(|pair| pair.0).collect::<BTreeSet<String>>())
        });
        match labels
            .filter(|(_, names)| (2..=self.rows.len() / 2).contains(&names.len()))
            .reduce(|best, next| if next.0 > best.0 { next } else { best })
        {
            Some((_, names)) => refuse!(
                "this is a long table of several series, so each period appears more than once; choose one with \
                 --column, from {} (join several labels with commas)",
                list(names.iter().map(|name| format!("\"{}\"", excerpt(name, 60))))
            ),
            None => Ok(()),
        }
    }
}
