//! The parts of a likelihood that no parameter touches, worked out once for a series.

use super::record::Record;
use solowell_numerics::lanes::exp;

#[derive(Clone, Debug, Default)]
pub(super) struct Digest {
    /// One for each step, from the first observation to the last.
    pub factors: Vec<Factors>,
    /// The number of terms.
    pub terms: f64,
    /// The sum of the terms' positions in the sample.
    pub positions: f64,
    /// The sum of ln(k′/k^α) over the terms, were the trend flat through the anchor.
    pub capital: f64,
    /// What a unit of growth takes from that sum.
    pub capital_per_growth: f64,
}

/// What a step's change in output does to k, and to k^−α.
#[derive(Clone, Copy, Debug)]
pub(super) struct Factors {
    pub k: f64,
    pub per_output: f64,
}

impl Digest {
    pub fn of(record: &Record) -> Self {
        let alpha = record.alpha;
        let changes = record.ln_y.windows(2).map(|pair| pair[1] - pair[0]);
        let over_terms = |of: &dyn Fn(usize) -> f64| record.terms().map(|n| of(n) / alpha - of(n - 1)).sum::<f64>();
        Self {
            factors: changes.map(|change| Factors { k: exp(change / alpha), per_output: exp(-change) }).collect(),
            terms: record.terms().count() as f64,
            positions: record.terms().map(|n| record.position(n)).sum(),
            capital: over_terms(&|n| record.rise(n)),
            capital_per_growth: over_terms(&|n| record.years(n)),
        }
    }
}
