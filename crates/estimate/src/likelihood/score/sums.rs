//! The sums over all terms that the score and the information need, accumulated in vector lanes.

use super::term::Coefficients;
use crate::likelihood::terms::{CHUNKS_PER_LOGARITHM, Chunk, VARIANCE_FLOOR, WIDE};
use solowell_numerics::lanes::{Fma, dispatch, ln};

/// Below this relative variance, a term's floor or its constraint on p may bind within one step.
const LOW_VARIANCE: f64 = 0.35;
/// A running sum has this many lanes, so that all the sums fit in the processor's cache.
const NARROW: usize = WIDE / 2;

type Wide = [f64; WIDE];
type RunningSum = [f64; NARROW];

/// Sums over the terms. Here e is a term's error, ∇e the gradient of that, y its relative variance
/// after the floor, and L = ∇ln y, which is 0 on the floor.
pub(super) struct Sums<T> {
    /// The sum of e²/y.
    pub squared_errors: T,
    /// The sum of e∇e/y.
    pub error_scores: [T; 5],
    /// The sum of ∇e∇eᵀ/y, of which only the lower triangle is filled.
    pub error_products: [[T; 5]; 5],
    /// The sum of L.
    pub variance_gradients: [T; 3],
    /// The sum of Le²/y.
    pub weighted_variance_gradients: [T; 3],
    /// The sum of LLᵀ, of which only the lower triangle is filled.
    pub variance_products: [[T; 3]; 3],
}

/// All that one pass over the terms yields.
pub(super) struct Totals {
    pub sums: Sums<f64>,
    /// The sum of ln y.
    pub ln_variances: f64,
    /// The indices of the terms whose variance is low.
    pub low_variance_terms: Vec<usize>,
}

/// Makes one pass over the terms in `chunks`.
pub(super) fn totals(chunks: &[Chunk], coefficients: &Coefficients) -> Totals {
    dispatch(
        #[inline(always)]
        || totals_in_lanes(chunks, coefficients),
    )
}

#[inline(always)]
fn totals_in_lanes(chunks: &[Chunk], coefficients: &Coefficients) -> Totals {
    let mut sums = Sums::filled_with([0.0; NARROW]);
    let mut ln_variances = [0.0; WIDE];
    let mut low_variance_terms = Vec::new();
    for (group_index, group) in chunks.chunks(CHUNKS_PER_LOGARITHM).enumerate() {
        // The logarithm of a product costs far less than a sum of logarithms.
        let mut products = [1.0; WIDE];
        for (chunk_index, chunk) in (group_index * CHUNKS_PER_LOGARITHM..).zip(group) {
            let variances = sums.add_chunk(coefficients, chunk);
            let mut low_lanes = 0u32;
            for i in 0..WIDE {
                products[i] *= if variances[i] > VARIANCE_FLOOR {
                    variances[i]
                } else {
                    VARIANCE_FLOOR
                };
                low_lanes |= u32::from(variances[i] < LOW_VARIANCE) << i;
            }
            // Each turn takes the lowest set bit, and clears it.
            while low_lanes != 0 {
                low_variance_terms.push(chunk_index * WIDE + low_lanes.trailing_zeros() as usize);
                low_lanes &= low_lanes - 1;
            }
        }
        for i in 0..WIDE {
            ln_variances[i] += ln(products[i]);
        }
    }
    Totals {
        sums: sums.across_lanes(),
        ln_variances: std::hint::black_box(ln_variances).iter().sum(),
        low_variance_terms,
    }
}

impl<T: Copy> Sums<T> {
    #[inline(always)]
    fn filled_with(zero: T) -> Self {
        Self {
            squared_errors: zero,
            error_scores: [zero; 5],
            error_products: [[zero; 5]; 5],
            variance_gradients: [zero; 3],
            weighted_variance_gradients: [zero; 3],
            variance_products: [[zero; 3]; 3],
        }
    }
}

impl Sums<RunningSum> {
    /// Adds the terms of one chunk, and returns their variances before the floor.
    #[inline(always)]
    fn add_chunk(&mut self, coefficients: &Coefficients, chunk: &Chunk) -> Wide {
        // A weighted quantity is divided by the variance y.
        let mut errors = [0.0; WIDE];
        let mut weighted_errors = [0.0; WIDE];
        let mut weighted_squares = [0.0; WIDE];
        let mut gradients = [[0.0; WIDE]; 5];
        let mut weighted_gradients = [[0.0; WIDE]; 5];
        let mut variances = [0.0; WIDE];
        let mut ln_variance_gradients = [[0.0; WIDE]; 3];
        for i in 0..WIDE {
            let term = coefficients.term(chunk, i);
            errors[i] = term.error;
            weighted_errors[i] = term.error * term.weight;
            weighted_squares[i] = errors[i] * weighted_errors[i];
            for axis in 0..5 {
                gradients[axis][i] = term.error_gradient[axis];
                weighted_gradients[axis][i] = term.error_gradient[axis] * term.weight;
            }
            variances[i] = term.variance;
            let weight_off_floor = if term.variance > VARIANCE_FLOOR {
                term.weight
            } else {
                0.0
            };
            ln_variance_gradients[0][i] = term.variance_gradient[0] * weight_off_floor;
            ln_variance_gradients[1][i] = term.variance_gradient[1] * weight_off_floor;
            ln_variance_gradients[2][i] = term.variance_gradient[2] * weight_off_floor;
        }

        add_products(&mut self.squared_errors, &weighted_errors, &errors);
        for (row, gradient) in gradients.iter().enumerate() {
            add_products(&mut self.error_scores[row], &weighted_errors, gradient);
            for (sum, other) in self.error_products[row].iter_mut().zip(&gradients[..=row]) {
                add_products(sum, &weighted_gradients[row], other);
            }
        }
        for (row, gradient) in ln_variance_gradients.iter().enumerate() {
            add_products(&mut self.variance_gradients[row], gradient, &[1.0; WIDE]);
            add_products(
                &mut self.weighted_variance_gradients[row],
                gradient,
                &weighted_squares,
            );
            for (sum, other) in self.variance_products[row]
                .iter_mut()
                .zip(&ln_variance_gradients[..=row])
            {
                add_products(sum, gradient, other);
            }
        }
        variances
    }

    /// Adds up the lanes of each running sum.
    fn across_lanes(&self) -> Sums<f64> {
        let mut sums = Sums::filled_with(0.0);
        sums.squared_errors = total(&self.squared_errors);
        for row in 0..5 {
            sums.error_scores[row] = total(&self.error_scores[row]);
            for column in 0..=row {
                sums.error_products[row][column] = total(&self.error_products[row][column]);
            }
        }
        for row in 0..3 {
            sums.variance_gradients[row] = total(&self.variance_gradients[row]);
            sums.weighted_variance_gradients[row] = total(&self.weighted_variance_gradients[row]);
            for column in 0..=row {
                sums.variance_products[row][column] = total(&self.variance_products[row][column]);
            }
        }
        sums
    }
}

/// Adds the products of `left` and `right` to a running sum, two to each of its lanes.
#[inline(always)]
fn add_products(sum: &mut RunningSum, left: &Wide, right: &Wide) {
    for i in 0..NARROW {
        let with_upper_half = left[NARROW + i].fma(right[NARROW + i], sum[i]);
        sum[i] = left[i].fma(right[i], with_upper_half);
    }
    // Without this barrier the compiler vectorises across the sums, with slow gathers.
    std::hint::black_box(sum);
}

/// Adds up the lanes of a running sum, in a fixed order so that every processor rounds alike.
fn total(x: &RunningSum) -> f64 {
    ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]))
}
