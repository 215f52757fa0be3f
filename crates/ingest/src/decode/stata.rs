//! Stata's .dta files. A variable's format says whether it counts periods.

use crate::table::{Cell, Sheets};
use crate::{IngestError, Result};
use chrono::DateTime;
use dta::stata::dta::dta_reader::DtaReader;
use dta::stata::dta::long_string_table::LongStringTable;
use dta::stata::dta::value::Value;
use dta::stata::dta::value_label_table::ValueLabelTable;
use std::collections::HashMap;
use std::fmt::Display;
use std::io::Cursor;

const DAYS_FROM_1960_TO_1970: f64 = 3653.0;

pub(super) fn is_stata(bytes: &[u8]) -> bool {
    // Before Stata 13, a file starts with its release, its byte order and the type of a data file.
    bytes.starts_with(b"<stata_dta>") || matches!(bytes, [102..=115, 1 | 2, 1, 0, ..])
}

pub(super) fn read(bytes: &[u8], sheets: &mut Sheets) -> Result<()> {
    super::stata_lengths::all_fit(bytes).ok_or_else(|| damaged("it is shorter than it says"))?;
    let records = || {
        let mut characteristics = DtaReader::new()
            .from_reader(Cursor::new(bytes))
            .read_header()?
            .read_schema()?;
        characteristics.skip_to_end()?;
        characteristics.into_record_reader()
    };
    // The labels and long strings follow the records that refer to them.
    let mut strings = LongStringTable::for_reading();
    let mut labels = ValueLabelTable::new();
    let mut skipped = records().map_err(damaged)?;
    let mut after = skipped
        .skip_to_end()
        .and_then(|()| skipped.into_long_string_reader())
        .map_err(damaged)?;
    after.read_remaining_into(&mut strings).map_err(damaged)?;
    after
        .into_value_label_reader()
        .and_then(|mut reader| reader.read_remaining_into(&mut labels))
        .map_err(damaged)?;
    let labels: HashMap<&str, HashMap<i32, &str>> = labels
        .iter()
        .map(|set| {
            (
                set.name(),
                set.entries()
                    .iter()
                    .map(|entry| (entry.value(), entry.label()))
                    .collect(),
            )
        })
        .collect();

    let mut records = records().map_err(damaged)?;
    let variables = records.schema().variables().to_vec();
    for (column, variable) in variables.iter().enumerate() {
        sheets.put(0, column, Cell::of_text(variable.label()))?;
        sheets.put(1, column, Cell::of_text(variable.name()))?;
    }
    for row in 2..bytes.len() {
        let Some(record) = records.read_record().map_err(damaged)? else {
            break;
        };
        for (column, (variable, value)) in variables.iter().zip(record.values()).enumerate() {
            let number = match value {
                Value::Byte(number) => number.present().map(f64::from),
                Value::Int(number) => number.present().map(f64::from),
                Value::Long(number) => number.present().map(f64::from),
                Value::Float(number) => number.present().map(f64::from),
                Value::Double(number) => number.present(),
                Value::String(text) => {
                    sheets.put(row, column, Cell::of_text(text))?;
                    continue;
                }
                Value::LongStringRef(reference) => {
                    if let Some(text) = strings.get(reference) {
                        let start = &text.data()[..text.data().len().min(500)];
                        sheets.put(
                            row,
                            column,
                            Cell::of_text(String::from_utf8_lossy(start).trim_end_matches('\0')),
                        )?;
                    }
                    continue;
                }
            };
            let Some(number) = number else { continue };
            let label = labels
                .get(variable.value_label_name())
                .and_then(|set| set.get(&(number as i32)).filter(|_| number.fract() == 0.0));
            let text = label
                .map(|label| Cell::of_text(label))
                .or_else(|| date(variable.format(), number).map(Cell::Text));
            sheets.put(row, column, text.unwrap_or(Cell::Number(number)))?;
        }
    }
    Ok(())
}

/// Writes a `count` of periods since 1960 as a date, if `format` is one of Stata's formats for
/// dates.
fn date(format: &str, count: f64) -> Option<String> {
    let kind = format.strip_prefix('%')?.trim_start_matches('-');
    let days = match kind
        .strip_prefix('t')
        .unwrap_or(kind)
        .chars()
        .next()
        .filter(|_| kind.starts_with(['t', 'd']))?
    {
        'q' => {
            return Some(format!(
                "{}Q{}",
                1960.0 + count.div_euclid(4.0),
                1.0 + count.rem_euclid(4.0)
            ));
        }
        'm' => {
            return Some(format!(
                "{}M{}",
                1960.0 + count.div_euclid(12.0),
                1.0 + count.rem_euclid(12.0)
            ));
        }
        'h' => 182.625 * count + 15.0,
        'w' => 365.25 / 52.0 * count,
        'd' => count,
        'c' | 'C' => count / 86_400_000.0,
        _ => return None,
    };
    Some(
        DateTime::from_timestamp(
            (86_400.0 * (days - DAYS_FROM_1960_TO_1970)).round() as i64,
            0,
        )?
        .date_naive()
        .to_string(),
    )
}

fn damaged(cause: impl Display) -> IngestError {
    IngestError(format!(
        "the Stata file is damaged ({cause}); save it again, or export it as CSV"
    ))
}
