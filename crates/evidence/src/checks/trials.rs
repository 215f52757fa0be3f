//! A simulation study of the method: how often it finds two regimes that are there, and how often
//! it claims two that are not.

use crate::checks::truths::{Source, Truth, simulate, truths};
use crate::inputs::sample::OutputSample;
use crate::inputs::settings::EvidenceSettings;
use crate::models::list::ModelId;
use crate::posterior::answer::{Answer, Effort};
use crate::sampling::draws::Draw;
use crate::sampling::probabilities::ModelEvidence;
use crate::sampling::runs::DRAWS;
use crate::sampling::runs::{RunPlan, SamplerRuns};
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
    /// The median over the samples of the 5% posterior quantile of the mean spell, in years.
    pub median_spell_bound: Option<f64>,
    /// The number of samples in which that quantile exceeds the given set's spell.
    pub given_spell_ruled_out: usize,
    /// Whether the process has short spells, and growth as quiet as that of the US.
    #[serde(default)]
    pub is_quiet: bool,
    /// The mean spell of the process in years, if it has fixed parameters and two regimes.
    #[serde(default)]
    pub true_spell: Option<f64>,
    /// The number of samples in which the quantile exceeds the true spell, if that is known.
    #[serde(default)]
    pub quantile_too_high: Option<usize>,
}

/// What the method makes of the samples of one length from one truth.
pub(crate) struct Experiment {
    pub truth: Truth,
    pub true_spell: Option<f64>,
    pub years: usize,
    pub outcomes: Vec<Outcome>,
}

/// What the method makes of one simulated sample.
pub(crate) struct Outcome {
    answer: Answer,
    /// The marginal likelihood of each model that is also compared.
    pub also_compared: BTreeMap<ModelId, ModelEvidence>,
}

/// Applies the method to samples from each truth, at each length. The fitted truths are the models
/// that are also compared, and the most probable one.
pub(crate) fn experiments(context: Context, fitted: &SamplerRuns) -> Vec<Experiment> {
    let mut experiments = Vec::new();
    if fitted.settings.trials == 0 {
        return experiments;
    }
    let few = &fitted.plan.also_compared;
    let best = fitted.models().best().filter(|best| !few.contains(best));
    for &years in &fitted.settings.trial_years {
        for truth in truths(few.iter().copied().chain(best)) {
            let stream = context.stream("trials").nth(years).named(&truth.name);
            let outcomes = map_tasks(
                context.progress,
                "trials",
                fitted.settings.trials,
                |index| outcome(context, fitted, truth.source, years, stream.nth(index)),
            );
            let band = context.simulation.band();
            experiments.push(Experiment {
                true_spell: truth.mean_spell(
                    band,
                    fitted.sample.per_year,
                    context.stream("true spell"),
                ),
                truth,
                years,
                outcomes: outcomes.into_iter().flatten().collect(),
            });
        }
    }
    experiments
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
    let plan = RunPlan {
        draws_per_run: EFFORT.draws,
        stream,
        ..fitted.plan.clone()
    };
    let runs = SamplerRuns::new(&sample, &settings, plan, &Silent);
    let few = runs.plan.also_compared.iter();
    Some(Outcome {
        answer: Answer::of(&runs, context.simulation.band(), EFFORT, stream)?,
        also_compared: few.map(|&id| (id, runs.evidence_of(id))).collect(),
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
    pub(crate) fn of(experiment: &Experiment) -> Self {
        let Experiment {
            truth,
            true_spell,
            years,
            outcomes,
        } = experiment;
        let answers = || outcomes.iter().map(|outcome| &outcome.answer);
        let count = |test: fn(&Answer) -> bool| answers().filter(|answer| test(answer)).count();
        let quantiles = || answers().filter_map(|answer| Some(answer.mean_spell.as_ref()?.low));
        Self {
            truth: truth.name.clone(),
            has_two_regimes: truth.has_two_regimes,
            is_outside: truth.is_outside,
            years: *years,
            samples: outcomes.len(),
            median_probability: median(answers().map(|answer| answer.two_regimes)),
            claimed: count(is_claimed),
            claimed_without_recurrence: count(|answer| {
                is_claimed(answer) && !answer.has_recurred()
            }),
            denied: count(|answer| answer.fits && answer.two_regimes <= 1.0 - CONFIDENT),
            no_verdict: count(|answer| !answer.fits),
            median_spell_bound: median(quantiles()),
            given_spell_ruled_out: count(|answer| {
                answer.fits && answer.allows_given_spell() == Some(false)
            }),
            is_quiet: truth.is_quiet,
            true_spell: *true_spell,
            quantile_too_high: true_spell
                .map(|spell| quantiles().filter(|&low| low > spell).count()),
        }
    }
}
