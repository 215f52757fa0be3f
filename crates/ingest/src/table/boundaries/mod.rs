//! The boundaries between the tables on one sheet, which may stand beside or below each other.
//!
//! A *timeline* is a column, or a pair of columns, that can be read as dates. Each table has one of
//! its own, so the boundaries are found from where the timelines lie.

mod side_by_side;
mod stacked;
mod timelines;

pub(super) use side_by_side::{between_columns, copies_of_dates};
pub(super) use stacked::{TableStart, between_rows, titles_above};
