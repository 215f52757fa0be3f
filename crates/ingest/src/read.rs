//! The reader's entry points, from bytes to series.

use crate::table::{self, Listed, PanelSeries, Sheets};
use crate::{Result, Selection, Series, decode};

/// Reads delimited or aligned text, JSON, a workbook or a Stata file, perhaps in a .gz or a .zip.
/// The content decides which.
pub fn read(bytes: &[u8], selection: &Selection) -> Result<Series> {
    Sheets::decode(bytes)?.read(selection)
}

impl Sheets {
    /// Decodes the cells of any file that [`read`] takes.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        decode::sheets(bytes)
    }

    /// Reads the one series that `selection` chooses.
    pub fn read(self, selection: &Selection) -> Result<Series> {
        Series::from_column(table::choose(self, selection)?, selection)
    }

    /// Lists every series, or those that `selection` names in whole or in part.
    pub fn list(self, selection: &Selection) -> Result<Vec<Listed>> {
        table::list_all(self, selection)
    }

    /// Reads each of the series that [`Sheets::list`] would list.
    pub fn read_all(self, selection: &Selection) -> Result<Vec<PanelSeries>> {
        table::panel_series(self, selection)
    }
}
