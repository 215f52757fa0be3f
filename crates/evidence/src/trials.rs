//! A simulation study of the method: how often it finds two regimes that are there, and how often
//! it claims two that are not.

use crate::DRAWS;
use crate::answer::{Answer, Effort};
use crate::five_models::{ModelComparison, ModelKind};
use crate::runs::{Draw, SamplerRuns};
use crate::sample::OutputSample;
use crate::settings::EvidenceSettings;
use crate::truths::{Source, Truth, simulate, truths};
use serde::{Deserialize, Serialize};
use solowell_montecarlo::studies::Context;
use solowell_numerics::lanes::LANES;
use solowell_numerics::stats::median;
use solowell_numerics::tasks::{Silent, Stream, map_tasks};
use std::collections::BTreeMap;

/// A probability that a reader would take as settling the matter.
pub const CONFIDENT: f64 = 0.9;
/// A draw whose p leaves (0, η) during the simulation is replaced, up to this many times.
const ATTEMPTS: usize = 200;
/// One small run of each model suffices, since samples differ far more than runs do.
const EFFORT: Effort = Effort {
    draws: 200,
    has_checks: false,
};

/// The answers on samples of one length from one process.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RegimeTrial {
    /// The process that generated the samples, in words.
    pub truth: String,
    /// Whether that process has two regimes.
    pub has_two_regimes: bool,
    /// Whether that process is none of the models that are compared.
    pub is_outside: bool,
    /// The length of each sample, in years.
    pub years: usize,
    /// The number of samples. It is 0 for a model that cannot have produced the data.
    pub samples: usize,
    /// The median probability of two regimes.
    pub median_probability: Option<f64>,
    /// The number of samples in which the best model fits, and two regimes have at least
    /// [`CONFIDENT`] probability.
    pub claimed: usize,
    /// The number of those samples in which the regimes did not recur, so that the answer warns of
    /// a one-off shift.
    pub claimed_without_recurrence: usize,
    /// The number of samples in which the best model fits, and the other models have that much.
    pub denied: usize,
    /// The number of samples that get no verdict, since the best model does not fit.
    pub no_verdict: usize,
    /// The median of the lower bound on the mean spell, in years.
    pub median_spell_bound: Option<f64>,
    /// The number of samples in which that bound rules out the given set's spell.
    pub given_spell_ruled_out: usize,
}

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

/// The results of all the trials.
#[derive(Default)]
pub(crate) struct Trials {
    pub of_regimes: Vec<RegimeTrial>,
    pub of_five_models: Vec<Trial>,
}

/// What the method makes of one simulated sample.
struct Outcome {
    answer: Answer,
    five_models: ModelComparison,
}

/// Applies the method to samples from each truth, at each length.
pub(crate) fn trials(context: Context, fitted: &SamplerRuns) -> Trials {
    let mut trials = Trials::default();
    if fitted.settings.trials == 0 {
        return trials;
    }
    let best = fitted
        .models()
        .best()
        .filter(|&best| ModelKind::of(best).is_none());
    let truths = truths(ModelKind::ALL.into_iter().map(Into::into).chain(best));
    for &years in &fitted.settings.trial_years {
        let mut of_five_models = Vec::new();
        for truth in &truths {
            let stream = context.stream("trials").nth(years).named(&truth.name);
            let outcomes = map_tasks(
                context.progress,
                "trials",
                fitted.settings.trials,
                |index| outcome(context, fitted, truth.source, years, stream.nth(index)),
            );
            let outcomes: Vec<Outcome> = outcomes.into_iter().flatten().collect();
            trials
                .of_regimes
                .push(RegimeTrial::of(truth, years, &outcomes));
            if let Source::Posterior(model) = truth.source {
                of_five_models
                    .extend(ModelKind::of(model).map(|kind| Trial::of(kind, years, &outcomes)));
            }
        }
        of_five_models.sort_by_key(|trial| trial.truth);
        trials.of_five_models.extend(of_five_models);
    }
    trials
}

/// Simulates one sample from `source`, and applies the method to it.
fn outcome(
    context: Context,
    fitted: &SamplerRuns,
    source: Source,
    years: usize,
    stream: Stream,
) -> Option<Outcome> {
    let sample = simulated_sample(fitted, source, years, stream)?;
    let settings = EvidenceSettings {
        particles: LANES,
        runs: 1,
        ..fitted.settings.clone()
    };
    let stream = stream.named("evidence");
    let runs = SamplerRuns::of(&sample, &settings, EFFORT.draws, stream, &Silent);
    Some(Outcome {
        answer: Answer::of(&runs, context.simulation.band(), EFFORT, stream)?,
        five_models: runs.comparison(),
    })
}

fn simulated_sample(
    fitted: &SamplerRuns,
    source: Source,
    years: usize,
    stream: Stream,
) -> Option<OutputSample> {
    let per_year = fitted.sample.per_year;
    match source {
        Source::Design(cycle, trend) => {
            let ln_y = simulate(cycle, trend, years, per_year, stream)?;
            Some(fitted.sample.with_observations(ln_y))
        }
        Source::Posterior(model) => {
            let mut draws = fitted.mixed_draws(
                |other| f64::from(other == model),
                DRAWS,
                stream.named("truth"),
            );
            draws.truncate(ATTEMPTS);
            let simulate = |(attempt, draw): (usize, &Draw)| {
                fitted
                    .model(model)
                    .simulate(draw.values, years * per_year, stream.nth(attempt))
            };
            draws.iter().enumerate().find_map(simulate)
        }
    }
}

fn is_claimed(answer: &Answer) -> bool {
    answer.fits && answer.two_regimes >= CONFIDENT
}

impl RegimeTrial {
    fn of(truth: &Truth, years: usize, outcomes: &[Outcome]) -> Self {
        let answers = || outcomes.iter().map(|outcome| &outcome.answer);
        let count = |test: fn(&Answer) -> bool| answers().filter(|answer| test(answer)).count();
        Self {
            truth: truth.name.clone(),
            has_two_regimes: truth.has_two_regimes,
            is_outside: truth.is_outside,
            years,
            samples: outcomes.len(),
            median_probability: median(answers().map(|answer| answer.two_regimes)),
            claimed: count(is_claimed),
            claimed_without_recurrence: count(|answer| {
                is_claimed(answer) && !answer.has_recurred()
            }),
            denied: count(|answer| answer.fits && answer.two_regimes <= 1.0 - CONFIDENT),
            no_verdict: count(|answer| !answer.fits),
            median_spell_bound: median(
                answers().filter_map(|answer| Some(answer.mean_spell.as_ref()?.low)),
            ),
            given_spell_ruled_out: count(|answer| {
                answer.fits && answer.allows_given_spell() == Some(false)
            }),
        }
    }
}

impl Trial {
    fn of(truth: ModelKind, years: usize, outcomes: &[Outcome]) -> Self {
        let comparisons = || outcomes.iter().map(|outcome| &outcome.five_models);
        let times_first = |kind: ModelKind| {
            comparisons()
                .filter(|comparison| comparison.leader() == kind)
                .count()
        };
        Self {
            truth,
            years,
            samples: outcomes.len(),
            first: ModelKind::ALL.map(|kind| (kind, times_first(kind))).into(),
            median_probability: median(
                comparisons().map(|comparison| comparison.probability(truth)),
            ),
            confident_within_model: comparisons()
                .filter(|comparison| comparison.two_regimes_within_model >= Some(CONFIDENT))
                .count(),
        }
    }
}
