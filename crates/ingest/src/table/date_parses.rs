//! The ways in which a whole column can be parsed as dates.

use super::clock::{Clock, are_local_midnights, day_after};
use super::{Cell, Cells, TableInfo};
use crate::dates::stamp::{Part, Stamp, YEARS};
use crate::dates::words::is_among;
use crate::{Frequency, Period};
use chrono::DateTime;

/// A parse is pursued only if it works on one of this many first cells.
pub(super) const ROWS_TRIED: usize = 60;
/// Stata's usual names for a count of quarters. Such a count looks like any other, so it needs one
/// of these above it.
const STATA_QUARTERS: &str = "qdate tq yq dateq date_q qtrdate quarterly quarterly_date time_q";
/// Stata's usual names for a count of months.
const STATA_MONTHS: &str = "mdate tm ym datem date_m modate monthly monthly_date time_m";
const DAYS_FROM_1900_TO_1904: f64 = 1462.0;
const DAYS_FROM_1900_TO_1970: f64 = 25_569.0;

/// A row with its date.
#[derive(Clone, Copy)]
pub(super) struct Dated {
    pub row: usize,
    pub stamp: Stamp,
    /// Whether the date's cell is also a plain number.
    pub is_numeric: bool,
}

impl Dated {
    /// Whether the date is written like "2018 1" or 20181.
    pub fn may_be_footnoted_year(&self) -> bool {
        matches!(self.stamp, Stamp::Numbered(..))
            || (self.is_numeric && matches!(self.stamp, Stamp::Quarter(..)))
    }
}

/// The dates that one way of parsing finds in a column.
#[derive(Default)]
pub(super) struct DateParse {
    pub dates: Vec<Dated>,
    pub notes: Vec<String>,
}

impl DateParse {
    fn noting(dates: Vec<Dated>, note: &str) -> Self {
        Self {
            dates,
            notes: vec![note.to_owned()],
        }
    }
}

/// Every parse of a column that finds some dates, with the one to prefer in a tie last. It also
/// returns the number of plain numbers in the column.
pub(super) fn of_column(cells: &Cells, about: &TableInfo) -> (Vec<DateParse>, usize) {
    let plain = |cell: &Cell| match cell {
        Cell::Number(number) => Some(*number),
        Cell::Text(text) => text.parse().ok().or_else(|| {
            text.contains(',')
                .then(|| text.replace(',', ".").parse().ok())?
        }),
    };
    let numbers: Vec<(usize, f64)> = cells
        .map_shared(plain)
        .filter_map(|(row, number)| Some((row, number?)))
        .collect();
    let read = |stamp: &dyn Fn(f64) -> Option<Stamp>| -> Vec<Dated> {
        numbers
            .iter()
            .filter_map(|&(row, number)| {
                Some(Dated {
                    row,
                    stamp: stamp(number)?,
                    is_numeric: true,
                })
            })
            .collect()
    };
    let mut parses = vec![
        DateParse::noting(
            read(&year_dot_month),
            "The dates are read as a year and a month, so 2000.01 is January and 2000.1 October.",
        ),
        day_counts(&numbers, about),
        DateParse {
            dates: read(&fractional),
            notes: Vec::new(),
        },
    ];
    parses.extend([1e0, 1e3, 1e6, 1e9].map(|per_second| epoch_times(&numbers, per_second)));
    let heading = cells
        .values()
        .take(ROWS_TRIED)
        .take_while(|cell| !cell.is_number())
        .last();
    let heading = heading
        .map(|cell| cell.text().to_lowercase())
        .unwrap_or_default();
    for (names, months, unit) in [
        (STATA_QUARTERS, 3.0, "quarters"),
        (STATA_MONTHS, 1.0, "months"),
    ] {
        if is_among(&heading, names) {
            let dates = read(&|count| {
                (count.fract() == 0.0)
                    .then(|| Stamp::of_month((12.0 * 1960.0 + months * count) as i32))?
            });
            parses.push(DateParse::noting(
                dates,
                &format!("\"{heading}\" is read as Stata's count of {unit} since 1960."),
            ));
        }
    }
    parses.extend([written(cells), fiscal(cells)]);
    parses.retain(|parse| parse.dates.len() > 1);
    (parses, numbers.len())
}

/// Parses a fractional year, in which 1990.25 is the second quarter and 1990.083 is February.
fn fractional(year: f64) -> Option<Stamp> {
    let months = (year * 12.0).round();
    ((year * 12.0 - months).abs() < 0.05 && YEARS.contains(&(year as i32)))
        .then(|| Stamp::of_month(months as i32))?
}

/// Parses a number whose hundredths are the month, in which 2000.1 is October.
fn year_dot_month(number: f64) -> Option<Stamp> {
    let hundredths = 100.0 * number.fract();
    let month = hundredths.round() as i32;
    let is_month = (hundredths - f64::from(month)).abs() < 0.05 && (1..=12).contains(&month);
    (is_month && YEARS.contains(&(number as i32))).then_some(Stamp::Month(number as i32, month))
}

/// Parses a spreadsheet's counts of days, where they fall on the first or last day of a month.
fn day_counts(numbers: &[(usize, f64)], about: &TableInfo) -> DateParse {
    let origin = DAYS_FROM_1900_TO_1970
        - if about.counts_days_from_1904 {
            DAYS_FROM_1900_TO_1904
        } else {
            0.0
        };
    let mut dates = Vec::new();
    let mut starts = 0;
    for &(row, number) in numbers
        .iter()
        .filter(|(_, number)| (366.0..80_000.0).contains(number))
    {
        let day = number - origin;
        let nearest = 12 * 1970 + (day / 30.436_875).round() as i32;
        let start = f64::from(Period::containing(nearest, Frequency::Monthly).first_day());
        let month = if day == start {
            Some(nearest)
        } else {
            (day == start - 1.0).then_some(nearest - 1)
        };
        starts += usize::from(day == start);
        dates.extend(month.and_then(Stamp::of_month).map(|stamp| Dated {
            row,
            stamp,
            is_numeric: true,
        }));
    }
    if starts > 0 || about.sheet.is_some() {
        return DateParse {
            dates,
            notes: Vec::new(),
        };
    }
    DateParse::noting(
        dates,
        "The dates are read as a spreadsheet's days since 1900, and all are the last of a month. \
         If they are Stata's, or count from 1904, the years are wrong: write them like 1990-01-01.",
    )
}

/// Parses counts of time since 1970 in UTC. Only the right unit, `per_second`, gives a regular
/// calendar.
fn epoch_times(numbers: &[(usize, f64)], per_second: f64) -> DateParse {
    let is_time = |&(_, number): &(usize, f64)| {
        let seconds = number / per_second;
        // A time falls on a quarter hour, or in the last second before one.
        (seconds + 1.0).rem_euclid(900.0) <= 1.0
            && (number == 0.0 || (1e3..2e10).contains(&seconds.abs()))
    };
    if 2 * numbers
        .iter()
        .take(ROWS_TRIED)
        .filter(|number| is_time(number))
        .count()
        <= numbers.len().min(ROWS_TRIED)
    {
        return DateParse::default();
    }
    let text = |&(row, number): &(usize, f64)| {
        let time = DateTime::from_timestamp((number / per_second).floor() as i64, 0)?;
        Some((row, Cell::Text(format!("{}Z", time.naive_utc()))))
    };
    let mut parse = written(
        &numbers
            .iter()
            .filter(|number| is_time(number))
            .filter_map(text)
            .collect(),
    );
    for date in parse.dates.iter_mut() {
        date.is_numeric = true;
    }
    parse
}

/// What the text of one cell says of a date, whatever its neighbours say.
#[derive(Clone, Copy, Default)]
struct Written {
    stamp: Option<Stamp>,
    /// A quarter or a month without its year.
    part: Option<Part>,
    is_numeric: bool,
    has_clock: bool,
}

impl Written {
    fn of(cell: &Cell) -> Self {
        if has_a_fraction_and_is_no_year(cell) {
            return Self::default();
        }
        let text = cell.text();
        let stamp = Stamp::parse(&text);
        let is_numeric = cell.is_number();
        let can_be_part = stamp.is_none() && (!is_numeric || text.contains('-'));
        Self {
            stamp,
            part: can_be_part.then(|| Part::parse(&text)).flatten(),
            is_numeric,
            has_clock: text.contains(':'),
        }
    }
}

/// Whether the cell is a number that cannot be a date. Most values are, and this test is far
/// quicker than parsing them as dates.
fn has_a_fraction_and_is_no_year(cell: &Cell) -> bool {
    match cell {
        Cell::Number(number) => number.fract() != 0.0 && !(1e3..3e3).contains(number),
        Cell::Text(text) => {
            let are_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
            // Only 1990.1 and 1.1990, with one digit or two for the part of the year, are dates.
            text.split_once('.').is_some_and(|(whole, fraction)| {
                let could_be_a_date =
                    matches!((whole.len(), fraction.len()), (4, 0..=2) | (0..=2, 4));
                are_digits(whole) && are_digits(fraction) && !could_be_a_date
            })
        }
    }
}

/// Parses dates that are written as text. A quarter or month that lacks its year follows on from
/// the date above it.
fn written(cells: &Cells) -> DateParse {
    let mut dates = Vec::<Dated>::new();
    let mut clocks = Vec::new();
    for (row, written) in cells.map_shared(Written::of) {
        // What heads a list of quarters is a year, even if a footnote makes it look like more.
        if let Some(above) = dates.last_mut().filter(|_| written.part.is_some())
            && above.may_be_footnoted_year()
        {
            above.stamp = Stamp::Year(above.stamp.year());
        }
        let follows = || Some(following(dates.last()?.stamp, written.part?));
        if let Some(stamp) = written.stamp.or_else(follows) {
            dates.push(Dated {
                row,
                stamp,
                is_numeric: written.is_numeric,
            });
            if written.has_clock {
                clocks.extend(
                    cells
                        .get(&row)
                        .map(|cell| (stamp, Clock::parse(&cell.text()))),
                );
            }
        }
    }
    if 2 * clocks.len() <= dates.len() || !are_local_midnights(&clocks) {
        return DateParse {
            dates,
            notes: Vec::new(),
        };
    }
    for date in dates.iter_mut() {
        date.stamp = day_after(date.stamp).unwrap_or(date.stamp);
    }
    DateParse::noting(
        dates,
        "The times are read as local midnights written in UTC, so each date is that of the next \
         day.",
    )
}

/// The date of a quarter or month that is written without a year, after the date `before`.
fn following(before: Stamp, part: Part) -> Stamp {
    let earlier = match before {
        Stamp::Quarter(_, number) | Stamp::Month(_, number) => number,
        _ => part.number(),
    };
    // The year changes between its last part and its first, in whichever direction the dates run.
    let year_change = (earlier - part.number()) / (part.per_year() - 1);
    part.of_year(before.year() + year_change)
}

/// Parses a column of fiscal years.
fn fiscal(cells: &Cells) -> DateParse {
    let year = |cell: &Cell| {
        if let Cell::Text(text) = cell {
            Stamp::fiscal_year(text)
        } else {
            None
        }
    };
    if !cells
        .values()
        .take(ROWS_TRIED)
        .any(|cell| year(cell).is_some())
    {
        return DateParse::default();
    }
    let date = |(&row, cell): (&usize, &Cell)| {
        Some(Dated {
            row,
            stamp: Stamp::Year(year(cell)?),
            is_numeric: false,
        })
    };
    DateParse::noting(cells.iter().filter_map(date).collect(), FISCAL_NOTE)
}

pub(super) const FOOTNOTE_NOTE: &str = "A digit after a year is read as a footnote's mark.";
const FISCAL_NOTE: &str =
    "These are fiscal years. One written like 1970-71 is named for the year in which it starts.";

/// Parses years in one column, which may be written only where they change, with their quarters or
/// months in another.
pub(super) fn joined(years: &Cells, parts: &Cells) -> Option<DateParse> {
    let mut is_fiscal = false;
    let mut is_footnoted = false;
    let mut stamp = |row: usize, part: &Cell| {
        let (&year_row, year) = years.range(..=row).next_back()?;
        let year = year.text();
        if let Some(year) = Stamp::whole_year(&year) {
            return Stamp::joined(year, &part.text());
        }
        let Some(fiscal_year) = Stamp::fiscal_year(&year) else {
            let year = Stamp::footnoted_year(&year)?;
            let stamp = Stamp::joined(year, &part.text())
                .filter(|_| is_among_plain_years(years, year_row, year))?;
            is_footnoted = true;
            return Some(stamp);
        };
        // A number beside 2000-01 is more likely a value than a quarter.
        let stamp = Part::parse(&part.text())
            .filter(|part| matches!(part, Part::Quarter(_)))?
            .of_year(fiscal_year);
        is_fiscal = true;
        Some(stamp)
    };
    // Most neighbours are no such pair, and the first rows show it.
    parts
        .iter()
        .take(ROWS_TRIED)
        .find_map(|(&row, part)| stamp(row, part))?;
    let date = |(&row, part): (&usize, &Cell)| {
        Some(Dated {
            row,
            stamp: stamp(row, part)?,
            is_numeric: part.is_number(),
        })
    };
    let dates = parts.iter().filter_map(date).collect();
    let mut notes = Vec::new();
    if is_fiscal {
        notes.push(format!(
            "{FISCAL_NOTE} Its quarters keep their numbers, which are not the calendar's."
        ));
    }
    if is_footnoted {
        notes.push(FOOTNOTE_NOTE.to_owned());
    }
    Some(DateParse { dates, notes })
}

/// Whether the nearest plain year above or below `row` is within a few years of `year`.
fn is_among_plain_years(years: &Cells, row: usize, year: i32) -> bool {
    const FEW_YEARS: i32 = 5;
    let plain = |(_, cell): (&usize, &Cell)| Stamp::whole_year(&cell.text());
    let above = years.range(..row).rev().take(ROWS_TRIED).find_map(plain);
    let below = years.range(row..).take(ROWS_TRIED).find_map(plain);
    [above, below]
        .into_iter()
        .flatten()
        .any(|near| (near - year).abs() <= FEW_YEARS)
}
