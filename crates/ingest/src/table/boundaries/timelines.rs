//! Which of a sheet's timelines could each date a table of their own.

use crate::dates::words::has_any;
use crate::table::Table;
use crate::table::timeline::{REGULAR_ENOUGH, SEVERAL, Timeline};
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

/// Above a column of dates, these words say that they date a publication and not an observation.
const PUBLICATION_WORDS: &str = "release released updated update published publication vintage \
                                 realtime revised modified retrieved as";
/// The fewest distinct dates in a regular timeline that dates a table.
const FEWEST_WRITTEN_DATES: usize = 3;
/// The fewest distinct dates if they are plain numbers, since values can look like years.
const FEWEST_NUMERIC_DATES: usize = 5;

/// The timelines that could each date a table, from left to right. Of two that share a column, the
/// better is kept.
pub(super) fn independent<'a>(table: &Table, all: &'a [Timeline]) -> Vec<&'a Timeline> {
    let mut candidates: Vec<&Timeline> = all
        .iter()
        .filter(|timeline| dates_observations(table, timeline))
        .collect();
    candidates.sort_by_key(|timeline| Reverse(timeline.merit()));
    let mut taken_columns = BTreeSet::new();
    let mut kept = Vec::new();
    for timeline in candidates {
        if timeline
            .columns
            .iter()
            .all(|column| !taken_columns.contains(column))
        {
            taken_columns.extend(timeline.columns.iter().copied());
            kept.push(timeline);
        }
    }
    kept.sort_by_key(|timeline| timeline.columns[0]);
    kept
}

/// Whether some row lies within the dates of both timelines.
pub(super) fn share_rows(one: &Timeline, other: &Timeline) -> bool {
    let one = rows_of(one);
    let other = rows_of(other);
    one.start < other.end && other.start < one.end
}

/// Whether a timeline has enough dates to be a table's, and is not headed as dates of publication.
fn dates_observations(table: &Table, timeline: &Timeline) -> bool {
    let fewest = if timeline.is_numeric {
        FEWEST_NUMERIC_DATES
    } else {
        FEWEST_WRITTEN_DATES
    };
    let is_regular = timeline.regularity() >= REGULAR_ENOUGH && timeline.distinct >= fewest;
    let has_many_written_dates = !timeline.is_numeric && timeline.distinct >= SEVERAL;
    let mut above = table.columns[&timeline.columns[0]].range(..timeline.dates[0].row);
    let is_publication = above
        .next_back()
        .is_some_and(|(_, heading)| has_any(&heading.text(), PUBLICATION_WORDS));
    (is_regular || has_many_written_dates) && !is_publication
}

/// The rows from a timeline's first date to its last.
fn rows_of(timeline: &Timeline) -> Range<usize> {
    let last = &timeline.dates[timeline.dates.len() - 1];
    timeline.dates[0].row..last.row + 1
}
