//! Bayesian comparison of models of one output series, and the posterior of the paper's model.
//!
//! Every cycle is crossed with every trend, so that no cycle wins or loses by its trend. A model's
//! *evidence* is its log marginal likelihood: the logarithm of the data's density, averaged over
//! the prior. It is estimated by sequential Monte Carlo. `docs/evidence.md` has the method.

mod answer;
mod bayesian_model;
mod change;
mod five_models;
mod implied;
mod lanes;
mod map_draw;
mod mean_spell;
mod models;
mod outlook;
mod parameters;
mod parts;
mod posterior;
mod priors;
mod probabilities;
mod process;
mod quantity;
mod regime_share;
mod residuals;
mod rule;
mod runs;
mod sample;
mod sensitivity;
mod settings;
mod shares;
mod spell_posterior;
mod summary;
mod trend_band;
mod trials;
mod truths;

pub use answer::Answer;
pub use bayesian_model::BayesianModel;
pub use change::{Change, STRETCH};
pub use five_models::{ModelComparison, ModelEvidence, ModelKind, Ranked, Words};
pub use implied::{DwellSpread, Implied, ModeShares};
pub use mean_spell::{LONGEST_MEASURED_YEARS, LONGEST_SPELL_YEARS};
pub use models::{Family, ModelId};
pub use outlook::DrawnOutlook;
pub use parts::noise::Noise;
pub use parts::trend::TrendModel;
pub use posterior::{Bin, Shape, Spread};
pub use priors::{Ends, LogNormal, Normal, Priors};
pub use probabilities::{ModelResult, Models};
pub use quantity::Quantity;
pub use residuals::{MISFIT_LEVEL, ResidualCheck};
pub use rule::AgainstPaper;
pub use runs::SamplerRuns;
pub use sample::{FIRST_PREDICTED, OutputSample};
pub use sensitivity::Variation;
pub use settings::EvidenceSettings;
pub use shares::{share_with_two_regimes, shares};
pub use spell_posterior::{SpellChecks, SpellPosterior, SpellProbability};
pub use summary::EvidenceSummary;
pub use trials::{CONFIDENT, RegimeTrial, Trial};

use answer::Effort;
use serde::{Deserialize, Serialize};
use solowell_montecarlo::studies::Context;
use solowell_numerics::stats::Fan;
use std::collections::BTreeMap;

// These names were released, so they stay.
#[doc(hidden)]
pub use {
    BayesianModel as Telling, EvidenceSummary as Brief, ModelComparison as Weighing,
    ModelEvidence as Weight, ModelKind as Story, OutputSample as Record, SamplerRuns as Runs,
};

/// The number of posterior draws that are kept.
const DRAWS: usize = 2_000;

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
    /// The answer. It is `None` if no model can have produced the data.
    #[serde(default)]
    pub answer: Option<Answer>,
    /// The marginal likelihood and the probability of each model.
    #[serde(default)]
    pub models: Models,
    /// The trend of output at each observation, averaged over the models that have one.
    #[serde(default)]
    pub trend: Vec<Fan>,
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

/// Compares the models and summarises the posterior of the paper's, using all threads.
pub fn evidence(context: Context, sample: &OutputSample, settings: &EvidenceSettings) -> Evidence {
    let stream = context.stream("evidence");
    let runs = SamplerRuns::of(sample, settings, DRAWS, stream, context.progress);
    let effort = Effort::of(settings);
    let answer = Answer::of(&runs, context.simulation.band(), effort, stream);

    let runs::Chains {
        draws,
        count: chains,
    } = runs.map_draws(DRAWS, stream.named("draws"));
    let columns = posterior::columns(&runs, &draws);
    let prior = posterior::prior_summary(&runs, &columns, stream.named("prior"));
    let posterior = posterior::spreads(&columns);
    let (of_one_trend, of_every_trend): (posterior::Columns, posterior::Columns) = columns
        .into_iter()
        .partition(|(quantity, _)| quantity.is_of_one_trend());
    let trials = trials::trials(context, &runs);
    Evidence {
        noise: settings.noise,
        alpha: sample.alpha,
        terms: sample.terms().count(),
        answer,
        models: runs.models(),
        trend: trend_band::posterior_trend(&runs, stream.named("trend")),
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
        implied: implied::implied(context, &runs, &draws),
        sensitivity: if settings.sensitivity {
            sensitivity::variations(context, &runs, effort)
        } else {
            Vec::new()
        },
        regime_trials: trials.of_regimes,
        trials: trials.of_five_models,
        against_paper: sample
            .saving
            .map(|_| rule::against_paper(&runs, context.progress)),
    }
}
