//! Excel workbooks, one table per sheet.

use super::archive::{Archive, WorkbookFormat, capped, workbook_format};
use super::limits::require_small;
use super::{MAX_BYTES, ods, shared_strings};
use crate::error::damaged_workbook;
use crate::table::{Cell, MAX_CELLS, Sheets, TableInfo};
use crate::{Result, refuse};
use calamine::{Data, DataRef, Reader, Xls, XlsOptions, Xlsb, XlsbError, Xlsx, XlsxError};
use chrono::{Days, NaiveDate};
use std::fmt::Display;
use std::io::{Cursor, Read, copy, sink};

/// The number of cells in a whole .xls sheet, which its reader holds in memory with the empty ones.
const XLS_CELLS: usize = 65_536 * 256;

/// Reads an .xlsx, .xlsb or .ods workbook.
pub(super) fn zipped(bytes: &[u8], sheets: &mut Sheets) -> Result<()> {
    let mut archive = Archive::new(Cursor::new(bytes)).map_err(damaged_workbook)?;
    check_size(&mut archive)?;
    match workbook_format(&archive) {
        Some(WorkbookFormat::Xlsx) => xlsx(bytes, sheets),
        Some(WorkbookFormat::Xlsb) => xlsb(bytes, sheets),
        Some(WorkbookFormat::Ods) | None => {
            let content = archive.by_name("content.xml").map_err(damaged_workbook)?;
            ods::read(&capped(content)?, sheets)
        }
    }
}

fn xlsx(bytes: &[u8], sheets: &mut Sheets) -> Result<()> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged_workbook)?;
    let mut filling = Filling {
        sheets,
        counts_days_from_1904: workbook.has_1904_epoch(),
        visited: 0,
    };
    for name in workbook.sheet_names() {
        match workbook.worksheet_cells_reader(&name) {
            Err(XlsxError::NotAWorksheet(_)) => {}
            other => {
                let mut cells = other.map_err(damaged_workbook)?;
                let mut first_formula = None;
                let mut is_computed = false;
                filling.sheet(name.clone(), || {
                    let record = cells.next_cell_with_formula_metadata()?;
                    Ok::<_, XlsxError>(record.map(|record| {
                        if record.formula.is_some() && !is_computed {
                            is_computed = !is_placeholder(&record.value);
                            first_formula.get_or_insert(record.pos);
                        }
                        calamine::Cell::new(record.pos, record.value)
                    }))
                })?;
                if let Some((row, column)) = first_formula.filter(|_| !is_computed) {
                    filling
                        .sheets
                        .leave_uncomputed(row as usize, column as usize);
                }
            }
        }
    }
    Ok(())
}

/// Whether `value` is what a program that cannot compute formulas saves with each of them.
fn is_placeholder(value: &DataRef) -> bool {
    matches!(
        value,
        DataRef::Empty | DataRef::Int(0) | DataRef::Float(0.0)
    )
}

fn xlsb(bytes: &[u8], sheets: &mut Sheets) -> Result<()> {
    let mut workbook = Xlsb::new(Cursor::new(bytes)).map_err(damaged_workbook)?;
    let mut filling = Filling {
        sheets,
        counts_days_from_1904: workbook.has_1904_epoch(),
        visited: 0,
    };
    let worksheets = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    for name in worksheets
        .map(|sheet| sheet.name.clone())
        .collect::<Vec<String>>()
    {
        let mut cells = workbook
            .worksheet_cells_reader(&name)
            .map_err(damaged_workbook::<XlsbError>)?;
        filling.sheet(name.clone(), || cells.next_cell())?;
    }
    Ok(())
}

struct Filling<'a> {
    sheets: &'a mut Sheets,
    counts_days_from_1904: bool,
    /// The number of cells read so far. Empty ones count too, since many sheets can point at the
    /// same part of the file.
    visited: usize,
}

impl Filling<'_> {
    fn begin(&mut self, name: String) {
        self.sheets.begin(TableInfo {
            sheet: Some(name),
            counts_days_from_1904: self.counts_days_from_1904,
            ..TableInfo::default()
        });
    }

    /// Reads a sheet cell by cell, since one stray cell far down it would make a dense range
    /// enormous.
    fn sheet<'a, E: Display>(
        &mut self,
        name: String,
        mut next: impl FnMut() -> std::result::Result<Option<calamine::Cell<DataRef<'a>>>, E>,
    ) -> Result<()> {
        self.begin(name);
        while let Some(cell) = next().map_err(damaged_workbook)? {
            self.visited += 1;
            if self.visited > 4 * MAX_CELLS {
                refuse!("the file has more than {MAX_CELLS} cells; save only the series you need");
            }
            let (row, column) = cell.get_position();
            let value = cell.get_value();
            let cell = if let DataRef::SharedString(text) = value {
                Cell::of_text(text)
            } else {
                cell_of(&value.clone().into(), self.counts_days_from_1904)
            };
            self.sheets.put(row as usize, column as usize, cell)?;
        }
        Ok(())
    }
}

pub(super) fn xls(bytes: &[u8], sheets: &mut Sheets) -> Result<()> {
    require_small(shared_strings::expanded_size(bytes).unwrap_or(0))?;
    let mut options = XlsOptions::default();
    options.max_cells = XLS_CELLS;
    let mut workbook =
        Xls::new_with_options(Cursor::new(bytes), options).map_err(damaged_workbook)?;
    let mut filling = Filling {
        sheets,
        counts_days_from_1904: workbook.has_1904_epoch(),
        visited: 0,
    };
    for name in workbook.sheet_names() {
        let range = workbook.worksheet_range(&name).map_err(damaged_workbook)?;
        let (top, left) = range.start().unwrap_or_default();
        filling.begin(name);
        for (row, column, data) in range.used_cells() {
            let cell = cell_of(data, filling.counts_days_from_1904);
            filling
                .sheets
                .put(top as usize + row, left as usize + column, cell)?;
        }
    }
    Ok(())
}

fn cell_of(data: &Data, counts_days_from_1904: bool) -> Cell {
    match data {
        Data::Float(number) => Cell::Number(*number),
        Data::Int(number) => Cell::Number(*number as f64),
        Data::DateTime(date) if date.is_datetime() && date.as_f64() < 0.0 => {
            early_date(date.as_f64(), counts_days_from_1904)
        }
        Data::DateTime(date) => {
            let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
            let time = if (hour, minute) == (0, 0) {
                String::new()
            } else {
                format!(" {hour:02}:{minute:02}:{second:02}")
            };
            Cell::Text(format!("{year:04}-{month:02}-{day:02}{time}"))
        }
        other => Cell::of_text(&other.to_string()),
    }
}

/// The date of a negative count of `days`. Excel shows none, but other programs write them.
fn early_date(days: f64, counts_days_from_1904: bool) -> Cell {
    let origin = if counts_days_from_1904 {
        NaiveDate::from_ymd_opt(1904, 1, 1)
    } else {
        NaiveDate::from_ymd_opt(1899, 12, 30)
    };
    let earlier = Days::new(-days.floor() as u64);
    match origin.and_then(|origin| origin.checked_sub_days(earlier)) {
        Some(date) => Cell::Text(date.to_string()),
        None => Cell::Number(days),
    }
}

/// Refuses a workbook whose parts together pass the limit once they are unpacked.
fn check_size(archive: &mut Archive) -> Result<()> {
    // The declared sizes may be wrong, so they can refuse a file but not admit it.
    require_small(archive.decompressed_size().unwrap_or(0))?;
    let mut unpacked = 0;
    for index in 0..archive.len() {
        let room = (MAX_BYTES as u64 + 1).saturating_sub(unpacked);
        unpacked += copy(
            &mut archive
                .by_index(index)
                .map_err(damaged_workbook)?
                .take(room),
            &mut sink(),
        )
        .map_err(damaged_workbook)?;
    }
    require_small(unpacked.into())
}
