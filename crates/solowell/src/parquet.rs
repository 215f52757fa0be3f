//! The only module that knows Parquet and polars.

use anyhow::{Result, anyhow, ensure};
use polars::prelude::{AnyValue, Column, DataFrame, DataType, ParquetReader, ParquetWriter, PolarsError, SerReader};
use solowell_ingest::{Cell, MAX_BYTES};
use solowell_report::pages::FrameColumn;
use std::io::Cursor;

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

/// Each column as its name followed by its cells.
pub(crate) fn read(bytes: &[u8]) -> Result<Vec<Vec<Cell>>> {
    let damaged = |error: PolarsError| {
        anyhow!(
            "the Parquet file is damaged ({}); write it again, or save it as CSV",
            error.to_string().lines().next().unwrap_or_default()
        )
    };
    let mut reader = ParquetReader::new(Cursor::new(bytes));
    let metadata = reader.get_metadata().map_err(damaged)?;
    let unpacked = metadata.row_groups.iter().fold(0, |sum: usize, group| sum.saturating_add(group.total_byte_size()));
    let cells = metadata.num_rows.saturating_mul(metadata.schema().columns().len());
    ensure!(
        unpacked.max(cells.saturating_mul(BYTES_PER_CELL)) <= MAX_BYTES,
        "the file is larger than 64 MiB once unpacked; save only the series you need"
    );

    let frame = reader.finish().map_err(damaged)?;
    let cells = |column: &Column| {
        let values = (0..column.len()).map(|row| column.get(row).map(cell));
        [Ok(Cell::Text(column.name().to_string()))].into_iter().chain(values).collect::<Result<Vec<Cell>, _>>()
    };
    frame.columns().iter().map(cells).collect::<Result<_, _>>().map_err(damaged)
}

fn cell(value: AnyValue) -> Cell {
    match value.extract::<f64>().filter(|_| value.dtype().is_primitive_numeric()) {
        Some(number) => Cell::Number(number),
        None if value.is_null() => Cell::Text(String::new()),
        None => Cell::Text(value.str_value().into_owned()),
    }
}
