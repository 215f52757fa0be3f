//! Numbers in a series' column whose dates cannot be read. None is dropped in silence.

use super::Cell;
use super::blocks::Block;
use super::groups::Group;
use crate::dates::stamp::Part;
use crate::dates::words::has_any;
use crate::entries::Undated;
use crate::error::first_few;
use crate::excerpt;
use std::collections::BTreeSet;

/// In place of a date, these mark a row that sums up or describes the series.
const SUMMARY_WORDS: &str = "total totals sum summe average avg mean median min max minimum \
                             maximum annual year count obs observations weight weights code id \
                             base scale unit units estimates change growth std sd note notes \
                             source sources factors transform";
/// A number carries the series on if it is within this factor of its neighbour.
const SIMILAR: f64 = 3.0;

/// Finds the undated numbers that may be observations. Every undated number is also named in
/// `notes`.
pub(super) fn undated(
    block: &Block,
    group: &Group,
    column: usize,
    notes: &mut Vec<String>,
) -> Vec<Undated> {
    let table = &block.table;
    let cells = &table.columns[&column];
    let numbers: Vec<_> = group
        .rows
        .iter()
        .filter_map(|&(row, period)| Some((row, period, cells.get(&row)?.number()?)))
        .collect();
    let Some(&(first_row, ..)) = numbers.first() else {
        return Vec::new();
    };
    let of_other_frequency: BTreeSet<usize> =
        block.timeline.others.iter().map(|date| date.row).collect();
    let first_of_block = block.rows[0]
        .0
        .min(of_other_frequency.first().copied().unwrap_or(usize::MAX));
    let is_ours = |row: usize| {
        let labels = || {
            table
                .columns
                .values()
                .filter_map(|cells| Some(cells.get(&row)?.text()))
        };
        group
            .keys
            .iter()
            .all(|key| labels().any(|label| label == key.as_str()))
    };

    let mut suspects = Vec::new();
    let mut left_out = Vec::new();
    for (&row, cell) in cells
        .iter()
        .filter(|(row, _)| !block.is_dated(**row) && !block.set_aside.contains(row))
    {
        let is_noted = of_other_frequency.len() > 1 && of_other_frequency.contains(&row);
        let Some(number) = cell.number().filter(|_| !is_noted && is_ours(row)) else {
            continue;
        };
        let texts = block
            .timeline
            .columns
            .iter()
            .filter_map(|&column| table.cell(row, column))
            .map(Cell::text);
        let date = texts.collect::<Vec<_>>().join(" ");
        let after = numbers.partition_point(|dated| dated.0 < row);
        let (_, beside, neighbour) = numbers[after.saturating_sub(1)];

        let has_digits = date.contains(char::is_numeric);
        let is_heading =
            row < first_of_block && !has_digits && Part::parse(&date).is_none() && !date.is_empty();
        let is_summary =
            has_any(&date, SUMMARY_WORDS) && (!has_digits || (after > 0 && after < numbers.len()));
        let is_similar = (1.0 / SIMILAR..SIMILAR).contains(&(number / neighbour));
        let is_apart = date.is_empty()
            && !cells.contains_key(&if row < first_row { row + 1 } else { row - 1 });
        if is_heading
            || is_summary
            || is_apart
            || of_other_frequency.contains(&row)
            || !(is_similar || has_a_year(&date))
        {
            left_out.push(table.line_number(row));
        } else {
            let line = table.line_number(row);
            let is_at_an_end = after == 0 || after == numbers.len();
            suspects.push(Undated {
                line,
                date: excerpt(&date, 40),
                beside,
                is_at_an_end,
            });
        }
    }
    left_out.extend(suspects.iter().map(|suspect| suspect.line));
    left_out.sort_unstable();
    left_out.dedup();
    if !left_out.is_empty() {
        let plural = if left_out.len() > 1 { "s" } else { "" };
        let lines = first_few(left_out.iter().map(usize::to_string), left_out.len());
        notes.push(format!(
            "Left out, for want of a date of this frequency: {}{plural} {lines}.",
            table.line()
        ));
    }
    suspects
}

/// Whether `text` starts like a date. A note that merely mentions a year does not.
fn has_a_year(text: &str) -> bool {
    text.get(..4).is_some_and(|start| {
        start
            .parse()
            .is_ok_and(|year: i32| (1800..2200).contains(&year))
    })
}
