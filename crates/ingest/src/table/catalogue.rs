//! Every series of a file, and the names that select each.
//!
//! A series is one column of one group of one block, and answers to the names of all three. A
//! `--column` is a list of names, and means the series that answer to all of them.

use super::blocks::Block;
use super::columns::{Numbers, columns};
use super::groups::{Group, Groups, groups};
use super::timeline::REGULAR_ENOUGH;
use super::values::Found;
use crate::Frequency;
use std::collections::{BTreeMap, HashMap};

const MOST_NAMES: usize = 32;
/// Beyond so many names, a column answers only to its own and to its position.
const MOST_HEADINGS: usize = 1_000_000;

pub(super) struct Shelf<'a> {
    pub block: &'a Block,
    pub groups: Vec<Group>,
    pub columns: Vec<Numbers<'a>>,
}

/// Where a series is in the catalogue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub shelf: usize,
    pub group: usize,
    pub column: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Block,
    Group(usize),
    Column(usize),
}

pub(super) struct Catalogue<'a> {
    pub shelves: Vec<Shelf<'a>>,
    /// For each name, the shelves that know it, and as whose.
    owners: HashMap<String, Vec<(usize, Owner)>>,
}

/// The names asked for that each part of one shelf answers to, as bits.
#[derive(Default)]
struct Answers {
    block: u32,
    groups: BTreeMap<usize, u32>,
    columns: BTreeMap<usize, u32>,
}

/// Names match whatever their case and spacing.
pub(super) fn normal(name: &str) -> String {
    let words = |part: &str| part.split_whitespace().collect::<Vec<&str>>().join(" ");
    name.to_lowercase().split(',').map(words).collect::<Vec<String>>().join(",")
}

/// "#3" is the third column, "#t3" the third table, and "#s3" the third series of a long table.
pub(super) fn position(kind: &str, index: usize) -> String {
    format!("#{kind}{}", index + 1)
}

pub(super) fn is_position(name: &str) -> bool {
    name.strip_prefix('#').is_some_and(|rest| rest.trim_start_matches(['t', 's']).parse::<usize>().is_ok())
}

impl<'a> Catalogue<'a> {
    pub fn new(blocks: &'a [Block]) -> Self {
        let shelf = |block: &'a Block| {
            let Groups { groups, key_columns } = groups(block);
            Shelf { block, groups, columns: columns(block, &key_columns) }
        };
        let shelves = blocks.iter().map(shelf).filter(|shelf| !shelf.columns.is_empty() && !shelf.groups.is_empty());
        let (shelves, mut owners): (Vec<Shelf>, HashMap<String, Vec<_>>) = (shelves.collect(), HashMap::new());
        let mut headings = 0;
        for (index, Shelf { block, groups, columns }) in shelves.iter().enumerate() {
            let mut know = |owner: Owner, position: String, names: &mut dyn Iterator<Item = &str>| {
                for name in names.map(normal).filter(|name| !is_position(name)).chain([position]) {
                    let known = owners.entry(name).or_insert_with(|| Vec::with_capacity(1));
                    if known.last() != Some(&(index, owner)) {
                        known.push((index, owner));
                    }
                }
            };
            let (about, frequency) =
                (&block.table.about, block.timeline.frequency().map(|frequency| frequency.to_string()));
            know(
                Owner::Block,
                position("t", index),
                &mut about.sheet.iter().chain(&about.titles).chain(&frequency).map(String::as_str),
            );
            for (at, group) in groups.iter().enumerate() {
                know(Owner::Group(at), position("s", at), &mut group.labels.iter().map(String::as_str));
            }
            for (at, numbers) in columns.iter().enumerate() {
                headings += numbers.headings.len();
                let others = numbers.headings.iter().map(|heading| &*heading.text).filter(|_| headings < MOST_HEADINGS);
                know(
                    Owner::Column(at),
                    position("", numbers.index),
                    &mut numbers.name.as_deref().into_iter().chain(others),
                );
            }
        }
        Self { shelves, owners }
    }

    pub fn found(&self, place: Place) -> Found<'_> {
        let shelf = &self.shelves[place.shelf];
        Found {
            block: shelf.block,
            group: &shelf.groups[place.group],
            numbers: &shelf.columns[place.column],
            is_long: shelf.groups.len() > 1,
        }
    }

    /// How many blocks, groups and columns answer to a name.
    pub fn owners_of(&self, name: &str) -> usize {
        self.owners.get(&normal(name)).map_or(0, Vec::len)
    }

    /// The names in a `--column`. Commas part them, except where they are inside a name that the file has.
    pub fn names_in(&self, wanted: &str) -> Vec<String> {
        let parts: Vec<&str> = wanted.splitn(MOST_NAMES, ',').collect();
        let (mut names, mut start) = (Vec::new(), 0);
        while start < parts.len() {
            let end = (start + 2..=parts.len()).rev().find(|&end| self.owners_of(&parts[start..end].join(",")) > 0);
            let end = end.unwrap_or(start + 1);
            names.push(parts[start..end].join(",").trim().to_owned());
            start = end;
        }
        names.retain(|name| !name.is_empty());
        names
    }

    /// Every series that answers to all of `names`.
    pub fn matching(&self, names: &[String]) -> Vec<Place> {
        let mut shelves = BTreeMap::<usize, Answers>::new();
        if names.is_empty() {
            shelves.extend((0..self.shelves.len()).map(|shelf| (shelf, Answers::default())));
        }
        for (bit, name) in names.iter().enumerate() {
            for &(shelf, owner) in self.owners.get(&normal(name)).into_iter().flatten() {
                let answers = shelves.entry(shelf).or_default();
                *match owner {
                    Owner::Block => &mut answers.block,
                    Owner::Group(group) => answers.groups.entry(group).or_default(),
                    Owner::Column(column) => answers.columns.entry(column).or_default(),
                } |= 1 << bit;
            }
        }
        let all = ((1u64 << names.len()) - 1) as u32;
        shelves
            .into_iter()
            .flat_map(|(shelf, answers)| self.matching_on(shelf, &answers, all & !answers.block))
            .collect()
    }

    fn matching_on(&self, shelf: usize, answers: &Answers, needed: u32) -> Vec<Place> {
        let any = |bits: &BTreeMap<usize, u32>| bits.values().fold(0, |all, bits| all | bits);
        let able = |own: &BTreeMap<usize, u32>, count: usize, needed: u32| -> Vec<usize> {
            match needed {
                0 => (0..count).collect(),
                _ => own.iter().filter(|(_, bits)| needed & !**bits == 0).map(|(&index, _)| index).collect(),
            }
        };
        let Shelf { groups, columns, .. } = &self.shelves[shelf];
        let mut places = Vec::new();
        for group in able(&answers.groups, groups.len(), needed & !any(&answers.columns)) {
            let rest = needed & !answers.groups.get(&group).unwrap_or(&0);
            places.extend(able(&answers.columns, columns.len(), rest).into_iter().map(|column| Place {
                shelf,
                group,
                column,
            }));
        }
        places
    }

    /// Those of `places` that a user is likely to mean.
    pub fn plausible(&self, mut places: Vec<Place>) -> Vec<Place> {
        let tests: [fn(&Found) -> bool; 3] = [
            |found| found.has_numbers(),
            |found| !found.is_bookkeeping(),
            |found| found.block.timeline.regularity() >= REGULAR_ENOUGH / 2.0,
        ];
        tests.into_iter().for_each(|test| self.prefer(&mut places, &test));
        places
    }

    /// The same, settling between frequencies too: for the paper's, if they have one name.
    pub fn preferred(&self, places: Vec<Place>) -> Vec<Place> {
        let mut places = self.plausible(places);
        self.prefer(&mut places, &|found| !found.block.is_secondary);
        let is_quarterly = |found: &Found| found.block.timeline.frequency() == Some(Frequency::Quarterly);
        let name = |place: &Place| &self.found(*place).numbers.name;
        let is_one_name = places.iter().all(|place| name(place) == name(&places[0]) && !self.found(*place).is_long);
        let is_one_sheet = places
            .iter()
            .all(|place| self.found(*place).block.table.about.sheet == self.found(places[0]).block.table.about.sheet);
        if is_one_name && is_one_sheet && places.iter().filter(|place| is_quarterly(&self.found(**place))).count() == 1
        {
            self.prefer(&mut places, &is_quarterly);
        }
        places
    }

    fn prefer(&self, places: &mut Vec<Place>, test: &dyn Fn(&Found) -> bool) {
        if places.len() > 1 {
            let passing: Vec<Place> = places.iter().copied().filter(|&place| test(&self.found(place))).collect();
            if !passing.is_empty() {
                *places = passing;
            }
        }
    }
}
