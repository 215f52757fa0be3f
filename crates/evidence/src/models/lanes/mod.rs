//! The parts of [`crate::models::parts`] for 64 particles at once, which the sampler uses. The tests
//! compare each model's likelihood here with its plain one.
//!
//! Every method is a short loop over the lanes, and is inlined into one
//! [`dispatch`](solowell_numerics::lanes::dispatch).

pub(crate) mod autoregression;
pub(crate) mod cycle;
pub(crate) mod map;
pub(crate) mod noise;
pub(crate) mod regression;
pub(crate) mod trend;

use solowell_numerics::lanes::{LANES, Row, ln};

/// This many factors are multiplied before one logarithm is taken, which is few enough to stay
/// within a double's range.
const FACTORS_PER_LOGARITHM: usize = 16;

/// A sum of logarithms in each lane, which is kept as a product for as long as that is safe.
#[repr(align(64))]
pub(crate) struct LogSum {
    product: Row,
    sum: Row,
    factors: usize,
}

impl LogSum {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            product: [1.0; LANES],
            sum: [0.0; LANES],
            factors: 0,
        }
    }

    /// Adds the logarithm of each of `factors`, which must lie between 1e-18 and 1e18.
    #[inline(always)]
    pub fn add_logarithm_of(&mut self, factors: &Row) {
        for (product, factor) in self.product.iter_mut().zip(factors) {
            *product *= factor;
        }
        self.factors += 1;
        if self.factors.is_multiple_of(FACTORS_PER_LOGARITHM) {
            self.sum = self.total();
            self.product = [1.0; LANES];
        }
    }

    #[inline(always)]
    pub fn total(&self) -> Row {
        let mut total = self.sum;
        for (total, &product) in total.iter_mut().zip(&self.product) {
            *total += ln(product);
        }
        total
    }
}
