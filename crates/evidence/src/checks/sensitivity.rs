//! The comparison again, with one assumption changed at a time.

use crate::inputs::change::{Change, Effect};
use crate::inputs::sample::OutputSample;
use crate::inputs::settings::EvidenceSettings;
use crate::sampling::runs::SamplerRuns;
use solowell_numerics::tasks::Progress;

/// Repeats the comparison under each change that the settings ask for, and that changes anything,
/// and keeps what `summarise` makes of it. It uses the streams of the `usual` runs, so that a run
/// with the same assumptions agrees.
pub(crate) fn under_each_change<T>(
    usual: &SamplerRuns,
    progress: &dyn Progress,
    summarise: impl Fn(Change, &SamplerRuns) -> T,
) -> Vec<T> {
    let wanted = &usual.settings.variations;
    let mut summaries = Vec::new();
    for change in Change::all().filter(|change| wanted.is_empty() || wanted.contains(change)) {
        if let Some((sample, settings)) = changed(change, usual.sample, &usual.settings) {
            summaries.push(summarise(
                change,
                &usual.varied(&sample, &settings, progress),
            ));
        }
    }
    summaries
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
