//! The only module that knows Parquet and polars.

use anyhow::{Context, Result, ensure};
use polars::prelude::{AnyValue, Column, DataFrame, DataType, ParquetReader, ParquetWriter, SerReader, TimeUnit};
use solowell_ingest::{Cell, MAX_BYTES};
use solowell_report::pages::FrameColumn;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub(crate) const MAGIC: &[u8] = b"PAR1";
/// A cell takes about this many bytes once read.
const BYTES_PER_CELL: usize = 16;

pub(crate) fn write(columns: Vec<(&str, FrameColumn)>) -> Result<Vec<u8>> {
    let column = |(name, values): (&str, FrameColumn)| match values {
        FrameColumn::Text(values) => Ok(Column::new(name.into(), values)),
        FrameColumn::Numbers(values) => Ok(Column::new(name.into(), values)),
        FrameColumn::Days(values) => Column::new(name.into(), values).cast(&DataType::Date),
    };
    let mut frame = DataFrame::new_infer_height(columns.into_iter().map(column).collect::<Result<_, _>>()?)?;
    let mut bytes = Vec::new();
    ParquetWriter::new(&mut bytes).set_parallel(false).finish(&mut frame)?;
    Ok(bytes)
}

/// Each column as its name followed by its cells; and the names of any that cannot be decoded.
pub(crate) fn read(bytes: &[u8]) -> Result<(Vec<Vec<Cell>>, Vec<String>)> {
    let damaged = "the Parquet file is damaged; write it again, or save it as CSV";
    let metadata = ParquetReader::new(Cursor::new(bytes)).get_metadata().ok().cloned().context(damaged)?;
    let unpacked = metadata.row_groups.iter().fold(0, |sum: usize, group| sum.saturating_add(group.total_byte_size()));
    let cells = metadata.num_rows.saturating_mul(metadata.schema().columns().len());
    ensure!(
        unpacked.max(cells.saturating_mul(BYTES_PER_CELL)) <= MAX_BYTES,
        "the file is larger than 64 MiB once unpacked; save only the series you need"
    );

    // One at a time, since our small build of polars fails or panics on rarer types.
    let (mut columns, mut skipped) = (Vec::new(), Vec::new());
    for name in metadata.schema().fields().iter().map(|field| field.name().to_string()) {
        let decode = || {
            let mut reader = ParquetReader::new(Cursor::new(bytes)).with_columns(Some(vec![name.clone()]));
            reader.set_metadata(metadata.clone());
            let frame = reader.finish().ok()?;
            let column = frame.columns().first()?;
            (0..column.len()).map(|row| column.get(row).ok().map(cell)).collect::<Option<Vec<Cell>>>()
        };
        match catch_unwind(AssertUnwindSafe(decode)).ok().flatten() {
            Some(cells) => columns.push([vec![Cell::Text(name)], cells].concat()),
            None => skipped.push(name),
        }
    }
    ensure!(!columns.is_empty(), damaged);
    Ok((columns, skipped))
}

fn cell(value: AnyValue) -> Cell {
    match value {
        AnyValue::Null => Cell::Text(String::new()),
        // Midnight in any time zone is nearest to the same midnight in UTC.
        AnyValue::Datetime(time, unit, Some(_)) => {
            let per_day = 86_400.0
                * match unit {
                    TimeUnit::Milliseconds => 1e3,
                    TimeUnit::Microseconds => 1e6,
                    TimeUnit::Nanoseconds => 1e9,
                };
            cell(AnyValue::Date((time as f64 / per_day).round() as i32))
        }
        _ if value.get_str().is_none() && value.dtype().is_primitive_numeric() => {
            Cell::Number(value.extract().unwrap_or(f64::NAN))
        }
        _ => Cell::Text(value.str_value().into_owned()),
    }
}
