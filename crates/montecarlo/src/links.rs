//! The table that links economies or sectors: the share of each one's value added that it sells to
//! each other.

use std::collections::BTreeSet;

/// The most economies that a table may have.
pub const MOST_ECONOMIES: usize = 256;
/// A row may pass 1 by this much, which is the rounding error of its sum.
const ROUNDING_ERROR: f64 = 1e-9;

/// A checked square table of shares w, in which row i and column j hold what i sells to j.
#[derive(Clone, Debug, PartialEq)]
pub struct Links {
    names: Vec<String>,
    shares: Vec<Vec<f64>>,
}

impl Links {
    /// Checks a table whose rows and columns both follow `names`. An error names the cell.
    pub fn new(names: Vec<String>, shares: Vec<Vec<f64>>) -> Result<Self, String> {
        check_names(&names)?;
        let count = names.len();
        if shares.len() != count {
            return Err(format!(
                "there are {count} names and {} rows of shares; give one row for each name",
                shares.len()
            ));
        }
        for (name, row) in names.iter().zip(&shares) {
            check_row(name, row, &names)?;
        }
        Ok(Self { names, shares })
    }

    /// The names of the economies, in the order of the rows and of the columns.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The rows of shares.
    pub fn shares(&self) -> &[Vec<f64>] {
        &self.shares
    }

    /// The share of its value added that each economy sells to all the others.
    pub fn openness(&self) -> Vec<f64> {
        let rows = self.shares.iter().enumerate();
        rows.map(|(own, row)| row.iter().sum::<f64>() - row[own])
            .collect()
    }
}

fn check_names(names: &[String]) -> Result<(), String> {
    if !(2..=MOST_ECONOMIES).contains(&names.len()) {
        return Err(format!(
            "the table needs from 2 economies to the limit of {MOST_ECONOMIES}, but has {}",
            names.len()
        ));
    }
    let mut seen = BTreeSet::new();
    for (index, name) in names.iter().enumerate() {
        if name.trim().is_empty() {
            return Err(format!("economy {} has no name; give it one", index + 1));
        }
        if !seen.insert(name) {
            return Err(format!(
                "the name {name:?} is used twice; give each economy its own"
            ));
        }
    }
    Ok(())
}

fn check_row(name: &str, row: &[f64], names: &[String]) -> Result<(), String> {
    if let Some(column) = names.get(row.len()) {
        return Err(format!(
            "row {name:?}, column {column:?} is missing; write 0 for no sales"
        ));
    }
    if row.len() > names.len() {
        return Err(format!(
            "row {name:?} has {} shares, but there are {} names; give one for each",
            row.len(),
            names.len()
        ));
    }
    let mut sum = 0.0;
    for (column, &share) in names.iter().zip(row) {
        if share < 0.0 || !share.is_finite() {
            return Err(format!(
                "row {name:?}, column {column:?} is {share}, but a share must be between 0 and 1"
            ));
        }
        sum += share;
        if sum > 1.0 + ROUNDING_ERROR {
            return Err(format!(
                "row {name:?} sums to {:.6}, and passes 1 at column {column:?}; divide each sale \
                 by the value added of its row",
                row.iter().sum::<f64>()
            ));
        }
    }
    Ok(())
}
