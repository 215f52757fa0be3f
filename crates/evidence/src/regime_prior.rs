//! The prior mass of one regime and of two, under a saving rule of the user's own.
//!
//! The rule's parameters are uniform within their bounds, and the others keep their priors. The two
//! models are the parts of that prior with two or more stable equilibria and with fewer. Their
//! masses differ, so each marginal likelihood is divided by its mass, which keeps the prior odds
//! even.

use super::values::Values;
use crate::sample::OutputSample;
use crate::settings::EvidenceSettings;
use crate::stories::{ModelKind, regimes};
use solowell_numerics::tasks::Stream;

const PRIOR_DRAWS: usize = 20_000;

/// Draws from the prior of the paper's model, divided by their number of regimes.
pub(crate) struct RegimePrior {
    two: Vec<Vec<f64>>,
    one: Vec<Vec<f64>>,
}

impl RegimePrior {
    /// Draws from the prior. Returns `None` for the paper's rule, whose prior is split evenly at
    /// γ_c.
    pub fn of(sample: &OutputSample, settings: &EvidenceSettings, stream: Stream) -> Option<Self> {
        sample.saving?;
        let priors = regimes::all_priors(settings, sample);
        let mut generator = stream.named("halves").generator();
        let draws = (0..PRIOR_DRAWS).map(|_| {
            priors
                .iter()
                .map(|prior| prior.sample(&mut generator))
                .collect::<Vec<f64>>()
        });
        let (two, one) = draws.partition(|draw| {
            regimes::theta_of(&Values::of(draw, settings.noise), sample).counts_as_bistable()
        });
        Some(Self { two, one })
    }

    /// The prior mass with the number of regimes of `kind`. Returns `None` for a model that has no
    /// saving rule.
    pub fn share(&self, kind: ModelKind) -> Option<f64> {
        let draws = match kind {
            ModelKind::TwoRegimes => &self.two,
            ModelKind::OneRegime => &self.one,
            _ => return None,
        };
        Some(draws.len() as f64 / PRIOR_DRAWS as f64)
    }

    /// Prior draws with one regime and with two in equal numbers, as far as both exist.
    pub fn balanced_draws(&self) -> Vec<Vec<f64>> {
        [&self.two, &self.one]
            .into_iter()
            .flat_map(|draws| draws.iter().cycle().take(PRIOR_DRAWS / 2))
            .cloned()
            .collect()
    }
}

/// The standard error of ln(share), √((1 − share)/(n·share)), by the delta method for a binomial
/// share of n draws.
pub(crate) fn log_share_error(share: f64) -> f64 {
    ((1.0 - share) / (share * PRIOR_DRAWS as f64)).sqrt()
}
