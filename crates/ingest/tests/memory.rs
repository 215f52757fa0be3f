//! Small files that ask for gigabytes must be refused within a bounded amount of memory.
//!
//! The allocator counts for the whole program, so this file holds a single test.

use peak_alloc::PeakAlloc;
use solowell_ingest::{Selection, read};
use std::io::{Cursor, Write};

#[global_allocator]
static MEMORY: PeakAlloc = PeakAlloc;

const MEBIBYTE: usize = 1 << 20;

/// An .ods whose one long text is repeated in a thousand million cells.
fn ods_of_repeated_text() -> Vec<u8> {
    let text = "x".repeat(30_000);
    let cell = format!(
        "<table:table-cell \
         table:number-columns-repeated=\"1000\"><text:p>{text}</text:p></table:table-cell>"
    );
    let row =
        format!("<table:table-row table:number-rows-repeated=\"999999\">{cell}</table:table-row>");
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive
        .start_file("content.xml", zip::write::SimpleFileOptions::default())
        .unwrap();
    write!(archive, "<table:table>{row}</table:table>").unwrap();
    archive.finish().unwrap().into_inner()
}

/// One record of Excel's binary format, BIFF8.
fn record(kind: u16, body: &[&[u8]]) -> Vec<u8> {
    let body = body.concat();
    [
        &kind.to_le_bytes()[..],
        &(body.len() as u16).to_le_bytes(),
        &body,
    ]
    .concat()
}

fn number_cell(row: u16, column: u16, value: f64) -> Vec<u8> {
    record(
        0x0203,
        &[
            &row.to_le_bytes(),
            &column.to_le_bytes(),
            &[0, 0],
            &value.to_le_bytes(),
        ],
    )
}

/// A cell that refers to the workbook's first shared string.
fn shared_string_cell(row: u16, column: u16) -> Vec<u8> {
    record(
        0x00fd,
        &[&row.to_le_bytes(), &column.to_le_bytes(), &[0; 6]],
    )
}

/// An .xls with one shared string of `letters` letters, and one sheet that holds `cells`.
fn xls(letters: u16, cells: &[u8]) -> Vec<u8> {
    let begin = |kind: u8| record(0x0809, &[&[0, 6, kind, 0], &[0; 12]]);
    let end = record(0x000a, &[]);
    let text = vec![b'x'; letters.into()];
    let strings = record(
        0x00fc,
        &[
            &[1, 0, 0, 0, 1, 0, 0, 0],
            &letters.to_le_bytes(),
            &[0],
            &text,
        ],
    );
    let globals = |sheet_offset: u32| {
        let sheet = record(0x0085, &[&sheet_offset.to_le_bytes(), &[0, 0, 1, 0, b'A']]);
        [begin(0x05), sheet, strings.clone(), end.clone()].concat()
    };
    let stream = [&globals(globals(0).len() as u32), &begin(0x10), cells, &end].concat();
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook")
        .unwrap()
        .write_all(&stream)
        .unwrap();
    file.into_inner().into_inner()
}

/// Forty years of output, with `notes` cells of the shared string below them.
fn years_with_notes(notes: u16) -> Vec<u8> {
    let mut cells = Vec::new();
    for row in 0..40 {
        cells.extend(number_cell(row, 0, 1980.0 + f64::from(row)));
        cells.extend(number_cell(row, 1, 500.5 + 7.0 * f64::from(row)));
    }
    for note in 0..notes {
        cells.extend(shared_string_cell(100 + note / 200, note % 200));
    }
    cells
}

#[track_caller]
fn refused_within(file: &[u8], words: &str, mebibytes: usize) {
    MEMORY.reset_peak_usage();
    let message = read(file, &Selection::default()).unwrap_err().to_string();
    let peak = MEMORY.peak_usage() / MEBIBYTE;
    assert!(message.contains(words), "{message}");
    assert!(peak < mebibytes, "it took {peak} MiB");
}

#[test]
fn a_small_file_that_expands_enormously_is_refused_in_bounded_memory() {
    // The text would be 30 TB, and the limit on it is 128 MiB.
    refused_within(&ods_of_repeated_text(), "128 MiB of text", 200);

    // The same workbook is read with a few copies of its string, and refused with 480 MB of them.
    let series = read(&xls(8_000, &years_with_notes(3)), &Selection::default()).unwrap();
    assert_eq!(series.values.len(), 40);
    assert_eq!(series.values[39], 773.5);
    refused_within(
        &xls(8_000, &years_with_notes(60_000)),
        "larger than 64 MiB once unpacked",
        16,
    );

    // The reader holds the empty cells between these two, of which there are 4,000 million.
    let corners = [number_cell(0, 0, 1.0), number_cell(65_535, 65_535, 1.0)].concat();
    refused_within(&xls(1, &corners), "cells", 16);
}
