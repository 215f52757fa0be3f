//! A square table of shares, with the same names along its first row and down its first column.

use super::{Cell, Sheets, Table};
use crate::{Result, excerpt, refuse};
use std::collections::{BTreeMap, BTreeSet};

const LAYOUT: &str = "the first row and the first column must hold the same names";

/// A square table whose rows and columns both follow `names`.
#[derive(Clone, Debug, PartialEq)]
pub struct SquareTable {
    /// The names, in the order of the file's rows.
    pub names: Vec<String>,
    /// The numbers, row by row.
    pub rows: Vec<Vec<f64>>,
}

/// A name with its row or column, counted from 0.
struct Heading {
    name: String,
    index: usize,
}

impl Sheets {
    /// Reads a square table of up to `most` names. The columns may be in another order than the
    /// rows, a cell on the diagonal may be empty, and lines of one cell above or below are
    /// skipped.
    pub fn square_table(self, most: usize) -> Result<SquareTable> {
        let tables = self.into_tables();
        let mut tables = tables.iter().filter(|table| table.columns.len() > 1);
        let Some(table) = tables.next() else {
            refuse!("there is no table of several columns; {LAYOUT}");
        };
        if tables.next().is_some() {
            refuse!("there are tables on several sheets; save the one with the shares by itself");
        }
        if table.columns.len() > most + 1 {
            refuse!(
                "the table has {} columns of shares, but the limit is {most}; merge some of them",
                table.columns.len() - 1
            );
        }
        let (rows, columns) = headings(table)?;
        let columns = in_order_of(&rows, &columns)?;
        let mut numbers = Vec::new();
        for row in &rows {
            let cells = columns.iter().map(|column| number_at(table, row, column));
            numbers.push(cells.collect::<Result<Vec<f64>>>()?);
        }
        Ok(SquareTable {
            names: rows.into_iter().map(|row| row.name).collect(),
            rows: numbers,
        })
    }
}

/// Finds the names of the rows and of the columns.
fn headings(table: &Table) -> Result<(Vec<Heading>, Vec<Heading>)> {
    let mut indices = table.columns.keys().copied();
    let first_column = indices.next().unwrap_or_default();
    let mut filled_rows: BTreeSet<usize> = table
        .columns
        .values()
        .skip(1)
        .flat_map(|cells| cells.keys().copied())
        .collect();
    let first_row = filled_rows.pop_first().unwrap_or_default();
    let mut columns = Vec::new();
    for index in indices {
        columns.push(Heading {
            name: name_at(table, first_row, index)?,
            index,
        });
    }
    let mut rows = Vec::new();
    for index in filled_rows {
        rows.push(Heading {
            name: name_at(table, index, first_column)?,
            index,
        });
    }
    Ok((rows, columns))
}

fn name_at(table: &Table, row: usize, column: usize) -> Result<String> {
    let place = format!("row {}, column {}", row + 1, column + 1);
    let Some(cell) = table.cell(row, column) else {
        refuse!("{place} is empty where a name is needed; {LAYOUT}");
    };
    // A sector may be numbered, but no name looks like a share.
    if cell
        .number()
        .is_some_and(|number| number > 0.0 && number < 1.0)
    {
        refuse!(
            "{place} is {} where a name is needed; {LAYOUT}",
            excerpt(&cell.text(), 40)
        );
    }
    Ok(excerpt(&cell.text(), 200))
}

/// Finds the column of each row's name, and refuses a name that is repeated or has no match.
fn in_order_of<'a>(rows: &[Heading], columns: &'a [Heading]) -> Result<Vec<&'a Heading>> {
    let rows_by_name = by_name(rows, "row")?;
    let columns_by_name = by_name(columns, "column")?;
    let mut ordered = Vec::new();
    for row in rows {
        let Some(column) = columns_by_name.get(row.name.as_str()) else {
            refuse!(
                "row {} is named {:?}, but no column is; {LAYOUT}",
                row.index + 1,
                row.name
            );
        };
        ordered.push(*column);
    }
    if let Some(column) = columns
        .iter()
        .find(|column| !rows_by_name.contains_key(column.name.as_str()))
    {
        refuse!(
            "column {} is named {:?}, but no row of numbers is; {LAYOUT}, so remove any totals",
            column.index + 1,
            column.name
        );
    }
    Ok(ordered)
}

fn by_name<'a>(headings: &'a [Heading], kind: &str) -> Result<BTreeMap<&'a str, &'a Heading>> {
    let mut found = BTreeMap::new();
    for heading in headings {
        if let Some(earlier) = found.insert(heading.name.as_str(), heading) {
            refuse!(
                "{kind}s {} and {} are both named {:?}; give each its own name",
                earlier.index + 1,
                heading.index + 1,
                heading.name
            );
        }
    }
    Ok(found)
}

fn number_at(table: &Table, row: &Heading, column: &Heading) -> Result<f64> {
    let place = || {
        format!(
            "row {} ({:?}), column {} ({:?})",
            row.index + 1,
            row.name,
            column.index + 1,
            column.name
        )
    };
    let cell = match table
        .cell(row.index, column.index)
        .filter(|cell| !cell.is_missing())
    {
        Some(cell) => cell,
        None if row.name == column.name => return Ok(0.0),
        None => refuse!("{} is missing; write 0 for no sales", place()),
    };
    let is_percentage = matches!(cell, Cell::Text(text) if text.contains('%'));
    match cell.number() {
        Some(number) if !is_percentage => Ok(number),
        _ => refuse!(
            "{} is {:?}; write a share as a plain number, such as 0.05",
            place(),
            excerpt(&cell.text(), 40)
        ),
    }
}
