//! The user's choice of a series and of its dates.

use crate::Period;

/// Which part of a file to read. The default is the only series, whole.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Selection {
    /// A column's name, `#3` for the third, a label in a long table, or a sheet. Commas join
    /// several.
    pub column: Option<String>,
    /// The sample starts with the period that holds the start of this one.
    pub from: Option<Period>,
    /// The sample ends with the period that holds the end of this one.
    pub to: Option<Period>,
    /// Whether to replace months by the averages of whole quarters.
    pub average_to_quarters: bool,
    /// Whether the decimal mark is a comma. By default the numbers decide.
    pub decimal_comma: Option<bool>,
    /// Whether to take the longest unbroken run between the dates, instead of refusing a gap or
    /// dates beyond the data.
    pub longest_run: bool,
    /// Whether the values are shares, which are allowed to look like growth rates.
    pub is_share: bool,
}
