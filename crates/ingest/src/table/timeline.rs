//! Which column of a table holds the periods.

use super::calendar::{Calendar, calendar};
use super::stamp::Stamp;
use super::{Cells, Table};
use crate::Result;
use std::collections::BTreeSet;

/// Plain numbers count as dates only if they are this regular, since values can look like years.
const REGULAR_ENOUGH: f64 = 0.8;
const ROWS_TRIED: usize = 60;
const KINDS: [&str; 3] = ["quarterly", "monthly or daily", "annual"];

pub(super) struct Timeline {
    pub columns: Vec<usize>,
    pub rows: Vec<usize>,
    /// Rows with dates of another frequency.
    pub other_rows: BTreeSet<usize>,
    pub distinct: usize,
    /// An error here, such as daily data, matters only if no better column is found.
    pub calendar: Result<Calendar>,
    is_numeric: bool,
}

impl Timeline {
    /// The column, or pair of neighbours, with the most distinct periods.
    pub fn find(table: &Table) -> Option<Self> {
        let candidates = table.columns.iter().filter(|(_, cells)| cells.len() > 1).flat_map(|(&column, cells)| {
            let neighbours = [column + 1, column.wrapping_sub(1), column + 2]
                .into_iter()
                .filter_map(|other| Some((other, table.columns.get(&other)?)));
            let alone = Self::alone(column, cells);
            let may_be_years =
                cells.values().take(ROWS_TRIED).any(|cell| matches!(Stamp::parse(&cell.text()), Some(Stamp::Year(_))));
            let joined = neighbours
                .filter(move |_| may_be_years)
                .filter_map(move |(other, parts)| Self::joined([column, other], cells, parts));
            alone.into_iter().chain(joined)
        });
        // One stray date in a title must not decide between two columns of the same periods.
        let merit = |timeline: &Self| {
            (
                timeline.distinct + if timeline.calendar.is_ok() { timeline.distinct / 10 } else { 0 },
                !timeline.is_numeric,
            )
        };
        candidates.reduce(|best, next| if merit(&next) > merit(&best) { next } else { best })
    }

    fn alone(column: usize, cells: &Cells) -> Option<Self> {
        let stamps = cells.iter().filter_map(|(&row, cell)| Some((row, Stamp::parse(&cell.text())?, cell.is_number())));
        let numbers: Vec<(usize, f64)> =
            cells.iter().filter_map(|(&row, cell)| Some((row, cell.text().replace(',', ".").parse().ok()?))).collect();
        let read_as = |stamp: fn(f64) -> Option<Stamp>| {
            numbers.iter().filter_map(|&(row, number)| Some((row, stamp(number)?, true))).collect()
        };
        let readings = [read_as(Stamp::serial), read_as(Stamp::fractional), stamps.collect()]
            .into_iter()
            .filter_map(|stamps| Self::of(vec![column], stamps));
        readings
            .filter(|timeline| !timeline.is_numeric || 2 * timeline.rows.len() > numbers.len())
            .max_by_key(|timeline| timeline.distinct)
    }

    /// The year may be written only where it changes.
    fn joined(columns: [usize; 2], years: &Cells, parts: &Cells) -> Option<Self> {
        let stamp = |row: usize, part: &str| match Stamp::parse(&years.range(..=row).next_back()?.1.text())? {
            Stamp::Year(year) => Stamp::joined(year, part),
            _ => None,
        };
        // Most neighbours are no such pair, and the first rows show it.
        parts.iter().take(ROWS_TRIED).find_map(|(&row, part)| stamp(row, &part.text()))?;
        Self::of(
            columns.to_vec(),
            parts.iter().filter_map(|(&row, part)| Some((row, stamp(row, &part.text())?, part.is_number()))).collect(),
        )
    }

    /// From each row's stamp, and whether its cell is also a plain number.
    fn of(columns: Vec<usize>, stamps: Vec<(usize, Stamp, bool)>) -> Option<Self> {
        let kind = |stamp: Stamp| match stamp {
            Stamp::Quarter(..) => 0,
            Stamp::Year(_) => 2,
            _ => 1,
        };
        let counts = [0, 1, 2].map(|wanted| stamps.iter().filter(|stamp| kind(stamp.1) == wanted).count());
        // Where a file lists several frequencies, the paper's comes first.
        let most = counts.into_iter().max()?;
        let chosen = counts.iter().position(|&count| count == most || (count >= 8 && 4 * count >= most))?;
        let (kept, others): (Vec<_>, Vec<_>) = stamps.into_iter().partition(|stamp| kind(stamp.1) == chosen);

        let stamps: Vec<Stamp> = kept.iter().map(|stamp| stamp.1).collect();
        let distinct = Some(stamps.iter().collect::<BTreeSet<_>>().len()).filter(|&distinct| distinct > 1)?;
        let is_numeric = 2 * kept.iter().filter(|stamp| stamp.2).count() > kept.len();
        let mut calendar = calendar(&stamps);
        let is_compact_day = matches!(stamps[0], Stamp::Day(..));
        if is_numeric
            && !is_compact_day
            && !calendar.as_ref().is_ok_and(|calendar| calendar.regularity >= REGULAR_ENOUGH)
        {
            return None;
        }
        let mixes_frequencies = others.len() > 1;
        if let Some(calendar) = calendar.as_mut().ok().filter(|_| mixes_frequencies) {
            calendar.notes.push(format!(
                "The file mixes frequencies: its {} {} rows are used, and {} others left out.",
                kept.len(),
                KINDS[chosen],
                others.len()
            ));
        }
        let other_rows = others.iter().filter(|_| mixes_frequencies).map(|stamp| stamp.0).collect();
        Some(Self {
            columns,
            rows: kept.iter().map(|stamp| stamp.0).collect(),
            other_rows,
            distinct,
            calendar,
            is_numeric,
        })
    }
}
