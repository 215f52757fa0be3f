//! Any bytes must be read as positive levels or refused, and the list of their series is never
//! empty.
#![no_main]

use solowell_ingest::{Selection, Sheets, read};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| check(bytes));

fn check(bytes: &[u8]) {
    let mut selection = Selection::default();
    let Ok(listed) = Sheets::decode(bytes).and_then(|sheets| sheets.list(&selection)) else {
        return;
    };
    assert!(!listed.is_empty());
    let _ = Sheets::decode(bytes).and_then(|sheets| sheets.read_all(&selection));
    selection.column = Some(listed[0].column.clone());
    if let Ok(series) = read(bytes, &selection) {
        assert!(series.values.iter().all(|&level| level > 0.0));
    }
}
