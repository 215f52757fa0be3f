//! OpenDocument spreadsheets. They are read here as a stream, since calamine expands repeated rows
//! and cells in memory before any limit can apply.

use crate::Result;
use crate::error::damaged_workbook;
use crate::table::{Cell, Sheets, TableInfo};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

/// A cell, and the columns that it fills.
struct Run {
    columns: std::ops::Range<usize>,
    /// The cell's typed value. If it has none, its text is used.
    value: Option<Cell>,
    text: String,
}

pub(super) fn read(content: &[u8], sheets: &mut Sheets) -> Result<()> {
    let mut reader = Reader::from_reader(content);
    reader.config_mut().expand_empty_elements = true;
    let mut rows = 0..0;
    let mut runs = Vec::<Run>::new();
    let mut in_comment = false;
    loop {
        let text = match reader.read_event().map_err(damaged_workbook)? {
            Event::Eof => return Ok(()),
            Event::Start(tag) => {
                match tag.local_name().as_ref() {
                    "table" => {
                        sheets.begin(TableInfo {
                            sheet: attribute(&tag, "table:name"),
                            ..TableInfo::default()
                        });
                        rows = 0..0;
                    }
                    "table-row" => rows = repeated(&tag, "table:number-rows-repeated", rows.end),
                    "table-cell" | "covered-table-cell" => {
                        let start = runs.last().map_or(0, |run| run.columns.end);
                        runs.pop_if(|run| run.value.is_none() && run.text.is_empty());
                        let columns = repeated(&tag, "table:number-columns-repeated", start);
                        runs.push(Run {
                            columns,
                            value: value_of(&tag),
                            text: String::new(),
                        });
                    }
                    "annotation" => in_comment = true,
                    "p" | "s" | "tab" | "line-break" if !in_comment => {
                        for run in runs.last_mut().into_iter() {
                            run.text.push(' ');
                        }
                    }
                    _ => {}
                }
                continue;
            }
            Event::End(tag) => {
                match tag.local_name().as_ref() {
                    "table-row" => runs
                        .drain(..)
                        .try_for_each(|run| fill(sheets, &rows, run))?,
                    "annotation" => in_comment = false,
                    _ => {}
                }
                continue;
            }
            Event::Text(text) => text.xml10_content().into_owned(),
            Event::GeneralRef(name) => {
                quick_xml::escape::unescape(&format!("&{};", name.xml10_content()))
                    .map_err(damaged_workbook)?
                    .into_owned()
            }
            _ => continue,
        };
        if let Some(run) = runs.last_mut().filter(|_| !in_comment) {
            run.text += &text;
        }
    }
}

fn fill(sheets: &mut Sheets, rows: &std::ops::Range<usize>, run: Run) -> Result<()> {
    let cell = run.value.unwrap_or_else(|| Cell::of_text(&run.text));
    if cell == Cell::of_text("") {
        return Ok(());
    }
    rows.clone().try_for_each(|row| {
        run.columns
            .clone()
            .try_for_each(|column| sheets.put(row, column, cell.clone()))
    })
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    Some(
        tag.try_get_attribute(name)
            .ok()??
            .normalized_value(XmlVersion::Implicit1_0)
            .ok()?
            .into_owned(),
    )
}

fn repeated(tag: &BytesStart, name: &str, start: usize) -> std::ops::Range<usize> {
    let count = attribute(tag, name)
        .and_then(|count| count.parse::<u32>().ok())
        .unwrap_or(1)
        .max(1);
    start..start.saturating_add(count as usize)
}

fn value_of(tag: &BytesStart) -> Option<Cell> {
    let number = attribute(tag, "office:value")
        .and_then(|value| value.parse().ok())
        .map(Cell::Number);
    number.or_else(|| attribute(tag, "office:date-value").map(|date| Cell::of_text(&date)))
}
