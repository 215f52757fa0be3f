//! The share of a panel's series that each of the five models describes, under a flat Dirichlet
//! prior.

use super::five_models::{ModelComparison, ModelKind};
use crate::posterior::marginals::Spread;
use rand::RngExt;
use solowell_numerics::random::standard_gamma;
use solowell_numerics::tasks::Stream;
use std::collections::BTreeMap;

const SWEEPS: usize = 40_000;
const BURN_IN: usize = 1_000;
const MODELS: usize = ModelKind::ALL.len();

/// Samples the posterior of the five models' shares by data augmentation (Diebolt and Robert 1994).
/// Each Gibbs sweep assigns every series to a model, and then draws the shares from
/// Dirichlet(1 + counts) as normalised gamma variates.
pub fn shares(comparisons: &[&ModelComparison], stream: Stream) -> BTreeMap<ModelKind, Spread> {
    let likelihoods: Vec<[f64; MODELS]> = comparisons
        .iter()
        .map(|comparison| ModelKind::ALL.map(|kind| comparison.probability(kind)))
        .collect();
    let mut generator = stream.generator();
    let mut shares = [1.0; MODELS];
    let mut draws = vec![Vec::new(); MODELS];
    for sweep in 0..BURN_IN + SWEEPS {
        let mut counts = [1.0; MODELS];
        for likelihood in &likelihoods {
            let weights: [f64; MODELS] =
                std::array::from_fn(|kind| shares[kind] * likelihood[kind]);
            counts[categorical(&weights, generator.random())] += 1.0;
        }
        shares = counts.map(|count| standard_gamma(count, &mut generator));
        let total: f64 = shares.iter().sum();
        if sweep >= BURN_IN {
            for (draws, share) in draws.iter_mut().zip(shares) {
                draws.push(share / total);
            }
        }
    }
    ModelKind::ALL
        .into_iter()
        .zip(draws)
        .map(|(kind, draws)| (kind, Spread::of(&draws)))
        .collect()
}

/// The category that a `uniform` variate selects, with probabilities in proportion to `weights`.
fn categorical(weights: &[f64], uniform: f64) -> usize {
    let mut remaining = weights.iter().sum::<f64>() * uniform;
    for (category, weight) in weights.iter().enumerate() {
        remaining -= weight;
        if remaining < 0.0 {
            return category;
        }
    }
    weights.len() - 1
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    fn comparison(probabilities: [f64; MODELS]) -> ModelComparison {
        let weight = |p: f64| {
            json!({
                "log_evidence": 0.0,
                "error": 0.0,
                "probability": p,
                "impossible_at": [],
            })
        };
        let stories: BTreeMap<ModelKind, _> = ModelKind::ALL
            .into_iter()
            .zip(probabilities.map(weight))
            .collect();
        serde_json::from_value(json!({ "stories": stories, "two_regimes_within_model": null }))
            .unwrap()
    }

    #[test]
    fn series_that_are_sure_count_and_series_that_say_nothing_do_not() {
        let sure = comparison([0.0, 0.0, 0.0, 0.0, 1.0]);
        let silent = comparison([0.2; MODELS]);
        let found = shares(&[&[&sure; 10][..], &[&silent; 6]].concat(), Stream::new(1));
        // Each other share is Beta(1, 14), whose quantiles have a closed form.
        let quantile = |p: f64| 1.0 - (1.0 - p).powf(1.0 / 14.0);
        let Spread { low, median, high } = found[&ModelKind::TwoRegimes];
        assert!(
            (low - quantile(0.05)).abs()
                + (median - quantile(0.5)).abs()
                + (high - quantile(0.95)).abs()
                < 0.008
        );
    }
}
