//! From bytes to cells. The content decides the format, since names often mislead.

mod archive;
mod encoding;
mod fields;
mod json;
mod limits;
mod ods;
mod row_names;
mod shared_strings;
mod stata;
mod stata_lengths;
mod text;
mod workbook;

pub use archive::unpacked;
pub use encoding::to_text;
pub use limits::MAX_BYTES;

use crate::table::{Sheets, TableInfo};
use crate::{Result, refuse};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Unpacks `bytes`, and decodes them by the format that they start with.
pub(crate) fn sheets(bytes: &[u8]) -> Result<Sheets> {
    let bytes = unpacked(bytes)?;
    let mut sheets = Sheets::default();
    let decoder = match *bytes {
        [b'P', b'K', 3, 4, ..] => workbook::zipped,
        [0xd0, 0xcf, 0x11, 0xe0, ..] => workbook::xls,
        _ if stata::is_stata(&bytes) => stata::read,
        _ => read_text,
    };
    // Other people's decoders panic on some damaged files.
    match catch_unwind(AssertUnwindSafe(|| decoder(&bytes, &mut sheets))) {
        Ok(outcome) => outcome.map(|()| sheets),
        Err(_) => refuse!(
            "the file is damaged (its records are inconsistent); download it again, or save it as \
             CSV"
        ),
    }
}

fn read_text(bytes: &[u8], sheets: &mut Sheets) -> Result<()> {
    let (text, guessed) = encoding::decode(bytes);
    // DOS tools end a file with Ctrl-Z, and interrupted writes with zeros.
    let text = text
        .trim_end_matches(['\u{1a}', '\0'])
        .trim_start_matches('\u{feff}');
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
    let about = TableInfo {
        notes: guessed
            .map(|name| format!("The text is read as {name}."))
            .into_iter()
            .collect(),
        ..TableInfo::default()
    };
    let is_json = start.starts_with('{')
        || start
            .strip_prefix('[')
            .is_some_and(|rest| rest.trim_start().starts_with(['{', '[', ']']));
    if is_json {
        json::read(start, about, sheets)
    } else {
        text::read(text, about, sheets)
    }
}

/// Whether `text` starts like a web page or XML.
pub(crate) fn is_markup(text: &str) -> bool {
    let start: String = text
        .trim_start()
        .chars()
        .take(9)
        .flat_map(char::to_lowercase)
        .collect();
    ["<!doctype", "<html", "<?xml", "<head", "<body", "<table"]
        .iter()
        .any(|tag| start.starts_with(tag))
}
