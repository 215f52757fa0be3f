//! The way out of a fault at one place in a series. Advice is tried before it is given.

use crate::checks::{Fault, checked_sample};
use crate::entries::{Column, Entry, longest_run_of};
use crate::{Period, Selection};

/// The end of an error message that offers the longest unbroken run within the selection's dates,
/// with the fewest flags that select it. Returns `None` if that run would be refused too.
pub(crate) fn longest_run(column: &Column, selection: &Selection) -> Option<String> {
    let is_sound = |entry: &Entry| {
        let number = entry.value.number();
        selection.holds(entry.period)
            && number.is_some_and(|level| level > 0.0 || selection.is_share)
    };
    let (start, end) = longest_run_of(&column.entries, is_sound)?;
    let attempt = |from: Option<Period>, to: Option<Period>| -> Result<usize, Fault> {
        let narrowed = Selection {
            from: from.or(selection.from),
            to: to.or(selection.to),
            ..selection.clone()
        };
        Ok(checked_sample(column, &narrowed)?.values.len())
    };
    let observations = attempt(Some(start), Some(end)).ok().filter(|&n| n > 1)?;
    let flags = if attempt(Some(start), None).is_ok_and(|n| n == observations) {
        format!("--from {start}")
    } else if attempt(None, Some(end)).is_ok_and(|n| n == observations) {
        format!("--to {end}")
    } else {
        format!("--from {start} --to {end}")
    };
    Some(format!(
        ", or use its longest unbroken run, of {observations} observations, with {flags}"
    ))
}
