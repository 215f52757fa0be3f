//! The posterior of the trend of output.

use crate::inputs::sample::OutputSample;
use crate::sampling::runs::SamplerRuns;
use rayon::prelude::*;
use solowell_numerics::stats::Fan;
use solowell_numerics::tasks::Stream;

const DRAWS: usize = 500;
/// The logarithm of a trend is held within this size, so that the trend itself is a finite number.
const LARGEST_LOGARITHM: f64 = 700.0;

/// The trend at each observation, averaged over the models that have one by their probabilities.
pub(crate) fn posterior_trend(runs: &SamplerRuns, stream: Stream) -> Vec<Fan> {
    let draws = runs.draws_of(
        &runs.models(),
        |model| model.family().cycle.is_some(),
        DRAWS,
        stream,
    );
    let trends: Vec<Vec<f64>> = draws
        .par_iter()
        .filter_map(|draw| Some(runs.model(draw.model).filter(draw.values)?.trend))
        .collect();
    band_of(
        runs.sample,
        &Vec::from_iter(trends.iter().map(Vec::as_slice)),
    )
}

/// The quantiles of the level of the trend at each observation, over these `trends` of y. It is
/// empty if there are none.
pub(crate) fn band_of(sample: &OutputSample, trends: &[&[f64]]) -> Vec<Fan> {
    let observations = trends.first().map_or(0, |trend| trend.len());
    (0..observations)
        .map(|n| Fan::of(trends.iter().map(|trend| trend[n])).map(|y| level_of(sample, y)))
        .collect()
}

/// The level of output that stands for `y`.
pub(crate) fn level_of(sample: &OutputSample, y: f64) -> f64 {
    libm::exp((sample.anchor() + y).clamp(-LARGEST_LOGARITHM, LARGEST_LOGARITHM))
}
