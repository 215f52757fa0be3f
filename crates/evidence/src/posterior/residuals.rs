//! Whether the most probable model describes the series at all.
//!
//! Under the right model, each error's probability integral transform is uniform and independent of
//! the past, so its normal score is white noise, and so is the score's square.

use crate::models::bayesian_model::Filtered;
use crate::models::list::ModelId;
use crate::sampling::runs::SamplerRuns;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use solowell_numerics::distributions::{ljung_box_p, normal_score};
use solowell_numerics::stats::median;
use solowell_numerics::tasks::Stream;

/// A model whose median p-value is below this does not describe the series.
pub const MISFIT_LEVEL: f64 = 0.001;
const DRAWS: usize = 100;
/// The tests cover this many years of lags.
const LAG_YEARS: usize = 2;
const FEWEST_LAGS: usize = 4;

/// The median Ljung-Box p-values over one model's posterior draws.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ResidualCheck {
    /// The p-value for the normal scores of the errors.
    pub scores: f64,
    /// The p-value for the squares of those scores.
    pub squares: f64,
    /// The number of autocorrelations in each test.
    pub lags: usize,
}

impl ResidualCheck {
    /// Tests the errors of `model`. Returns `None` if no draw gives finite errors.
    pub(crate) fn of(runs: &SamplerRuns, model: ModelId, stream: Stream) -> Option<Self> {
        let lags = (LAG_YEARS * runs.sample.per_year).max(FEWEST_LAGS);
        let draws = runs.draws_of(&runs.models(), |other| other == model, DRAWS, stream);
        let checks: Vec<Self> = draws
            .par_iter()
            .filter_map(|draw| Self::of_draw(&runs.model(model).filter(draw.values)?, lags))
            .collect();
        Some(Self {
            scores: median(checks.iter().map(|check| check.scores))?,
            squares: median(checks.iter().map(|check| check.squares))?,
            lags,
        })
    }

    fn of_draw(filtered: &Filtered, lags: usize) -> Option<Self> {
        let mut scores = Vec::new();
        for (term, law) in &filtered.terms {
            let below = term
                .states
                .iter()
                .map(|state| state.predicted * law.cdf(state.error));
            scores.push(normal_score(below.sum()));
        }
        if scores.len() <= lags || scores.iter().any(|score| !score.is_finite()) {
            return None;
        }
        let squares: Vec<f64> = scores.iter().map(|score| score * score).collect();
        Some(Self {
            scores: ljung_box_p(&scores, lags),
            squares: ljung_box_p(&squares, lags),
            lags,
        })
    }

    /// Whether the model describes the series.
    pub fn passes(&self) -> bool {
        self.scores >= MISFIT_LEVEL && self.squares >= MISFIT_LEVEL
    }
}
