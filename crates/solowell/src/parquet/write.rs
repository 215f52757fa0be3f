//! A data frame as the bytes of a Parquet file.

use anyhow::{Context, Result};
use polars::prelude::{
    CompatLevel, DataFrame, KeyValueMetadata, ParquetCompression, ParquetWriter, SchemaExt,
};
use polars_parquet::write::schema_to_metadata_key;

pub(crate) fn write(mut frame: DataFrame) -> Result<Vec<u8>> {
    // polars would declare text as Utf8View, which R's arrow cannot load and pyarrow cannot sort.
    // The pages of the file are the same under the older type.
    let schema = schema_to_metadata_key(&frame.schema().to_arrow(CompatLevel::oldest()));
    let declared =
        KeyValueMetadata::from_static(vec![(schema.key, schema.value.unwrap_or_default())]);
    let mut bytes = Vec::new();
    // The tables are small, and a run keeps to the threads that its user allowed.
    ParquetWriter::new(&mut bytes)
        .with_compression(ParquetCompression::Zstd(None))
        .with_key_value_metadata(Some(declared))
        .set_parallel(false)
        .finish(&mut frame)
        .context("a table cannot be written as Parquet")?;
    Ok(bytes)
}
