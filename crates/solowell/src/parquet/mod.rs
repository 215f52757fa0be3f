//! The only module that knows Parquet and polars.

mod cells;
mod read;

pub(crate) use read::{MAGIC, read};

use anyhow::Result;
use polars::prelude::{Column, DataFrame, DataType, ParquetWriter};
use solowell_report::pages::FrameColumn;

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
