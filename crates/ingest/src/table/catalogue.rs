//! Every series of a file, and the names that select each.
//!
//! A series is one column of one group of rows in one block, and has the names of all three. A
//! selector, which is the value of `--column`, is a list of names, and chooses the series that have
//! all of them.

use super::blocks::Block;
use super::bookkeeping::is_bookkeeping;
use super::boundaries::titles_above;
use super::columns::{HEADER_WORDS, NumericColumn, columns};
use super::groups::{Group, Groups, groups};
use super::names::{is_position, normal, position};
use super::timeline::REGULAR_ENOUGH;
use super::view::SeriesView;
use crate::Frequency;
use std::collections::{BTreeMap, HashMap};

const MOST_NAMES: usize = 32;
/// Once this many headings are indexed, a further column is known only by its own name and its
/// position.
const MOST_HEADINGS: usize = 1_000_000;

/// The series of one block, which are its groups of rows crossed with its columns of numbers.
pub(super) struct TableSeries<'a> {
    pub block: &'a Block,
    pub groups: Vec<Group>,
    pub columns: Vec<NumericColumn<'a>>,
}

/// Where a series is in the catalogue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SeriesId {
    pub table_index: usize,
    pub group: usize,
    pub column: usize,
}

/// The part of a block that a name belongs to.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Block,
    Group(usize),
    Column(usize),
}

pub(super) struct Catalogue<'a> {
    pub tables: Vec<TableSeries<'a>>,
    /// For each name, the blocks that have it, and the part of each that it names.
    owners: HashMap<String, Vec<(usize, Owner)>>,
}

/// The selector's names that each part of one block has, with one bit for each name.
#[derive(Default)]
struct NameMatches {
    block: u32,
    groups: BTreeMap<usize, u32>,
    columns: BTreeMap<usize, u32>,
}

impl<'a> Catalogue<'a> {
    pub fn new(blocks: &'a [Block]) -> Self {
        let series_of = |block: &'a Block| {
            let Groups {
                groups,
                key_columns,
            } = groups(block);
            TableSeries {
                block,
                groups,
                columns: columns(block, &key_columns),
            }
        };
        let tables = blocks
            .iter()
            .map(series_of)
            .filter(|table| !table.columns.is_empty() && !table.groups.is_empty());
        let tables: Vec<TableSeries> = tables.collect();
        let mut owners: HashMap<String, Vec<_>> = HashMap::new();
        let mut headings = 0;
        for (
            index,
            TableSeries {
                block,
                groups,
                columns,
            },
        ) in tables.iter().enumerate()
        {
            let mut index_names =
                |owner: Owner, position: String, names: &mut dyn Iterator<Item = &str>| {
                    for name in names
                        .map(normal)
                        .filter(|name| !is_position(name))
                        .chain([position])
                    {
                        let known = owners.entry(name).or_insert_with(|| Vec::with_capacity(1));
                        if known.last() != Some(&(index, owner)) {
                            known.push((index, owner));
                        }
                    }
                };
            let about = &block.table.about;
            let frequency = block
                .timeline
                .frequency()
                .map(|frequency| frequency.to_string());
            index_names(
                Owner::Block,
                position("t", index),
                &mut about
                    .sheet
                    .iter()
                    .chain(&about.titles)
                    .chain(&frequency)
                    .map(String::as_str),
            );
            for (at, group) in groups.iter().enumerate() {
                index_names(
                    Owner::Group(at),
                    position("s", at),
                    &mut group.labels.iter().map(String::as_str),
                );
            }
            for (at, numbers) in columns.iter().enumerate() {
                headings += numbers.headings.len();
                let others = numbers
                    .headings
                    .iter()
                    .map(|heading| &*heading.text)
                    .filter(|_| headings < MOST_HEADINGS);
                index_names(
                    Owner::Column(at),
                    position("", numbers.index),
                    &mut numbers.name.as_deref().into_iter().chain(others),
                );
            }
        }
        let mut catalogue = Self { tables, owners };
        catalogue.index_titles_above_dates();
        catalogue
    }

    /// Lets a title above a block's dates name the values beside them, unless something else has
    /// that name.
    fn index_titles_above_dates(&mut self) {
        let mut titles = Vec::new();
        for (index, TableSeries { block, .. }) in self.tables.iter().enumerate() {
            let dates = &block.table.columns[&block.timeline.columns[0]];
            for title in titles_above(dates, block.timeline.dates[0].row) {
                let name = normal(&title);
                let is_free = !self.owners.contains_key(&name) && !is_position(&name);
                if is_free && !HEADER_WORDS.contains(&name.as_str()) {
                    titles.push((name, index));
                }
            }
        }
        for (name, index) in titles {
            self.owners
                .entry(name)
                .or_default()
                .push((index, Owner::Block));
        }
    }

    /// The file's names that start with `start`, in order.
    pub fn names_starting(&self, start: &str) -> Vec<&str> {
        let start = normal(start);
        let mut names: Vec<&str> = self
            .owners
            .keys()
            .map(String::as_str)
            .filter(|name| name.starts_with(&start) && !is_position(name))
            .collect();
        names.sort_unstable();
        names
    }

    pub fn view(&self, id: SeriesId) -> SeriesView<'_> {
        let table = &self.tables[id.table_index];
        SeriesView {
            block: table.block,
            group: &table.groups[id.group],
            numbers: &table.columns[id.column],
            is_long: table.groups.len() > 1,
        }
    }

    /// The number of blocks, groups and columns that have this name.
    pub fn owners_of(&self, name: &str) -> usize {
        self.owners.get(&normal(name)).map_or(0, Vec::len)
    }

    /// Splits a selector into names at its commas, except where a comma is inside a name that the
    /// file has.
    pub fn names_in(&self, wanted: &str) -> Vec<String> {
        let parts: Vec<&str> = wanted.splitn(MOST_NAMES, ',').collect();
        let mut names = Vec::new();
        let mut start = 0;
        while start < parts.len() {
            let end = (start + 2..=parts.len())
                .rev()
                .find(|&end| self.owners_of(&parts[start..end].join(",")) > 0);
            let end = end.unwrap_or(start + 1);
            names.push(parts[start..end].join(",").trim().to_owned());
            start = end;
        }
        names.retain(|name| !name.is_empty());
        names
    }

    /// Every series that has all of `names`.
    pub fn matching(&self, names: &[String]) -> Vec<SeriesId> {
        let mut tables = BTreeMap::<usize, NameMatches>::new();
        if names.is_empty() {
            tables.extend(
                (0..self.tables.len()).map(|table_index| (table_index, NameMatches::default())),
            );
        }
        for (bit, name) in names.iter().enumerate() {
            for &(table_index, owner) in self.owners.get(&normal(name)).into_iter().flatten() {
                let matches = tables.entry(table_index).or_default();
                let bits = match owner {
                    Owner::Block => &mut matches.block,
                    Owner::Group(group) => matches.groups.entry(group).or_default(),
                    Owner::Column(column) => matches.columns.entry(column).or_default(),
                };
                *bits |= 1 << bit;
            }
        }
        let all = ((1u64 << names.len()) - 1) as u32;
        tables
            .into_iter()
            .flat_map(|(table_index, matches)| {
                self.matching_on(table_index, &matches, all & !matches.block)
            })
            .collect()
    }

    /// The series of one block whose group and column together have all the `needed` names.
    fn matching_on(&self, table_index: usize, matches: &NameMatches, needed: u32) -> Vec<SeriesId> {
        let any = |bits: &BTreeMap<usize, u32>| bits.values().fold(0, |all, bits| all | bits);
        let having = |own: &BTreeMap<usize, u32>, count: usize, needed: u32| -> Vec<usize> {
            match needed {
                0 => (0..count).collect(),
                _ => own
                    .iter()
                    .filter(|(_, bits)| needed & !**bits == 0)
                    .map(|(&index, _)| index)
                    .collect(),
            }
        };
        let TableSeries {
            groups, columns, ..
        } = &self.tables[table_index];
        let mut ids = Vec::new();
        for group in having(
            &matches.groups,
            groups.len(),
            needed & !any(&matches.columns),
        ) {
            let rest = needed & !matches.groups.get(&group).unwrap_or(&0);
            ids.extend(
                having(&matches.columns, columns.len(), rest)
                    .into_iter()
                    .map(|column| SeriesId {
                        table_index,
                        group,
                        column,
                    }),
            );
        }
        ids
    }

    /// Those of `ids` that a user is likely to mean.
    pub fn plausible(&self, mut ids: Vec<SeriesId>) -> Vec<SeriesId> {
        let tests: [fn(&SeriesView) -> bool; 3] = [
            |view| view.has_numbers(),
            |view| !is_bookkeeping(view),
            |view| view.block.timeline.regularity() >= REGULAR_ENOUGH / 2.0,
        ];
        for test in tests.into_iter() {
            self.prefer(&mut ids, &test);
        }
        ids
    }

    /// The plausible series among `ids`. If one series appears at several frequencies, the
    /// quarterly one is preferred.
    pub fn preferred(&self, ids: Vec<SeriesId>) -> Vec<SeriesId> {
        let mut ids = self.plausible(ids);
        self.prefer(&mut ids, &|view| !view.block.is_secondary);
        // A heading that is merged across a level and its growth rate means the level. A label that
        // is merged down a long table says nothing of which column is meant.
        let is_under_merged_heading = |id: &SeriesId| {
            let view = self.view(*id);
            view.block.table.about.has_merged_labels && !view.is_long
        };
        if ids.iter().all(is_under_merged_heading) {
            self.prefer(&mut ids, &|view| view.looks_like_levels());
        }
        let is_quarterly =
            |view: &SeriesView| view.block.timeline.frequency() == Some(Frequency::Quarterly);
        let name = |id: &SeriesId| &self.view(*id).numbers.name;
        let is_one_name = ids
            .iter()
            .all(|id| name(id) == name(&ids[0]) && !self.view(*id).is_long);
        let is_one_sheet = ids.iter().all(|id| {
            self.view(*id).block.table.about.sheet == self.view(ids[0]).block.table.about.sheet
        });
        if is_one_name
            && is_one_sheet
            && ids
                .iter()
                .filter(|id| is_quarterly(&self.view(**id)))
                .count()
                == 1
        {
            self.prefer(&mut ids, &is_quarterly);
        }
        ids
    }

    /// Keeps only the series that pass `test`, unless none does.
    fn prefer(&self, ids: &mut Vec<SeriesId>, test: &dyn Fn(&SeriesView) -> bool) {
        if ids.len() > 1 {
            let passing: Vec<SeriesId> = ids
                .iter()
                .copied()
                .filter(|&id| test(&self.view(id)))
                .collect();
            if !passing.is_empty() {
                *ids = passing;
            }
        }
    }
}
