//! A simulation study of the comparison: how often each model comes first, on samples simulated
//! from each.

use crate::comparison::{ModelComparison, SamplerRuns};
use crate::sample::OutputSample;
use crate::settings::EvidenceSettings;
use crate::stories::{BayesianModel, ModelKind};
use serde::{Deserialize, Serialize};
use solowell_montecarlo::studies::Context;
use solowell_numerics::lanes::LANES;
use solowell_numerics::stats::median;
use solowell_numerics::tasks::{Silent, map_tasks};
use std::collections::BTreeMap;

/// A probability that a reader would take as settling the matter.
pub const CONFIDENT: f64 = 0.9;
/// A draw whose p leaves (0, η) during the simulation is replaced, up to this many times.
const ATTEMPTS: usize = 200;
/// The distance between the first draws of successive samples. It is prime, so that draws repeat
/// only once all are used.
const STRIDE: usize = 47;

/// The comparisons on samples of one length, simulated from one model's posterior.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trial {
    /// The model that generated the samples.
    pub truth: ModelKind,
    /// The length of each sample, in years.
    pub years: usize,
    /// The number of samples that were compared. It is 0 if the model cannot have produced the
    /// data.
    pub samples: usize,
    /// The number of samples in which each model came first.
    pub first: BTreeMap<ModelKind, usize>,
    /// The median posterior probability of the true model.
    pub median_probability: Option<f64>,
    /// The number of samples in which two regimes had at least [`CONFIDENT`] probability within the
    /// paper's model.
    pub confident_within_model: usize,
}

/// Runs the comparison on samples simulated from each model's posterior, at each length.
pub(crate) fn trials(
    context: Context,
    sample: &OutputSample,
    settings: &EvidenceSettings,
    fitted: &SamplerRuns,
) -> Vec<Trial> {
    let mut trials = Vec::new();
    if settings.trials == 0 {
        return trials;
    }
    // One small run of each model suffices, since the variation between samples is far larger than
    // its error.
    let rough = EvidenceSettings {
        particles: LANES,
        runs: 1,
        ..settings.clone()
    };
    for &years in &settings.trial_years {
        for truth in ModelKind::ALL {
            let model = BayesianModel::new(truth, sample, settings);
            let stream = context.stream("stories on trial");
            let draws = fitted.draws(&[truth], super::DRAWS, stream.named("truth"));
            let comparisons = map_tasks(
                context.progress,
                "stories on trial",
                settings.trials,
                |index| {
                    let stream = stream.nth(years).nth(truth as usize).nth(index);

                    let mut attempts = draws
                        .iter()
                        .cycle()
                        .skip(index * STRIDE)
                        .take(ATTEMPTS)
                        .enumerate();
                    let sample = attempts.find_map(|(attempt, draw)| {
                        model.simulate(draw, years * context.per_year, stream.nth(attempt))
                    })?;
                    Some(
                        SamplerRuns::of(&sample, &rough, 0, stream.named("weigh"), &Silent)
                            .comparison(),
                    )
                },
            );
            trials.push(Trial::of(
                truth,
                years,
                &comparisons
                    .into_iter()
                    .flatten()
                    .collect::<Vec<ModelComparison>>(),
            ));
        }
    }
    trials
}

impl Trial {
    fn of(truth: ModelKind, years: usize, comparisons: &[ModelComparison]) -> Self {
        let count = |test: &dyn Fn(&ModelComparison) -> bool| {
            comparisons
                .iter()
                .filter(|comparison| test(comparison))
                .count()
        };
        Self {
            truth,
            years,
            samples: comparisons.len(),
            first: ModelKind::ALL
                .map(|kind| (kind, count(&|comparison| comparison.leader() == kind)))
                .into(),
            median_probability: median(
                comparisons
                    .iter()
                    .map(|comparison| comparison.probability(truth)),
            ),
            confident_within_model: count(&|comparison| {
                comparison.two_regimes_within_model >= Some(CONFIDENT)
            }),
        }
    }
}
