//! A regular series of output.

use crate::Period;
use serde::{Deserialize, Serialize};

/// Positive levels at consecutive periods.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Series {
    /// The name of the series' column.
    pub name: String,
    /// The period of the first value.
    pub first: Period,
    /// The levels.
    pub values: Vec<f64>,
    /// Notes on what was decided or left out in reading the series.
    pub notes: Vec<String>,
    /// Reasons to doubt that the series suits the model.
    pub warnings: Vec<String>,
}

impl Series {
    /// The period of the last value.
    pub fn last(&self) -> Period {
        self.first.plus(self.values.len().saturating_sub(1))
    }
}
