//! How much text an .xls holds once its shared strings are copied into their cells, as its reader
//! does on opening it. A small file can ask for gigabytes.

use super::MAX_BYTES;
use std::io::{Cursor, Read};

const STRING_TABLE: usize = 0x00fc;
const CONTINUATION: usize = 0x003c;
const SHARED_CELL: usize = 0x00fd;

/// The total number of characters in the cells that use shared strings. Returns `None` if the file
/// is not laid out as expected, which its reader will then report.
pub(super) fn expanded_size(bytes: &[u8]) -> Option<u128> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    let mut stream = Vec::new();
    file.open_stream("Workbook")
        .ok()?
        .take(MAX_BYTES as u64)
        .read_to_end(&mut stream)
        .ok()?;
    let mut table = Vec::new();
    let mut uses = Vec::new();
    let mut rest = &stream[..];
    let mut in_table = false;
    while let Some(body) = rest
        .get(2..4)
        .and_then(|length| rest.get(4..4 + number(length)))
    {
        let kind = number(&rest[..2]);
        in_table = kind == STRING_TABLE || (in_table && kind == CONTINUATION);
        table.extend(in_table.then_some(body));
        uses.extend(body.get(6..10).filter(|_| kind == SHARED_CELL).map(number));
        rest = &rest[4 + body.len()..];
    }
    let lengths = Table {
        records: table.into_iter(),
        current: &[],
    }
    .lengths();
    Some(
        uses.into_iter()
            .filter_map(|index| lengths.get(index))
            .map(|&length| length as u128)
            .sum(),
    )
}

fn number(little_endian: &[u8]) -> usize {
    little_endian
        .iter()
        .rev()
        .fold(0, |sum, &byte| sum << 8 | usize::from(byte))
}

/// The string table, which runs on over several records.
struct Table<'a> {
    records: std::vec::IntoIter<&'a [u8]>,
    current: &'a [u8],
}

impl Table<'_> {
    fn lengths(mut self) -> Vec<usize> {
        self.skip(8);
        std::iter::from_fn(|| self.string()).collect()
    }

    fn string(&mut self) -> Option<usize> {
        let length = self.number(2)?;
        let flags = self.number(1)?;
        let runs = if flags & 8 != 0 { self.number(2)? } else { 0 };
        let extra = if flags & 4 != 0 { self.number(4)? } else { 0 };
        let mut left = length;
        let mut width = 1 + (flags & 1);
        while self.current.len() < left * width {
            // Each record says anew how wide the characters are.
            left -= self.current.len() / width;
            self.current = self.records.next()?;
            width = 1 + (self.number(1)? & 1);
        }
        self.skip(left * width + 4 * runs + extra);
        Some(length)
    }

    fn number(&mut self, size: usize) -> Option<usize> {
        if self.current.is_empty() {
            self.current = self.records.next()?;
        }
        let (bytes, rest) = self.current.split_at_checked(size)?;
        self.current = rest;
        Some(number(bytes))
    }

    fn skip(&mut self, mut count: usize) {
        while count > self.current.len() {
            count -= self.current.len();
            let Some(next) = self.records.next() else {
                return self.current = &[];
            };
            self.current = next;
        }
        self.current = &self.current[count..];
    }
}
