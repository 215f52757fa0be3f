//! Whether a column's decimal mark is a point or a comma, which is settled for the whole column at
//! once.

use super::Cell;
use super::number::parse;
use crate::entries::Value;

/// Parses a column with one decimal mark, and also returns a warning if the mark had to be guessed.
pub(super) fn column(
    cells: &[Option<&Cell>],
    decimal_comma: Option<bool>,
    delimiter: Option<u8>,
) -> (Vec<Value>, Option<String>) {
    let read = |comma: bool| {
        cells
            .iter()
            .map(|cell| value(*cell, comma))
            .collect::<Vec<Value>>()
    };
    if let Some(comma) = decimal_comma {
        return (read(comma), None);
    }
    let point = read(false);
    let comma = read(true);
    if point == comma {
        return (point, None);
    }
    // A 987 next to a 1,002 is settled by which decimal mark avoids a thousandfold jump.
    let faults = |values: &[Value]| {
        let jumps = values.array_windows().filter(|pair| match pair {
            [Value::Number(x), Value::Number(y)] => !(0.005..200.0).contains(&(x / y).abs()),
            _ => false,
        });
        (
            values
                .iter()
                .filter(|value| matches!(value, Value::Unreadable(_)))
                .count(),
            jumps.count(),
        )
    };
    if faults(&point) != faults(&comma) {
        return (
            if faults(&point) < faults(&comma) {
                point
            } else {
                comma
            },
            None,
        );
    }
    let has_commas = cells.iter().flatten().any(|cell| cell.text().contains(','));
    let semicolons = delimiter == Some(b';');
    let (values, used, other) = if has_commas && semicolons {
        (comma, "comma", "point")
    } else {
        (point, "point", "comma")
    };
    let warning = format!(
        "The decimal mark is ambiguous and is read as a {used}. Only the unit depends on it; set \
         data.decimal = \"{other}\" if it is wrong."
    );
    (values, (has_commas || semicolons).then_some(warning))
}

fn value(cell: Option<&Cell>, decimal_comma: bool) -> Value {
    match cell.filter(|cell| !cell.is_missing()) {
        None => Value::Missing,
        Some(Cell::Number(number)) if number.is_finite() => Value::Number(*number),
        Some(cell) => parse(&cell.text(), decimal_comma).map_or_else(
            || Value::Unreadable(cell.text().into_owned()),
            Value::Number,
        ),
    }
}
