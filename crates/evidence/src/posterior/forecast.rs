//! The posterior predictive distribution of output, averaged over all the models.
//!
//! Each draw of a model and its parameters gives a few paths. A path that would take the map's p out of
//! (0, η) is dropped, as the likelihood drops such parameters.

use crate::posterior::trend_band::level_of;
use crate::sampling::runs::SamplerRuns;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use solowell_numerics::stats::{Fan, quantile, sorted};
use solowell_numerics::tasks::Stream;

const PATHS: usize = 4_000;
/// A draw must first be taken through the whole sample, which costs more than this many paths.
const PATHS_PER_DRAW: usize = 4;
const YEARS: usize = 5;
/// With fewer paths than this, the last observations leave most models unable to go on.
const FEWEST_PATHS: usize = PATHS / 10;
/// A year's growth is kept at this many quantiles, which is enough to score it.
pub const QUANTILES: usize = 50;

/// What the models together expect of output, at each step after the last observation.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Forecast {
    /// The number of simulated paths.
    pub paths: usize,
    /// The spread of output.
    pub fan: Vec<Fan>,
    /// The chance that output is lower than at the last observation.
    pub chance_lower: Vec<f64>,
    /// The change in ln Y over the next year, at each of [`quantile_levels`].
    pub year_quantiles: Vec<f64>,
}

/// The probabilities at which a forecast is kept. They are the midpoints of equal parts of (0, 1).
pub fn quantile_levels() -> impl Iterator<Item = f64> {
    (0..QUANTILES).map(|rank| (rank as f64 + 0.5) / QUANTILES as f64)
}

impl Forecast {
    /// Returns `None` if too few paths can be simulated.
    pub(crate) fn of(runs: &SamplerRuns, stream: Stream) -> Option<Self> {
        let sample = runs.sample;
        let steps = YEARS * sample.per_year;
        let draws = runs.draws_of(&runs.models(), |_| true, PATHS / PATHS_PER_DRAW, stream);
        let paths: Vec<Vec<f64>> = draws
            .par_iter()
            .enumerate()
            .flat_map_iter(|(index, draw)| {
                runs.model(draw.model).futures(
                    draw.values,
                    PATHS_PER_DRAW,
                    steps,
                    stream.nth(index),
                )
            })
            .collect();
        if paths.len() < FEWEST_PATHS {
            return None;
        }
        let last = sample.y(sample.ln_y.len() - 1);
        let at = |step: usize| paths.iter().map(move |path| path[step]);
        let year_growth = sorted(at(sample.per_year - 1).map(|y| y - last));
        let chance_lower =
            |step: usize| at(step).filter(|&y| y < last).count() as f64 / paths.len() as f64;
        Some(Self {
            paths: paths.len(),
            fan: (0..steps)
                .map(|step| Fan::of(at(step)).map(|y| level_of(sample, y)))
                .collect(),
            chance_lower: (0..steps).map(chance_lower).collect(),
            year_quantiles: quantile_levels()
                .map(|level| quantile(&year_growth, level))
                .collect(),
        })
    }
}
