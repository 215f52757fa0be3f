//! Accumulators, which summarise the kernel's output in memory that does not grow with the run.

pub(crate) mod average;
pub(crate) mod histogram;
pub(crate) mod moments;
pub(crate) mod spells;
pub(crate) mod summary;
pub(crate) mod switches;
pub(crate) mod tally;
