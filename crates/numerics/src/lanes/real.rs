//! The two precisions, so that one loop serves both. A vector holds twice as many single-precision
//! numbers, and their `exp` and `ln` need fewer terms.

use super::{Fma, LANES, Row, math};
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

/// A floating-point number, with the functions that vectorise.
pub trait Real:
    Copy
    + PartialOrd
    + Fma
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
    + MulAssign
{
    /// The number 0.
    const ZERO: Self;
    /// The number 1.
    const ONE: Self;
    /// The smallest positive normal number.
    const MIN_POSITIVE: Self;

    /// Rounds a double to this precision.
    fn of(value: f64) -> Self;
    /// Returns the same number as a double.
    fn to_double(self) -> f64;
    /// Returns |x|.
    fn abs(x: Self) -> Self;
    /// Returns e^x.
    fn exp(x: Self) -> Self;
    /// Returns the logarithm of a positive normal number.
    fn ln(x: Self) -> Self;
    /// Returns tanh(gain·x/2).
    fn half_tanh(gain: Self, x: Self) -> Self;
    /// Writes a positive normal number as m·2ⁿ with 1 ≤ m < 2, and returns m and n.
    fn mantissa_and_exponent(x: Self) -> (Self, i32);

    /// Rounds a row of doubles to this precision.
    #[inline(always)]
    fn row_of(row: &Row) -> [Self; LANES] {
        let mut rounded = [Self::ZERO; LANES];
        for i in 0..LANES {
            rounded[i] = Self::of(row[i]);
        }
        rounded
    }

    /// Returns the same row as doubles.
    #[inline(always)]
    fn to_doubles(row: &[Self; LANES]) -> Row {
        let mut doubles = [0.0; LANES];
        for i in 0..LANES {
            doubles[i] = row[i].to_double();
        }
        doubles
    }
}

impl Real for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;
    const MIN_POSITIVE: Self = Self::MIN_POSITIVE;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn to_double(self) -> f64 {
        self
    }

    #[inline(always)]
    fn abs(x: Self) -> Self {
        x.abs()
    }

    #[inline(always)]
    fn exp(x: Self) -> Self {
        math::exp(x)
    }

    #[inline(always)]
    fn ln(x: Self) -> Self {
        math::ln(x)
    }

    #[inline(always)]
    fn half_tanh(gain: Self, x: Self) -> Self {
        math::half_tanh(gain, x)
    }

    #[inline(always)]
    fn mantissa_and_exponent(x: Self) -> (Self, i32) {
        let fraction = x.to_bits() & ((1 << 52) - 1);
        let exponent = (x.to_bits() >> 52) as i32 - 1023;
        (Self::from_bits(1f64.to_bits() | fraction), exponent)
    }
}

impl Real for f32 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;
    const MIN_POSITIVE: Self = Self::MIN_POSITIVE;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value as Self
    }

    #[inline(always)]
    fn to_double(self) -> f64 {
        f64::from(self)
    }

    #[inline(always)]
    fn abs(x: Self) -> Self {
        x.abs()
    }

    #[inline(always)]
    fn exp(x: Self) -> Self {
        math::single_exp(x)
    }

    #[inline(always)]
    fn ln(x: Self) -> Self {
        math::single_ln(x)
    }

    #[inline(always)]
    fn half_tanh(gain: Self, x: Self) -> Self {
        let odds = math::single_exp(gain * x);
        (odds - 1.0) / (odds + 1.0)
    }

    #[inline(always)]
    fn mantissa_and_exponent(x: Self) -> (Self, i32) {
        let fraction = x.to_bits() & ((1 << 23) - 1);
        let exponent = (x.to_bits() >> 23) as i32 - 127;
        (Self::from_bits(1f32.to_bits() | fraction), exponent)
    }
}
