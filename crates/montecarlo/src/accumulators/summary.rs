//! The three accumulators that most studies want together.

use super::histogram::Histogram;
use super::moments::Pooled;
use super::spells::Spells;
use solowell_numerics::lanes::Row;

/// Moments, a histogram and spells of the same paths.
pub struct Summary {
    /// The mean and variance of k.
    pub moments: Pooled,
    /// The histogram of k.
    pub histogram: Histogram,
    /// The spells in each regime.
    pub spells: Spells,
}

impl Summary {
    /// Combines empty accumulators.
    pub fn new(histogram: Histogram, spells: Spells) -> Self {
        Self {
            moments: Pooled::new(0),
            histogram,
            spells,
        }
    }

    /// Adds the rows to each accumulator.
    pub fn add(&mut self, k: &[Row]) {
        self.moments.add(k);
        self.histogram.add(k);
        self.spells.add(k);
    }

    /// Merges finished batches in their order. There must be at least one.
    pub fn merged(mut batches: Vec<Self>) -> Self {
        let mut all = batches.remove(0);
        for batch in batches {
            all.moments.merge(&batch.moments);
            all.histogram.merge(&batch.histogram);
            all.spells.groups.extend(batch.spells.groups);
        }
        all
    }
}
