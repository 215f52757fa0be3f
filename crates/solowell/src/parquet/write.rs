//! A data frame as the bytes of a Parquet file.

use anyhow::{Context, Result};
use polars::prelude::{DataFrame, ParquetCompression, ParquetWriter};

pub(crate) fn write(mut frame: DataFrame) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    // The tables are small, and a run keeps to the threads that its user allowed.
    ParquetWriter::new(&mut bytes)
        .with_compression(ParquetCompression::Zstd(None))
        .set_parallel(false)
        .finish(&mut frame)
        .context("a table cannot be written as Parquet")?;
    Ok(bytes)
}
