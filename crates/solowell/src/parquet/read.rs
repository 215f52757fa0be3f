//! A user's Parquet file, a column at a time. polars' own decoder is called directly, since its
//! data frames know only the types that they were built with.

use super::cells::{Kind, cells};
use anyhow::{Context, Result, ensure};
use polars_arrow::datatypes::Field;
use polars_buffer::Buffer;
use polars_parquet::parquet::encoding::Encoding;
use polars_parquet::parquet::page::CompressedPage;
use polars_parquet::read::{
    BasicDecompressor, ColumnChunkMetadata, FileMetadata, Filter, PageReader,
    column_iter_to_arrays, infer_schema, read_metadata,
};
use solowell_ingest::{Cell, MAX_BYTES, Sheets};
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub(crate) const MAGIC: &[u8] = b"PAR1";
const MOST_CELLS: usize = 4_000_000;
/// The most passes over a column whose texts must be decoded in slices.
const MOST_SLICES: usize = 128;
const DAMAGED: &str = "the Parquet file is damaged; write it again, or save it as CSV";
const TOO_LARGE: &str =
    "the file is larger than 64 MiB once unpacked; save only the series you need";

pub(crate) fn read(bytes: &[u8]) -> Result<Sheets> {
    let metadata = read_metadata(&mut Cursor::new(bytes))
        .ok()
        .context(DAMAGED)?;
    let schema = infer_schema(&metadata).ok().context(DAMAGED)?;
    let rows = metadata
        .row_groups
        .iter()
        .fold(0, |sum: usize, group| sum.saturating_add(group.num_rows()));
    ensure!(
        rows.saturating_mul(schema.len()) <= MOST_CELLS,
        "the file has more than {MOST_CELLS} cells; save only the series you need"
    );
    let mut file = File {
        bytes: bytes.to_vec().into(),
        metadata: &metadata,
        unpacked: 0,
    };
    let mut sheets = Sheets::default();
    let mut decoded = 0;
    for (column, field) in schema.iter_values().enumerate() {
        sheets.put(0, column, Cell::of_text(&field.name))?;
        let cells = catch_unwind(AssertUnwindSafe(|| file.column(field)))
            .ok()
            .flatten();
        ensure!(file.unpacked <= MAX_BYTES, TOO_LARGE);
        let Some(cells) = cells else {
            sheets.leave_undecoded(&field.name);
            continue;
        };
        decoded += 1;
        for (row, cell) in cells.into_iter().enumerate() {
            sheets.put(row + 1, column, cell)?;
        }
    }
    ensure!(decoded > 0, DAMAGED);
    Ok(sheets)
}

/// Reads a table that a run wrote, with each column's heading first.
pub(crate) fn columns(bytes: &[u8]) -> Result<Vec<Vec<Cell>>> {
    let metadata = read_metadata(&mut Cursor::new(bytes))?;
    let mut file = File {
        bytes: bytes.to_vec().into(),
        metadata: &metadata,
        unpacked: 0,
    };
    let column = |field: &Field| {
        Ok([
            vec![Cell::of_text(&field.name)],
            file.column(field).context(DAMAGED)?,
        ]
        .concat())
    };
    infer_schema(&metadata)?.iter_values().map(column).collect()
}

struct File<'a> {
    bytes: Buffer<u8>,
    metadata: &'a FileMetadata,
    /// The bytes unpacked so far, in pages and in the texts that came out of them.
    unpacked: usize,
}

impl File<'_> {
    /// Decodes one column. Returns `None` if it cannot be decoded, or is too large.
    fn column(&mut self, field: &Field) -> Option<Vec<Cell>> {
        let (kind, stored) = Kind::of(&field.dtype)?;
        let field = Field {
            dtype: stored,
            ..field.clone()
        };
        let mut all = Vec::new();
        for group in &self.metadata.row_groups {
            let chunk = group.columns_under_root_iter(&field.name)?.next()?;
            let rows = group.num_rows();
            let slice = self.rows_at_once(chunk, group.num_rows())?;
            for start in (0..rows).step_by(slice) {
                let pages = vec![BasicDecompressor::new(self.pages(chunk)?, Vec::new())];
                let types = vec![&chunk.descriptor().descriptor.primitive_type];
                let range = start..rows.min(start + slice);
                let (arrays, _) =
                    column_iter_to_arrays(pages, types, field.clone(), Some(Filter::Range(range)))
                        .ok()?;
                for array in arrays {
                    for cell in cells(&*array, &kind)? {
                        // The cells of one column may hold twice what a file may.
                        self.unpacked += if let Cell::Text(text) = &cell {
                            text.len() / 2
                        } else {
                            0
                        };
                        all.push(Some(cell).filter(|_| self.unpacked <= MAX_BYTES)?);
                    }
                }
            }
        }
        Some(all)
    }

    fn pages(&self, chunk: &ColumnChunkMetadata) -> Option<PageReader> {
        let start = usize::try_from(chunk.byte_range().start).ok()?;
        let end = usize::try_from(chunk.byte_range().end).ok()?;
        self.bytes.get(start..end)?;
        Some(PageReader::new(
            Cursor::new(self.bytes.clone().sliced(start..end)),
            chunk,
            Vec::new(),
            MAX_BYTES,
        ))
    }

    /// The number of rows that can be decoded at once within the limit on memory. It comes from the
    /// pages' own headers, since a footer may understate them. A text that is stored as its
    /// difference from the last can be as long as its whole page, in every row.
    fn rows_at_once(&mut self, chunk: &ColumnChunkMetadata, rows: usize) -> Option<usize> {
        let mut values = 0usize;
        let mut longest = 1;
        let mut size = 0usize;
        for page in self.pages(chunk)? {
            if let CompressedPage::Data(page) = page.ok()? {
                values = values.saturating_add(page.num_values());
                size = size.saturating_add(page.uncompressed_size());
                if Encoding::try_from(page.header().encoding()).ok()? == Encoding::DeltaByteArray {
                    longest = longest.max(page.uncompressed_size());
                }
            }
        }
        self.unpacked = self
            .unpacked
            .saturating_add(size.max(usize::try_from(chunk.uncompressed_size()).ok()?));
        let slice = (MAX_BYTES / longest).max(1);
        (values == rows && self.unpacked <= MAX_BYTES && rows / slice <= MOST_SLICES)
            .then_some(slice)
    }
}
