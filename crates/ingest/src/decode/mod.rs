//! From bytes to tables of cells. The content decides the format, since names often mislead.

mod json;
mod text;
mod workbook;

use crate::table::Table;
use crate::{Result, refuse};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// The largest file that is read, also once unpacked: 64 MiB.
pub const MAX_BYTES: usize = 64 << 20;

pub(crate) fn tables(bytes: &[u8]) -> Result<Vec<Table>> {
    if bytes.len() > MAX_BYTES {
        refuse!("the file is larger than 64 MiB; save only the series you need");
    }
    match bytes {
        [b'P', b'K', 3, 4, ..] => return workbook::xlsx(bytes),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => return workbook::xls(bytes),
        [0x1f, 0x8b, ..] => refuse!("the file is compressed with gzip; unpack it first"),
        _ => {}
    }
    let text = to_text(bytes);
    // DOS tools end a file with Ctrl-Z, and interrupted writes with zeros.
    let text = text.trim_end_matches(['\u{1a}', '\0']).trim_start_matches('\u{feff}');
    let start = text.trim_start();
    if start.is_empty() {
        refuse!("the file is empty; save or download it again");
    }
    if text.contains('\0') {
        refuse!("the file is neither text nor a workbook; save it as CSV, .xlsx, JSON or Parquet");
    }
    if is_markup(start) {
        refuse!("the file is a web page or XML, not a table; download the data as CSV");
    }
    let is_json = start.starts_with('{')
        || start.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '[', ']']));
    Ok(vec![if is_json { json::table(start)? } else { text::table(text)? }])
}

pub(crate) fn is_markup(text: &str) -> bool {
    let start: String = text.trim_start().chars().take(9).flat_map(char::to_lowercase).collect();
    ["<!doctype", "<html", "<?xml", "<head", "<body", "<table"].iter().any(|tag| start.starts_with(tag))
}

fn to_text(bytes: &[u8]) -> Cow<'_, str> {
    let head = &bytes[..bytes.len().min(512)];
    let mostly_zero =
        |parity: usize| 3 * head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() > head.len();
    let guess: &'static Encoding = match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    guess.decode(bytes).0
}
