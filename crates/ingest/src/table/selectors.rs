//! For each series, a selector that chooses it and no other. A selector is a value of `--column`.

use super::catalogue::{Catalogue, SeriesId};
use super::names::position;
use crate::error::first_few;
use crate::{Result, excerpt, refuse};

/// A name that more series than this share is no help in telling them apart.
const MOST_SHARING: usize = 2_000;
const LONGEST_NAME: usize = 200;
pub(super) const HEADINGS_TRIED: usize = 8;

/// Quotes `text` as a shell needs it.
pub(super) fn quoted(text: &str) -> String {
    if text.contains(['"', '$', '`', '\\', '!']) {
        format!("'{text}'")
    } else {
        format!("\"{text}\"")
    }
}

/// The plainest list of names that is seen to select this series alone. Positions always do.
pub(super) fn selector(catalogue: &Catalogue, id: SeriesId) -> String {
    let view = catalogue.view(id);
    let is_usable = |name: &&str| {
        name.chars().count() <= LONGEST_NAME
            && !name.starts_with('-')
            && !(name.contains('\'') && quoted(name).starts_with('\''))
            && (1..=MOST_SHARING).contains(&catalogue.owners_of(name))
    };
    let table = position("t", id.table_index);
    let series = position("s", id.group);
    let column = position("", view.numbers.index);
    let about = &view.block.table.about;
    let frequency = view
        .block
        .timeline
        .frequency()
        .map(|frequency| frequency.to_string());
    let mut table_choices: Vec<Vec<&str>> = vec![Vec::new()];
    if catalogue.tables.len() > 1 {
        let names = about
            .sheet
            .iter()
            .chain(about.titles.first())
            .chain(&frequency)
            .map(String::as_str);
        table_choices.extend(
            names
                .filter(is_usable)
                .chain([table.as_str()])
                .map(|name| vec![name]),
        );
    }
    let keys: Vec<&str> = view
        .group
        .keys
        .iter()
        .map(String::as_str)
        .filter(is_usable)
        .collect();

    let name = view.numbers.name.as_deref().filter(is_usable);
    let headings = view
        .numbers
        .headings
        .iter()
        .filter(|heading| heading.describes)
        .map(|heading| &*heading.text)
        .filter(is_usable);
    let mut column_choices: Vec<Vec<&str>> = Vec::new();
    if !keys.is_empty() && catalogue.tables[id.table_index].columns.len() == 1 {
        column_choices.push(Vec::new());
    }
    column_choices.extend(name.map(|name| vec![name]));
    let others = headings
        .filter(|heading| Some(*heading) != name)
        .take(HEADINGS_TRIED);
    column_choices.extend(others.map(|heading| name.into_iter().chain([heading]).collect()));
    column_choices.push(vec![&column]);

    for column in &column_choices {
        for table in &table_choices {
            let selector = [&table[..], &keys, column]
                .concat()
                .join(",")
                .split_whitespace()
                .collect::<Vec<&str>>()
                .join(" ");
            let is_quotable = !(selector.contains(char::is_control)
                || (selector.contains('\'') && quoted(&selector).starts_with('\'')));
            let matching = catalogue.matching(&catalogue.names_in(&selector));
            // A real series wins over a row counter or the like, but no other preference is relied
            // on.
            if is_quotable
                && matching.len() <= HEADINGS_TRIED
                && catalogue.plausible(matching) == [id]
            {
                return selector;
            }
        }
    }
    [table, series, column].join(",")
}

pub(super) const SEE_ALL: &str = "`solowell list --data FILE` shows every series";

/// The series that have all of `names`. It is an error if there is none.
pub(super) fn candidates(catalogue: &Catalogue, names: &[String]) -> Result<Vec<SeriesId>> {
    if catalogue.tables.is_empty() {
        refuse!(
            "the file has dates, but no column of numbers beside them; check that it holds the \
             values too"
        );
    }
    let matching = catalogue.matching(names);
    if !matching.is_empty() {
        return Ok(matching);
    }
    // The names that do select something narrow the suggestions.
    let mut known: Vec<String> = Vec::new();
    for name in names {
        known.push(name.clone());
        if catalogue.matching(&known).is_empty() {
            known.pop();
        }
    }
    let unknown = names.iter().find(|name| catalogue.owners_of(name) == 0);
    refuse!(
        "no column of numbers is named {}; give --column one of {}. {SEE_ALL}",
        quoted(&excerpt(unknown.unwrap_or(&names.join(",")), 60)),
        selector_list(catalogue, &catalogue.preferred(catalogue.matching(&known)))
    )
}

/// The selectors of the first few of `ids`, for a message.
pub(super) fn selector_list(catalogue: &Catalogue, ids: &[SeriesId]) -> String {
    let described = |&id: &SeriesId| {
        let selector = selector(catalogue, id);
        let view = catalogue.view(id);
        let name = view.numbers.name.as_deref();
        // A position or a code says little, so the words that go with it are shown too.
        let is_code = !selector.contains([' ', ',']) && selector.contains(char::is_numeric);
        let words = if selector.contains('#') {
            name.filter(|name| !selector.contains(name))
        } else {
            let mut details = view.details().into_iter().filter(|_| is_code);
            details.find(|detail| Some(*detail) != name)
        };
        match words {
            Some(words) => format!("{} ({})", quoted(&selector), excerpt(words, 60)),
            None => quoted(&selector),
        }
    };
    first_few(ids.iter().map(described), ids.len())
}
