//! The answer again, with one assumption changed at a time.

use crate::answer::{Answer, Effort};
use crate::change::{Change, Effect};
use crate::five_models::ModelComparison;
use crate::runs::SamplerRuns;
use crate::sample::OutputSample;
use crate::settings::EvidenceSettings;
use serde::{Deserialize, Serialize};
use solowell_montecarlo::studies::Context;

/// The comparison of models with one assumption changed.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Variation {
    /// The assumption that was changed.
    pub change: Change,
    /// The probabilities of the five models among themselves.
    #[serde(flatten)]
    pub weighing: ModelComparison,
    /// The answer after the change.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub answer: Option<Answer>,
}

/// Repeats the comparison under each change that the settings ask for, and that changes anything.
/// It uses the streams of the `usual` runs, so that a run with the same assumptions agrees.
pub(crate) fn variations(context: Context, usual: &SamplerRuns, effort: Effort) -> Vec<Variation> {
    let effort = Effort {
        has_checks: false,
        ..effort
    };
    let wanted = &usual.settings.variations;
    let mut variations = Vec::new();
    for change in Change::all().filter(|change| wanted.is_empty() || wanted.contains(change)) {
        let Some((sample, settings)) = changed(change, usual.sample, &usual.settings) else {
            continue;
        };
        let runs = usual.varied(&sample, &settings, context.progress);
        variations.push(Variation {
            change,
            weighing: runs.comparison(),
            answer: Answer::of(
                &runs,
                context.simulation.band(),
                effort,
                context.stream("evidence"),
            ),
        });
    }
    variations
}

/// The sample and the settings after `change`. Returns `None` if it changes nothing, or leaves too
/// few terms.
fn changed(
    change: Change,
    usual_sample: &OutputSample,
    usual_settings: &EvidenceSettings,
) -> Option<(OutputSample, EvidenceSettings)> {
    let mut sample = usual_sample.clone();
    let mut settings = usual_settings.clone();
    match *change.effect() {
        Effect::Noise(noise) => settings.noise = noise,
        Effect::Alpha(alpha) => sample.alpha = alpha,
        Effect::Priors(apply, factor) => apply(&mut settings.priors, factor),
        Effect::Includes2020(is_included) => {
            let mut excluded = sample.excluded.clone();
            excluded.retain(|n| !sample.in_2020.contains(n));
            if !is_included {
                excluded.extend(&sample.in_2020);
            }
            sample = sample.excluding(excluded).ok()?;
        }
    }
    let differs = settings != *usual_settings
        || sample.alpha != usual_sample.alpha
        || sample.is_term != usual_sample.is_term;
    differs.then_some((sample, settings))
}
