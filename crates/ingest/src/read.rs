//! The reader's entry points, from bytes to series.

use crate::table::{self, Listed, PanelSeries, Sheets};
use crate::{Result, Selection, Series, decode, refuse};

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
        let warning = self.uncomputed_formulas();
        let mut series = self.explaining(|sheets| {
            Series::from_column(table::choose(sheets, selection)?, selection)
        })?;
        series.warnings.extend(warning);
        Ok(series)
    }

    /// Lists every series, or those that `selection` names in whole or in part.
    pub fn list(self, selection: &Selection) -> Result<Vec<Listed>> {
        self.explaining(|sheets| table::list_all(sheets, selection))
    }

    /// Reads each of the series that [`Sheets::list`] would list.
    pub fn read_all(self, selection: &Selection) -> Result<Vec<PanelSeries>> {
        self.explaining(|sheets| table::panel_series(sheets, selection))
    }

    /// Runs `read`. Formulas without values can cause any of its errors, so they are named in all.
    fn explaining<T>(self, read: impl FnOnce(Self) -> Result<T>) -> Result<T> {
        match (self.uncomputed_formulas(), read(self)) {
            (Some(cause), Err(error)) => {
                refuse!("{}. {cause}", error.0.trim_end_matches('.'))
            }
            (_, outcome) => outcome,
        }
    }

    fn uncomputed_formulas(&self) -> Option<String> {
        let place = self.uncomputed.as_ref()?;
        Some(format!(
            "The file has formulas that were saved without their values, the first in {place}. To \
             have them computed, open it in Excel or LibreOffice, recalculate, and save it again."
        ))
    }
}
