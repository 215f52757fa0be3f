//! For each series, a `--column` that selects it and no other.

use super::blocks::blocks;
use super::catalogue::{Catalogue, Place, position};
use super::choice::candidates;
use super::columns::HEADER_WORDS;
use super::{Sheets, Value};
use crate::series::longest_run;
use crate::{Period, Result, Selection, excerpt, plausibility};
use std::collections::BTreeSet;

/// A name that so many series share is no help in telling them apart.
const MOST_SHARING: usize = 2_000;
const LONGEST_NAME: usize = 200;
const HEADINGS_TRIED: usize = 8;

/// One series of a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Listed {
    /// Its labels and headings.
    pub name: String,
    /// The first period with a number.
    pub first: Period,
    /// The last.
    pub last: Period,
    /// What stands in the way of reading it whole, if anything.
    pub remark: Option<String>,
    /// The value of [`Selection::column`] that selects it.
    pub column: String,
}

impl Listed {
    /// That value as a shell needs it.
    pub fn quoted_column(&self) -> String {
        quoted(&self.column)
    }
}

pub(super) fn quoted(text: &str) -> String {
    if text.contains(['"', '$', '`', '\\', '!']) { format!("'{text}'") } else { format!("\"{text}\"") }
}

pub(crate) fn list_all(sheets: Sheets, selection: &Selection) -> Result<Vec<Listed>> {
    let blocks = blocks(sheets.tables)?;
    let catalogue = Catalogue::new(&blocks);
    let places = narrowed(&catalogue, selection)?;
    Ok(places.into_iter().filter_map(|place| listed(&catalogue, place, selection)).collect())
}

/// The series that answer to the selection's names, or else that have its words. There is at least one.
pub(super) fn narrowed(catalogue: &Catalogue, selection: &Selection) -> Result<Vec<Place>> {
    let wanted = selection.column.as_deref().unwrap_or_default();
    let names = catalogue.names_in(wanted);
    let mut places = catalogue.matching(&names);
    if places.is_empty() {
        places = matching_any(catalogue, &names);
    }
    if places.is_empty() {
        places = containing(catalogue, wanted);
    }
    if places.is_empty() {
        candidates(catalogue, &names)?;
    }
    let is_whole =
        |place: &Place| !catalogue.found(*place).block.melted_columns.contains(&catalogue.found(*place).numbers.index);
    if places.iter().any(is_whole) {
        places.retain(is_whole);
    }
    Ok(catalogue.plausible(places))
}

/// Names that no series has together, such as two countries, are alternatives.
fn matching_any(catalogue: &Catalogue, names: &[String]) -> Vec<Place> {
    let mut classes: Vec<BTreeSet<Place>> = Vec::new();
    for name in names {
        let own: BTreeSet<Place> = catalogue.matching(std::slice::from_ref(name)).into_iter().collect();
        if own.is_empty() {
            return Vec::new();
        }
        match classes.iter_mut().find(|class| class.is_disjoint(&own)) {
            Some(class) => class.extend(own),
            None => classes.push(own),
        }
    }
    classes.into_iter().reduce(|all, class| &all & &class).unwrap_or_default().into_iter().collect()
}

/// The series that have every word of `wanted` somewhere in their names.
fn containing(catalogue: &Catalogue, wanted: &str) -> Vec<Place> {
    let wanted = wanted.to_lowercase();
    let has_all = |place: &Place| {
        let name = full_name(catalogue, *place).to_lowercase();
        wanted.split([',', ' ']).all(|word| name.contains(word))
    };
    catalogue.matching(&[]).into_iter().filter(has_all).collect()
}

fn full_name(catalogue: &Catalogue, place: Place) -> String {
    details(catalogue, place).join(", ")
}

/// Its table's name, its labels and its headings.
pub(super) fn details(catalogue: &Catalogue, place: Place) -> Vec<String> {
    let found = catalogue.found(place);
    let about = &found.block.table.about;
    let mut details: Vec<&str> = about
        .sheet
        .iter()
        .chain(about.titles.first())
        .map(String::as_str)
        .filter(|title| catalogue.shelves.len() > 1 && !HEADER_WORDS.contains(&title.to_lowercase().as_str()))
        .collect();
    details.extend(found.details());
    let name = found.name(&[]);
    if found.numbers.name.as_deref().is_none_or(|own| !details.contains(&own)) {
        details.push(found.numbers.name.as_deref().unwrap_or(&name));
    }
    // What all groups share comes last, where a long name is cut.
    let groups = &catalogue.shelves[place.shelf].groups;
    let is_shared = |detail: &&str| {
        found.is_long
            && groups.iter().take(HEADINGS_TRIED).all(|group| group.labels.iter().any(|label| label == detail))
    };
    details.sort_by_cached_key(is_shared);
    details.into_iter().map(str::to_owned).collect()
}

fn listed(catalogue: &Catalogue, place: Place, selection: &Selection) -> Option<Listed> {
    let found = catalogue.found(place);
    let mut entries = found.entries(selection).entries;
    entries.retain(|entry| matches!(entry.value, Value::Number(_)));
    entries.sort_by_key(|entry| entry.period);
    let (first, last) = (entries.first()?.period, entries.last()?.period);
    let values: Vec<f64> = entries.iter().filter_map(|entry| entry.value.number()).collect();
    let remark = match longest_run(&entries)? {
        _ if plausibility::behaves_like_rates(&values) || values.iter().any(|&value| value <= 0.0) => {
            Some("not levels".to_owned())
        }
        (from, to) if (from, to) != (first, last) => Some(format!("unbroken from {from} to {to}")),
        _ => None,
    };
    Some(Listed {
        name: excerpt(&full_name(catalogue, place), 160),
        first,
        last,
        remark,
        column: offer(catalogue, place),
    })
}

/// The plainest list of names that is seen to select this series. Positions always do.
pub(super) fn offer(catalogue: &Catalogue, place: Place) -> String {
    let found = catalogue.found(place);
    let is_usable = |name: &&str| {
        name.chars().count() <= LONGEST_NAME
            && !name.starts_with('-')
            && !(name.contains('\'') && quoted(name).starts_with('\''))
            && (1..=MOST_SHARING).contains(&catalogue.owners_of(name))
    };
    let (table, series, column) =
        (position("t", place.shelf), position("s", place.group), position("", found.numbers.index));
    let (about, frequency) =
        (&found.block.table.about, found.block.timeline.frequency().map(|frequency| frequency.to_string()));
    let mut tables: Vec<Vec<&str>> = vec![Vec::new()];
    if catalogue.shelves.len() > 1 {
        let names = about.sheet.iter().chain(about.titles.first()).chain(&frequency).map(String::as_str);
        tables.extend(names.filter(is_usable).chain([table.as_str()]).map(|name| vec![name]));
    }
    let keys: Vec<&str> = found.group.keys.iter().map(String::as_str).filter(is_usable).collect();

    let name = found.numbers.name.as_deref().filter(is_usable);
    let headings = found
        .numbers
        .headings
        .iter()
        .filter(|heading| heading.describes)
        .map(|heading| &*heading.text)
        .filter(is_usable);
    let mut columns: Vec<Vec<&str>> = Vec::new();
    if !keys.is_empty() && catalogue.shelves[place.shelf].columns.len() == 1 {
        columns.push(Vec::new());
    }
    columns.extend(name.map(|name| vec![name]));
    let others = headings.filter(|heading| Some(*heading) != name).take(HEADINGS_TRIED);
    columns.extend(others.map(|heading| name.into_iter().chain([heading]).collect()));
    columns.push(vec![&column]);

    for column in &columns {
        for table in &tables {
            let offer =
                [&table[..], &keys, column].concat().join(",").split_whitespace().collect::<Vec<&str>>().join(" ");
            let is_quotable =
                !(offer.contains(char::is_control) || (offer.contains('\'') && quoted(&offer).starts_with('\'')));
            let matching = catalogue.matching(&catalogue.names_in(&offer));
            // A series that is no bookkeeping wins over one that is, but no other preference is relied on.
            if is_quotable && matching.len() <= HEADINGS_TRIED && catalogue.plausible(matching) == [place] {
                return offer;
            }
        }
    }
    [table, series, column].join(",")
}
