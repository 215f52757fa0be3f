//! Where one series lies in a table.

use super::blocks::Block;
use super::columns::NumericColumn;
use super::groups::Group;

/// One series: a column of numbers within one group of a block's rows.
#[derive(Clone, Copy)]
pub(super) struct SeriesView<'a> {
    pub block: &'a Block,
    pub group: &'a Group,
    pub numbers: &'a NumericColumn<'a>,
    /// Whether the series' block is a long table, with other groups of rows.
    pub is_long: bool,
}
