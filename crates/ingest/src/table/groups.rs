//! A block's rows, sorted by series. Only a long table has more than one group.

use super::blocks::Block;
use super::timeline::SEVERAL;
use super::{Cell, Cells};
use crate::Period;
use foldhash::{HashMap, HashSet};
use std::borrow::Cow;

/// The limit on the number of columns that are tried as labels.
const MOST_LABELS: usize = 40;

/// The rows of one series.
pub(super) struct Group {
    pub rows: Vec<(usize, Period)>,
    /// The labels that distinguish this group from the block's others.
    pub keys: Vec<String>,
    /// Every label that all the group's rows share.
    pub labels: Vec<String>,
}

pub(super) struct Groups {
    pub groups: Vec<Group>,
    pub key_columns: Vec<usize>,
}

/// A column's cells in the dated rows, each numbered by its text.
struct Labels<'a> {
    column: usize,
    codes: Vec<u32>,
    texts: Vec<Cow<'a, str>>,
    /// Whether the labels are whole numbers, such as the codes of countries.
    is_numeric: bool,
}

impl<'a> Labels<'a> {
    /// Numbers the column's texts, if they repeat enough to be labels and are numeric just when
    /// `wants_numbers` is set.
    fn of(block: &Block, column: usize, cells: &'a Cells, wants_numbers: bool) -> Option<Self> {
        let sample = || {
            block
                .rows
                .iter()
                .step_by(1 + block.rows.len() / 200)
                .filter_map(|(row, _)| cells.get(row))
        };
        let is_numeric = !sample().any(Cell::is_word);
        let is_code = |cell: &Cell| cell.text().parse::<u32>().is_ok();
        if is_numeric != wants_numbers || (is_numeric && !sample().all(is_code)) {
            return None;
        }
        let mut texts = Vec::new();
        let mut known = HashMap::default();
        let mut code_of = |text: Cow<'a, str>| {
            *known.entry(text.clone()).or_insert_with(|| {
                texts.push(text);
                texts.len() as u32 - 1
            })
        };
        let of_empty = code_of(Cow::Borrowed(""));
        let mut by_row = cells.map_shared(|cell| code_of(cell.text())).peekable();
        let mut codes = Vec::with_capacity(block.rows.len());
        for &(dated, _) in &block.rows {
            while by_row.next_if(|&(row, _)| row < dated).is_some() {}
            codes.push(
                by_row
                    .next_if(|&(row, _)| row == dated)
                    .map_or(of_empty, |(_, code)| code),
            );
        }
        drop(by_row);
        let used = codes.iter().collect::<HashSet<_>>().len();
        (2 * used <= block.rows.len()).then_some(Self {
            column,
            codes,
            texts,
            is_numeric,
        })
    }

    fn text(&self, index: usize) -> &str {
        &self.texts[self.codes[index] as usize]
    }
}

/// Splits the rows by one column of labels after another, for as long as that leaves fewer periods
/// repeated.
pub(super) fn groups(block: &Block) -> Groups {
    let of_kind = |numbers: bool| -> Vec<Labels> {
        let columns = block
            .other_columns()
            .filter(|(_, cells)| 2 * cells.len() > block.rows.len());
        columns
            .take(10 * MOST_LABELS)
            .filter_map(|(column, cells)| Labels::of(block, column, cells, numbers))
            .take(MOST_LABELS)
            .collect()
    };
    let mut labels = of_kind(false);
    let rows = block.rows.len();
    let mut codes = vec![0u32; rows];
    let mut keys = Vec::new();
    let distinct = |codes: &[u32], more: Option<&Labels>| {
        let triple = |at: usize| {
            (
                codes[at],
                more.map_or(0, |more| more.codes[at]),
                block.rows[at].1.first_month(),
            )
        };
        (0..rows).map(triple).collect::<HashSet<_>>().len()
    };
    let is_enough = |repeats: usize| repeats >= SEVERAL || (repeats > 0 && 5 * repeats >= rows);
    let mut known = distinct(&codes, None);
    let mut tried_numbers = false;
    while is_enough(rows - known) && keys.len() < MOST_LABELS / 4 {
        let scores = labels
            .iter()
            .enumerate()
            .map(|(index, labels)| (distinct(&codes, Some(labels)), std::cmp::Reverse(index)));
        match scores.max().filter(|(score, _)| is_enough(score - known)) {
            Some((score, std::cmp::Reverse(index))) => {
                let mut numbers = HashMap::default();
                for (code, more) in codes.iter_mut().zip(&labels[index].codes) {
                    let next = numbers.len() as u32;
                    *code = *numbers.entry((*code, *more)).or_insert(next);
                }
                known = score;
                keys.push(index);
            }
            None if tried_numbers => break,
            None => {
                labels.extend(of_kind(true));
                tried_numbers = true;
            }
        }
    }
    keys.sort_by_key(|&index| labels[index].column);

    let mut rows_in_group =
        vec![Vec::new(); codes.iter().max().map_or(0, |last| *last as usize + 1)];
    for (index, &code) in codes.iter().enumerate() {
        rows_in_group[code as usize].push(index);
    }
    let group = |rows_in_group: &Vec<usize>| group_of(block, &labels, &keys, rows_in_group);
    Groups {
        groups: rows_in_group
            .iter()
            .filter(|rows_in_group| rows_in_group.len() > 1)
            .map(group)
            .collect(),
        key_columns: keys.iter().map(|&index| labels[index].column).collect(),
    }
}

/// The group of the block's rows at `rows_in_group`. `keys` are the indices of the `labels` that
/// distinguish the groups.
fn group_of(block: &Block, labels: &[Labels], keys: &[usize], rows_in_group: &[usize]) -> Group {
    let is_shared = |labels: &Labels| {
        rows_in_group
            .iter()
            .all(|&index| labels.codes[index] == labels.codes[rows_in_group[0]])
    };
    let shared = labels
        .iter()
        .enumerate()
        .filter(|(index, own)| keys.contains(index) || (!own.is_numeric && is_shared(own)));
    let text = |labels: &Labels| {
        Some(labels.text(rows_in_group[0]).to_owned()).filter(|text| !text.is_empty())
    };
    Group {
        rows: rows_in_group
            .iter()
            .map(|&index| block.rows[index])
            .collect(),
        keys: keys
            .iter()
            .filter_map(|&index| text(&labels[index]))
            .collect(),
        labels: shared.filter_map(|(_, labels)| text(labels)).collect(),
    }
}
