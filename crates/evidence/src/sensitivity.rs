//! The model comparison repeated under the other noise, and under wider and narrower priors.

use crate::comparison::{ModelComparison, SamplerRuns};
use crate::sample::OutputSample;
use crate::settings::{EvidenceSettings, Noise};
use serde::{Deserialize, Serialize};
use solowell_montecarlo::studies::Context;

/// The factor by which the priors' spreads are widened or narrowed.
pub const STRETCH: f64 = 2.0;

/// One change to the assumptions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Change {
    /// Normal noise replaces robust noise.
    NormalNoise,
    /// Robust noise replaces normal noise.
    RobustNoise,
    /// The priors are widened; see [`crate::Priors::stretched`].
    WiderPriors,
    /// The priors are narrowed by the same factor.
    NarrowerPriors,
}

/// The model comparison with one assumption changed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Variation {
    /// The assumption that was changed.
    pub change: Change,
    /// The posterior model probabilities after the change.
    #[serde(flatten)]
    pub weighing: ModelComparison,
}

/// Repeats the comparison under each change of assumption.
pub(crate) fn variations(
    context: Context,
    sample: &OutputSample,
    settings: &EvidenceSettings,
) -> Vec<Variation> {
    let other_noise = if settings.noise == Noise::Robust {
        Change::NormalNoise
    } else {
        Change::RobustNoise
    };

    [other_noise, Change::WiderPriors, Change::NarrowerPriors]
        .map(|change| vary(context, sample, settings, change))
        .into()
}

/// Compares the models with one assumption changed.
fn vary(
    context: Context,
    sample: &OutputSample,
    settings: &EvidenceSettings,
    change: Change,
) -> Variation {
    let mut settings = settings.clone();
    match change {
        Change::NormalNoise => settings.noise = Noise::Normal,
        Change::RobustNoise => settings.noise = Noise::Robust,
        Change::WiderPriors => settings.priors = settings.priors.stretched(STRETCH),
        Change::NarrowerPriors => settings.priors = settings.priors.stretched(1.0 / STRETCH),
    }
    // This is the main comparison's stream, so that a run with these settings gives the same
    // numbers.
    let runs = SamplerRuns::of(
        sample,
        &settings,
        0,
        context.stream("evidence"),
        context.progress,
    );
    Variation {
        change,
        weighing: runs.comparison(),
    }
}
