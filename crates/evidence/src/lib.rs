//! Bayesian comparison of five models of one output series, and the posterior of the paper's model
//! with its trend.
//!
//! A model's *evidence* is its log marginal likelihood: the logarithm of the data's density,
//! averaged over the prior. It is estimated by sequential Monte Carlo. `docs/evidence.md` has the
//! method.

mod comparison;
mod implied;
mod posterior;
mod precomputed;
mod regime_prior;
mod rule;
mod sample;
mod sensitivity;
mod settings;
mod shares;
mod shocks;
mod stories;
mod summary;
mod trials;
mod values;

pub use comparison::{ModelComparison, ModelEvidence, Ranked, SamplerRuns};
pub use implied::{DrawnOutlook, DwellSpread, Implied, ModeShares};
pub use posterior::{Bin, Quantity, Shape, Spread};
pub use rule::AgainstPaper;
pub use sample::{FIRST_PREDICTED, OutputSample};
pub use sensitivity::{Change, STRETCH, Variation};
pub use settings::{Ends, EvidenceSettings, LogNormal, Noise, Normal, Priors};
pub use shares::shares;
pub use stories::{BayesianModel, ModelKind, Words};
pub use summary::EvidenceSummary;
pub use trials::{CONFIDENT, Trial};

use serde::{Deserialize, Serialize};
use solowell_montecarlo::studies::Context;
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
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evidence {
    /// The distribution of the shocks in every model.
    pub noise: Noise,
    /// The value at which the paper's model holds α.
    pub alpha: f64,
    /// The number of observations that are predicted.
    pub terms: usize,
    /// The posterior probability of each model.
    #[serde(flatten)]
    pub weighing: ModelComparison,
    /// The posterior of each parameter of the paper's model, over one regime and two. It is empty
    /// if that model cannot have produced the data.
    pub posterior: BTreeMap<Quantity, Spread>,
    /// The prior of each of those parameters.
    pub prior: BTreeMap<Quantity, Spread>,
    /// The prior's density beside the posterior's, for each quantity with a prior of its own.
    pub shapes: Vec<Shape>,
    /// Equally weighted posterior draws, by quantity.
    pub draws: BTreeMap<Quantity, Vec<f64>>,
    /// The trend, spells and outlook that the posterior draws imply.
    pub implied: Option<Implied>,
    /// The comparison under other assumptions, if `evidence.sensitivity` is set.
    pub sensitivity: Vec<Variation>,
    /// How often each model comes first when each is true, if `evidence.trials` is set.
    pub trials: Vec<Trial>,
    /// The comparison with the paper's saving rule, if the user's own rule takes its place in the
    /// other fields.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub against_paper: Option<AgainstPaper>,
}

/// Compares the models and summarises the posterior of the paper's, using all threads.
pub fn evidence(context: Context, sample: &OutputSample, settings: &EvidenceSettings) -> Evidence {
    let stream = context.stream("evidence");
    let runs = SamplerRuns::of(sample, settings, DRAWS, stream, context.progress);
    let draws = runs.draws(&ModelKind::OF_THE_MODEL, DRAWS, stream.named("draws"));
    let posterior::Summary {
        prior,
        posterior,
        shapes,
        columns,
    } = posterior::summary(
        sample,
        settings,
        &draws,
        runs.regime_prior.as_ref(),
        stream.named("prior"),
    );
    let weighing = runs.comparison();
    Evidence {
        noise: settings.noise,
        alpha: sample.alpha,
        terms: sample.terms().count(),
        against_paper: sample
            .saving
            .map(|_| rule::against_paper(context, sample, settings, &weighing)),
        weighing,
        posterior,
        prior,
        shapes,
        draws: columns,
        implied: implied::implied(context, sample, settings.noise, &draws),
        sensitivity: if settings.sensitivity {
            sensitivity::variations(context, sample, settings)
        } else {
            Vec::new()
        },
        trials: trials::trials(context, sample, settings, &runs),
    }
}
