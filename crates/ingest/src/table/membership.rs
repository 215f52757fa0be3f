//! The group, such as a region or an income class, to which each series of a panel belongs.

use super::Cell;
use super::blocks::Block;
use super::catalogue::{Catalogue, SeriesId};
use super::names::normal;
use super::selectors::quoted;
use super::view::SeriesView;
use crate::error::first_few;
use crate::{Result, Selection, excerpt, refuse};
use std::collections::BTreeMap;

/// Where a block keeps the names of the groups.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// A column beside the values, as in a long table.
    Column(usize),
    /// A row of headings, as in a table with a line for each series.
    Heading(usize),
}

/// The labels that [`Selection::group_by`] names.
pub(super) struct Membership<'a> {
    selection: &'a Selection,
    label: String,
    /// The place in each of the catalogue's tables.
    places: Vec<Option<Place>>,
}

impl<'a> Membership<'a> {
    /// Returns `None` if the selection asks for no groups.
    pub fn of(catalogue: &Catalogue, selection: &'a Selection) -> Result<Option<Self>> {
        let Some(wanted) = &selection.group_by else {
            return Ok(None);
        };
        let label = quoted(&excerpt(wanted, 60));
        let place_in = |block: &Block| {
            let named =
                headings(block).find(|(_, heading)| normal(&heading.text()) == normal(wanted));
            named.map(|(place, _)| place)
        };
        let places: Vec<Option<Place>> = catalogue
            .tables
            .iter()
            .map(|table| place_in(table.block))
            .collect();
        if places.iter().all(Option::is_none) {
            let all = catalogue
                .tables
                .iter()
                .flat_map(|table| headings(table.block));
            let names: Vec<String> = all
                .map(|(_, heading)| quoted(&excerpt(&heading.text(), 60)))
                .collect();
            refuse!(
                "no column is named {label}; give --group-by one of {}",
                first_few(names.iter().cloned(), names.len())
            );
        }
        Ok(Some(Self {
            selection,
            label,
            places,
        }))
    }

    /// Whether the series `id` is only the groups' codes.
    pub fn is_the_labels(&self, catalogue: &Catalogue, id: SeriesId) -> bool {
        self.places[id.table_index] == Some(Place::Column(catalogue.view(id).numbers.index))
    }

    /// The one group of the series `id`. It is an error if it has none, or several.
    pub fn group_of(&self, catalogue: &Catalogue, id: SeriesId) -> Result<String> {
        let mut groups = BTreeMap::new();
        for cell in self.cells(&catalogue.view(id), self.places[id.table_index]) {
            if !cell.is_missing() {
                groups
                    .entry(normal(&cell.text()))
                    .or_insert_with(|| excerpt(&cell.text(), 80));
            }
        }
        let groups: Vec<String> = groups.into_values().collect();
        match &groups[..] {
            [only] => Ok(only.clone()),
            [] => refuse!("it has no value under {}; give it one", self.label),
            several => refuse!(
                "it has {} values under {}: {}; give it one, or keep to the dates of one with \
                 --from and --to",
                several.len(),
                self.label,
                first_few(several.iter().map(|group| quoted(group)), several.len())
            ),
        }
    }

    /// The labels of a series, on the selected dates at which it has a number.
    fn cells<'v>(&self, view: &SeriesView<'v>, place: Option<Place>) -> Vec<&'v Cell> {
        let table = &view.block.table;
        let has_number = |row: usize| {
            table
                .cell(row, view.numbers.index)
                .is_some_and(Cell::is_number)
        };
        match place {
            None => Vec::new(),
            Some(Place::Heading(row)) => Vec::from_iter(table.cell(row, view.numbers.index)),
            Some(Place::Column(column)) => {
                let rows = view.group.rows.iter();
                rows.filter(|&&(row, period)| has_number(row) && self.selection.holds(period))
                    .filter_map(|&(row, _)| table.cell(row, column))
                    .collect()
            }
        }
    }
}

/// The cells above a block's dates, each of which names a row, and those that head its columns.
fn headings(block: &Block) -> impl Iterator<Item = (Place, &Cell)> {
    let top = block.rows.first().map_or(0, |&(row, _)| row);
    let dates = &block.table.columns[&block.timeline.columns[0]];
    let of_rows = dates
        .range(..top)
        .map(|(&row, cell)| (Place::Heading(row), cell));
    let of_columns = block.other_columns().filter_map(move |(column, cells)| {
        Some((Place::Column(column), cells.range(..top).next_back()?.1))
    });
    of_rows.chain(of_columns)
}
