//! The user's choice of a series and of its dates.

use crate::Period;

/// Which part of a file to read. The default is the only series, whole.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Selection {
    /// A column's name, `#3` for the third, a label in a long table, or a sheet. Commas join
    /// several.
    pub column: Option<String>,
    /// The series by which to divide, such as population. It is named as `column` is.
    pub per: Option<String>,
    /// The column, or the row of headings, that sorts a panel's series into groups.
    pub group_by: Option<String>,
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

impl Selection {
    /// Whether any of `period` lies within the selection's dates.
    pub(crate) fn holds(&self, period: Period) -> bool {
        self.from
            .is_none_or(|from| from.first_month() <= period.last_month())
            && self
                .to
                .is_none_or(|to| period.first_month() <= to.last_month())
    }
}
