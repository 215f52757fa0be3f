//! The list of a file's series, narrowed by the names or words that a user gives.

use super::Sheets;
use super::blocks::blocks;
use super::catalogue::{Catalogue, SeriesId};
use super::columns::HEADER_WORDS;
use super::divisor::Divisors;
use super::selectors::{HEADINGS_TRIED, candidates, quoted, selector};
use crate::entries::{Value, longest_run};
use crate::error::first_few;
use crate::{Period, Result, Selection, excerpt, plausibility, refuse};
use std::collections::BTreeSet;

/// One series of a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Listed {
    /// The series' labels and headings.
    pub name: String,
    /// The first period with a number.
    pub first: Period,
    /// The last period with a number.
    pub last: Period,
    /// What stands in the way of reading the whole series, if anything.
    pub remark: Option<String>,
    /// The value of [`Selection::column`] that selects the series.
    pub column: String,
}

impl Listed {
    /// The selector, quoted as a shell needs it.
    pub fn quoted_column(&self) -> String {
        quoted(&self.column)
    }
}

pub(crate) fn list_all(sheets: Sheets, selection: &Selection) -> Result<Vec<Listed>> {
    let blocks = blocks(sheets.into_tables())?;
    let catalogue = Catalogue::new(&blocks);
    let ids = narrowed(&catalogue, selection)?;
    let divisors = Divisors::of(&catalogue, selection)?;
    let all: Vec<Listed> = divisors
        .others_among(ids)?
        .into_iter()
        .filter_map(|id| listed(&catalogue, id, &divisors, selection))
        .collect();
    if all.is_empty() {
        refuse!(
            "no series that was asked for has a number that can be read; check the file's values \
             and data.decimal, or leave out --column"
        );
    }
    Ok(all)
}

/// The series that have the selection's names, or else that contain its words. It is an error if
/// there is none.
pub(super) fn narrowed(catalogue: &Catalogue, selection: &Selection) -> Result<Vec<SeriesId>> {
    let wanted = selection.column.as_deref().unwrap_or_default();
    let names = catalogue.names_in(wanted);
    let mut ids = catalogue.matching(&names);
    if ids.is_empty() {
        ids = matching_any(catalogue, &names);
    }
    if ids.is_empty() {
        ids = containing(catalogue, wanted);
    }
    if ids.is_empty() {
        let completed: Vec<String> = names
            .iter()
            .map(|name| completed(catalogue, name))
            .collect::<Result<_>>()?;
        ids = matching_any(catalogue, &completed);
    }
    if ids.is_empty() {
        candidates(catalogue, &names)?;
    }
    let is_whole = |id: &SeriesId| {
        !catalogue
            .view(*id)
            .block
            .melted_columns
            .contains(&catalogue.view(*id).numbers.index)
    };
    if ids.iter().any(is_whole) {
        ids.retain(is_whole);
    }
    Ok(catalogue.plausible(ids))
}

/// The file's own name that `name` stands for: itself, or the only one that starts with it.
fn completed(catalogue: &Catalogue, name: &str) -> Result<String> {
    if catalogue.owners_of(name) > 0 {
        return Ok(name.to_owned());
    }
    match catalogue.names_starting(name)[..] {
        [only] => Ok(only.to_owned()),
        [] => candidates(catalogue, &[name.to_owned()]).map(|_| name.to_owned()),
        ref several => refuse!(
            "{} starts several names: {}; give --column one of them in full",
            quoted(&excerpt(name, 60)),
            first_few(several.iter().map(|name| quoted(name)), several.len())
        ),
    }
}

/// The series that match `names` when names that no series has together, such as two countries, are
/// taken as alternatives.
fn matching_any(catalogue: &Catalogue, names: &[String]) -> Vec<SeriesId> {
    let mut classes: Vec<BTreeSet<SeriesId>> = Vec::new();
    for name in names {
        let own: BTreeSet<SeriesId> = catalogue
            .matching(std::slice::from_ref(name))
            .into_iter()
            .collect();
        if own.is_empty() {
            return Vec::new();
        }
        match classes.iter_mut().find(|class| class.is_disjoint(&own)) {
            Some(class) => class.extend(own),
            None => classes.push(own),
        }
    }
    classes
        .into_iter()
        .reduce(|all, class| &all & &class)
        .unwrap_or_default()
        .into_iter()
        .collect()
}

/// The series that have every word of `wanted` somewhere in their names.
fn containing(catalogue: &Catalogue, wanted: &str) -> Vec<SeriesId> {
    let wanted = wanted.to_lowercase();
    let has_all = |id: &SeriesId| {
        let name = full_name(catalogue, *id).to_lowercase();
        wanted.split([',', ' ']).all(|word| name.contains(word))
    };
    catalogue
        .matching(&[])
        .into_iter()
        .filter(has_all)
        .collect()
}

fn full_name(catalogue: &Catalogue, id: SeriesId) -> String {
    details(catalogue, id).join(", ")
}

/// The series' table's name, its labels and its headings.
pub(super) fn details(catalogue: &Catalogue, id: SeriesId) -> Vec<String> {
    let view = catalogue.view(id);
    let about = &view.block.table.about;
    let mut details: Vec<&str> = about
        .sheet
        .iter()
        .chain(about.titles.first())
        .map(String::as_str)
        .filter(|title| {
            catalogue.tables.len() > 1 && !HEADER_WORDS.contains(&title.to_lowercase().as_str())
        })
        .collect();
    details.extend(view.details());
    let name = view.name(&[]);
    if view
        .numbers
        .name
        .as_deref()
        .is_none_or(|own| !details.contains(&own))
    {
        details.push(view.numbers.name.as_deref().unwrap_or(&name));
    }
    // What all groups share comes last, where a long name is cut.
    let groups = &catalogue.tables[id.table_index].groups;
    let is_shared = |detail: &&str| {
        view.is_long
            && groups
                .iter()
                .take(HEADINGS_TRIED)
                .all(|group| group.labels.iter().any(|label| label == detail))
    };
    details.sort_by_cached_key(is_shared);
    details.into_iter().map(str::to_owned).collect()
}

fn listed(
    catalogue: &Catalogue,
    id: SeriesId,
    divisors: &Divisors,
    selection: &Selection,
) -> Option<Listed> {
    let view = catalogue.view(id);
    let mut entries = view.entries(selection).entries;
    let mut undivided = None;
    if selection.per.is_some() {
        match divisors.divide(id, view.read(selection, &[])) {
            Ok(ratio) => entries = ratio.entries,
            Err(error) => undivided = Some(error.to_string()),
        }
    }
    entries.retain(|entry| matches!(entry.value, Value::Number(_)));
    entries.sort_by_key(|entry| entry.period);
    let first = entries.first()?.period;
    let last = entries.last()?.period;
    let values: Vec<f64> = entries
        .iter()
        .filter_map(|entry| entry.value.number())
        .collect();
    let remark = match longest_run(&entries) {
        _ if values.iter().any(|&value| value <= 0.0) => Some("not levels".to_owned()),
        _ if plausibility::behaves_like_rates(&values) => Some("perhaps not levels".to_owned()),
        None => Some("every period is repeated".to_owned()),
        Some((from, to)) if (from, to) != (first, last) => {
            Some(format!("unbroken from {from} to {to}"))
        }
        _ => None,
    };
    Some(Listed {
        name: excerpt(&full_name(catalogue, id), 160),
        first,
        last,
        remark: undivided.or(remark),
        column: selector(catalogue, id),
    })
}
