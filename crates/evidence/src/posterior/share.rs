//! The share of economies that have two regimes.
//!
//! This is a finite mixture: each series has two regimes or not, independently, with an unknown
//! share under a flat prior. Multiplying the Bayes factors would instead assume that one answer
//! holds for them all.

use super::marginals::Spread;
use solowell_numerics::stats::log_sum_exp;

/// The number of points at which the posterior of a single share is evaluated.
const GRID: usize = 4_000;

/// The share at one point of the grid.
fn share_at(point: usize) -> f64 {
    (point as f64 + 0.5) / GRID as f64
}

/// The log-likelihood of the share θ at each point of the grid. A series whose probability of two
/// regimes is p, from even odds, has a likelihood in proportion to θp + (1 − θ)(1 − p).
fn log_likelihoods(probabilities: &[f64]) -> Vec<f64> {
    let log_likelihood = |share: f64| {
        let terms = probabilities
            .iter()
            .map(|p| libm::log(share * p + (1.0 - share) * (1.0 - p)));
        terms.sum::<f64>()
    };
    (0..GRID).map(share_at).map(log_likelihood).collect()
}

/// The log Bayes factor of a share for each of `groups` against one share for all, each under a
/// flat prior. A group is its series' probabilities of two regimes.
pub fn log_odds_that_shares_differ(groups: &[Vec<f64>]) -> f64 {
    let log_marginal = |probabilities: &[f64]| {
        log_sum_exp(&log_likelihoods(probabilities)) - libm::log(GRID as f64)
    };
    let apart: f64 = groups.iter().map(|group| log_marginal(group)).sum();
    apart - log_marginal(&groups.concat())
}

/// The posterior of the share of series that have two regimes, under a flat prior, given each
/// one's probability of two.
pub fn share_with_two_regimes(probabilities: &[f64]) -> Spread {
    let logs = log_likelihoods(probabilities);
    let log_total = log_sum_exp(&logs);
    let mut cumulative = Vec::new();
    let mut below = 0.0;
    for log in logs {
        below += libm::exp(log - log_total);
        cumulative.push(below);
    }
    Spread::from_quantiles(|probability| {
        share_at(cumulative.partition_point(|&below| below < probability))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_odds_that_shares_differ_are_a_ratio_of_beta_functions_when_each_series_is_sure() {
        // B(4, 1)·B(1, 4)/B(4, 4) = 140/16, and B(4, 1)²/B(7, 1) = 7/16.
        for (second, odds) in [(0.0, 140.0 / 16.0), (1.0, 7.0 / 16.0)] {
            let found = log_odds_that_shares_differ(&[vec![1.0; 3], vec![second; 3]]).exp();
            assert!((found / odds - 1.0).abs() < 1e-5, "{found}");
        }
        assert!(log_odds_that_shares_differ(&[vec![0.5; 30], vec![0.5; 9]]).abs() < 1e-9);
    }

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
