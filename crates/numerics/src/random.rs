//! Single normal and gamma draws that have the same bits on every system. rand_distr's own call the
//! system's `exp` and `ln`, so only its uniform draws are used.

use libm::{cos, log, sqrt};
use rand::{Rng, RngExt};
use rand_distr::Open01;
use std::f64::consts::TAU;

/// Draws a standard normal as √(−2 ln u)·cos 2πv (Box and Muller 1958).
pub fn standard_normal(generator: &mut impl Rng) -> f64 {
    let u: f64 = generator.sample(Open01);
    let v: f64 = generator.sample(Open01);
    sqrt(-2.0 * log(u)) * cos(TAU * v)
}

/// Draws from the gamma distribution with scale 1, for a `shape` of at least 1. It is the rejection
/// method of Marsaglia and Tsang (2000).
pub fn standard_gamma(shape: f64, generator: &mut impl Rng) -> f64 {
    let d = shape - 1.0 / 3.0;
    loop {
        let z = standard_normal(generator);
        let root = 1.0 + z / sqrt(9.0 * d);
        let v = root * root * root;
        let u: f64 = generator.sample(Open01);
        if v > 0.0 && log(u) < z * z / 2.0 + d * (1.0 - v + log(v)) {
            return d * v;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::{normal_cdf, sorted};
    use crate::tasks::Stream;

    /// The Kolmogorov-Smirnov statistic of 20,000 draws, times the root of their number.
    fn distance(mut draw: impl FnMut() -> f64, cdf: fn(f64) -> f64) -> f64 {
        let draws = sorted((0..20_000).map(|_| draw()));
        let gaps = draws
            .iter()
            .enumerate()
            .map(|(rank, &x)| (cdf(x) - rank as f64 / 2e4).abs());
        gaps.fold(0.0, f64::max) * sqrt(2e4)
    }

    #[test]
    fn the_draws_have_their_distributions() {
        let generator = &mut Stream::new(1).generator();
        assert!(distance(|| standard_normal(generator), normal_cdf) < 1.63);
        assert!(distance(|| standard_gamma(1.0, generator), |x| 1.0 - (-x).exp()) < 1.63);
        let of_shape_3 = |x: f64| 1.0 - (-x).exp() * (1.0 + x + x * x / 2.0);
        assert!(distance(|| standard_gamma(3.0, generator), of_shape_3) < 1.63);
    }
}
