//! The Bayes factor of a user's saving rule against the paper's.

use crate::five_models::ModelComparison;
use crate::parts::trend::TrendModel;
use crate::probabilities::Models;
use crate::runs::SamplerRuns;
use serde::{Deserialize, Serialize};
use solowell_numerics::stats::log_sum_exp;
use solowell_numerics::tasks::Progress;
use std::collections::BTreeMap;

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

/// Estimates the map again under the paper's rule, and compares it with `own`, the runs under the
/// user's.
pub(crate) fn against_paper(own: &SamplerRuns, progress: &dyn Progress) -> AgainstPaper {
    let sample = own.sample.clone().with_saving(None);
    let paper = own.varied(&sample, &own.settings, progress);
    let ours = whole_evidence(&own.models());
    let theirs = whole_evidence(&paper.models());
    let both = ours.zip(theirs);
    let log_bayes_factor = both.map(|(ours, theirs)| ours.log - theirs.log);
    AgainstPaper {
        log_bayes_factor,
        error: both.map(|(ours, theirs)| libm::hypot(ours.error, theirs.error)),
        probability: match log_bayes_factor {
            Some(log) => Some(1.0 / (1.0 + libm::exp(-log))),
            None => ours.or(theirs).map(|_| f64::from(ours.is_some())),
        },
        paper: paper.comparison(),
        paper_models: Some(paper.models()),
    }
}

/// A log marginal likelihood with its standard error.
#[derive(Clone, Copy)]
struct LogEvidence {
    log: f64,
    error: f64,
}

/// The map's marginal likelihood over its whole prior, summed over the trends.
///
/// Each number of regimes counts by its own share of the prior. Counting them equally would hide
/// how much of the prior a rule wastes on parameters that the data reject.
fn whole_evidence(models: &Models) -> Option<LogEvidence> {
    let mut logs = Vec::new();
    let mut parts = Vec::new();
    for (_, result) in models.iter().filter(|(model, _)| model.is_map()) {
        if let Some(log_evidence) = result.evidence.log_evidence {
            logs.push(log_evidence + libm::log(result.evidence.prior_share.unwrap_or(0.5)));
            parts.push(result);
        }
    }
    let log = Some(log_sum_exp(&logs)).filter(|log| log.is_finite())?;
    // One regime and two may share their runs, so within a trend their errors add in full.
    let mut errors: BTreeMap<TrendModel, f64> = BTreeMap::new();
    for (part, log_part) in parts.into_iter().zip(logs) {
        *errors.entry(part.trend).or_default() +=
            libm::exp(log_part - log) * part.evidence.error.unwrap_or(0.0);
    }
    Some(LogEvidence {
        log,
        error: errors
            .values()
            .map(|error| error * error)
            .sum::<f64>()
            .sqrt(),
    })
}
