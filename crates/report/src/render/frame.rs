//! Tables as data frames, with every number in full precision.
//!
//! A column of the page becomes one column for each value that its cells hold. A range under the
//! heading H gives "H: low" and "H: high". Words among numbers go to "H: text".

use crate::document::{Cell, Part, Table};
use crate::figure::{Frame, FrameColumn};
use crate::text::numbers::ABSENT;

/// The values with one name under one heading, by row.
struct Values<'a> {
    name: String,
    cells: Vec<Option<&'a Cell>>,
}

pub(super) fn frame(table: &Table) -> Frame {
    let header = table
        .distinct_header()
        .unwrap_or_else(|| table.header.clone());
    let mut frame = Frame::new();
    for (column, heading) in header.iter().enumerate() {
        for values in values_under(heading, table, column) {
            frame.extend(values.into_columns());
        }
    }
    frame
}

/// Sorts the values in one column of `table` by their names, in the order in which they first come.
fn values_under<'a>(heading: &str, table: &'a Table, column: usize) -> Vec<Values<'a>> {
    let mut all: Vec<Values> = Vec::new();
    for (row, cells) in table.rows.iter().enumerate() {
        for (name, cell) in named_values(heading, &cells[column]) {
            let place = all.iter().take_while(|values| values.name != name).count();
            if place == all.len() {
                all.push(Values {
                    name,
                    cells: vec![None; table.rows.len()],
                });
            }
            all[place].cells[row] = Some(cell);
        }
    }
    if all.is_empty() {
        all.push(Values {
            name: heading.to_owned(),
            cells: vec![None; table.rows.len()],
        });
    }
    all
}

fn named_values<'a>(heading: &str, cell: &'a Cell) -> Vec<(String, &'a Cell)> {
    match cell {
        Cell::Text(text) if text.is_empty() || text == ABSENT => Vec::new(),
        Cell::Phrase(parts) => {
            let mut values = Vec::new();
            for part in parts {
                if let Part::Value(name, value) | Part::Unprinted(name, value) = part {
                    values.extend(named_values(&format!("{heading}: {name}"), value));
                }
            }
            values
        }
        _ => vec![(heading.to_owned(), cell)],
    }
}

impl Values<'_> {
    /// One column of one type, or two if the cells mix numbers and words.
    fn into_columns(self) -> Frame {
        let present = || self.cells.iter().flatten();
        let texts: Vec<Option<String>> = self.cells.iter().map(|&cell| text_of(cell?)).collect();
        let numbers = self.cells.iter().map(|&cell| number_of(cell?));
        if !present().any(|cell| matches!(cell, Cell::Number(_) | Cell::Count(_))) {
            return vec![(self.name, FrameColumn::Text(texts))];
        }
        let numbers = if present().any(|cell| matches!(cell, Cell::Number(_))) {
            FrameColumn::Numbers(numbers.collect())
        } else {
            FrameColumn::Counts(numbers.map(|count| Some(count? as i64)).collect())
        };
        let mut columns = vec![(self.name.clone(), numbers)];
        if texts.iter().any(Option::is_some) {
            columns.push((format!("{}: text", self.name), FrameColumn::Text(texts)));
        }
        columns
    }
}

/// A period stays text, such as 1990Q1, since a date would not give its frequency.
fn text_of(cell: &Cell) -> Option<String> {
    matches!(cell, Cell::Text(_) | Cell::Period(Some(_))).then(|| cell.to_string())
}

fn number_of(cell: &Cell) -> Option<f64> {
    match cell {
        Cell::Number(number) => number.value.filter(|value| value.is_finite()),
        Cell::Count(count) => Some(*count as f64),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::{headings, row};
    use crate::text::numbers::{chance, fixed, range};
    use solowell_numerics::stats::Interval;

    #[test]
    fn each_value_gets_a_column_of_its_type_in_full_precision() {
        let interval = Interval {
            low: 0.6689,
            high: 0.6746,
        };
        let table = Table {
            id: "test",
            caption: String::new(),
            header: headings!["Name", "N", "Chance", "Range", "Ours", "Note"],
            rows: vec![
                row![
                    "7",
                    3usize,
                    chance(0.9999),
                    range(Some(interval), 2),
                    fixed(1.25, 0),
                    ""
                ],
                row!["b", "", chance(None), range(None, 2), "rare", ""],
            ],
            links: Vec::new(),
            csv_header: None,
            key_column: None,
        };
        assert_eq!(
            table.printed_rows()[0],
            ["7", "3", ">99.9%", "0.67 to 0.67", "1", ""]
        );
        let text = |cells: [Option<&str>; 2]| {
            FrameColumn::Text(cells.map(|cell| cell.map(String::from)).into())
        };
        let first = |value: f64| FrameColumn::Numbers(vec![Some(value), None]);
        let expected = [
            ("Name", text([Some("7"), Some("b")])),
            ("N", FrameColumn::Counts(vec![Some(3), None])),
            ("Chance", first(0.9999)),
            ("Range: low", first(0.6689)),
            ("Range: high", first(0.6746)),
            ("Ours", first(1.25)),
            ("Ours: text", text([None, Some("rare")])),
            ("Note", text([None, None])),
        ];
        assert_eq!(
            frame(&table),
            expected.map(|(name, column)| (name.to_owned(), column))
        );
    }
}
