//! The cells of one column. A text that repeats is stored once, so that whatever is computed from a
//! label or a date is computed once, however long the table.

use super::Cell;
use foldhash::HashMap;
use std::ops::{Bound, Range, RangeBounds};

/// A shorter column is not searched for repeated texts, which would cost more than it saves.
const SHORTEST_SEARCHED: usize = 64;
/// The limit on the texts that are remembered. A column with more holds no labels or dates.
const MOST_REMEMBERED: usize = 1 << 15;

/// The cells of a column that are not empty, by row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cells {
    /// Each row with the index of its cell in `stored`, in increasing order of the rows.
    entries: Vec<(usize, usize)>,
    stored: Vec<Cell>,
}

/// A column that is being filled, in any order of its rows.
#[derive(Debug, Default)]
pub(super) struct CellsBuilder {
    cells: Cells,
    /// The index of each text that has been stored.
    known: HashMap<Box<str>, usize>,
}

impl CellsBuilder {
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    pub fn push(&mut self, row: usize, cell: Cell) {
        self.cells.entries.push((row, self.cells.stored.len()));
        self.cells.stored.push(cell);
    }

    /// Adds a cell of text, and shares it with an earlier cell if it can.
    pub fn push_text(&mut self, row: usize, text: &str) {
        let previous = self.cells.entries.last().map(|&(_, index)| index);
        let repeated = previous
            .filter(|&index| matches!(&self.cells.stored[index], Cell::Text(own) if own == text));
        let is_searched =
            self.cells.len() >= SHORTEST_SEARCHED && self.known.len() < MOST_REMEMBERED;
        let known = || is_searched.then(|| self.known.get(text).copied())?;
        if let Some(index) = repeated.or_else(known) {
            return self.cells.entries.push((row, index));
        }
        if is_searched {
            self.known.insert(text.into(), self.cells.stored.len());
        }
        self.push(row, Cell::Text(text.to_owned()));
    }

    /// Puts the rows in order. Of several cells in one row, the last counts.
    pub fn finish(self) -> Cells {
        let mut cells = self.cells;
        if !cells
            .entries
            .is_sorted_by(|before, after| before.0 < after.0)
        {
            cells.entries.reverse();
            cells.entries.sort_by_key(|&(row, _)| row);
            cells.entries.dedup_by_key(|&mut (row, _)| row);
        }
        cells
    }
}

impl Cells {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn get(&self, row: &usize) -> Option<&Cell> {
        Some(&self.stored[self.index_at(*row)?])
    }

    pub fn contains_key(&self, row: &usize) -> bool {
        self.index_at(*row).is_some()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&usize, &Cell)> + Clone {
        self.range(..)
    }

    pub fn keys(&self) -> impl Iterator<Item = &usize> {
        self.entries.iter().map(|(row, _)| row)
    }

    pub fn values(&self) -> impl Iterator<Item = &Cell> {
        self.iter().map(|(_, cell)| cell)
    }

    /// The cells in some `rows`.
    pub fn range<R: RangeBounds<usize>>(
        &self,
        rows: R,
    ) -> impl DoubleEndedIterator<Item = (&usize, &Cell)> + Clone + use<'_, R> {
        self.entries[self.positions_of(rows)]
            .iter()
            .map(|(row, index)| (row, &self.stored[*index]))
    }

    /// Applies `function` to each cell, but only once to a cell that is shared, and returns each
    /// row with its result.
    pub fn map_shared<'a, T: Clone>(
        &'a self,
        mut function: impl FnMut(&'a Cell) -> T,
    ) -> impl Iterator<Item = (usize, T)> {
        let mut results: Vec<Option<T>> = vec![None; self.stored.len()];
        self.entries.iter().map(move |&(row, index)| {
            (
                row,
                results[index]
                    .get_or_insert_with(|| function(&self.stored[index]))
                    .clone(),
            )
        })
    }

    /// Sets the cell in `row`. It is quick only at the end of the column.
    pub fn insert(&mut self, row: usize, cell: Cell) {
        let positions = self.positions_of(row..=row);
        self.entries.splice(positions, [(row, self.stored.len())]);
        self.stored.push(cell);
    }

    fn index_at(&self, row: usize) -> Option<usize> {
        // Most columns have no gaps, and then the position follows from the last row.
        let from_end = self.entries.last()?.0.checked_sub(row)?;
        let guess = self
            .entries
            .len()
            .checked_sub(from_end + 1)
            .map(|position| self.entries[position]);
        if let Some((_, index)) = guess.filter(|&(own, _)| own == row) {
            return Some(index);
        }
        let position = self
            .entries
            .binary_search_by_key(&row, |&(own, _)| own)
            .ok()?;
        Some(self.entries[position].1)
    }

    fn positions_of(&self, rows: impl RangeBounds<usize>) -> Range<usize> {
        let start = self
            .entries
            .partition_point(|(row, _)| !(rows.start_bound(), Bound::Unbounded).contains(row));
        let end = self
            .entries
            .partition_point(|(row, _)| (Bound::Unbounded, rows.end_bound()).contains(row));
        start..end.max(start)
    }
}

impl FromIterator<(usize, Cell)> for Cells {
    fn from_iter<I: IntoIterator<Item = (usize, Cell)>>(cells: I) -> Self {
        let mut builder = CellsBuilder::default();
        for (row, cell) in cells {
            builder.push(row, cell);
        }
        builder.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    #[test]
    fn a_column_acts_as_a_sorted_map_in_whatever_order_it_is_filled() {
        for stride in [1, 7, 299] {
            let mut builder = CellsBuilder::default();
            let mut plain = BTreeMap::new();
            for step in 0..400 {
                let row = step * stride % 311;
                let text = (step / 2 % 9).to_string();
                builder.push_text(row, &text);
                plain.insert(row, Cell::Text(text));
            }
            let mut cells = builder.finish();
            for row in [5, 400] {
                cells.insert(row, Cell::Number(1.0));
                plain.insert(row, Cell::Number(1.0));
            }
            assert!(cells.iter().eq(&plain) && cells.range(17..=90).eq(plain.range(17..=90)));
            assert!((0..420).all(|row| cells.get(&row) == plain.get(&row)));
            assert!(cells.map_shared(Cell::clone).eq(plain));
        }
    }
}
