//! The three accumulators that most studies want together.

use super::histogram::Histogram;
use super::moments::Pooled;
use super::spells::Spells;
use crate::lanes::Row;

pub struct Summary {
    pub moments: Pooled,
    pub histogram: Histogram,
    pub spells: Spells,
}

impl Summary {
    pub fn new(histogram: Histogram, spells: Spells) -> Self {
        Self { moments: Pooled::new(0), histogram, spells }
    }

    pub fn add(&mut self, k: &[Row]) {
        self.moments.add(k);
        self.histogram.add(k);
        self.spells.add(k);
    }

    /// Of finished batches, in their order. There is at least one.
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
