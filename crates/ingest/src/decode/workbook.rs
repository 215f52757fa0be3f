//! Excel workbooks, one table per sheet.

use super::MAX_BYTES;
use crate::table::{Cell, Table};
use crate::{IngestError, Result, refuse};
use calamine::{Data, Reader, Xls, Xlsx};
use std::fmt::Display;
use std::io::{Cursor, Read, copy, sink};
use std::panic::catch_unwind;

pub(super) fn xlsx(bytes: &[u8]) -> Result<Vec<Table>> {
    check_archive(bytes)?;
    guarded(|| {
        let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut tables = Vec::new();
        for name in workbook.sheet_names() {
            // Cell by cell, since one stray cell far down a sheet would make a dense range enormous.
            let mut cells = match workbook.worksheet_cells_reader(&name) {
                Err(calamine::XlsxError::NotAWorksheet(_)) => continue,
                other => other.map_err(damaged)?,
            };
            let mut table = Table { sheet: Some(name), ..Table::default() };
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                let (row, column) = cell.get_position();
                table.put(row as usize, column as usize, cell_of(&cell.get_value().clone().into()))?;
            }
            tables.push(table);
        }
        Ok(tables)
    })
}

pub(super) fn xls(bytes: &[u8]) -> Result<Vec<Table>> {
    guarded(|| {
        let sheets = Xls::new(Cursor::new(bytes)).map_err(damaged)?.worksheets();
        let table = |(name, range): (String, calamine::Range<Data>)| {
            let (mut table, (top, left)) =
                (Table { sheet: Some(name), ..Table::default() }, range.start().unwrap_or_default());
            range.used_cells().try_for_each(|(row, column, data)| {
                table.put(top as usize + row, left as usize + column, cell_of(data))
            })?;
            Ok(table)
        };
        sheets.into_iter().map(table).collect()
    })
}

fn cell_of(data: &Data) -> Cell {
    match data {
        Data::Float(number) => Cell::Number(*number),
        Data::Int(number) => Cell::Number(*number as f64),
        Data::DateTime(date) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            Cell::Text(format!("{year:04}-{month:02}-{day:02}"))
        }
        other => Cell::Text(other.to_string()),
    }
}

fn check_archive(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut unpacked = archive.decompressed_size().unwrap_or(0).min(u128::from(u64::MAX)) as u64;
    // The declared sizes may be wrong, so they can refuse a file but not admit it.
    if unpacked <= MAX_BYTES as u64 {
        unpacked = 0;
        for index in 0..archive.len() {
            let room = (MAX_BYTES as u64 + 1).saturating_sub(unpacked);
            unpacked +=
                copy(&mut archive.by_index(index).map_err(damaged)?.take(room), &mut sink()).map_err(damaged)?;
        }
    }
    if unpacked > MAX_BYTES as u64 {
        refuse!("the file is larger than 64 MiB once unpacked; save only the series you need");
    }
    if archive.index_for_name("xl/workbook.xml").is_none() {
        refuse!("the file is a ZIP archive, but not an .xlsx workbook; unpack it, or save the sheet as .xlsx or CSV");
    }
    Ok(())
}

/// calamine panics on some damaged files.
fn guarded(read: impl FnOnce() -> Result<Vec<Table>> + std::panic::UnwindSafe) -> Result<Vec<Table>> {
    catch_unwind(read).unwrap_or_else(|_| Err(damaged("its records are inconsistent")))
}

fn damaged(cause: impl Display) -> IngestError {
    IngestError(format!("the workbook is damaged or protected ({cause}); download it again, or save the sheet as CSV"))
}
