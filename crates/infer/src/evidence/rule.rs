//! What a saving rule of the user's own adds to the evidence.
//!
//! Its parameters are flat within their bounds, and the others keep their priors. The two stories are
//! the parts of that prior with two or more stable equilibria and with fewer. Those parts are not
//! halves, so each story's evidence is divided by its share, and the two still start level.

use super::record::Record;
use super::settings::EvidenceSettings;
use super::stories::{Story, Values, regimes};
use super::weighing::{Runs, Weighing};
use serde::{Deserialize, Serialize};
use solowell_montecarlo::studies::Context;
use solowell_numerics::tasks::Stream;

const PRIOR_DRAWS: usize = 20_000;

/// Draws from the prior of the model, by their number of regimes.
pub(super) struct Halves {
    two: Vec<Vec<f64>>,
    one: Vec<Vec<f64>>,
}

impl Halves {
    /// `None` for the paper's rule.
    pub fn of(record: &Record, settings: &EvidenceSettings, stream: Stream) -> Option<Self> {
        record.saving?;
        let (priors, mut generator) = (regimes::all_priors(settings, record), stream.named("halves").generator());
        let draws =
            (0..PRIOR_DRAWS).map(|_| priors.iter().map(|prior| prior.sample(&mut generator)).collect::<Vec<f64>>());
        let (two, one) =
            draws.partition(|draw| regimes::theta_of(&Values::of(draw, settings.noise), record).counts_as_bistable());
        Some(Self { two, one })
    }

    /// Of the prior, if `story` is one of the two.
    pub fn share(&self, story: Story) -> Option<f64> {
        let draws = match story {
            Story::TwoRegimes => &self.two,
            Story::OneRegime => &self.one,
            _ => return None,
        };
        Some(draws.len() as f64 / PRIOR_DRAWS as f64)
    }

    /// As many of the one as of the other, if there are both.
    pub fn level(&self) -> Vec<Vec<f64>> {
        [&self.two, &self.one]
            .into_iter()
            .flat_map(|draws| draws.iter().cycle().take(PRIOR_DRAWS / 2))
            .cloned()
            .collect()
    }
}

/// The standard error of the logarithm of such a share.
pub(super) fn error_of(share: f64) -> f64 {
    ((1.0 - share) / (share * PRIOR_DRAWS as f64)).sqrt()
}

/// The rule against the paper's, within the model.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AgainstPaper {
    /// The logarithm of the rule's evidence over the paper's, each averaged over its numbers of regimes.
    /// `None` if either cannot have produced the data.
    pub log_bayes_factor: Option<f64>,
    /// Its standard error.
    pub error: Option<f64>,
    /// Of the rule, from even odds. `None` if neither can have produced the data.
    pub probability: Option<f64>,
    /// The five stories under the paper's rule.
    pub paper: Weighing,
}

pub(super) fn against_paper(
    context: Context,
    record: &Record,
    settings: &EvidenceSettings,
    own: &Weighing,
) -> AgainstPaper {
    let record = record.clone().with_saving(None);
    let paper = Runs::of(&record, settings, 0, context.stream("evidence"), context.progress).weighing();
    let (ours, theirs) = (of_the_model(own), of_the_model(&paper));
    let log_bayes_factor = ours.zip(theirs).map(|(ours, theirs)| ours.log - theirs.log);
    AgainstPaper {
        log_bayes_factor,
        error: ours.zip(theirs).map(|(ours, theirs)| libm::hypot(ours.error, theirs.error)),
        probability: match log_bayes_factor {
            Some(log) => Some(1.0 / (1.0 + libm::exp(-log))),
            None => ours.or(theirs).map(|_| f64::from(ours.is_some())),
        },
        paper,
    }
}

#[derive(Clone, Copy)]
struct LogEvidence {
    log: f64,
    error: f64,
}

/// The mean over those of its two stories that exist.
fn of_the_model(weighing: &Weighing) -> Option<LogEvidence> {
    let weights = Story::OF_THE_MODEL.map(|story| &weighing.stories[&story]);
    let highest = weights.iter().filter_map(|weight| weight.log_evidence).reduce(f64::max)?;
    let (mut sum, mut variance, mut existing) = (0.0, 0.0, 0.0);
    for weight in weights.into_iter().filter(|weight| weight.prior_share != Some(0.0)) {
        let scaled = weight.log_evidence.map_or(0.0, |log| libm::exp(log - highest));
        let error = scaled * weight.error.unwrap_or(0.0);
        (sum, variance, existing) = (sum + scaled, variance + error * error, existing + 1.0);
    }
    Some(LogEvidence { log: highest + libm::log(sum / existing), error: variance.sqrt() / sum })
}
