//! How often each of the five models comes first among them, on simulated samples.

use super::five_models::{ModelComparison, ModelKind};
use crate::checks::trials::{CONFIDENT, Experiment};
use crate::checks::truths::Source;
use serde::{Deserialize, Serialize};
use solowell_numerics::stats::median;
use std::collections::BTreeMap;

/// The comparisons of the five models on samples of one length, simulated from the posterior of
/// one.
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
    /// The number of samples in which two regimes had at least [`CONFIDENT`] probability within
    /// the paper's model.
    pub confident_within_model: usize,
}

/// The trials among `experiments` whose truth is one of the five, in the five's order at each length.
pub(crate) fn trials(experiments: &[Experiment]) -> Vec<Trial> {
    let mut trials = Vec::new();
    for of_one_length in experiments.chunk_by(|one, next| one.years == next.years) {
        let mut found: Vec<Trial> = of_one_length.iter().filter_map(Trial::of).collect();
        found.sort_by_key(|trial| trial.truth);
        trials.extend(found);
    }
    trials
}

impl Trial {
    fn of(experiment: &Experiment) -> Option<Self> {
        let Source::Posterior(model) = experiment.truth.source else {
            return None;
        };
        let truth = ModelKind::of(model)?;
        let comparisons: Vec<ModelComparison> = experiment
            .outcomes
            .iter()
            .map(|outcome| ModelComparison::of(|id| outcome.also_compared[&id].clone()))
            .collect();
        let count = |test: &dyn Fn(&ModelComparison) -> bool| {
            comparisons.iter().filter(|one| test(one)).count()
        };
        Some(Self {
            truth,
            years: experiment.years,
            samples: comparisons.len(),
            first: ModelKind::ALL
                .map(|kind| (kind, count(&|one| one.leader() == kind)))
                .into(),
            median_probability: median(comparisons.iter().map(|one| one.probability(truth))),
            confident_within_model: count(&|one| one.two_regimes_within_model >= Some(CONFIDENT)),
        })
    }
}
