//! A table as the bytes of a Parquet file. polars' own encoder is called directly, since its
//! `ParquetWriter` does not compile for a browser. A test holds the two to the same bytes.

use anyhow::{Context, Result};
use polars_arrow::array::{Array, PrimitiveArray, Utf8ViewArray};
use polars_arrow::datatypes::{ArrowDataType, ArrowSchema, Field};
use polars_arrow::record_batch::RecordBatchT;
use polars_parquet::write::{
    CompressionOptions, FileWriter, StatisticsOptions, Version, WriteOptions, get_dtype_encoding,
    row_group_iter, schema_to_metadata_key,
};
use solowell_report::{Frame, FrameColumn};
use std::sync::Arc;

pub(crate) fn write(frame: Frame) -> Result<Vec<u8>> {
    encode(frame).context("a table cannot be written as Parquet")
}

fn encode(frame: Frame) -> Result<Vec<u8>> {
    let mut schema = ArrowSchema::default();
    let mut declared = ArrowSchema::default();
    let mut arrays = Vec::new();
    for (name, column) in frame {
        let array = array_of(column);
        let field = Field::new(name.into(), array.dtype().clone(), true);
        schema.try_insert(field.name.clone(), field.clone())?;
        declared.insert(field.name.clone(), as_declared(field));
        arrays.push(array);
    }
    let options = WriteOptions {
        statistics: StatisticsOptions::default(),
        compression: CompressionOptions::Zstd(None),
        version: Version::V1,
        data_page_size: None,
    };
    let mut writer = FileWriter::try_new(Vec::new(), schema.clone(), options)?;
    let rows = arrays.first().map_or(0, |array| array.len());
    if rows > 0 {
        let encodings = arrays
            .iter()
            .map(|array| get_dtype_encoding(array.dtype()))
            .collect();
        let fields = writer.parquet_schema().fields().to_vec();
        let batch = RecordBatchT::try_new(rows, Arc::new(schema), arrays)?;
        writer.write(
            rows as u64,
            row_group_iter(batch, encodings, fields, options),
        )?;
    }
    writer.end(Some(vec![schema_to_metadata_key(&declared)]))?;
    Ok(writer.into_inner())
}

fn array_of(column: FrameColumn) -> Box<dyn Array> {
    match column {
        FrameColumn::Text(values) => Utf8ViewArray::from_slice(values).boxed(),
        FrameColumn::Numbers(values) => PrimitiveArray::from(values).boxed(),
        FrameColumn::Counts(values) => PrimitiveArray::from(values).boxed(),
        FrameColumn::Days(days) => PrimitiveArray::from_vec(days)
            .to(ArrowDataType::Date32)
            .boxed(),
    }
}

/// R's arrow cannot load text that is declared as Utf8View, and pyarrow cannot sort it. The pages
/// of the file are the same under the older type.
fn as_declared(mut field: Field) -> Field {
    if field.dtype == ArrowDataType::Utf8View {
        field.dtype = ArrowDataType::LargeUtf8;
    }
    field
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data_frames::data_frame;
    use polars::prelude::{CompatLevel, KeyValueMetadata, ParquetWriter, SchemaExt};

    fn frame(rows: usize) -> Frame {
        let some = || (0..rows).map(|at| (at % 7 != 3).then_some(at % 40));
        vec![
            (
                "text".into(),
                FrameColumn::Text(some().map(|at| Some("é".repeat(at?))).collect()),
            ),
            (
                "x".into(),
                FrameColumn::Numbers(some().map(|at| Some(at? as f64 / 3.0)).collect()),
            ),
            (
                "n".into(),
                FrameColumn::Counts(some().map(|at| Some(at? as i64)).collect()),
            ),
            ("date".into(), FrameColumn::Days((0..rows as i32).collect())),
        ]
    }

    #[test]
    fn the_bytes_are_those_of_polars_own_writer() {
        for rows in [0, 1, 500] {
            let mut table = data_frame(frame(rows)).unwrap();
            let schema = schema_to_metadata_key(&table.schema().to_arrow(CompatLevel::oldest()));
            let declared = KeyValueMetadata::from_static(vec![(schema.key, schema.value.unwrap())]);
            let mut expected = Vec::new();
            ParquetWriter::new(&mut expected)
                .with_key_value_metadata(Some(declared))
                .finish(&mut table)
                .unwrap();
            assert_eq!(write(frame(rows)).unwrap(), expected, "{rows} rows");
        }
    }
}
