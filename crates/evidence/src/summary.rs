//! The model comparison and the posterior trend for one series of a panel, with nothing simulated.

use super::posterior::{self, Quantity, Spread};
use crate::DRAWS;
use crate::comparison::{ModelComparison, SamplerRuns};
use crate::sample::OutputSample;
use crate::settings::{EvidenceSettings, Noise};
use crate::stories::{BayesianModel, ModelKind};
use serde::Serialize;
use solowell_numerics::stats::Fan;
use solowell_numerics::tasks::{Silent, Stream};
use std::collections::BTreeMap;

const TREND_DRAWS: f64 = 500.0;

/// A short form of [`Evidence`](crate::Evidence). Its numbers are those that
/// [`evidence`](crate::evidence) gives with the same seed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EvidenceSummary {
    /// The distribution of the shocks.
    pub noise: Noise,
    /// The number of observations that are predicted.
    pub terms: usize,
    /// The posterior probability of each model.
    #[serde(flatten)]
    pub weighing: ModelComparison,
    /// The posterior of each parameter of the paper's model.
    pub posterior: BTreeMap<Quantity, Spread>,
    /// The trend of output at each observation, averaged over the models that have one by their
    /// posterior probabilities.
    #[serde(skip)]
    pub trend: Vec<Fan>,
}

impl EvidenceSummary {
    /// Compares the models on `sample`, using all threads.
    pub fn of(sample: &OutputSample, settings: &EvidenceSettings, seed: u64) -> Self {
        let stream = Stream::new(seed).named("evidence");
        let runs = SamplerRuns::of(sample, settings, DRAWS, stream, &Silent);
        let comparison = runs.comparison();
        let draws = runs.draws(&ModelKind::OF_THE_MODEL, DRAWS, stream.named("draws"));
        Self {
            noise: settings.noise,
            terms: sample.terms().count(),
            posterior: posterior::spreads(sample, settings.noise, &draws),
            trend: trend(sample, settings, &runs, &comparison, stream.named("trend")),
            weighing: comparison,
        }
    }
}

/// The posterior of the trend, from draws of each model in proportion to its probability.
fn trend(
    sample: &OutputSample,
    settings: &EvidenceSettings,
    runs: &SamplerRuns,
    comparison: &ModelComparison,
    stream: Stream,
) -> Vec<Fan> {
    let kinds: Vec<ModelKind> = ModelKind::ALL
        .into_iter()
        .filter(|&kind| kind != ModelKind::UnitRoot)
        .collect();
    let shares = comparison.among(&kinds);
    let mut trends = vec![Vec::new(); sample.ln_y.len()];
    for (kind, share) in kinds.into_iter().zip(shares.unwrap_or_default()) {
        let model = BayesianModel::new(kind, sample, settings);
        for draw in runs.draws(&[kind], (share * TREND_DRAWS).round() as usize, stream) {
            for (n, values) in trends.iter_mut().enumerate() {
                values.push(model.trend(&draw, n));
            }
        }
    }
    trends
        .into_iter()
        .filter(|values| !values.is_empty())
        .map(|values| Fan::of(values).map(libm::exp))
        .collect()
}
