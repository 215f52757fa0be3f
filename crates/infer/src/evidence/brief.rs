//! The evidence for one of many series: the probabilities and the trend, with nothing simulated.

use super::record::Record;
use super::settings::{EvidenceSettings, Noise};
use super::stories::{Story, Telling};
use super::weighing::{Runs, Weighing};
use super::{DRAWS, Quantity, Spread, posterior};
use serde::Serialize;
use solowell_numerics::stats::Fan;
use solowell_numerics::tasks::{Silent, Stream};
use std::collections::BTreeMap;

const TREND_DRAWS: f64 = 500.0;

/// Its numbers are those that [`evidence`](super::evidence) gives with the same seed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Brief {
    /// The law of the shocks.
    pub noise: Noise,
    /// The observations predicted.
    pub terms: usize,
    /// Each story's probability.
    #[serde(flatten)]
    pub weighing: Weighing,
    /// Within the model.
    pub posterior: BTreeMap<Quantity, Spread>,
    /// Of output at each observation, over the stories that have one, each in proportion to its probability.
    #[serde(skip)]
    pub trend: Vec<Fan>,
}

impl Brief {
    /// On all threads.
    pub fn of(record: &Record, settings: &EvidenceSettings, seed: u64) -> Self {
        let stream = Stream::new(seed).named("evidence");
        let runs = Runs::of(record, settings, DRAWS, stream, &Silent);
        let (weighing, draws) = (runs.weighing(), runs.draws(&Story::OF_THE_MODEL, DRAWS, stream.named("draws")));
        Self {
            noise: settings.noise,
            terms: record.terms().count(),
            posterior: posterior::spreads(record, settings.noise, &draws),
            trend: trend(record, settings, &runs, &weighing, stream.named("trend")),
            weighing,
        }
    }
}

fn trend(record: &Record, settings: &EvidenceSettings, runs: &Runs, weighing: &Weighing, stream: Stream) -> Vec<Fan> {
    let stories: Vec<Story> = Story::ALL.into_iter().filter(|&story| story != Story::UnitRoot).collect();
    let (shares, mut trends) = (weighing.among(&stories), vec![Vec::new(); record.ln_y.len()]);
    for (story, share) in stories.into_iter().zip(shares.unwrap_or_default()) {
        let telling = Telling::new(story, record, settings);
        for draw in runs.draws(&[story], (share * TREND_DRAWS).round() as usize, stream) {
            trends.iter_mut().enumerate().for_each(|(n, values)| values.push(telling.trend(&draw, n)));
        }
    }
    trends.into_iter().filter(|values| !values.is_empty()).map(|values| Fan::of(values).map(libm::exp)).collect()
}
