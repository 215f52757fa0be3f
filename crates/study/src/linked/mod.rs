//! Linked economies: their table of shares, and their simulated comovement beside the measured one.

mod comovement;
mod table;

pub use comovement::{Comovement, Pair};
pub use table::{CREDIT, links};
