//! The answer and the posterior trend for one series of a panel, with little simulated.

use crate::DRAWS;
use crate::answer::{Answer, Effort};
use crate::five_models::ModelComparison;
use crate::parts::noise::Noise;
use crate::posterior::{self, Spread};
use crate::probabilities::Models;
use crate::quantity::Quantity;
use crate::runs::SamplerRuns;
use crate::sample::OutputSample;
use crate::settings::EvidenceSettings;
use crate::trend_band::posterior_trend;
use serde::Serialize;
use solowell_montecarlo::Simulation;
use solowell_montecarlo::engine::Band;
use solowell_numerics::stats::Fan;
use solowell_numerics::tasks::{Silent, Stream};
use std::collections::BTreeMap;

/// A short form of [`Evidence`](crate::Evidence). Its numbers are those that
/// [`evidence`](crate::evidence) gives with the same seed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EvidenceSummary {
    /// The distribution of the shocks.
    pub noise: Noise,
    /// The number of observations that are predicted.
    pub terms: usize,
    /// The answer. It is `None` if no model can have produced the data.
    pub answer: Option<Answer>,
    /// The marginal likelihood and the probability of each model.
    pub models: Models,
    /// The probabilities of five of the models among themselves.
    #[serde(flatten)]
    pub weighing: ModelComparison,
    /// The posterior of each parameter of the paper's model.
    pub posterior: BTreeMap<Quantity, Spread>,
    /// The trend of output at each observation, averaged over the models that have one.
    #[serde(skip)]
    pub trend: Vec<Fan>,
}

impl EvidenceSummary {
    /// Compares the models on `sample`, with the paper's thresholds for a spell.
    pub fn of(sample: &OutputSample, settings: &EvidenceSettings, seed: u64) -> Self {
        Self::with_band(sample, settings, Simulation::default().band(), seed)
    }

    /// Compares the models on `sample`, with spells that start beyond `band`. It uses all threads.
    pub fn with_band(
        sample: &OutputSample,
        settings: &EvidenceSettings,
        band: Band,
        seed: u64,
    ) -> Self {
        let stream = Stream::new(seed).named("evidence");
        let runs = SamplerRuns::of(sample, settings, DRAWS, stream, &Silent);
        let draws = runs.map_draws(DRAWS, stream.named("draws")).draws;
        Self {
            noise: settings.noise,
            terms: sample.terms().count(),
            answer: Answer::of(&runs, band, Effort::of(settings), stream),
            models: runs.models(),
            weighing: runs.comparison(),
            posterior: posterior::spreads(&posterior::columns(&runs, &draws)),
            trend: posterior_trend(&runs, stream.named("trend")),
        }
    }
}
