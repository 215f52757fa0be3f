//! The share of economies that have two regimes.
//!
//! This is a finite mixture: each series has two regimes or not, independently, with an unknown
//! share under a flat prior. Multiplying the Bayes factors would instead assume that one answer
//! holds for them all.

use super::marginals::Spread;
use solowell_numerics::stats::log_sum_exp;

/// The number of points at which the posterior of a single share is evaluated.
const GRID: usize = 4_000;

/// The posterior of the share θ of series that have two regimes, under a flat prior.
///
/// A series whose `probabilities` of two regimes is p, from even odds, has a likelihood in
/// proportion to θp + (1 − θ)(1 − p).
pub fn share_with_two_regimes(probabilities: &[f64]) -> Spread {
    let shares: Vec<f64> = (0..GRID)
        .map(|point| (point as f64 + 0.5) / GRID as f64)
        .collect();
    let log_likelihood = |share: &f64| {
        let terms = probabilities
            .iter()
            .map(|p| libm::log(share * p + (1.0 - share) * (1.0 - p)));
        terms.sum::<f64>()
    };
    let logs: Vec<f64> = shares.iter().map(log_likelihood).collect();
    let log_total = log_sum_exp(&logs);
    let mut cumulative = Vec::new();
    let mut below = 0.0;
    for log in logs {
        below += libm::exp(log - log_total);
        cumulative.push(below);
    }
    Spread::from_quantiles(|probability| {
        shares[cumulative.partition_point(|&below| below < probability)]
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_share_with_two_regimes_is_beta_when_each_series_is_sure_or_silent() {
        let found = share_with_two_regimes(&[[0.0; 9], [0.5; 9]].concat());
        let quantile = |p: f64| 1.0 - (1.0 - p).powf(1.0 / 10.0);
        assert!(
            (found.median - quantile(0.5)).abs() < 1e-3
                && (found.high - quantile(0.95)).abs() < 1e-3
        );
    }
}
