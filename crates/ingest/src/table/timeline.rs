//! Which columns of a table hold periods.

use super::calendar::{Calendar, calendar};
use super::readings::{self, Dated, ROWS_TRIED, Reading};
use super::stamp::Stamp;
use super::{Cells, Table};
use crate::{Frequency, Period, Result};
use std::collections::BTreeSet;

/// Plain numbers count as dates only if they are this regular, since values can look like years.
pub(super) const REGULAR_ENOUGH: f64 = 0.8;
/// Fewer dates than this may be part of a title or a note.
pub(super) const SEVERAL: usize = 8;
const KINDS: [&str; 3] = ["quarterly", "monthly or daily", "annual"];

#[derive(Clone)]
pub(super) struct Timeline {
    pub columns: Vec<usize>,
    pub dates: Vec<Dated>,
    /// The column's dates of other frequencies.
    pub others: Vec<Dated>,
    pub distinct: usize,
    /// An error here, such as daily data, matters only if no better column is found.
    pub calendar: Result<Calendar>,
    pub is_numeric: bool,
}

impl Timeline {
    /// Every column, and every pair of neighbours, that could be periods.
    pub fn all(table: &Table) -> Vec<Self> {
        let mut all = Vec::new();
        for (&column, cells) in table.columns.iter().filter(|(_, cells)| cells.len() > 1) {
            all.extend(Self::alone(table, column, cells));
            let is_year =
                |text: &str| matches!(Stamp::parse(text), Some(Stamp::Year(_))) || Stamp::fiscal_year(text).is_some();
            if !cells.values().take(ROWS_TRIED).any(|cell| is_year(&cell.text())) {
                continue;
            }
            for other in [column + 1, column.wrapping_sub(1), column + 2] {
                let reading = table.columns.get(&other).and_then(|parts| readings::joined(cells, parts));
                all.extend(reading.and_then(|reading| Self::of(vec![column, other], reading)));
            }
        }
        all
    }

    /// The one with the most distinct periods, or of those the first.
    pub fn best(all: &[Self]) -> Option<&Self> {
        all.iter().reduce(|best, next| if next.merit() > best.merit() { next } else { best })
    }

    /// One stray date in a title must not decide between two columns of the same periods.
    pub fn merit(&self) -> (usize, bool) {
        (self.distinct + if self.calendar.is_ok() { self.distinct / 10 } else { 0 }, !self.is_numeric)
    }

    /// Each row that has a period, in the table's order.
    pub fn periods(&self) -> Vec<(usize, Period)> {
        let periods = self.calendar.iter().flat_map(|calendar| &calendar.periods);
        self.dates.iter().zip(periods).filter_map(|(date, period)| Some((date.row, (*period)?))).collect()
    }

    pub fn frequency(&self) -> Option<Frequency> {
        Some(self.calendar.as_ref().ok()?.periods.iter().flatten().next()?.frequency())
    }

    pub fn regularity(&self) -> f64 {
        self.calendar.as_ref().map_or(0.0, |calendar| calendar.regularity)
    }

    /// A timeline for each other frequency of which the column has several dates.
    pub fn of_other_frequencies(&self) -> Vec<Self> {
        let of_kind = |wanted: usize| {
            let dates = self.others.iter().copied().filter(|date| kind(date.stamp) == wanted).collect();
            let mut timeline = Self::of(self.columns.clone(), Reading { dates, notes: Vec::new() })?;
            timeline.others = self
                .dates
                .iter()
                .chain(self.others.iter().filter(|date| kind(date.stamp) != wanted))
                .copied()
                .collect();
            (timeline.distinct >= SEVERAL).then_some(timeline)
        };
        (0..KINDS.len()).filter_map(of_kind).collect()
    }

    fn alone(table: &Table, column: usize, cells: &Cells) -> Option<Self> {
        let (readings, numbers) = readings::of_column(cells, &table.about);
        let is_mostly_dates =
            |reading: &Reading| 2 * reading.dates.len() > numbers || reading.dates.iter().any(|date| !date.is_numeric);
        let timelines =
            readings.into_iter().filter(is_mostly_dates).filter_map(|reading| Self::of(vec![column], reading));
        timelines
            .filter(|timeline| !timeline.is_numeric || 2 * (timeline.dates.len() + timeline.others.len()) > numbers)
            .max_by_key(|timeline| (timeline.distinct, timeline.calendar.is_ok()))
    }

    fn of(columns: Vec<usize>, Reading { mut dates, mut notes }: Reading) -> Option<Self> {
        if mend_marked_years(&mut dates) {
            notes.push("A digit after a year is read as a footnote's mark.".to_owned());
        }
        let counts = [0, 1, 2].map(|wanted| dates.iter().filter(|date| kind(date.stamp) == wanted).count());
        // Where a file lists several frequencies, the paper's comes first.
        let most = counts.into_iter().max()?;
        let chosen = counts.iter().position(|&count| count == most || (count >= SEVERAL && 4 * count >= most))?;
        let is_one_series = counts[0] > 1 && counts[1] > 1 && chosen < 2 && are_consecutive_quarters(&dates);
        let is_kept = |date: &Dated| kind(date.stamp) == chosen || (is_one_series && kind(date.stamp) < 2);
        let (dates, others): (Vec<Dated>, Vec<Dated>) = dates.into_iter().partition(is_kept);

        let stamps: Vec<Stamp> = dates.iter().map(|date| date.stamp).collect();
        let distinct = Some(stamps.iter().collect::<BTreeSet<_>>().len()).filter(|&distinct| distinct > 1)?;
        let is_numeric = 2 * dates.iter().filter(|date| date.is_numeric).count() > dates.len();
        let mut timeline = Self { columns, distinct, calendar: calendar(&stamps), is_numeric, dates, others };
        if is_numeric && !matches!(stamps[0], Stamp::Day(..)) && timeline.regularity() < REGULAR_ENOUGH {
            return None;
        }
        if timeline.others.len() > 1 {
            notes.push(format!(
                "The file mixes frequencies: its {} {} rows are used, and {} others left out.",
                timeline.dates.len(),
                KINDS[chosen],
                timeline.others.len()
            ));
        }
        if let Ok(calendar) = &mut timeline.calendar {
            calendar.notes.extend(notes);
        }
        Some(timeline)
    }
}

fn kind(stamp: Stamp) -> usize {
    match stamp {
        Stamp::Quarter(..) => 0,
        Stamp::Year(_) => 2,
        _ => 1,
    }
}

/// Whether quarters and days make one calendar, as when a series changes its way of writing dates.
fn are_consecutive_quarters(dates: &[Dated]) -> bool {
    let stamps: Vec<Stamp> = dates.iter().map(|date| date.stamp).filter(|&stamp| kind(stamp) < 2).collect();
    calendar(&stamps).is_ok_and(|calendar| {
        let periods: BTreeSet<Period> = calendar.periods.iter().flatten().copied().collect();
        periods.len() == stamps.len()
            && periods.first().is_some_and(|first| {
                first.frequency() == Frequency::Quarterly && periods.last() == Some(&first.plus(periods.len() - 1))
            })
    })
}

/// Among years, "2018 1" and "20181" are a year with a mark, if that year is not there otherwise.
fn mend_marked_years(dates: &mut [Dated]) -> bool {
    let is_marked = |date: &Dated| {
        matches!(date.stamp, Stamp::Numbered(..)) || (date.is_numeric && matches!(date.stamp, Stamp::Quarter(..)))
    };
    let (marked, plain) = (
        dates.iter().filter(|date| is_marked(date)).count(),
        dates.iter().filter(|date| kind(date.stamp) == 2).count(),
    );
    if marked == 0 || marked >= plain {
        return false;
    }
    let years = dates.iter().filter(|date| is_marked(date) || kind(date.stamp) == 2).map(|date| date.stamp.year());
    if years.collect::<BTreeSet<i32>>().len() != marked + plain {
        return false;
    }
    dates.iter_mut().filter(|date| is_marked(date)).for_each(|date| date.stamp = Stamp::Year(date.stamp.year()));
    true
}
