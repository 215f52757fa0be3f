//! From a column of written dates to periods: the century, the order of day and month, and the
//! frequency.

use crate::dates::stamp::{Stamp, is_day};
use crate::{Frequency, Period, Result, refuse};
use foldhash::HashSet;
use std::collections::{BTreeMap, BTreeSet};

/// A sample with two-digit years is taken to end before this year.
const LATEST_SHORT_YEAR: i32 = 2050;

/// The share of regular steps that shows a reading of the dates to be the right one.
const NEARLY_ALL: f64 = 0.9;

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
    let (years, first_year) = with_centuries(stamps);
    let counts_quarters = !stamps
        .iter()
        .any(|stamp| matches!(stamp, Stamp::Numbered(_, 5..)));
    let read = |order: Order| {
        let date = |(stamp, &year)| month_and_day(stamp, year, counts_quarters, order);
        let dates: Vec<Option<(i32, i32)>> = stamps.iter().zip(&years).map(date).collect();
        (dates.iter().flatten().count(), regular(&dates))
    };

    let unordered = stamps
        .iter()
        .any(|stamp| matches!(stamp, Stamp::Unordered(_, first, second) if first != second));
    let calendar = if unordered {
        day_or_month_first(read(Order::DayFirst), read(Order::MonthFirst))
    } else {
        read(Order::MonthFirst).1
    };
    if calendar.is_err()
        && let (existing, Ok(swapped)) = read(Order::Swapped)
        && existing == stamps.len()
        && swapped.regularity >= NEARLY_ALL
    {
        refuse!(
            "the dates are regular only with day and month swapped, as when a spreadsheet takes \
             1/4/1990 for 4 January; import the original again with its dates as text, or \
             write them like 1990-04-01"
        );
    }
    let mut calendar = calendar?;
    calendar
        .notes
        .extend(first_year.map(|year| format!("Two-digit years are read as starting in {year}.")));
    Ok(calendar)
}

/// How the day and the month of a date are told apart.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    DayFirst,
    MonthFirst,
    /// A date that leaves no doubt is read the other way round, with 4 January as 1 April.
    Swapped,
}

/// A written date as its month, counted from the year 0, and its day. Returns `None` if there is no
/// such day.
fn month_and_day(
    stamp: &Stamp,
    year: i32,
    counts_quarters: bool,
    order: Order,
) -> Option<(i32, i32)> {
    let (month, day) = match *stamp {
        Stamp::Year(_) => (1, 1),
        Stamp::Quarter(_, quarter) => (3 * quarter - 2, 1),
        Stamp::Numbered(_, quarter) if counts_quarters => (3 * quarter - 2, 1),
        Stamp::Month(_, month) | Stamp::Numbered(_, month) => (month, 1),
        Stamp::Unordered(_, day, month) if order == Order::DayFirst => (month, day),
        Stamp::Day(_, day, month) if order == Order::Swapped => (month, day),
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

/// Each date's year with its century, and the first of those that had only two digits.
fn with_centuries(stamps: &[Stamp]) -> (Vec<i32>, Option<i32>) {
    let mut years: Vec<i32> = stamps.iter().map(|stamp| stamp.year()).collect();
    if years.iter().all(|&year| year >= 100) {
        return (years, None);
    }
    // Over a century or more, only the order of the dates tells 1919 from 2019.
    date_long_runs(&mut years);
    years.reverse();
    date_long_runs(&mut years);
    years.reverse();
    if let Some(first) = first_of_short_years(&years) {
        for year in years.iter_mut().filter(|year| **year < 100) {
            *year = first + (*year - first).rem_euclid(100);
        }
    }
    let completed = stamps
        .iter()
        .zip(&years)
        .filter(|(stamp, _)| stamp.year() < 100);
    let first = completed.map(|(_, &year)| year).min();
    (years, first)
}

/// Gives centuries to each run of two-digit years that rises through all hundred of them.
fn date_long_runs(years: &mut [i32]) {
    let step = |before: i32, now: i32| (now - before).rem_euclid(100);
    let goes_on = |&before: &i32, &now: &i32| before.max(now) < 100 && step(before, now) <= 1;
    for run in years.chunk_by_mut(goes_on) {
        let length: i32 = run
            .array_windows()
            .map(|&[before, now]| step(before, now))
            .sum();
        if !(99..1000).contains(&length) {
            continue;
        }
        let mut full_year = latest_year_ending_in(run[run.len() - 1]) - length;
        for year in run {
            full_year += step(full_year, *year);
            *year = full_year;
        }
    }
}

/// The first year of a sample with two-digit years. It comes after the widest stretch of such years
/// that the sample does not use.
fn first_of_short_years(years: &[i32]) -> Option<i32> {
    let years: BTreeSet<i32> = years.iter().copied().filter(|&year| year < 100).collect();
    let following = years.iter().cycle().skip(1);
    let (last, first) = years
        .iter()
        .zip(following)
        .max_by_key(|(year, next)| (*next - *year - 1).rem_euclid(100))?;
    Some(latest_year_ending_in(*last) - (last - first).rem_euclid(100))
}

fn latest_year_ending_in(two_digits: i32) -> i32 {
    LATEST_SHORT_YEAR - 100 + (two_digits - LATEST_SHORT_YEAR).rem_euclid(100)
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
