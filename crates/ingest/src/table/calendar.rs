//! From a column of written dates to periods: the century, the order of day and month, and the
//! frequency.

use crate::dates::stamp::{Stamp, is_day};
use crate::{Frequency, Period, Result, refuse};
use foldhash::HashSet;
use std::collections::{BTreeMap, BTreeSet};

/// A sample with two-digit years is taken to end before this year.
const LATEST_SHORT_YEAR: i32 = 2050;

/// The periods of a column of dates.
#[derive(Clone, Debug)]
pub(super) struct Calendar {
    /// The period of each written date, or `None` for a date that does not exist.
    pub periods: Vec<Option<Period>>,
    /// The share of steps between distinct periods that are one period long.
    pub regularity: f64,
    pub notes: Vec<String>,
}

/// Settles what the dates leave open, and finds their periods. It refuses any frequency but
/// monthly, quarterly and annual.
pub(super) fn calendar(stamps: &[Stamp]) -> Result<Calendar> {
    let first_year = first_of_short_years(stamps);
    let counts_quarters = !stamps
        .iter()
        .any(|stamp| matches!(stamp, Stamp::Numbered(_, 5..)));
    let read = |day_first: bool| {
        let date = |stamp: &Stamp| month_and_day(stamp, first_year, counts_quarters, day_first);
        let dates: Vec<Option<(i32, i32)>> = stamps.iter().map(date).collect();
        (dates.iter().flatten().count(), regular(&dates))
    };

    let unordered = stamps
        .iter()
        .any(|stamp| matches!(stamp, Stamp::Unordered(_, first, second) if first != second));
    let mut calendar = if unordered {
        day_or_month_first(read(true), read(false))?
    } else {
        read(false).1?
    };
    calendar
        .notes
        .extend(first_year.map(|year| format!("Two-digit years are read as starting in {year}.")));
    Ok(calendar)
}

/// A written date as its month, counted from the year 0, and its day. Returns `None` if there is no
/// such day.
fn month_and_day(
    stamp: &Stamp,
    first_year: Option<i32>,
    counts_quarters: bool,
    day_first: bool,
) -> Option<(i32, i32)> {
    let year = first_year
        .filter(|_| stamp.year() < 100)
        .map_or(stamp.year(), |first| {
            first + (stamp.year() - first).rem_euclid(100)
        });
    let (month, day) = match *stamp {
        Stamp::Year(_) => (1, 1),
        Stamp::Quarter(_, quarter) => (3 * quarter - 2, 1),
        Stamp::Numbered(_, quarter) if counts_quarters => (3 * quarter - 2, 1),
        Stamp::Month(_, month) | Stamp::Numbered(_, month) => (month, 1),
        Stamp::Unordered(_, day, month) if day_first => (month, day),
        Stamp::Day(_, month, day) | Stamp::Unordered(_, month, day) => (month, day),
    };
    is_day(month, day).then_some((12 * year + month - 1, day))
}

/// Chooses between day first and month first. Each calendar comes with the number of its dates that
/// exist.
fn day_or_month_first(
    day_first: (usize, Result<Calendar>),
    month_first: (usize, Result<Calendar>),
) -> Result<Calendar> {
    let merit = |(dates, calendar): &(usize, Result<Calendar>)| {
        (
            *dates,
            calendar
                .as_ref()
                .map_or(-1.0, |calendar| calendar.regularity),
        )
    };
    let noting = |calendar: Result<Calendar>, note: &str| {
        calendar.map(|calendar| Calendar {
            notes: vec![note.to_owned()],
            ..calendar
        })
    };
    if merit(&day_first) > merit(&month_first) {
        noting(
            day_first.1,
            "Dates are read day first, which gives a regular calendar.",
        )
    } else if merit(&day_first) < merit(&month_first) {
        noting(
            month_first.1,
            "Dates are read month first, which gives a regular calendar.",
        )
    } else if day_first.1?.periods == month_first.1.clone()?.periods {
        noting(
            month_first.1,
            "Day and month are ambiguous in these dates, but both readings give the same periods.",
        )
    } else {
        refuse!(
            "the dates are ambiguous: day first and month first both give a regular calendar; \
             write them like 1990-04-01"
        )
    }
}

/// The first year of a sample with two-digit years. It comes after the widest stretch of such years
/// that the sample does not use.
fn first_of_short_years(stamps: &[Stamp]) -> Option<i32> {
    let years: BTreeSet<i32> = stamps
        .iter()
        .map(|stamp| stamp.year())
        .filter(|&year| year < 100)
        .collect();
    let following = years.iter().cycle().skip(1);
    let (last, first) = years
        .iter()
        .zip(following)
        .max_by_key(|(year, next)| (*next - *year - 1).rem_euclid(100))?;
    let last_year = LATEST_SHORT_YEAR - 100 + (last - LATEST_SHORT_YEAR).rem_euclid(100);
    Some(last_year - (last - first).rem_euclid(100))
}

/// Finds the frequency and the periods of dates, each given as its month, counted from the year 0,
/// and its day.
fn regular(dates: &[Option<(i32, i32)>]) -> Result<Calendar> {
    // A long table repeats its dates, so they are made distinct before they are sorted.
    let days: HashSet<(i32, i32)> = dates.iter().flatten().copied().collect();
    let days = BTreeSet::from_iter(days);
    let mut months: Vec<i32> = days.iter().map(|(month, _)| *month).collect();
    months.dedup();
    if 2 * days.len() > 3 * months.len() {
        let ordered: Vec<i32> = days.iter().map(|(month, day)| 31 * month + day).collect();
        let kind = if commonest_step(&ordered).0 < 5 {
            "daily"
        } else {
            "weekly"
        };
        refuse!(
            "the data is {kind}, but the model needs monthly, quarterly or annual levels; average \
             it to months or quarters first"
        );
    }
    let (step, count) = commonest_step(&months);
    let Some(frequency) = [Frequency::Monthly, Frequency::Quarterly, Frequency::Annual]
        .into_iter()
        .find(|frequency| frequency.months() == step)
    else {
        refuse!(
            "the dates are mostly {step} months apart, but the model needs monthly, quarterly or \
             annual data; use such a series"
        );
    };
    let periods = dates
        .iter()
        .map(|date| date.map(|(month, _)| Period::containing(month, frequency)))
        .collect();
    Ok(Calendar {
        periods,
        regularity: count as f64 / (months.len() - 1) as f64,
        notes: Vec::new(),
    })
}

/// The commonest difference between successive values, and how often it occurs. A tie goes to the
/// shorter step.
pub(super) fn commonest_step(ordered: &[i32]) -> (i32, usize) {
    let mut counts = BTreeMap::<i32, usize>::new();
    for [before, now] in ordered.array_windows() {
        *counts.entry(now - before).or_default() += 1;
    }
    counts
        .into_iter()
        .rev()
        .max_by_key(|(_, count)| *count)
        .unwrap_or((0, 0))
}
