//! The parts of a likelihood that no parameter touches, worked out once for a series.

use super::record::Record;
use solowell_numerics::lanes::exp;
use solowell_numerics::stats::median;

/// A turn in growth is an outlier beyond so many times the median turn: 3.4 deviations of a normal.
const OUTLYING: f64 = 5.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Digest {
    /// One for each step, from the first observation to the last.
    pub factors: Vec<Factors>,
    /// For each observation, 1 unless its term reads an outlier, and then the less the larger that is.
    pub trust: Vec<f64>,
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
            trust: trust(record),
            terms: record.terms().count() as f64,
            positions: record.terms().map(|n| record.position(n)).sum(),
            capital: over_terms(&|n| record.rise(n)),
            capital_per_growth: over_terms(&|n| record.years(n)),
        }
    }
}

/// Second differences are large at just the terms that read a misprint or a jump, and at one date of a break.
fn trust(record: &Record) -> Vec<f64> {
    let turn = |n: usize| (record.ln_y[n] - 2.0 * record.ln_y[n - 1] + record.ln_y[n - 2]).abs();
    let limit = OUTLYING * median(record.terms().map(turn)).unwrap_or(0.0);
    let mut trust = vec![1.0; record.ln_y.len()];
    for n in record.terms().filter(|&n| turn(n) > limit) {
        trust[n] = (limit / turn(n)).powi(2);
    }
    trust
}
