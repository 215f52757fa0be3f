//! Many layouts of one made-up series must read as the clean file does; faults must be named.

mod advice;
mod blocks;
mod dates;
mod doubts;
mod faults;
mod formats;
mod layouts;
mod names;
mod selectors;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use solowell_ingest::{Period, Selection, Series, Sheets, read};
use std::io::{Cursor, Write};

const MONTHS: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];

/// Year, quarter and level, from 1990Q1 to 2004Q4. The levels cross 1,000.
fn quarters() -> impl DoubleEndedIterator<Item = (usize, usize, f64)> {
    (0..60).map(|n| (1990 + n / 4, n % 4 + 1, 900.25 + (7 * n + n * n % 5) as f64))
}

fn lines(line: impl Fn(usize, usize, f64) -> String) -> String {
    quarters()
        .map(|(year, quarter, level)| line(year, quarter, level) + "\n")
        .collect()
}

fn clean() -> String {
    "date,GDP\n".to_owned() + &lines(|y, q, v| format!("{y}-{:02}-01,{v}", 3 * q - 2))
}

fn grouped(level: f64, thousands: &str, mark: &str) -> String {
    let text = level.to_string().replace('.', mark);
    if level < 1000.0 {
        text
    } else {
        format!("{}{thousands}{}", &text[..1], &text[1..])
    }
}

fn selecting(change: impl FnOnce(&mut Selection)) -> Selection {
    let mut selection = Selection::default();
    change(&mut selection);
    selection
}

fn column(name: &str) -> Selection {
    selecting(|selection| selection.column = Some(name.to_owned()))
}

#[track_caller]
fn same_as_clean(file: impl AsRef<[u8]>, selection: &Selection) -> Series {
    let start: String = String::from_utf8_lossy(file.as_ref())
        .chars()
        .take(120)
        .collect();
    let series = read(file.as_ref(), selection).unwrap_or_else(|error| panic!("{error}\n{start}"));
    assert_eq!(
        (series.first.to_string(), &series.values),
        ("1990Q1".to_owned(), &quarters().map(|row| row.2).collect()),
        "{start}"
    );
    series
}

#[track_caller]
fn refused(file: impl AsRef<[u8]>, selection: &Selection, words: &[&str]) {
    let message = read(file.as_ref(), selection).unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

fn zipped(entries: &[(&str, &[u8])], method: zip::CompressionMethod) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        archive
            .start_file(
                *name,
                zip::write::SimpleFileOptions::default().compression_method(method),
            )
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..Config::default()
    }
}

/// The first period and the values, whatever the file's frequency.
#[track_caller]
fn reading(file: impl AsRef<[u8]>, selection: &Selection) -> (String, Vec<f64>) {
    let series = read(file.as_ref(), selection).unwrap_or_else(|error| panic!("{error}"));
    (series.first.to_string(), series.values)
}

/// Year and level, from 1970 to 1999.
fn years() -> impl Iterator<Item = (usize, f64)> {
    (0..30).map(|n| (1970 + n, 5000.5 + (130 * n + n * n % 7) as f64))
}

fn annual() -> (String, Vec<f64>) {
    ("1970".to_owned(), years().map(|row| row.1).collect())
}
