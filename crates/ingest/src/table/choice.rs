//! The one series that the user means, or what to ask for instead.

use super::blocks::{Block, blocks};
use super::catalogue::{Catalogue, Place, normal};
use super::columns::require_whole_numbers;
use super::offers::{offer, quoted};
use super::{Cell, Column, Sheets, list};
use crate::{Result, Selection, excerpt, refuse};

const SEE_ALL: &str = "`solowell list --data FILE` shows every series";

pub(crate) fn choose(sheets: Sheets, selection: &Selection) -> Result<Column> {
    let wanted = selection.column.as_deref().unwrap_or_default();
    let undecoded = list(sheets.undecoded.iter().cloned(), sheets.undecoded.len());
    let outcome = blocks(sheets.tables).and_then(|blocks| choose_among(blocks, wanted, selection));
    if undecoded.is_empty() {
        return outcome;
    }
    let advice = "store them as dates, text or plain numbers";
    match outcome {
        Ok(column) if wanted.is_empty() => refuse!(
            "these columns cannot be decoded, and one of them may be the series: {undecoded}; {advice}, or confirm the \
             one that can be read with --column {}",
            quoted(&column.name)
        ),
        Ok(mut column) => {
            column.notes.push(format!("Columns that cannot be decoded are left out: {undecoded}."));
            Ok(column)
        }
        Err(error) => refuse!("{error}. These columns cannot be decoded: {undecoded}; if they matter, {advice}"),
    }
}

fn choose_among(mut blocks: Vec<Block>, wanted: &str, selection: &Selection) -> Result<Column> {
    let catalogue = Catalogue::new(&blocks);
    let names = catalogue.names_in(wanted);
    let unknown: Vec<&String> = names.iter().filter(|name| catalogue.owners_of(name) == 0).collect();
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

fn keep_rows_labelled(block: &mut Block, label: &str) -> bool {
    let (table, label) = (block.table.clone(), normal(label));
    let is_label = |cell: &Cell| matches!(cell, Cell::Text(text) if text.len() <= 2 * label.len() && cell.is_word() && normal(text) == label);
    for cells in table.columns.values() {
        if cells.iter().filter(|(row, cell)| block.is_dated(**row) && is_label(cell)).nth(1).is_some() {
            let (kept, others) = block.rows.iter().partition(|(row, _)| cells.get(row).is_some_and(is_label));
            block.rows = kept;
            block.set_aside.extend(others.into_iter().map(|(row, _): (usize, _)| row));
            return true;
        }
    }
    false
}

fn read(catalogue: &Catalogue, names: &[String], selection: &Selection) -> Result<Column> {
    let candidates = candidates(catalogue, names)?;
    let places = catalogue.preferred(candidates.clone());
    let shelf = &catalogue.shelves[places[0].shelf];
    require_whole_numbers(shelf.block, &shelf.columns)?;
    if let [only] = places[..] {
        let found = catalogue.found(only);
        let mut column = found.read(selection, names);
        let is_apart = |other: &Place| !std::rc::Rc::ptr_eq(&catalogue.found(*other).block.table, &found.block.table);
        if !found.block.table.about.melted && catalogue.plausible(candidates).iter().any(is_apart) {
            column.notes.push(format!("Another table has a series of this name at another frequency; {SEE_ALL}."));
        }
        return Ok(column);
    }
    let what = if places.iter().any(|place| place.shelf == places[0].shelf && place.group != places[0].group) {
        format!("this is a long table, and {} of its series could be meant", places.len())
    } else {
        format!("{} columns could be the series", places.len())
    };
    refuse!("{what}: {}; choose one with --column. {SEE_ALL}", offers(catalogue, &places))
}

/// The series that answer to all of `names`. There is at least one.
pub(super) fn candidates(catalogue: &Catalogue, names: &[String]) -> Result<Vec<Place>> {
    if catalogue.shelves.is_empty() {
        refuse!("the file has dates, but no column of numbers beside them; check that it holds the values too");
    }
    let matching = catalogue.matching(names);
    if !matching.is_empty() {
        return Ok(matching);
    }
    // The names that do select something narrow what is offered.
    let mut known: Vec<String> = Vec::new();
    for name in names {
        known.push(name.clone());
        if catalogue.matching(&known).is_empty() {
            known.pop();
        }
    }
    refuse!(
        "no column of numbers is named {}; give --column one of {}. {SEE_ALL}",
        quoted(&excerpt(&names.join(","), 60)),
        offers(catalogue, &catalogue.preferred(catalogue.matching(&known)))
    )
}

fn offers(catalogue: &Catalogue, places: &[Place]) -> String {
    let described = |&place: &Place| {
        let (offer, name) = (offer(catalogue, place), &catalogue.found(place).numbers.name);
        let unnamed = name.as_ref().filter(|_| offer.contains('#')).filter(|name| !offer.contains(name.as_str()));
        quoted(&offer) + &unnamed.map(|name| format!(" ({})", excerpt(name, 60))).unwrap_or_default()
    };
    list(places.iter().map(described), places.len())
}
