//! Elementary functions without branches or tables, so that loops over them vectorise.
//!
//! Each approximation interpolates at the n Chebyshev nodes of an interval from a to b, which are
//! (a + b)/2 + (b − a)/2·cos(π(i + ½)/n) for i = 0 … n − 1. That comes close to the least possible
//! error (Trefethen 2013, Approximation Theory and Approximation Practice, chapter 16).
//! `xtask/peers/reference_values.py` derives every coefficient again in 50 digits, and the tests
//! bound each error against libm.

use super::Fma;
use std::f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2, LN_2, LOG2_E, PI};
use std::ops::Mul;

/// Adding this constant rounds a double to an integer, and leaves that integer in the low bits.
/// Doubles from 2⁵² to 2⁵³ are one apart, and the factor 1.5 keeps a sum of either sign among them.
pub const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// Clamps `x` between `low` and `high` in two instructions, which `f64::clamp` cannot do. NaN
/// becomes `low`.
#[inline(always)]
pub fn confine<T: PartialOrd>(x: T, low: T, high: T) -> T {
    let x = if x > low { x } else { low };
    if x < high { x } else { high }
}

/// Evaluates a polynomial whose coefficients start with the constant term. Horner's rule in x² on
/// pairs of terms halves the chain of dependent operations, which is what limits these loops.
#[inline(always)]
fn polynomial<T, const N: usize>(x: T, coefficients: &[T; N]) -> T
where
    T: Copy + Fma + Mul<Output = T>,
{
    let pair = |i: usize| {
        if 2 * i + 1 < N {
            x.fma(coefficients[2 * i + 1], coefficients[2 * i])
        } else {
            coefficients[2 * i]
        }
    };
    let mut sum = pair((N - 1) / 2);
    for i in (0..(N - 1) / 2).rev() {
        sum = sum.fma(x * x, pair(i));
    }
    sum
}

/// Returns 2^x as a numerator and a denominator, for |x| ≤ 1000, with a relative error below
/// 1.2e-14. It writes x as an integer n plus a remainder r, and takes 2^r = P(r)/P(−r) for a
/// polynomial P of degree 4.
///
/// Write P = E + O, with E = e₀ + e₂r² + r⁴ and O = o₁r + o₃r³. Then O = E·tanh(r·ln(2)/2), which is
/// linear in the four coefficients. They solve it at the positive ones of 9 nodes from −½ to ½.
#[inline(always)]
fn exp2_fraction(x: f64) -> (f64, f64) {
    const E0: f64 = 7285.732079648878;
    const E2: f64 = 375.02158105727983;
    const O1: f64 = 2525.042324661157;
    const O3: f64 = 28.87555955535764;
    let rounded = x + ROUNDER;
    let r = x - (rounded - ROUNDER);
    let z = r * r;
    let even = (z + E2).fma(z, E0);
    let odd = z.fma(O3, O1);
    // Adding n to the bits of the exponent multiplies by 2ⁿ.
    let scaled = r
        .fma(odd, even)
        .to_bits()
        .wrapping_add(rounded.to_bits() << 52);
    (f64::from_bits(scaled), (-r).fma(odd, even))
}

/// Returns e^x in a form that vectorises, which `f64::exp` does not. It is constant beyond |x| =
/// 690.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    let (numerator, denominator) = exp2_fraction(confine(x * LOG2_E, -1000.0, 1000.0));
    numerator / denominator
}

/// Returns tanh(gain·x/2), the logistic curve stretched to (−1, 1), in a form that vectorises.
#[inline(always)]
pub fn half_tanh(gain: f64, x: f64) -> f64 {
    let (numerator, denominator) = half_tanh_fraction(gain, x);
    numerator / denominator
}

/// Returns [`half_tanh`] as a numerator and a denominator, so that a caller can share the division.
/// It uses tanh(y/2) = (e^y − 1)/(e^y + 1).
#[inline(always)]
pub fn half_tanh_fraction(gain: f64, x: f64) -> (f64, f64) {
    let (numerator, denominator) = exp2_fraction(confine(gain * LOG2_E * x, -60.0, 60.0));
    (numerator - denominator, numerator + denominator)
}

/// Returns the logarithm of a positive normal number, from ln m = 2 atanh((m − 1)/(m + 1)) for its
/// mantissa m.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    // This is 2·atanh(u)/u as a polynomial in u², at 7 nodes from 0 to 0.02944. That is just above
    // ((√2 − 1)/(√2 + 1))², the largest u².
    const ATANH: [f64; 7] = [
        2.0000000000000004,
        0.6666666666655285,
        0.4000000006177097,
        0.28571416016316087,
        0.22223434896606797,
        0.18121922828201514,
        0.16837803381159233,
    ];
    // Split x into 2^exponent × mantissa, with the mantissa between √½ and √2.
    let shifted = x
        .to_bits()
        .wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let exponent = f64::from_bits(ROUNDER.to_bits() | (shifted >> 52)) - (ROUNDER + 1023.0);
    let mantissa = f64::from_bits((shifted & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits());
    let u = (mantissa - 1.0) / (mantissa + 1.0);
    u.fma(polynomial(u * u, &ATANH), exponent * LN_2)
}

/// Returns e^x in single precision, with a relative error below 3e-7 for |x| ≤ 1. It is constant
/// beyond |x| = 69, so that a product with it is seldom subnormal.
#[inline(always)]
pub(super) fn single_exp(x: f32) -> f32 {
    // This is 2^r as a polynomial, at 6 nodes from −½ to ½.
    const SINGLE_POWER: [f64; 6] = [
        1.0000000754548972,
        0.6931471880262288,
        0.2402210748530834,
        0.05550357114219078,
        0.009676031918322054,
        0.0013390863364671234,
    ];
    // This does for a single what `ROUNDER` does for a double.
    const SINGLE_ROUNDER: f32 = 1.5 * (1 << 23) as f32;
    let exponent = confine(x * LOG2_E as f32, -100.0, 100.0);
    let rounded = exponent + SINGLE_ROUNDER;
    let r = exponent - (rounded - SINGLE_ROUNDER);
    let power = polynomial(r, &const { singles(SINGLE_POWER) });
    f32::from_bits(power.to_bits().wrapping_add(rounded.to_bits() << 23))
}

/// Returns the logarithm of a positive normal number in single precision, as [`ln`] does.
#[inline(always)]
pub(super) fn single_ln(x: f32) -> f32 {
    // This is 2·atanh(u)/u as a polynomial in u², at 3 nodes from 0 to 0.02944.
    const SINGLE_ATANH: [f64; 3] = [2.0000002358643405, 0.6665226399136561, 0.41295033272444104];
    let lowest_mantissa = (FRAC_1_SQRT_2 as f32).to_bits();
    let shifted = x.to_bits().wrapping_add(1f32.to_bits() - lowest_mantissa);
    let exponent = ((shifted >> 23) as i32 - 127) as f32;
    let mantissa = f32::from_bits((shifted & ((1 << 23) - 1)) + lowest_mantissa);
    let u = (mantissa - 1.0) / (mantissa + 1.0);
    let ratio = polynomial(u * u, &const { singles(SINGLE_ATANH) });
    u.fma(ratio, exponent * LN_2 as f32)
}

/// Rounds coefficients to single precision.
const fn singles<const N: usize>(coefficients: [f64; N]) -> [f32; N] {
    let mut rounded = [0.0; N];
    let mut i = 0;
    while i < N {
        rounded[i] = coefficients[i] as f32;
        i += 1;
    }
    rounded
}

/// Returns the sine and cosine of xπ/2, for |x| ≤ ½.
#[inline(always)]
pub(crate) fn sin_cos_quarter_turns(x: f64) -> (f64, f64) {
    // These are sin(xπ/2)/x and cos(xπ/2) as polynomials in x², at 6 and at 7 nodes from 0 to ¼.
    #[allow(
        clippy::approx_constant,
        reason = "a fitted coefficient, close to π/2 but not equal"
    )]
    const SIN: [f64; 6] = [
        1.57079632679489,
        -0.645964097504309,
        0.07969262615574603,
        -0.004681752591458209,
        0.00016042926504495616,
        -3.556386260704784e-6,
    ];
    const COS: [f64; 7] = [
        1.0,
        -1.2337005501361513,
        0.25366950789986475,
        -0.02086348073494657,
        0.000919259950041661,
        -2.520013526428479e-5,
        4.6552961874867623e-7,
    ];
    (x * polynomial(x * x, &SIN), polynomial(x * x, &COS))
}

/// Returns the sine and cosine of an angle, both multiplied by the same unknown sign, in a form
/// that vectorises.
#[inline(always)]
pub fn sin_cos_but_for_sign(angle: f64) -> (f64, f64) {
    let half_turns = angle * FRAC_1_PI;
    let (sin, cos) = sin_cos_quarter_turns(half_turns - ((half_turns + ROUNDER) - ROUNDER));
    (2.0 * sin * cos, (cos - sin) * (cos + sin))
}

/// A rational approximation to k^α for one α and ½ ≤ k ≤ 2, where paths spend nearly all their
/// time. Its relative error is below 1e-13.
///
/// A ratio of two polynomials of degree 6 costs a third of exp(α ln k). It is written as 1 +
/// x·N(x)/D(x) in x = k − 1, so that k = 1 stays an exact equilibrium.
#[derive(Clone, Copy, Debug)]
pub struct NearOnePower {
    numerator: [f64; 6],
    denominator: [f64; 7],
}

impl NearOnePower {
    /// Interpolates at k = 1 and at six pairs k, 1/k. Since (1/k)^α = 1/k^α, the two polynomials
    /// in k are each other's reverse, which leaves six unknowns.
    pub fn new(alpha: f64) -> Self {
        // Each row holds the six coefficients of one equation, and then its constant.
        let mut system = [0, 1, 2, 3, 4, 5].map(|node: i32| {
            let ln_k = LN_2 * libm::cos(PI * (f64::from(node) + 0.5) / 13.0);
            // With the numerator's constant term c₀ = 1, each node gives one equation: Σ cᵢ
            // sinh((i − 3 − α/2) ln k) = 0.
            [1, 2, 3, 4, 5, 6, 0].map(|i: i32| libm::sinh((f64::from(i - 3) - alpha / 2.0) * ln_k))
        });
        // Gaussian elimination with partial pivoting is written out, since every simulated path
        // depends on the last bit of this ill-conditioned solution.
        for pivot in 0..6 {
            let best = (pivot..6)
                .max_by(|&i, &j| system[i][pivot].abs().total_cmp(&system[j][pivot].abs()));
            system.swap(pivot, best.unwrap_or(pivot));
            for row in pivot + 1..6 {
                let above = system[pivot];
                let factor = system[row][pivot] / system[pivot][pivot];
                crate::banded::add_scaled(&mut system[row], -factor, &above);
            }
        }
        let mut numerator = [1.0; 7];
        for row in (0..6).rev() {
            let known: f64 = (row + 1..6)
                .map(|j| system[row][j] * numerator[j + 1])
                .sum();
            numerator[row + 1] = -(system[row][6] + known) / system[row][row];
        }
        let mut denominator = numerator;
        denominator.reverse();
        let numerator = about_one(numerator);
        let denominator = about_one(denominator);
        Self {
            numerator: std::array::from_fn(|i| numerator[i + 1] - denominator[i + 1]),
            denominator,
        }
    }

    /// Returns 0 if k is between ½ and 2, where the approximation holds, and otherwise some other
    /// number. Over many values, a bitwise OR of these costs less than a logical AND of
    /// comparisons.
    #[inline(always)]
    pub fn strays(k: f64) -> u64 {
        // The two binades from ½ to 2 are one range of bit patterns.
        k.to_bits().wrapping_sub(0.5f64.to_bits()) & !((1 << 53) - 1)
    }

    /// Returns N(x) and D(x) for a k between ½ and 2. They are not yet divided, so that a caller
    /// can divide in a later loop.
    #[inline(always)]
    pub fn fraction(&self, k: f64) -> (f64, f64) {
        (
            polynomial(k - 1.0, &self.numerator),
            polynomial(k - 1.0, &self.denominator),
        )
    }

    /// Returns k^α from the result of [`Self::fraction`].
    #[inline(always)]
    pub fn from_fraction(k: f64, (numerator, denominator): (f64, f64)) -> f64 {
        (numerator / denominator).fma(k - 1.0, 1.0)
    }
}

/// Rewrites a polynomial in k as one in k − 1, by repeated synthetic division.
fn about_one(mut coefficients: [f64; 7]) -> [f64; 7] {
    for done in 0..6 {
        for i in (done..6).rev() {
            coefficients[i] += coefficients[i + 1];
        }
    }
    coefficients
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::linspace;

    fn worst(errors: impl Iterator<Item = f64>) -> f64 {
        errors.map(f64::abs).max_by(f64::total_cmp).unwrap()
    }

    #[test]
    fn each_function_matches_libm() {
        assert!(
            worst(linspace(-600.0, 600.0, 9973).map(|x| exp(x) / libm::exp(x) - 1.0)) < 1.5e-13
        );
        assert!(
            worst(linspace(-99.0, 99.0, 99991).map(|x| half_tanh(1.0, x) - libm::tanh(x / 2.0)))
                < 1e-14
        );
        assert!(worst(linspace(-40.0, 40.0, 9973).map(|x| ln(libm::exp(x)) - x)) < 1e-14);
        for x in linspace(-0.5, 0.5, 999) {
            let (sin, cos) = sin_cos_quarter_turns(x);
            let want = libm::sincos(x * PI / 2.0);
            assert!((sin - want.0).abs() < 1e-14 && (cos - want.1).abs() < 1e-14);
        }
    }

    #[test]
    fn each_function_in_single_precision_matches_libm() {
        let exp_error = |x: f32| f64::from(single_exp(x)) / libm::exp(x.into()) - 1.0;
        let ln_error = |x: f32| f64::from(single_ln(x)) - libm::log(x.into());
        assert!(worst(linspace(-1.0, 1.0, 9973).map(|x| exp_error(x as f32))) < 3e-7);
        assert!(worst(linspace(-69.0, 69.0, 9973).map(|x| exp_error(x as f32))) < 5e-6);
        assert!(worst(linspace(0.25, 4.0, 9973).map(|x| ln_error(x as f32))) < 2e-7);
        assert!(worst(linspace(-80.0, 80.0, 9973).map(|x| ln_error(x.exp() as f32))) < 1e-5);
    }

    #[test]
    fn the_power_matches_libm_for_every_alpha() {
        for alpha in linspace(0.01, 0.95, 941) {
            let power = NearOnePower::new(alpha);
            let of = |k: f64| NearOnePower::from_fraction(k, power.fraction(k));
            let error = worst(linspace(0.5, 2.0, 301).map(|k| of(k) / libm::pow(k, alpha) - 1.0));
            assert!(error < 1e-13, "{alpha}: {error}");
        }
        assert_eq!(
            [0.499, 0.5, 1.999, 2.001, -1.0].map(|k| NearOnePower::strays(k) == 0),
            [false, true, true, false, false]
        );
    }
}
