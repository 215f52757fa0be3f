//! Tables as CSV.

use crate::document::Table;
use crate::text::numbers::ABSENT;

pub(super) fn csv(header: &[String], table: &Table) -> String {
    let field = |cell: &String| match cell.as_str() {
        ABSENT => String::new(),
        // A spreadsheet would run this as a formula.
        text if text.starts_with(['=', '+', '@', '\t', '\r'])
            || (text.starts_with('-') && !is_only_numbers(text)) =>
        {
            format!("'{text}")
        }
        text => text.to_owned(),
    };
    let mut writer = ::csv::WriterBuilder::new()
        .flexible(true)
        .from_writer(Vec::new());
    for row in [header]
        .into_iter()
        .chain(table.printed_rows().iter().map(Vec::as_slice))
    {
        // Writing to memory cannot fail.
        let _ = writer.write_record(row.iter().map(field));
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

/// Whether `text` is a number, or a range or a list of numbers as a report writes them.
fn is_only_numbers(text: &str) -> bool {
    let is_number = |word: &str| {
        word.trim_end_matches([',', '%', 'i'])
            .parse::<f64>()
            .is_ok_and(f64::is_finite)
    };
    text.split(' ')
        .all(|word| is_number(word) || ["to", "and", "±"].contains(&word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_a_spreadsheet_would_run_is_guarded_and_a_negative_number_is_not() {
        let names = ["-2+3 x", "-2+3", "-A1", "-inf", "=1", "\t=1"];
        let numbers = ["-2.30", "-5%", "-1.5 to 2", "-0.2 ± 0.3i and 0.1", "-1e-7"];
        let table = Table {
            id: "test",
            caption: String::new(),
            header: Vec::new(),
            rows: names
                .iter()
                .chain(&numbers)
                .map(|cell| vec![(*cell).into()])
                .collect(),
            links: Vec::new(),
            csv_header: None,
            key_column: None,
        };
        let guarded: Vec<bool> = csv(&["name".to_owned()], &table)
            .lines()
            .skip(1)
            .map(|line| line.starts_with('\''))
            .collect();
        assert_eq!(
            guarded,
            [vec![true; names.len()], vec![false; numbers.len()]].concat()
        );
    }
}
