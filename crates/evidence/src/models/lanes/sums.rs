//! Sums over the dates of a sample, whose rounding errors do not grow with its length.

use solowell_numerics::lanes::{Fma, LANES, Real, Row, ln};
use std::f64::consts::LN_2;

/// This many terms are summed in their own precision before they join the total.
const TERMS_PER_PARTIAL_SUM: usize = 16;

/// A sum in each lane, which is kept in double precision.
#[repr(align(64))]
pub(crate) struct Sum<T> {
    partial: [T; LANES],
    earlier: Row,
    terms: usize,
}

impl<T: Real> Sum<T> {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            partial: [T::ZERO; LANES],
            earlier: [0.0; LANES],
            terms: 0,
        }
    }

    #[inline(always)]
    pub fn add(&mut self, terms: &[T; LANES]) {
        for (partial, &term) in self.partial.iter_mut().zip(terms) {
            *partial += term;
        }
        self.terms += 1;
        if self.terms.is_multiple_of(TERMS_PER_PARTIAL_SUM) {
            self.earlier = self.total();
            self.partial = [T::ZERO; LANES];
        }
    }

    #[inline(always)]
    pub fn total(&self) -> Row {
        let mut total = self.earlier;
        for (total, partial) in total.iter_mut().zip(&self.partial) {
            *total += partial.to_double();
        }
        total
    }
}

/// A sum of logarithms in each lane. It is kept as the product m·2ⁿ, which needs one logarithm at
/// the end and cannot overflow.
#[repr(align(64))]
pub(crate) struct LogSum<T> {
    mantissa: [T; LANES],
    exponent: [i32; LANES],
}

impl<T: Real> LogSum<T> {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            mantissa: [T::ONE; LANES],
            exponent: [0; LANES],
        }
    }

    /// Adds the logarithm of each of `factors`, which must lie between 1e-37 and 1e37.
    #[inline(always)]
    pub fn add_logarithm_of(&mut self, factors: &[T; LANES]) {
        for (i, &factor) in factors.iter().enumerate() {
            let (mantissa, exponent) = T::mantissa_and_exponent(self.mantissa[i] * factor);
            self.mantissa[i] = mantissa;
            self.exponent[i] += exponent;
        }
    }

    #[inline(always)]
    pub fn total(&self) -> Row {
        let mut total = [0.0; LANES];
        for (i, total) in total.iter_mut().enumerate() {
            *total = f64::from(self.exponent[i]).fma(LN_2, ln(self.mantissa[i].to_double()));
        }
        total
    }
}
