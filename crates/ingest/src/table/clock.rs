//! The time of day in a date. It counts only where a local midnight was written in UTC, a day
//! early.

use crate::dates::stamp::Stamp;
use crate::dates::words::split_time;
use chrono::NaiveDate;

/// Midnight falls no earlier than this on the day before in UTC, at 14 hours east.
const EARLIEST_MIDNIGHT: u32 = 10 * 60;
const NOON: u32 = 12 * 60;

#[derive(Clone, Copy)]
pub(super) struct Clock {
    /// The minutes since the start of the day.
    minutes: u32,
    is_utc: bool,
}

impl Clock {
    /// Parses the time in a date. Returns `None` unless it is on a quarter hour, in UTC or in no
    /// stated zone.
    pub fn parse(text: &str) -> Option<Self> {
        let time = split_time(text)?.1;
        let (digits, zone) = time.split_at(
            time.find(|c: char| !c.is_ascii_digit() && !":.".contains(c))
                .unwrap_or(time.len()),
        );
        let mut fields = digits.split(':').map(|field| field.parse::<f64>().ok());
        let minutes =
            60.0 * fields.next()?? + fields.next()?? + fields.next().unwrap_or(Some(0.0))? / 60.0;
        let is_utc = ["Z", "UTC", "GMT", "+00:00", "+0000", "+00"].contains(&zone.trim());
        (minutes % 15.0 == 0.0 && minutes < 1440.0 && (is_utc || zone.is_empty())).then_some(Self {
            minutes: minutes as u32,
            is_utc,
        })
    }
}

/// The first day of the next month, if this is the last of its own.
pub(super) fn day_after(stamp: Stamp) -> Option<Stamp> {
    let Stamp::Day(year, month, day) = stamp else {
        return None;
    };
    let is_last = NaiveDate::from_ymd_opt(year, month as u32, day as u32 + 1).is_none();
    is_last.then_some(if month == 12 {
        Stamp::Day(year + 1, 1, 1)
    } else {
        Stamp::Day(year, month + 1, 1)
    })
}

/// Whether these dates are the starts of periods somewhere east of Greenwich. In London's winter
/// such a date is midnight itself. A constant noon is taken at its word, and so is a constant time
/// with no zone.
pub(super) fn are_local_midnights(dates: &[(Stamp, Option<Clock>)]) -> bool {
    let Some(clocks) = dates
        .iter()
        .map(|(_, clock)| *clock)
        .collect::<Option<Vec<Clock>>>()
    else {
        return false;
    };
    let is_midnight = |(stamp, clock): (Stamp, &Clock)| match clock.minutes {
        0 => matches!(stamp, Stamp::Day(_, _, 1)),
        minutes => minutes >= EARLIEST_MIDNIGHT && day_after(stamp).is_some(),
    };
    let Some(first) = clocks.first() else {
        return false;
    };
    let varies = clocks.iter().any(|clock| clock.minutes != first.minutes);
    (varies || (first.is_utc && ![0, NOON].contains(&first.minutes)))
        && dates
            .iter()
            .map(|(stamp, _)| *stamp)
            .zip(&clocks)
            .all(is_midnight)
}
