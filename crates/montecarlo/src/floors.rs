//! Loops that have the operations of one step of the map but none of its dependencies. Their times
//! are lower bounds for the benchmark.

use solowell_numerics::lanes::{Fma, LANES, dispatch};
use std::hint::black_box;

/// The number of multiplications in one step, fused with an addition or not. Some processors add on
/// separate units, so the step's two dozen other operations are not counted.
const MULTIPLICATIONS: usize = 27;

/// The two kinds of work that limit a step, each alone.
pub struct Floors;

impl Floors {
    /// Performs the multiplications of `rows` steps of 64 paths.
    #[inline(never)]
    pub fn multiply(rows: usize) {
        repeat(
            rows * MULTIPLICATIONS,
            #[inline(always)]
            |x| x.fma(0.999, 0.001),
        );
    }

    /// Performs the square roots and divisions of `rows` steps of 64 paths.
    #[inline(never)]
    pub fn divide(rows: usize) {
        repeat(
            rows,
            #[inline(always)]
            |x| 1.5 / (1.25 / x.sqrt()),
        );
    }
}

#[inline(always)]
fn repeat(rows: usize, operation: impl Fn(f64) -> f64) {
    dispatch(
        #[inline(always)]
        || {
            // This is enough independent values to hide the latency, and few enough for the
            // registers.
            let mut values = black_box([1.1; LANES / 2]);
            for _ in 0..2 * rows {
                for value in &mut values {
                    *value = operation(*value);
                }
            }
            black_box(values);
        },
    );
}
