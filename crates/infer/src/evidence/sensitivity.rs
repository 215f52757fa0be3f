//! The answer again, under the other noise and under wider and narrower priors.

use super::record::Record;
use super::settings::{EvidenceSettings, Noise};
use super::weighing::{Runs, Weighing};
use serde::{Deserialize, Serialize};
use solowell_montecarlo::studies::Context;

/// What the priors' spreads are multiplied or divided by.
pub const STRETCH: f64 = 2.0;

/// One assumption, changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Change {
    /// In place of robust noise.
    NormalNoise,
    /// In place of normal noise.
    RobustNoise,
    /// See [`super::Priors::stretched`].
    WiderPriors,
    /// The same, the other way.
    NarrowerPriors,
}

/// The answer with one assumption changed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Variation {
    /// Which.
    pub change: Change,
    /// The probabilities then.
    #[serde(flatten)]
    pub weighing: Weighing,
}

pub(super) fn variations(context: Context, record: &Record, settings: &EvidenceSettings) -> Vec<Variation> {
    let other_noise = if settings.noise == Noise::Robust { Change::NormalNoise } else { Change::RobustNoise };
    let vary = |change: Change| {
        let mut settings = settings.clone();
        match change {
            Change::NormalNoise => settings.noise = Noise::Normal,
            Change::RobustNoise => settings.noise = Noise::Robust,
            Change::WiderPriors => settings.priors = settings.priors.stretched(STRETCH),
            Change::NarrowerPriors => settings.priors = settings.priors.stretched(1.0 / STRETCH),
        }
        // The main answer's stream, so that a run with these settings gives these very numbers.
        let runs = Runs::of(record, &settings, 0, context.stream("evidence"), context.progress);
        Variation { change, weighing: runs.weighing() }
    };
    [other_noise, Change::WiderPriors, Change::NarrowerPriors].map(vary).into()
}
