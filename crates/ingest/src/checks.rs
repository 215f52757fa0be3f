//! From dated entries to a regular series: trim, cut to the sample, and refuse what is wrong inside
//! it.

use crate::entries::{Column, Entry, Undated, Value, longest_run};
use crate::{
    Frequency, IngestError, Period, Result, Selection, Series, Span, excerpt, plausibility, refuse,
};
use std::collections::BTreeSet;

/// Why a sample is refused.
pub(crate) enum Fault {
    /// The fault is at one place, which a shorter sample can leave out.
    Local(String),
    /// The fault is in the series or the selection as a whole.
    General(IngestError),
}

impl From<IngestError> for Fault {
    fn from(error: IngestError) -> Self {
        Self::General(error)
    }
}

impl Series {
    fn average_to_quarters(&mut self) -> Result<()> {
        match self.first.frequency() {
            Frequency::Quarterly => return Ok(()),
            Frequency::Annual => {
                refuse!(
                    "annual data cannot be averaged to quarters; set data.average_to_quarters = \
                     false"
                )
            }
            Frequency::Monthly => {}
        }
        let months = self.values.len();
        let early = (-self.first.first_month()).rem_euclid(3) as usize;
        self.first = Period::containing(self.first.plus(early).first_month(), Frequency::Quarterly);
        self.values = self.values[early.min(months)..]
            .chunks_exact(3)
            .map(|quarter| quarter.iter().sum::<f64>() / 3.0)
            .collect();
        if self.values.is_empty() {
            refuse!("the sample holds no whole quarter to average; widen it");
        }
        self.notes.push(match months - 3 * self.values.len() {
            0 => "Months are averaged to quarters.".to_owned(),
            spare => format!(
                "Months are averaged to quarters, leaving out {spare} that fill no whole quarter."
            ),
        });
        Ok(())
    }
}

/// Cuts a column, whose entries must be in order, to the sample, and checks what remains.
pub(crate) fn checked_sample(
    column: &Column,
    selection: &Selection,
) -> std::result::Result<Series, Fault> {
    let Column { entries, line, .. } = column;
    let mut notes = column.notes.clone();
    let (first, last) = ends_of_data(column)?;
    let (from, to) = if selection.longest_run {
        longest_run_within(entries, first, last, selection, &mut notes)?
    } else {
        sample_within(first, last, selection)?
    };
    require_dated(column, first, last, selection)?;
    let starts_here = entries.partition_point(|entry| entry.period < from);
    let ends_here = entries.partition_point(|entry| entry.period <= to);
    if selection.from.is_none() && !selection.longest_run {
        notes.extend(trimming_note("start", &entries[..starts_here], line));
    }
    if selection.to.is_none() && !selection.longest_run {
        notes.extend(trimming_note("end", &entries[ends_here..], line));
    }
    let mut warnings = column.warnings.clone();
    warnings.extend(estimates_warning(&column.estimated, from, to));

    let mut series = Series {
        name: column.name.clone(),
        first: from,
        values: consecutive(
            &entries[starts_here..ends_here],
            from,
            to,
            &column.undated,
            line,
        )?,
        notes,
        warnings,
    };
    if selection.is_share {
        return Ok(series);
    }
    let doubt = plausibility::require_levels(&series, &column.headings)?;
    series.warnings.extend(doubt);
    if let Some(at) = series.values.iter().position(|&value| value <= 0.0) {
        return Err(Fault::Local(format!(
            "the value for {} is {}, but levels must be positive to have a logarithm; correct it",
            series.first.plus(at),
            series.values[at]
        )));
    }
    if selection.average_to_quarters {
        series.average_to_quarters()?;
    }
    plausibility::require_own_values(&series)?;
    series.warnings.extend(plausibility::warnings(&series));
    Ok(series)
}

/// The first and last period with a number. A mistyped number is not a missing one, even at an end.
fn ends_of_data(column: &Column) -> Result<(Period, Period)> {
    let has_number = |entry: &&Entry| match &entry.value {
        Value::Unreadable(text) => {
            text.contains(char::is_numeric) || text.parse().is_ok_and(f64::is_infinite)
        }
        value => *value != Value::Missing,
    };
    let first = column.entries.iter().find(has_number);
    let last = column.entries.iter().rfind(has_number);
    let Some((first, last)) = first.zip(last) else {
        refuse!(
            "column \"{}\" has no numbers; choose another with --column",
            column.name
        );
    };
    Ok((first.period, last.period))
}

/// A warning of the periods from `from` to `to` that are `estimated`, with the flag that leaves
/// them out if they are at an end.
fn estimates_warning(estimated: &BTreeSet<Period>, from: Period, to: Period) -> Option<String> {
    let periods: Vec<Period> = (0..=to.since(from))
        .map(|step| from.plus(step as usize))
        .collect();
    let (marked, actual): (Vec<Period>, Vec<Period>) = periods
        .iter()
        .partition(|period| estimated.contains(period));
    let dates = match marked[..] {
        [] => return None,
        [only] => only.to_string(),
        [first, .., last] if first.plus(marked.len() - 1) == last => format!("{first} to {last}"),
        [first, .., last] => format!("{} periods from {first} to {last}", marked.len()),
    };
    let way_out = match (actual.first(), actual.last()) {
        (_, Some(&last)) if last < to => format!(" Leave out those at the end with --to {last}."),
        (Some(&first), _) if first > from => {
            format!(" Leave out those at the start with --from {first}.")
        }
        _ => String::new(),
    };
    Some(format!(
        "The file marks {dates} as estimated or forecast.{way_out}"
    ))
}

/// The first and last period of the sample, which must lie within the data's `first` and `last`.
fn sample_within(first: Period, last: Period, selection: &Selection) -> Result<(Period, Period)> {
    if let Some((from, to)) = selection.from.zip(selection.to) {
        Span::new(from, to)?;
    }
    let from = selection.from.map_or(first, |from| {
        Period::containing(from.first_month(), first.frequency())
    });
    let to = selection.to.map_or(last, |to| {
        Period::containing(to.last_month(), first.frequency())
    });
    for (end, period, flag) in [("starts", from, "from"), ("ends", to, "to")] {
        if !(first..=last).contains(&period) {
            refuse!(
                "the sample {end} in {period}, outside the data, which run from {first} to \
                 {last}; change --{flag} or sample.{flag}"
            );
        }
    }
    Ok((from, to))
}

/// The ends of the longest unbroken run within the selection's dates. It is noted if that leaves
/// anything out.
fn longest_run_within(
    entries: &[Entry],
    first: Period,
    last: Period,
    selection: &Selection,
    notes: &mut Vec<String>,
) -> Result<(Period, Period)> {
    let from = selection
        .from
        .map_or(first, |from| first.max(from.within(first.frequency())));
    let to = selection.to.map_or(last, |to| {
        last.min(Period::containing(to.last_month(), first.frequency()))
    });
    let start = entries.partition_point(|entry| entry.period < from);
    let end = entries
        .partition_point(|entry| entry.period <= to)
        .max(start);
    let Some(run) = longest_run(&entries[start..end]) else {
        refuse!(
            "it runs from {first} to {last}, and has no single readable value for any date that \
             is asked for"
        );
    };
    if run != (from, to) {
        notes.push(format!(
            "Its longest unbroken run is {} to {}, of {from} to {to}.",
            run.0, run.1
        ));
    }
    Ok(run)
}

/// A note on the missing values that are trimmed from one `end` of the series.
fn trimming_note(end: &str, trimmed: &[Entry], line: &str) -> Option<String> {
    let first = trimmed.first()?.period;
    let last = trimmed.last()?.period;
    let dates = if first == last {
        first.to_string()
    } else {
        format!("{first} to {last}")
    };
    let unreadable = trimmed.iter().find_map(|entry| match &entry.value {
        Value::Unreadable(text) => Some(format!(
            " ({line} {} holds \"{}\", which is not a number)",
            entry.line,
            excerpt(text, 30)
        )),
        _ => None,
    });
    Some(format!(
        "Missing values at the {end} are trimmed: {dates}{}.",
        unreadable.unwrap_or_default()
    ))
}

/// Refuses numbers without a date if they carry on from an end of the sample, or are so many that
/// the dated ones may have another frequency than they seem to.
fn require_dated(
    column: &Column,
    first: Period,
    last: Period,
    selection: &Selection,
) -> std::result::Result<(), Fault> {
    let are_many = 2 * column.undated.len() > column.entries.len();
    for undated in &column.undated {
        let is_late = 2 * undated.beside.since(first) > last.since(first);
        let cut = if is_late {
            selection.to
        } else {
            selection.from
        };
        let is_left_out = cut.is_some() || selection.longest_run;
        if !are_many && (is_left_out || !undated.is_at_an_end) {
            continue;
        }
        let cause = if undated.date.is_empty() {
            "no date".to_owned()
        } else {
            format!("its date, \"{}\", cannot be read", undated.date)
        };
        return Err(Fault::Local(format!(
            "{} {} has a number, but {cause}; write the date like 1990Q1, 1990-01 or 1990",
            column.line, undated.line
        )));
    }
    Ok(())
}

/// The fault of a gap at the period `at`.
fn gap(at: Period, undated: &[Undated], line: &str) -> Fault {
    let cause = undated
        .iter()
        .find(|undated| (-1..=1).contains(&at.since(undated.beside)))
        .map(|undated| {
            format!(
                ", where {line} {} has a number, but its date, \"{}\", cannot be read",
                undated.line, undated.date
            )
        });
    Fault::Local(format!(
        "the series has a gap at {at}{}; fill it in",
        cause.unwrap_or_default()
    ))
}

/// The value of each period from `from` to `to`. A gap, a repeat or an unreadable value is an
/// error.
fn consecutive(
    entries: &[Entry],
    from: Period,
    to: Period,
    undated: &[Undated],
    line: &str,
) -> std::result::Result<Vec<f64>, Fault> {
    let mut present = entries
        .iter()
        .filter(|entry| entry.value != Value::Missing)
        .peekable();
    let mut values = Vec::new();
    for period in (0..=to.since(from)).map(|step| from.plus(step as usize)) {
        let Some(entry) = present.next_if(|entry| entry.period == period) else {
            return Err(gap(period, undated, line));
        };
        if let Some(again) = present.next_if(|entry| entry.period == period) {
            return Err(Fault::Local(format!(
                "{period} is repeated, in {line}s {} and {}; keep one of them, or, if the file \
                 holds several series or vintages, keep one of those",
                entry.line, again.line
            )));
        }
        match &entry.value {
            Value::Number(value) => values.push(*value),
            Value::Unreadable(text) => {
                return Err(Fault::Local(format!(
                    "{line} {}: the value for {period} is \"{}\", which is not a number; correct \
                     it",
                    entry.line,
                    excerpt(text, 30)
                )));
            }
            Value::Undivided(cause) => {
                return Err(Fault::Local(format!(
                    "{line} {}: {cause}; correct it",
                    entry.line
                )));
            }
            Value::Missing => {}
        }
    }
    Ok(values)
}
