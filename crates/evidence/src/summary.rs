//! The answer and the posterior trend for one series of a panel, with little simulated.

use crate::compat::five_models::ModelComparison;
use crate::inputs::kinds::Noise;
use crate::inputs::sample::OutputSample;
use crate::inputs::settings::EvidenceSettings;
use crate::posterior::answer::{Answer, Effort};
use crate::posterior::forecast::Forecast;
use crate::posterior::implied::lower_regime_at_end;
use crate::posterior::marginals::{self, Spread};
use crate::posterior::quantity::Quantity;
use crate::posterior::trend_band::posterior_trend;
use crate::sampling::probabilities::Models;
use crate::sampling::runs::DRAWS;
use crate::sampling::runs::SamplerRuns;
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
    /// For a window, the chance within the paper's model that it ends in the lower regime.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_regime: Option<f64>,
    /// For a window, the outlook for output from its end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub forecast: Option<Forecast>,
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
        Self::compute(sample, settings, band, seed, false)
    }

    /// Does as [`Self::with_band`] does, and adds what is known at the end of the sample.
    pub fn of_window(
        sample: &OutputSample,
        settings: &EvidenceSettings,
        band: Band,
        seed: u64,
    ) -> Self {
        Self::compute(sample, settings, band, seed, true)
    }

    fn compute(
        sample: &OutputSample,
        settings: &EvidenceSettings,
        band: Band,
        seed: u64,
        is_window: bool,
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
            posterior: marginals::spreads(&marginals::columns(&runs, &draws)),
            trend: posterior_trend(&runs, stream.named("trend")),
            lower_regime: is_window
                .then(|| lower_regime_at_end(&runs, &draws, band))
                .flatten(),
            forecast: is_window
                .then(|| Forecast::of(&runs, stream.named("forecast")))
                .flatten(),
        }
    }
}
