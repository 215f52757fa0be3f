//! Reads back the Parquet that a run writes.

use polars_arrow::array::Float64Array;
use polars_parquet::read::{
    BasicDecompressor, PageReader, column_iter_to_arrays, infer_schema, read_metadata,
};
use std::io::Cursor;

pub fn names_and_types(bytes: &[u8]) -> Vec<String> {
    let schema = infer_schema(&read_metadata(&mut Cursor::new(bytes)).unwrap()).unwrap();
    schema
        .iter_values()
        .map(|field| format!("{}: {:?}", field.name, field.dtype))
        .collect()
}

pub fn numbers(bytes: &[u8], name: &str) -> Vec<f64> {
    let metadata = read_metadata(&mut Cursor::new(bytes)).unwrap();
    let field = infer_schema(&metadata).unwrap().get(name).unwrap().clone();
    let chunk = metadata.row_groups[0]
        .columns_under_root_iter(name)
        .unwrap()
        .next()
        .unwrap();
    let stored = bytes[chunk.byte_range().start as usize..chunk.byte_range().end as usize].to_vec();
    let pages = BasicDecompressor::new(
        PageReader::new(Cursor::new(stored.into()), chunk, vec![], 1 << 30),
        vec![],
    );
    let types = vec![&chunk.descriptor().descriptor.primitive_type];
    let (arrays, _) = column_iter_to_arrays(vec![pages], types, field, None).unwrap();
    arrays
        .iter()
        .flat_map(|array| {
            array
                .as_any()
                .downcast_ref::<Float64Array>()
                .unwrap()
                .values_iter()
                .copied()
        })
        .collect()
}
