//! The whole result for one series, put together from the layers.

use crate::checks::assumptions::{AssumptionRow, assumption_rows};
use crate::checks::rule::RuleOdds;
use crate::checks::sensitivity::under_each_change;
use crate::checks::trials::{RegimeTrial, experiments};
use crate::compat::five_models::ModelComparison;
use crate::compat::trials::{Trial, trials};
use crate::inputs::change::Change;
use crate::inputs::kinds::{Noise, TrendModel};
use crate::inputs::sample::{LeftOut, OutputSample};
use crate::inputs::settings::EvidenceSettings;
use crate::posterior::answer::{Answer, Effort};
use crate::posterior::forecast::Forecast;
use crate::posterior::implied::{Implied, implied};
use crate::posterior::marginals::{self, Shape, Spread};
use crate::posterior::quantity::Quantity;
use crate::posterior::trend_band::posterior_trend;
use crate::sampling::draws::Chains;
use crate::sampling::probabilities::Models;
use crate::sampling::runs::{DRAWS, FinishedTask, SamplerRuns, Task};
use serde::{Deserialize, Serialize};
use solowell_montecarlo::studies::Context;
use solowell_numerics::stats::Fan;
use std::collections::BTreeMap;

/// The model comparison for one series, with the posterior of the paper's model.
///
/// A run that version 0.1 stored has no `answer`, and its other fields with a default are empty.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evidence {
    /// The distribution of the shocks in every model.
    pub noise: Noise,
    /// The value at which the paper's model holds α.
    pub alpha: f64,
    /// The number of observations that are predicted.
    pub terms: usize,
    /// Which observations are left out. It is `None` if an earlier version did not record that.
    #[serde(default)]
    pub left_out: Option<LeftOut>,
    /// The answer. It is `None` if no model can have produced the data.
    #[serde(default)]
    pub answer: Option<Answer>,
    /// The marginal likelihood and the probability of each model.
    #[serde(default)]
    pub models: Models,
    /// The trend of output at each observation, averaged over the models that have one.
    #[serde(default)]
    pub trend: Vec<Fan>,
    /// The outlook for output, averaged over all the models.
    #[serde(default)]
    pub forecast: Option<Forecast>,
    /// The probabilities of five of the models among themselves.
    #[serde(flatten)]
    pub weighing: ModelComparison,
    /// The posterior of each parameter of the paper's model, over its trends and its numbers of
    /// regimes. It is empty if that model cannot have produced the data.
    pub posterior: BTreeMap<Quantity, Spread>,
    /// The prior of each of those parameters.
    pub prior: BTreeMap<Quantity, Spread>,
    /// The prior's density beside the posterior's, for each quantity with a prior of its own.
    pub shapes: Vec<Shape>,
    /// Equally weighted posterior draws, of each quantity that every trend has.
    pub draws: BTreeMap<Quantity, Vec<f64>>,
    /// The number of chains, each from independent runs of the sampler. Draw i is from chain i mod
    /// `chains`. It is 0 if an earlier version did not keep them apart.
    #[serde(default)]
    pub chains: usize,
    /// The trend of each draw.
    #[serde(default)]
    pub trend_draws: TrendDraws,
    /// The trend, spells and outlook that the posterior draws imply.
    pub implied: Option<Implied>,
    /// The comparison under each combination of trend, shocks and dates, and then with measured
    /// capital, if `evidence.assumptions` is set.
    #[serde(default)]
    pub assumptions: Vec<AssumptionRow>,
    /// The comparison under other assumptions, if `evidence.sensitivity` is set.
    pub sensitivity: Vec<Variation>,
    /// How often two regimes are found on simulated samples, if `evidence.trials` is set.
    #[serde(default)]
    pub regime_trials: Vec<RegimeTrial>,
    /// How often each of the five models comes first among them, on some of the same samples.
    pub trials: Vec<Trial>,
    /// The comparison with the paper's saving rule, if the user's own rule takes its place in the
    /// other fields.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub against_paper: Option<AgainstPaper>,
}

/// The trend of each posterior draw of the paper's model, in the order of [`Evidence::draws`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TrendDraws {
    /// The kind of each draw's trend.
    pub kinds: Vec<TrendModel>,
    /// The draws of each quantity that only one kind of trend has. Other draws have `None`.
    pub values: BTreeMap<Quantity, Vec<Option<f64>>>,
}

/// The comparison of models with one assumption changed.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Variation {
    /// The assumption that was changed.
    pub change: Change,
    /// The probabilities of the five models among themselves.
    #[serde(flatten)]
    pub weighing: ModelComparison,
    /// The answer after the change.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub answer: Option<Answer>,
}

/// The comparison of a user's saving rule with the paper's, within the paper's model.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AgainstPaper {
    /// The logarithm of the ratio of the two rules' marginal likelihoods, each over its whole
    /// prior and over the trends. It is `None` if either rule cannot have produced the data.
    pub log_bayes_factor: Option<f64>,
    /// The standard error of the log Bayes factor.
    pub error: Option<f64>,
    /// The posterior probability of the user's rule, from even prior odds. It is `None` if neither
    /// rule can have produced the data.
    pub probability: Option<f64>,
    /// The probabilities of the five models among themselves, under the paper's rule.
    pub paper: ModelComparison,
    /// Every model's probability under the paper's rule.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub paper_models: Option<Models>,
}

/// Compares the models and summarises the posterior of the paper's, using all threads.
pub fn evidence(context: Context, sample: &OutputSample, settings: &EvidenceSettings) -> Evidence {
    evidence_after(context, sample, settings, &[])
}

/// The runs of the sampler that [`evidence`] needs next, given those that are `finished`. A host
/// without threads can hand each to [`finish_task`] in another process, until there are none.
pub fn next_tasks(
    context: Context,
    sample: &OutputSample,
    settings: &EvidenceSettings,
    finished: &[FinishedTask],
) -> Vec<Task> {
    planned(context, sample, settings).next_tasks(finished)
}

/// Does one of the tasks that [`next_tasks`] lists.
pub fn finish_task(
    context: Context,
    sample: &OutputSample,
    settings: &EvidenceSettings,
    task: &Task,
) -> FinishedTask {
    planned(context, sample, settings).finish(task)
}

fn planned<'a>(
    context: Context,
    sample: &'a OutputSample,
    settings: &EvidenceSettings,
) -> SamplerRuns<'a> {
    SamplerRuns::planned(sample, settings, DRAWS, context.stream("evidence"))
}

/// Gives what [`evidence`] does, without repeating the tasks that are `finished`.
pub fn evidence_after(
    context: Context,
    sample: &OutputSample,
    settings: &EvidenceSettings,
    finished: &[FinishedTask],
) -> Evidence {
    let stream = context.stream("evidence");
    let runs = planned(context, sample, settings).completed(finished, context.progress);
    let effort = Effort::of(settings);
    let answer = Answer::of(&runs, context.simulation.band(), effort, stream);

    let Chains {
        draws,
        count: chains,
    } = runs.map_draws(DRAWS, stream.named("draws"));
    let columns = marginals::columns(&runs, &draws);
    let prior = marginals::prior_summary(&runs, &columns, stream.named("prior"));
    let posterior = marginals::spreads(&columns);
    let (of_one_trend, of_every_trend): (marginals::Columns, marginals::Columns) = columns
        .into_iter()
        .partition(|(quantity, _)| quantity.is_of_one_trend());
    let assumptions = if settings.assumptions {
        assumption_rows(context, &runs, answer.as_ref())
    } else {
        Vec::new()
    };
    let experiments = experiments(context, &runs);
    Evidence {
        noise: settings.noise,
        alpha: sample.alpha,
        terms: sample.terms().count(),
        left_out: Some(sample.left_out()),
        answer,
        models: runs.models(),
        trend: posterior_trend(&runs, stream.named("trend")),
        forecast: Forecast::of(&runs, stream.named("forecast")),
        weighing: runs.comparison(),
        posterior,
        chains,
        prior: prior.spreads,
        shapes: prior.shapes,
        draws: of_every_trend
            .into_iter()
            .map(|(quantity, column)| (quantity, column.into_iter().flatten().collect()))
            .collect(),
        trend_draws: TrendDraws {
            kinds: draws.iter().map(|draw| draw.model.trend()).collect(),
            values: of_one_trend,
        },
        implied: implied(context, &runs, &draws),
        assumptions,
        sensitivity: if settings.sensitivity {
            variations(context, &runs, effort)
        } else {
            Vec::new()
        },
        regime_trials: experiments.iter().map(RegimeTrial::of).collect(),
        trials: trials(&experiments),
        against_paper: sample.saving.map(|_| against_paper(context, &runs)),
    }
}

/// The answer under each change of assumption that the settings ask for.
fn variations(context: Context, usual: &SamplerRuns, effort: Effort) -> Vec<Variation> {
    let effort = Effort {
        has_checks: false,
        ..effort
    };
    let band = context.simulation.band();
    under_each_change(usual, context.progress, |change, runs| Variation {
        change,
        weighing: runs.comparison(),
        answer: Answer::of(runs, band, effort, context.stream("evidence")),
    })
}

/// Estimates the map again under the paper's rule, and compares it with `own`, the runs under the
/// user's.
fn against_paper(context: Context, own: &SamplerRuns) -> AgainstPaper {
    let sample = own.sample.clone().with_saving(None);
    let paper = own.varied(&sample, &own.settings, context.progress);
    let odds = RuleOdds::of(&own.models(), &paper.models());
    AgainstPaper {
        log_bayes_factor: odds.log_bayes_factor,
        error: odds.error,
        probability: odds.probability,
        paper: paper.comparison(),
        paper_models: Some(paper.models()),
    }
}
