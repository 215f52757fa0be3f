//! The only module that knows Parquet and polars.

mod cells;
mod read;
mod write;

pub(crate) use read::{MAGIC, columns, read};

pub(crate) use write::write;
