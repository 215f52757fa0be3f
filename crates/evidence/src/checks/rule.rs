//! The Bayes factor of a user's saving rule against the paper's.

use crate::inputs::kinds::TrendModel;
use crate::sampling::probabilities::Models;
use solowell_numerics::stats::log_sum_exp;
use std::collections::BTreeMap;

/// A user's saving rule against the paper's.
pub(crate) struct RuleOdds {
    /// It is `None` if either rule cannot have produced the data.
    pub log_bayes_factor: Option<f64>,
    pub error: Option<f64>,
    /// The probability of the user's rule, from even odds.
    pub probability: Option<f64>,
}

impl RuleOdds {
    /// Compares the models under the user's `own` rule with those under the `paper`'s.
    pub fn of(own: &Models, paper: &Models) -> Self {
        let ours = whole_evidence(own);
        let theirs = whole_evidence(paper);
        let both = ours.zip(theirs);
        let log_bayes_factor = both.map(|(ours, theirs)| ours.log - theirs.log);
        Self {
            log_bayes_factor,
            error: both.map(|(ours, theirs)| libm::hypot(ours.error, theirs.error)),
            probability: match log_bayes_factor {
                Some(log) => Some(1.0 / (1.0 + libm::exp(-log))),
                None => ours.or(theirs).map(|_| f64::from(ours.is_some())),
            },
        }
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
