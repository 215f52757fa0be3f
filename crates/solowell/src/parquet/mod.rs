//! Parquet files: reading a user's, and writing a run's.

mod cells;
mod read;
mod write;

pub(crate) use read::{MAGIC, columns, read};

pub(crate) use write::write;
