//! The one series that the user means, or what to ask for instead.

use super::blocks::{Block, blocks};
use super::catalogue::{Catalogue, SeriesId};
use super::columns::require_whole_numbers;
use super::divisor::Divisors;
use super::names::normal;
use super::selectors::{SEE_ALL, candidates, quoted, selector_list};
use super::{Cell, Sheets};
use crate::entries::Column;
use crate::error::first_few;
use crate::{Result, Selection, refuse};

/// Finds the one series that `selection` chooses. A column that could not be decoded is never
/// passed over in silence.
pub(crate) fn choose(sheets: Sheets, selection: &Selection) -> Result<Column> {
    let wanted = selection.column.as_deref().unwrap_or_default();
    let undecoded = first_few(sheets.undecoded.iter().cloned(), sheets.undecoded.len());
    let outcome =
        blocks(sheets.into_tables()).and_then(|blocks| choose_among(blocks, wanted, selection));
    if undecoded.is_empty() {
        return outcome;
    }
    let advice = "store them as dates, text or plain numbers";
    match outcome {
        Ok(column) if wanted.is_empty() => refuse!(
            "these columns cannot be decoded, and one of them may be the series: {undecoded}; \
             {advice}, or confirm the one that can be read with --column {}",
            quoted(&column.name)
        ),
        Ok(mut column) => {
            column.notes.push(format!(
                "Columns that cannot be decoded are left out: {undecoded}."
            ));
            Ok(column)
        }
        Err(error) => refuse!(
            "{error}. These columns cannot be decoded: {undecoded}; if they matter, {advice}"
        ),
    }
}

fn choose_among(mut blocks: Vec<Block>, wanted: &str, selection: &Selection) -> Result<Column> {
    let catalogue = Catalogue::new(&blocks);
    let names = catalogue.names_in(wanted);
    let unknown: Vec<&String> = names
        .iter()
        .filter(|name| catalogue.owners_of(name) == 0)
        .collect();
    let outcome = read(&catalogue, &names, selection);
    // A label may pick out some rows even where no period is repeated.
    if outcome.is_err() && !unknown.is_empty() {
        blocks.retain_mut(|block| unknown.iter().all(|label| keep_rows_labelled(block, label)));
        if !blocks.is_empty() {
            return read(&Catalogue::new(&blocks), &names, selection);
        }
    }
    outcome
}

/// Keeps only the block's rows with this `label`, and returns whether it has several such rows.
fn keep_rows_labelled(block: &mut Block, label: &str) -> bool {
    let table = block.table.clone();
    let label = normal(label);
    let is_label = |cell: &Cell| match cell {
        Cell::Text(text) => {
            text.len() <= 2 * label.len() && cell.is_word() && normal(text) == label
        }
        _ => false,
    };
    for cells in table.columns.values() {
        if cells
            .iter()
            .filter(|(row, cell)| block.is_dated(**row) && is_label(cell))
            .nth(1)
            .is_some()
        {
            let (kept, others) = block
                .rows
                .iter()
                .partition(|(row, _)| cells.get(row).is_some_and(is_label));
            block.rows = kept;
            block.dated_rows = block.rows.iter().map(|&(row, _)| row).collect();
            block
                .set_aside
                .extend(others.into_iter().map(|(row, _): (usize, _)| row));
            return true;
        }
    }
    false
}

/// Reads the only series that has all of `names`, or says which could be meant.
fn read(catalogue: &Catalogue, names: &[String], selection: &Selection) -> Result<Column> {
    let candidates = candidates(catalogue, names)?;
    let divisors = Divisors::of(catalogue, selection)?;
    let candidates = divisors.others_among(candidates)?;
    let ids = catalogue.preferred(candidates.clone());
    let table = &catalogue.tables[ids[0].table_index];
    require_whole_numbers(table.block, &table.columns)?;
    if let [only] = ids[..] {
        let view = catalogue.view(only);
        let mut column = divisors.divide(only, view.read(selection, names))?;
        let is_apart = |other: &SeriesId| {
            !std::rc::Rc::ptr_eq(&catalogue.view(*other).block.table, &view.block.table)
        };
        if !view.block.table.about.melted && catalogue.plausible(candidates).iter().any(is_apart) {
            column.notes.push(format!(
                "Another table has a series of this name at another frequency; {SEE_ALL}."
            ));
        }
        return Ok(column);
    }
    let what = if ids
        .iter()
        .any(|id| id.table_index == ids[0].table_index && id.group != ids[0].group)
    {
        format!(
            "this is a long table, and {} of its series could be meant",
            ids.len()
        )
    } else {
        format!("{} columns could be the series", ids.len())
    };
    refuse!(
        "{what}: {}; choose one with --column. {SEE_ALL}",
        selector_list(catalogue, &ids)
    )
}
