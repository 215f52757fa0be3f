//! What the method can see: how often each story comes first, on samples simulated from each.

use super::record::Record;
use super::settings::EvidenceSettings;
use super::stories::{Story, Telling};
use super::weighing::{Runs, Weighing};
use serde::{Deserialize, Serialize};
use solowell_montecarlo::studies::Context;
use solowell_numerics::lanes::LANES;
use solowell_numerics::stats::median;
use solowell_numerics::tasks::{Silent, map_tasks};
use std::collections::BTreeMap;

/// A probability that a reader would take as settling the matter.
pub const CONFIDENT: f64 = 0.9;
/// A draw whose p leaves (0, η) along the way is replaced, up to so many times.
const ATTEMPTS: usize = 200;
/// Between the first draws of successive samples. A prime, so that they repeat only once all are used.
const STRIDE: usize = 47;

/// Samples of one length from one story, as fitted to the data.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trial {
    /// The story that made them.
    pub truth: Story,
    /// The length of each.
    pub years: usize,
    /// How many were weighed. None if the story cannot have produced the data.
    pub samples: usize,
    /// In how many each story came first.
    pub first: BTreeMap<Story, usize>,
    /// The median probability of the true story.
    pub median_probability: Option<f64>,
    /// In how many two regimes had [`CONFIDENT`] probability within the paper's model.
    pub confident_within_model: usize,
}

pub(super) fn trials(context: Context, record: &Record, settings: &EvidenceSettings, fitted: &Runs) -> Vec<Trial> {
    let mut trials = Vec::new();
    if settings.trials == 0 {
        return trials;
    }
    // One small run for each story, since the samples' own spread is far larger than its error.
    let rough = EvidenceSettings { particles: LANES, runs: 1, ..settings.clone() };
    for &years in &settings.trial_years {
        for truth in Story::ALL {
            let (telling, stream) = (Telling::new(truth, record, settings), context.stream("stories on trial"));
            let draws = fitted.draws(&[truth], super::DRAWS, stream.named("truth"));
            let weighings = map_tasks(context.progress, "stories on trial", settings.trials, |index| {
                let stream = stream.nth(years).nth(truth as usize).nth(index);

                let mut attempts = draws.iter().cycle().skip(index * STRIDE).take(ATTEMPTS).enumerate();
                let sample = attempts.find_map(|(attempt, draw)| {
                    telling.simulate(draw, years * context.per_year, stream.nth(attempt))
                })?;
                Some(Runs::of(&sample, &rough, 0, stream.named("weigh"), &Silent).weighing())
            });
            trials.push(Trial::of(truth, years, &weighings.into_iter().flatten().collect::<Vec<Weighing>>()));
        }
    }
    trials
}

impl Trial {
    fn of(truth: Story, years: usize, weighings: &[Weighing]) -> Self {
        let count = |test: &dyn Fn(&Weighing) -> bool| weighings.iter().filter(|weighing| test(weighing)).count();
        Self {
            truth,
            years,
            samples: weighings.len(),
            first: Story::ALL.map(|story| (story, count(&|weighing| weighing.leader() == story))).into(),
            median_probability: median(weighings.iter().map(|weighing| weighing.probability(truth))),
            confident_within_model: count(&|weighing| weighing.two_regimes_within_model >= Some(CONFIDENT)),
        }
    }
}
