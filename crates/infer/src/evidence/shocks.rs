//! The noise that all stories share: from a story's errors to their log density, for 64 particles.

use super::record::Record;
use super::stories::Values;
use solowell_numerics::lanes::{LANES, Row, confine, exp, ln, student_log_peak};
use std::f64::consts::TAU;

/// A product of logarithms costs one logarithm in so many terms, and stays within a double's range.
pub(super) const TERMS_PER_LOGARITHM: usize = 16;
const LARGEST_FACTOR: f64 = 1e18;

/// Takes each date's squared error in turn, from the first date.
#[repr(align(64))]
pub(super) struct Shocks {
    /// What turns a squared error into ε², or under robust noise into t²/ν.
    weight: Row,
    /// The weight's change from one date to the next.
    decay: Row,
    product: Row,
    sum: Row,
    is_robust: bool,
    date: usize,
}

impl Shocks {
    #[inline(always)]
    pub fn new(record: &Record, values: &Values<Row>) -> Self {
        let ones = [1.0; LANES];
        let mut shocks =
            Self { weight: ones, decay: ones, product: ones, sum: [0.0; LANES], is_robust: false, date: 0 };
        for i in 0..LANES {
            shocks.weight[i] = 1.0 / (values.tau[i] * values.tau[i]);
        }
        if let Some(robust) = &values.robust {
            let per_step = -2.0 / record.span();
            shocks.is_robust = true;
            for i in 0..LANES {
                shocks.weight[i] *= robust.tails[i] * exp(robust.drift[i]);
                shocks.decay[i] = exp(per_step * robust.drift[i]);
            }
        }
        shocks
    }

    /// The next date is no term.
    #[inline(always)]
    pub fn skip(&mut self) {
        for i in 0..LANES {
            self.weight[i] *= self.decay[i];
        }
        self.end_date();
    }

    /// The next date's (τε)².
    #[inline(always)]
    pub fn add(&mut self, squares: &Row) {
        if self.is_robust {
            for (i, square) in squares.iter().enumerate() {
                self.product[i] *= confine(square.mul_add(self.weight[i], 1.0), 1.0, LARGEST_FACTOR);
                self.weight[i] *= self.decay[i];
            }
        } else {
            for (i, square) in squares.iter().enumerate() {
                self.sum[i] = square.mul_add(self.weight[i], self.sum[i]);
            }
        }
        self.end_date();
    }

    #[inline(always)]
    fn end_date(&mut self) {
        self.date += 1;
        if self.is_robust && self.date.is_multiple_of(TERMS_PER_LOGARITHM) {
            move_logarithm(&mut self.product, &mut self.sum);
        }
    }

    /// The log density of the τε of all terms.
    #[inline(always)]
    pub fn log_density(mut self, record: &Record, values: &Values<Row>) -> Row {
        let (terms, mut density) = (record.digest.terms, [0.0; LANES]);
        if let Some(robust) = &values.robust {
            let positions = record.digest.positions;
            move_logarithm(&mut self.product, &mut self.sum);
            for (i, density) in density.iter_mut().enumerate() {
                let (tails, scales) = (robust.tails[i], terms * ln(values.tau[i]) + positions * robust.drift[i]);
                *density = terms * student_log_peak(tails) - scales - (0.5 + 0.5 / tails) * self.sum[i];
            }
        } else {
            for (i, density) in density.iter_mut().enumerate() {
                *density = -0.5 * (terms * ln(TAU * values.tau[i] * values.tau[i]) + self.sum[i]);
            }
        }
        density
    }
}

/// Adds the logarithm of `product` to `sum`, and starts it again.
#[inline(always)]
pub(super) fn move_logarithm(product: &mut Row, sum: &mut Row) {
    for i in 0..LANES {
        sum[i] += ln(product[i]);
        product[i] = 1.0;
    }
}
