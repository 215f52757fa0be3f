//! The log density of a model's prediction errors, for 64 particles at once. All models share it.
//!
//! The error at position x in the sample is τ·e^(λx)·ε. Under normal noise λ is 0 and ε is standard
//! normal. Under robust noise ε is Student's t with ν degrees of freedom, whose log density is
//! c(ν) − ½(ν + 1) ln(1 + ε²/ν).

use crate::sample::OutputSample;
use crate::values::Values;
use solowell_numerics::lanes::{LANES, Row, confine, exp, ln, student_log_peak};
use std::f64::consts::TAU;

/// This many factors are multiplied before one logarithm is taken, which is few enough to stay
/// within a double's range.
pub(crate) const TERMS_PER_LOGARITHM: usize = 16;
const LARGEST_FACTOR: f64 = 1e18;

/// An accumulator that takes each date's squared error in turn, from the first date.
#[repr(align(64))]
pub(crate) struct Shocks {
    /// The factor that turns a squared error into ε², or into ε²/ν under robust noise.
    weight: Row,
    /// The factor by which `weight` changes from one date to the next.
    decay: Row,
    product: Row,
    sum: Row,
    is_robust: bool,
    date: usize,
}

impl Shocks {
    #[inline(always)]
    pub fn new(sample: &OutputSample, values: &Values<Row>) -> Self {
        let ones = [1.0; LANES];
        let mut shocks = Self {
            weight: ones,
            decay: ones,
            product: ones,
            sum: [0.0; LANES],
            is_robust: false,
            date: 0,
        };
        for i in 0..LANES {
            shocks.weight[i] = 1.0 / (values.tau[i] * values.tau[i]);
        }
        if let Some(robust) = &values.robust {
            let per_step = -2.0 / sample.span();
            shocks.is_robust = true;
            for i in 0..LANES {
                shocks.weight[i] *= robust.tails[i] * exp(robust.drift[i]);
                shocks.decay[i] = exp(per_step * robust.drift[i]);
            }
        }
        shocks
    }

    /// Passes over a date that is not a term of the likelihood.
    #[inline(always)]
    pub fn skip(&mut self) {
        for i in 0..LANES {
            self.weight[i] *= self.decay[i];
        }
        self.end_date();
    }

    /// Adds the next date's squared errors.
    #[inline(always)]
    pub fn add(&mut self, squares: &Row) {
        if self.is_robust {
            for (i, square) in squares.iter().enumerate() {
                self.product[i] *=
                    confine(square.mul_add(self.weight[i], 1.0), 1.0, LARGEST_FACTOR);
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

    /// The joint log density of all the errors that were added.
    #[inline(always)]
    pub fn log_density(mut self, sample: &OutputSample, values: &Values<Row>) -> Row {
        let terms = sample.precomputed.terms;
        let mut density = [0.0; LANES];
        if let Some(robust) = &values.robust {
            let positions = sample.precomputed.positions;
            move_logarithm(&mut self.product, &mut self.sum);
            for (i, density) in density.iter_mut().enumerate() {
                let tails = robust.tails[i];
                let scales = terms * ln(values.tau[i]) + positions * robust.drift[i];
                *density =
                    terms * student_log_peak(tails) - scales - (0.5 + 0.5 / tails) * self.sum[i];
            }
        } else {
            for (i, density) in density.iter_mut().enumerate() {
                *density = -0.5 * (terms * ln(TAU * values.tau[i] * values.tau[i]) + self.sum[i]);
            }
        }
        density
    }
}

/// Adds the logarithm of `product` to `sum`, and resets `product` to 1.
#[inline(always)]
pub(crate) fn move_logarithm(product: &mut Row, sum: &mut Row) {
    for i in 0..LANES {
        sum[i] += ln(product[i]);
        product[i] = 1.0;
    }
}
