//! Which columns of a table hold periods.

use super::calendar::{Calendar, calendar};
use super::date_parses::{self, DateParse, Dated, FOOTNOTE_NOTE, ROWS_TRIED};
use super::{Cell, Cells, Table};
use crate::dates::stamp::Stamp;
use crate::{Frequency, Period, Result};
use foldhash::HashSet;
use std::collections::BTreeSet;

/// Plain numbers count as dates only if they are this regular, since values can look like years.
pub(super) const REGULAR_ENOUGH: f64 = 0.8;
/// Fewer dates than this may be part of a title or a note.
pub(super) const SEVERAL: usize = 8;
/// The number of columns on each side of a date that are searched for a value.
const NEIGHBOURS: usize = 20;
/// The frequencies that written dates show, in order of preference.
const KINDS: [&str; 3] = ["quarterly", "monthly or daily", "annual"];

/// A column, or a pair of columns, that is read as dates.
#[derive(Clone)]
pub(super) struct Timeline {
    pub columns: Vec<usize>,
    pub dates: Vec<Dated>,
    /// The column's dates of other frequencies.
    pub others: Vec<Dated>,
    pub distinct: usize,
    /// The periods of the dates. An error here, such as daily data, matters only if no better
    /// column is found.
    pub calendar: Result<Calendar>,
    pub is_numeric: bool,
}

impl Timeline {
    /// Every column, and every pair of neighbours, that could be periods.
    pub fn all(table: &Table) -> Vec<Self> {
        let mut all = Vec::new();
        for (&column, cells) in table.columns.iter().filter(|(_, cells)| cells.len() > 1) {
            all.extend(Self::alone(table, column, cells));
            let is_year = |text: &str| {
                Stamp::whole_year(text).is_some() || Stamp::fiscal_year(text).is_some()
            };
            if !cells
                .values()
                .take(ROWS_TRIED)
                .any(|cell| is_year(&cell.text()))
            {
                continue;
            }
            for other in [column + 1, column.wrapping_sub(1), column + 2] {
                let parse = table
                    .columns
                    .get(&other)
                    .and_then(|parts| date_parses::joined(cells, parts));
                all.extend(parse.and_then(|parse| Self::of(vec![column, other], parse)));
            }
        }
        all
    }

    /// The timeline with the most distinct periods, or the first such one.
    pub fn best(all: &[Self]) -> Option<&Self> {
        all.iter().reduce(|best, next| {
            if next.merit() > best.merit() {
                next
            } else {
                best
            }
        })
    }

    /// The score by which timelines are compared. A valid calendar earns a tenth more, so that one
    /// stray date in a title cannot decide between two columns.
    pub fn merit(&self) -> (usize, bool) {
        (
            self.distinct
                + if self.calendar.is_ok() {
                    self.distinct / 10
                } else {
                    0
                },
            !self.is_numeric,
        )
    }

    /// Each row that has a period, in the table's order.
    pub fn periods(&self) -> Vec<(usize, Period)> {
        let periods = self.calendar.iter().flat_map(|calendar| &calendar.periods);
        self.dates
            .iter()
            .zip(periods)
            .filter_map(|(date, period)| Some((date.row, (*period)?)))
            .collect()
    }

    pub fn frequency(&self) -> Option<Frequency> {
        Some(
            self.calendar
                .as_ref()
                .ok()?
                .periods
                .iter()
                .flatten()
                .next()?
                .frequency(),
        )
    }

    pub fn regularity(&self) -> f64 {
        self.calendar
            .as_ref()
            .map_or(0.0, |calendar| calendar.regularity)
    }

    /// A timeline for each other frequency of which the column has several dates.
    pub fn of_other_frequencies(&self) -> Vec<Self> {
        (0..KINDS.len())
            .filter_map(|wanted| self.of_kind(wanted))
            .collect()
    }

    /// The timeline of the column's other dates of the frequency `wanted`, if there are several.
    fn of_kind(&self, wanted: usize) -> Option<Self> {
        let dates = self
            .others
            .iter()
            .copied()
            .filter(|date| kind(date.stamp) == wanted)
            .collect();
        let mut timeline = Self::of(
            self.columns.clone(),
            DateParse {
                dates,
                notes: Vec::new(),
            },
        )?;
        timeline.others = self
            .dates
            .iter()
            .chain(self.others.iter().filter(|date| kind(date.stamp) != wanted))
            .copied()
            .collect();
        (timeline.distinct >= SEVERAL).then_some(timeline)
    }

    /// The best parse of one column as dates, if any covers most of its numbers.
    fn alone(table: &Table, column: usize, cells: &Cells) -> Option<Self> {
        let (mut parses, numbers) = date_parses::of_column(cells, &table.about);
        for parse in &mut parses {
            let headings = parse
                .dates
                .array_windows()
                .take_while(|[date, next]| is_in_heading(table, column, date.row, next.row))
                .count();
            parse.dates.drain(..headings);
        }
        let is_mostly_dates = |parse: &DateParse| {
            2 * parse.dates.len() > numbers || parse.dates.iter().any(|date| !date.is_numeric)
        };
        let timelines = parses
            .into_iter()
            .filter(is_mostly_dates)
            .filter_map(|parse| Self::of(vec![column], parse));
        timelines
            .filter(|timeline| {
                !timeline.is_numeric || 2 * (timeline.dates.len() + timeline.others.len()) > numbers
            })
            .max_by_key(|timeline| (timeline.distinct, timeline.calendar.is_ok()))
    }

    /// Makes a timeline of the dates of one frequency, and sets the others aside. Returns `None` if
    /// too few differ, or if plain numbers are too irregular to be dates.
    fn of(
        columns: Vec<usize>,
        DateParse {
            mut dates,
            mut notes,
        }: DateParse,
    ) -> Option<Self> {
        if mend_marked_years(&mut dates) {
            notes.push(FOOTNOTE_NOTE.to_owned());
        }
        let counts = [0, 1, 2].map(|wanted| {
            dates
                .iter()
                .filter(|date| kind(date.stamp) == wanted)
                .count()
        });
        // Where a file lists several frequencies, the paper's comes first.
        let most = counts.into_iter().max()?;
        let chosen = counts
            .iter()
            .position(|&count| count == most || (count >= SEVERAL && 4 * count >= most))?;
        let is_one_series =
            counts[0] > 1 && counts[1] > 1 && chosen < 2 && are_consecutive_quarters(&dates);
        let is_kept =
            |date: &Dated| kind(date.stamp) == chosen || (is_one_series && kind(date.stamp) < 2);
        let (dates, others): (Vec<Dated>, Vec<Dated>) = dates.into_iter().partition(is_kept);

        let stamps: Vec<Stamp> = dates.iter().map(|date| date.stamp).collect();
        let distinct = Some(count_distinct(&stamps)).filter(|&distinct| distinct > 1)?;
        let is_numeric = 2 * dates.iter().filter(|date| date.is_numeric).count() > dates.len();
        let mut timeline = Self {
            columns,
            distinct,
            calendar: calendar(&stamps),
            is_numeric,
            dates,
            others,
        };
        if is_numeric
            && !matches!(stamps[0], Stamp::Day(..))
            && timeline.regularity() < REGULAR_ENOUGH
        {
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

/// Whether the date in `row` is part of a heading, as a download's starting date is: words stand
/// between it and the date in `next_row`, and there is no number beside it.
fn is_in_heading(table: &Table, column: usize, row: usize, next_row: usize) -> bool {
    let mut between = table.columns[&column].range(row + 1..next_row);
    let left = table.columns.range(..column).rev().take(NEIGHBOURS);
    let right = table.columns.range(column + 1..).take(NEIGHBOURS);
    between.any(|(_, cell)| cell.is_word())
        && !left
            .chain(right)
            .any(|(_, cells)| cells.get(&row).is_some_and(Cell::is_number))
}

fn count_distinct(stamps: &[Stamp]) -> usize {
    stamps.iter().collect::<HashSet<_>>().len()
}

/// The index in [`KINDS`] of a date's frequency.
fn kind(stamp: Stamp) -> usize {
    match stamp {
        Stamp::Quarter(..) => 0,
        Stamp::Year(_) => 2,
        _ => 1,
    }
}

/// Whether quarters and days make one calendar, as when a series changes its way of writing dates.
fn are_consecutive_quarters(dates: &[Dated]) -> bool {
    let stamps: Vec<Stamp> = dates
        .iter()
        .map(|date| date.stamp)
        .filter(|&stamp| kind(stamp) < 2)
        .collect();
    calendar(&stamps).is_ok_and(|calendar| {
        let periods: BTreeSet<Period> = calendar.periods.iter().flatten().copied().collect();
        periods.len() == stamps.len()
            && periods.first().is_some_and(|first| {
                first.frequency() == Frequency::Quarterly
                    && periods.last() == Some(&first.plus(periods.len() - 1))
            })
    })
}

/// Among plain years, reads "2018 1" and "20181" as a year with a footnote's mark, if that year is
/// not there otherwise. Returns whether it did.
fn mend_marked_years(dates: &mut [Dated]) -> bool {
    let is_marked = Dated::may_be_footnoted_year;
    let marked = dates.iter().filter(|date| is_marked(date)).count();
    let plain = dates.iter().filter(|date| kind(date.stamp) == 2).count();
    if marked == 0 || marked >= plain {
        return false;
    }
    let years = dates
        .iter()
        .filter(|date| is_marked(date) || kind(date.stamp) == 2)
        .map(|date| date.stamp.year());
    if years.collect::<BTreeSet<i32>>().len() != marked + plain {
        return false;
    }
    for date in dates.iter_mut().filter(|date| is_marked(date)) {
        date.stamp = Stamp::Year(date.stamp.year());
    }
    true
}
