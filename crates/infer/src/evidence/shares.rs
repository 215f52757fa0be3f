//! The share of economies that each story describes.
//!
//! Each series is taken to have drawn its own story, independently, with unknown shares whose prior is
//! flat. Multiplying the Bayes factors would instead assume that one story describes them all.

use super::{Spread, Story, Weighing};
use rand::RngExt;
use rand_distr::Gamma;
use solowell_numerics::tasks::Stream;
use std::collections::BTreeMap;

const SWEEPS: usize = 40_000;
const BURN_IN: usize = 1_000;
const STORIES: usize = Story::ALL.len();

/// The posterior of each share, by Gibbs sampling.
pub fn shares(weighings: &[&Weighing], stream: Stream) -> BTreeMap<Story, Spread> {
    let likelihoods: Vec<[f64; STORIES]> =
        weighings.iter().map(|weighing| Story::ALL.map(|story| weighing.probability(story))).collect();
    let (mut generator, mut shares) = (stream.generator(), [1.0; STORIES]);
    let mut draws = vec![Vec::new(); STORIES];
    for sweep in 0..BURN_IN + SWEEPS {
        let mut counts = [1.0; STORIES];
        for likelihood in &likelihoods {
            let weights: [f64; STORIES] = std::array::from_fn(|story| shares[story] * likelihood[story]);
            let mut left = weights.iter().sum::<f64>() * generator.random::<f64>();
            let is_drawn = |weight: &f64| {
                left -= weight;
                left < 0.0
            };
            counts[weights.iter().position(is_drawn).unwrap_or(STORIES - 1)] += 1.0;
        }
        shares = counts.map(|count| Gamma::new(count, 1.0).map_or(count, |law| generator.sample(law)));
        let total: f64 = shares.iter().sum();
        if sweep >= BURN_IN {
            draws.iter_mut().zip(shares).for_each(|(draws, share)| draws.push(share / total));
        }
    }
    Story::ALL.into_iter().zip(draws).map(|(story, draws)| (story, Spread::of(&draws))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    fn weighing(probabilities: [f64; STORIES]) -> Weighing {
        let weight = |p: f64| json!({ "log_evidence": 0.0, "error": 0.0, "probability": p, "impossible_at": [] });
        let stories: BTreeMap<Story, _> = Story::ALL.into_iter().zip(probabilities.map(weight)).collect();
        serde_json::from_value(json!({ "stories": stories, "two_regimes_within_model": null })).unwrap()
    }

    #[test]
    fn series_that_are_sure_count_and_series_that_say_nothing_do_not() {
        let (sure, silent) = (weighing([0.0, 0.0, 0.0, 0.0, 1.0]), weighing([0.2; STORIES]));
        let found = shares(&[&[&sure; 10][..], &[&silent; 6]].concat(), Stream::new(1));
        // Each other share is Beta(1, 14), whose quantiles have a closed form.
        let quantile = |p: f64| 1.0 - (1.0 - p).powf(1.0 / 14.0);
        let Spread { low, median, high } = found[&Story::TwoRegimes];
        assert!((low - quantile(0.05)).abs() + (median - quantile(0.5)).abs() + (high - quantile(0.95)).abs() < 0.008);
    }
}
