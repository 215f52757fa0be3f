//! Every series of a file at once, each read on its own.

use super::blocks::blocks;
use super::catalogue::{Catalogue, Place};
use super::offers::{details, narrowed, offer};
use super::{Sheets, columns::require_whole_numbers};
use crate::{Result, Selection, Series, excerpt, refuse};
use std::collections::{HashMap, HashSet};

const MOST_MEMBERS: usize = 2_000;

/// One series of a file, or why it cannot be read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Member {
    /// What tells it from the others.
    pub name: String,
    /// The value of [`Selection::column`] that selects it alone.
    pub column: String,
    /// Its longest unbroken run within the selection's dates.
    pub series: Result<Series>,
}

pub(crate) fn members(sheets: Sheets, selection: &Selection) -> Result<Vec<Member>> {
    let blocks = blocks(sheets.tables)?;
    let catalogue = Catalogue::new(&blocks);
    let places = narrowed(&catalogue, selection)?;
    if places.len() > MOST_MEMBERS {
        refuse!(
            "the file has {} series, but the limit is {MOST_MEMBERS}; choose one variable with --column. `solowell \
             list --data FILE` shows every series",
            places.len()
        );
    }
    let selection = Selection { longest_run: true, ..selection.clone() };
    let member = |(&place, name): (&Place, String)| {
        let shelf = &catalogue.shelves[place.shelf];
        let series = require_whole_numbers(shelf.block, &shelf.columns).and_then(|()| {
            let mut column = catalogue.found(place).read(&selection, &[]);
            column.name = name.clone();
            Series::from_column(column, &selection)
        });
        Member { name, column: offer(&catalogue, place), series }
    };
    let undecoded = sheets.undecoded.into_iter().map(|name| Member {
        series: Err(crate::IngestError("the column cannot be decoded; store it as plain numbers".to_owned())),
        column: name.clone(),
        name,
    });
    Ok(places.iter().zip(names(&catalogue, &places)).map(member).chain(undecoded).collect())
}

/// Each without what all share; cut to a code and a name if those suffice, and with its position if that leaves two alike.
fn names(catalogue: &Catalogue, places: &[Place]) -> Vec<String> {
    let all: Vec<Vec<String>> = places.iter().map(|&place| details(catalogue, place)).collect();
    let shared: Vec<&String> =
        all[0].iter().filter(|detail| all.len() > 1 && all.iter().all(|own| own.contains(detail))).collect();
    let name = |own: &Vec<String>, most: usize| {
        let telling: Vec<&str> =
            own.iter().filter(|detail| !shared.contains(detail)).take(most).map(String::as_str).collect();
        excerpt(&if telling.is_empty() { own.join(", ") } else { telling.join(", ") }, 160)
    };
    let most =
        if all.iter().map(|own| name(own, 2)).collect::<HashSet<String>>().len() == all.len() { 2 } else { usize::MAX };
    let (names, mut counts): (Vec<String>, HashMap<&str, usize>) =
        (all.iter().map(|own| name(own, most)).collect(), HashMap::new());
    names.iter().for_each(|name| *counts.entry(name).or_default() += 1);
    let distinct = |(name, &place): (&String, &Place)| {
        if counts[name.as_str()] > 1 { format!("{name} ({})", offer(catalogue, place)) } else { name.clone() }
    };
    names.iter().zip(places).map(distinct).collect()
}
