//! The distribution functions that tests of residuals need.

use crate::stats::Moments;
use special::{Beta, Error};
use std::f64::consts::{FRAC_2_SQRT_PI, SQRT_2};

/// A normal score is taken of no probability nearer to 0 or 1 than this, so that it is finite.
const MOST_EXTREME: f64 = 1e-12;

/// The cumulative distribution function of Student's t, from P(|T| > t) = I_x(ν/2, ½) at
/// x = ν/(ν + t²), where I is the regularised incomplete beta function.
pub fn student_cdf(t: f64, degrees_of_freedom: f64) -> f64 {
    if t.is_nan() {
        return t;
    }
    let half = degrees_of_freedom / 2.0;
    let x = degrees_of_freedom / (degrees_of_freedom + t * t);
    let tail = x.inc_beta(half, 0.5, half.ln_beta(0.5)) / 2.0;
    if t < 0.0 { tail } else { 1.0 - tail }
}

/// The standard normal value that has this `probability` below it.
pub fn normal_score(probability: f64) -> f64 {
    let probability = probability.clamp(MOST_EXTREME, 1.0 - MOST_EXTREME);
    SQRT_2 * (2.0 * probability - 1.0).inv_error()
}

/// The p-value of Ljung and Box's (1978) test that the first `lags` autocorrelations of `values`
/// are 0. `lags` must be less than the number of values.
pub fn ljung_box_p(values: &[f64], lags: usize) -> f64 {
    let n = values.len() as f64;
    // The statistic is Q = n(n + 2) Σ rⱼ²/(n − j). Ljung and Box divide every autocovariance by n,
    // where `Moments` divides by the pairs.
    let mut sum = 0.0;
    for (acf, lag) in Moments::of(values, lags).acf.into_iter().zip(1..) {
        sum += acf * acf * (n - f64::from(lag)) / ((n - 1.0) * (n - 1.0));
    }
    chi_square_tail(n * (n + 2.0) * sum, lags)
}

/// The probability that a χ² variate exceeds `x`.
///
/// With h = x/2, the tail is Q(0) = 0 at no degrees of freedom and Q(1) = erfc(√h) at one, and
/// Q(ν + 2) = Q(ν) + e^−h·h^(ν/2)/Γ(ν/2 + 1) (Abramowitz and Stegun 1964, 26.4.8).
fn chi_square_tail(x: f64, degrees_of_freedom: usize) -> f64 {
    let h = x / 2.0;
    let mut tail = 0.0;
    let mut term = libm::exp(-h);
    let fewest = degrees_of_freedom % 2;
    if fewest == 1 {
        tail = libm::erfc(h.sqrt());
        term *= FRAC_2_SQRT_PI * h.sqrt();
    }
    for nu in (fewest..degrees_of_freedom).step_by(2) {
        tail += term;
        term *= h / (nu as f64 / 2.0 + 1.0);
    }
    tail
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::normal_cdf;

    #[test]
    fn the_chi_square_tail_is_5_per_cent_at_the_tabulated_points_for_odd_and_even_degrees() {
        let points = [3.841459, 5.991465, 7.814728, 9.487729, 11.070498];
        for (x, degrees_of_freedom) in points.into_iter().zip(1..) {
            assert!(
                (chi_square_tail(x, degrees_of_freedom) - 0.05).abs() < 1e-7,
                "{x}"
            );
        }
    }

    #[test]
    fn each_function_has_its_closed_form() {
        for t in [-30.0f64, -2.0, 0.0, 0.3, 4.0] {
            let cauchy = 0.5 + t.atan() / std::f64::consts::PI;
            assert!((student_cdf(t, 1.0) - cauchy).abs() < 1e-10, "{t}");
            let two = 0.5 + t / (2.0 * (2.0 + t * t).sqrt());
            assert!((student_cdf(t, 2.0) - two).abs() < 1e-10, "{t}");
        }
        for score in [-6.0, -1.5, 0.0, 2.0, 5.0] {
            assert!(
                (normal_score(normal_cdf(score)) - score).abs() < 1e-6,
                "{score}"
            );
        }
        assert!(normal_score(0.0).is_finite() && normal_score(1.0).is_finite());

        // Ten alternating values have r₁ = −0.9 and r₂ = 0.8, and a χ²₂ has the tail e^(−Q/2).
        let alternating = [1.0, -1.0].repeat(5);
        let statistic: f64 = 120.0 * (0.81 / 9.0 + 0.64 / 8.0);
        assert!((ljung_box_p(&alternating, 2) - (-statistic / 2.0).exp()).abs() < 1e-10);
    }
}
