//! Loops with the step's operations but none of its dependencies, for the benchmark to time.

use solowell_numerics::lanes::{LANES, dispatch};
use std::hint::black_box;

/// In one step, fused with an addition or not. Some processors add on separate units, so the
/// step's two dozen other operations are left out of the floor.
const MULTIPLICATIONS: usize = 27;

/// The two kinds of work that limit a step, each alone.
pub struct Floors;

impl Floors {
    /// The multiplications of so many rows.
    #[inline(never)]
    pub fn multiply(rows: usize) {
        repeat(
            rows * MULTIPLICATIONS,
            #[inline(always)]
            |x| x.mul_add(0.999, 0.001),
        );
    }

    /// Their roots and divisions.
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
            // Enough independent values to hide the latency, and few enough for the registers.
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
