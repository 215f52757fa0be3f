//! What is known about a series besides its values: its origin, and the dates of recessions.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use solowell_ingest::Period;

solowell_numerics::stored_as_list!(Contraction: peak, trough);

/// Where a series came from.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Source {
    /// A phrase such as "the file gdp.csv".
    pub origin: String,
    /// What to call the series.
    pub title: String,
    /// The series' units, where the source gives them.
    pub units: Option<String>,
    /// A sentence that credits the publisher.
    pub credit: Option<String>,
    /// The checksum of what was read.
    pub sha256: String,
}

/// One of the NBER's recessions. Two of its peak quarters do not hold their peak months, so both
/// are kept.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Recession {
    /// The recession dated by month.
    pub months: Contraction,
    /// The recession dated by quarter.
    pub quarters: Contraction,
}

/// A fall in output.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Contraction {
    /// The last period before the fall.
    pub peak: Period,
    /// The last period of the fall.
    pub trough: Period,
}

/// The SHA-256 of some bytes, in hexadecimal.
pub fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}
