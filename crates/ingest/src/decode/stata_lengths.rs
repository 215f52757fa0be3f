//! Whether the lengths that a Stata file declares fit inside it. Its reader allocates for them
//! unchecked.

use dta::stata::dta::byte_order::ByteOrder;
use dta::stata::dta::dta_reader::DtaReader;
use dta::stata::dta::variable_type::VariableType;
use std::io::Cursor;

/// The fewest bytes of the header that one variable takes.
const LEAST_PER_VARIABLE: usize = 16;
/// The bytes of a label set's length, name and padding, in the binary formats from Stata 7 on.
const LABELS_HEADER: usize = 4 + 33 + 3;

struct Lengths<'a> {
    bytes: &'a [u8],
    order: ByteOrder,
}

/// Checks every length that the file declares. Returns `None` if one does not fit, or the header is
/// damaged.
pub(super) fn all_fit(bytes: &[u8]) -> Option<()> {
    let mut cursor = Cursor::new(bytes);
    let start = DtaReader::new()
        .from_reader(&mut cursor)
        .read_header()
        .ok()?;
    let header = start.header().clone();
    let lengths = Lengths {
        bytes,
        order: header.byte_order(),
    };
    lengths.fitting(LEAST_PER_VARIABLE * header.variable_count() as usize)?;
    let row: usize = start
        .read_schema()
        .ok()?
        .schema()
        .variables()
        .iter()
        .map(|variable| width(variable.variable_type()))
        .sum();
    let data = lengths.fitting(row.checked_mul(header.observation_count().try_into().ok()?)?)?;
    match bytes[0] {
        b'<' => lengths.tagged(if bytes.get(28..31) == Some(b"117") {
            12
        } else {
            16
        }),
        110.. => lengths.binary(cursor.position() as usize, data),
        _ => Some(()),
    }
}

fn width(kind: VariableType) -> usize {
    match kind {
        VariableType::Byte => 1,
        VariableType::Int => 2,
        VariableType::Long | VariableType::Float => 4,
        VariableType::Double | VariableType::LongString => 8,
        VariableType::FixedString(width) => width.into(),
    }
}

impl Lengths<'_> {
    fn fitting(&self, length: usize) -> Option<usize> {
        (length <= self.bytes.len()).then_some(length)
    }

    fn at(&self, place: usize) -> Option<usize> {
        let four = *self.bytes.get(place..)?.first_chunk()?;
        let length = if self.order == ByteOrder::BigEndian {
            u32::from_be_bytes(four)
        } else {
            u32::from_le_bytes(four)
        };
        self.fitting(length as usize)
    }

    /// Checks the tagged formats of Stata 13 on, in which a long string's length comes
    /// `before_length` bytes after its start.
    fn tagged(&self, before_length: usize) -> Option<()> {
        for start in (0..self.bytes.len()).filter(|&at| self.bytes[at] == b'<') {
            let after = |tag: &[u8]| {
                self.bytes[start..]
                    .starts_with(tag)
                    .then_some(start + tag.len())
            };
            if let Some(place) = after(b"<ch>").or(after(b"<lbl>")) {
                self.at(place)?;
            }
            let Some(mut place) = after(b"</data><strls>") else {
                continue;
            };
            while self.bytes.get(place..)?.starts_with(b"GSO") {
                place += before_length + 4 + self.at(place + before_length)?;
            }
        }
        Some(())
    }

    /// Checks the older binary formats. From `place`, they have characteristics up to one of kind
    /// 0, then `data` bytes of records, then labels.
    fn binary(&self, mut place: usize, data: usize) -> Option<()> {
        while *self.bytes.get(place)? != 0 {
            place += 5 + self.at(place + 1)?;
        }
        place += 5 + self.at(place + 1)? + data;
        while place + 4 <= self.bytes.len() {
            place += LABELS_HEADER + self.at(place)?;
        }
        Some(())
    }
}
