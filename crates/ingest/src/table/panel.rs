//! Every series of a file at once, each read on its own.

use super::blocks::blocks;
use super::catalogue::{Catalogue, SeriesId};
use super::divisor::Divisors;
use super::listing::{details, narrowed};
use super::membership::Membership;
use super::selectors::selector;
use super::{Sheets, columns::require_whole_numbers};
use crate::{Period, Result, Selection, Series, excerpt, refuse};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

const MOST_SERIES: usize = 2_000;

/// One series of a file, or why it cannot be read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PanelSeries {
    /// The name that distinguishes this series from the file's others.
    pub name: String,
    /// The value of [`Selection::column`] that selects this series alone.
    pub column: String,
    /// The series' longest unbroken run within the selection's dates.
    pub series: Result<Series>,
    /// The series' group, or why it has not just one. It is `None` without [`Selection::group_by`].
    pub group: Option<Result<String>>,
}

/// Reads the longest unbroken run of each series that `selection` chooses.
pub(crate) fn panel_series(sheets: Sheets, selection: &Selection) -> Result<Vec<PanelSeries>> {
    let undecoded = sheets.undecoded.clone();
    let blocks = blocks(sheets.into_tables())?;
    let catalogue = Catalogue::new(&blocks);
    let selection = &Selection {
        longest_run: true,
        ..selection.clone()
    };
    let ids = narrowed(&catalogue, selection)?;
    let divisors = Divisors::of(&catalogue, selection)?;
    let mut ids = divisors.others_among(ids)?;
    let membership = Membership::of(&catalogue, selection)?;
    if let Some(membership) = &membership {
        ids.retain(|&id| !membership.is_the_labels(&catalogue, id));
    }
    if ids.is_empty() {
        refuse!("the file has no series besides the groups; name output with --column");
    }
    if ids.len() > MOST_SERIES {
        refuse!(
            "the file has {} series, but the limit is {MOST_SERIES}; choose one variable with \
             --column. `solowell list --data FILE` shows every series",
            ids.len()
        );
    }
    let ids = without_copies(&catalogue, ids, selection);
    let group_of = |&id: &SeriesId| Some(membership.as_ref()?.group_of(&catalogue, id));
    let groups: Vec<Option<Result<String>>> = ids.iter().map(group_of).collect();
    let names = names(&catalogue, &ids, &groups);
    let read_series = |((&id, name), group): ((&SeriesId, String), _)| {
        let table = &catalogue.tables[id.table_index];
        let series = require_whole_numbers(table.block, &table.columns).and_then(|()| {
            let mut column = catalogue.view(id).read(selection, &[]);
            column.name = name.clone();
            Series::from_column(divisors.divide(id, column)?, selection)
        });
        PanelSeries {
            name,
            column: selector(&catalogue, id),
            series,
            group,
        }
    };
    let undecoded = undecoded.into_iter().map(|name| PanelSeries {
        series: Err(crate::IngestError(
            "the column cannot be decoded; store it as plain numbers".to_owned(),
        )),
        column: name.clone(),
        group: None,
        name,
    });
    Ok(ids
        .iter()
        .zip(names)
        .zip(groups)
        .map(read_series)
        .chain(undecoded)
        .collect())
}

/// Drops each series that has the same numbers at the same dates as one on an earlier sheet.
fn without_copies(
    catalogue: &Catalogue,
    mut ids: Vec<SeriesId>,
    selection: &Selection,
) -> Vec<SeriesId> {
    let sheet_of = |id: &SeriesId| &catalogue.view(*id).block.table.about.sheet;
    if ids.iter().all(|id| sheet_of(id) == sheet_of(&ids[0])) {
        return ids;
    }
    let mut first_sheets = BTreeMap::new();
    ids.retain(|&id| {
        let view = catalogue.view(id);
        let entries = view.entries(selection).entries;
        let numbers: BTreeSet<(Period, u64)> = entries
            .iter()
            .filter_map(|entry| Some((entry.period, entry.value.number()?.to_bits())))
            .collect();
        let sheet = &view.block.table.about.sheet;
        *first_sheets.entry(numbers).or_insert(sheet) == sheet
    });
    ids
}

/// Names each series by what it does not share with all the others, apart from its group. A name is
/// cut to two details if those suffice, and gets a selector if two would be alike.
fn names(
    catalogue: &Catalogue,
    ids: &[SeriesId],
    groups: &[Option<Result<String>>],
) -> Vec<String> {
    let mut all: Vec<Vec<String>> = ids.iter().map(|&id| details(catalogue, id)).collect();
    for (own, group) in all.iter_mut().zip(groups) {
        if let Some(Ok(group)) = group
            && own.len() > 1
        {
            own.retain(|detail| detail != group);
        }
    }
    let shared: Vec<&String> = all[0]
        .iter()
        .filter(|detail| all.len() > 1 && all.iter().all(|own| own.contains(detail)))
        .collect();
    let name = |own: &Vec<String>, most: usize| {
        let distinguishing: Vec<&str> = own
            .iter()
            .filter(|detail| !shared.contains(detail))
            .take(most)
            .map(String::as_str)
            .collect();
        excerpt(
            &if distinguishing.is_empty() {
                own.join(", ")
            } else {
                distinguishing.join(", ")
            },
            160,
        )
    };
    let most = if all
        .iter()
        .map(|own| name(own, 2))
        .collect::<HashSet<String>>()
        .len()
        == all.len()
    {
        2
    } else {
        usize::MAX
    };
    let names: Vec<String> = all.iter().map(|own| name(own, most)).collect();
    let mut counts: HashMap<&str, usize> = HashMap::new();
    for name in names.iter() {
        *counts.entry(name).or_default() += 1;
    }
    let distinct = |(name, &id): (&String, &SeriesId)| {
        if counts[name.as_str()] > 1 {
            format!("{name} ({})", selector(catalogue, id))
        } else {
            name.clone()
        }
    };
    names.iter().zip(ids).map(distinct).collect()
}
