//! A run's tables as Parquet.

use anyhow::{Context, Result};
use polars::prelude::{Column, CompatLevel, DataFrame};
use polars_arrow::array::Int32Array;
use polars_arrow::datatypes::{ArrowDataType, ArrowSchema, Field};
use polars_arrow::record_batch::RecordBatch;
use polars_parquet::write::{
    CompressionOptions, FileWriter, StatisticsOptions, Version, WriteOptions, get_dtype_encoding, row_group_iter,
};
use solowell_report::pages::FrameColumn;

pub(crate) fn write(columns: Vec<(&str, FrameColumn)>) -> Result<Vec<u8>> {
    let column = |(name, values): (&str, FrameColumn)| match values {
        FrameColumn::Text(values) => Column::new(name.into(), values),
        FrameColumn::Numbers(values) => Column::new(name.into(), values),
        FrameColumn::Days(values) => Column::new(name.into(), values),
    };
    let frame = DataFrame::new_infer_height(columns.into_iter().map(column).collect())?;
    let (mut schema, mut arrays) = (ArrowSchema::default(), Vec::new());
    for column in frame.columns() {
        let array = column.clone().rechunk_to_arrow(CompatLevel::newest());
        // Whole numbers are days.
        let days =
            array.as_any().downcast_ref::<Int32Array>().map(|days| days.clone().to(ArrowDataType::Date32).boxed());
        let array = days.unwrap_or(array);
        schema.insert(column.name().clone(), Field::new(column.name().clone(), array.dtype().clone(), true));
        arrays.push(array);
    }
    encode(RecordBatch::try_new(frame.height(), schema.into(), arrays)?).context("a table cannot be written as Parquet")
}

fn encode(batch: RecordBatch) -> Result<Vec<u8>> {
    let options = WriteOptions {
        statistics: StatisticsOptions::default(),
        version: Version::V1,
        compression: CompressionOptions::Zstd(None),
        data_page_size: None,
    };
    let encodings = batch.schema().iter_values().map(|field| get_dtype_encoding(&field.dtype)).collect();
    let mut writer = FileWriter::try_new(Vec::new(), batch.schema().clone(), options)?;
    let (rows, types) = (batch.height() as u64, writer.parquet_schema().fields().to_vec());
    writer.write(rows, row_group_iter(batch, encodings, types, options))?;
    writer.end(None)?;
    Ok(writer.into_inner())
}
