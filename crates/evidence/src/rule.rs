//! The Bayes factor of a user's saving rule against the paper's.

use crate::comparison::{ModelComparison, SamplerRuns};
use crate::sample::OutputSample;
use crate::settings::EvidenceSettings;
use crate::stories::ModelKind;
use serde::{Deserialize, Serialize};
use solowell_montecarlo::studies::Context;

/// The comparison of a user's saving rule with the paper's, within the paper's model.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AgainstPaper {
    /// The logarithm of the ratio of the two rules' marginal likelihoods, each averaged over one
    /// regime and two. It is `None` if either rule cannot have produced the data.
    pub log_bayes_factor: Option<f64>,
    /// The standard error of the log Bayes factor.
    pub error: Option<f64>,
    /// The posterior probability of the user's rule, from even prior odds. It is `None` if neither
    /// rule can have produced the data.
    pub probability: Option<f64>,
    /// The comparison of the five models under the paper's rule.
    pub paper: ModelComparison,
}

/// Estimates the models again under the paper's rule, and compares them with `own`, the result
/// under the user's.
pub(crate) fn against_paper(
    context: Context,
    sample: &OutputSample,
    settings: &EvidenceSettings,
    own: &ModelComparison,
) -> AgainstPaper {
    let sample = sample.clone().with_saving(None);
    let paper = SamplerRuns::of(
        &sample,
        settings,
        0,
        context.stream("evidence"),
        context.progress,
    )
    .comparison();
    let ours = of_the_model(own);
    let theirs = of_the_model(&paper);
    let log_bayes_factor = ours.zip(theirs).map(|(ours, theirs)| ours.log - theirs.log);
    AgainstPaper {
        log_bayes_factor,
        error: ours
            .zip(theirs)
            .map(|(ours, theirs)| libm::hypot(ours.error, theirs.error)),
        probability: match log_bayes_factor {
            Some(log) => Some(1.0 / (1.0 + libm::exp(-log))),
            None => ours.or(theirs).map(|_| f64::from(ours.is_some())),
        },
        paper,
    }
}

/// A log marginal likelihood with its standard error.
#[derive(Clone, Copy)]
struct LogEvidence {
    log: f64,
    error: f64,
}

/// The marginal likelihood of the paper's model: the mean over one regime and two, of those that
/// its prior allows.
fn of_the_model(weighing: &ModelComparison) -> Option<LogEvidence> {
    let weights = ModelKind::OF_THE_MODEL.map(|kind| &weighing.stories[&kind]);
    let highest = weights
        .iter()
        .filter_map(|weight| weight.log_evidence)
        .reduce(f64::max)?;
    let mut sum = 0.0;
    let mut variance = 0.0;
    let mut existing = 0.0;
    for weight in weights
        .into_iter()
        .filter(|weight| weight.prior_share != Some(0.0))
    {
        let scaled = weight
            .log_evidence
            .map_or(0.0, |log| libm::exp(log - highest));
        let error = scaled * weight.error.unwrap_or(0.0);
        sum += scaled;
        variance += error * error;
        existing += 1.0;
    }
    Some(LogEvidence {
        log: highest + libm::log(sum / existing),
        error: variance.sqrt() / sum,
    })
}
