//! The prior mass of one regime and of two, under a saving rule of the user's own.
//!
//! The rule's parameters are uniform within their bounds, and the others keep their priors. A model
//! with two regimes is the part of that prior with two or more stable equilibria, and a model with
//! one is the rest. Each marginal likelihood is divided by its part's mass, so that the question
//! starts at even odds.

use crate::inputs::kinds::TrendModel;
use crate::inputs::sample::OutputSample;
use crate::inputs::settings::EvidenceSettings;
use crate::models::bayesian_model::BayesianModel;
use crate::models::list::{ModelId, whole_map};
use crate::models::parts::map::theta_of;
use solowell_numerics::tasks::Stream;

const PRIOR_DRAWS: usize = 20_000;

/// The share of the map's prior that has two or more stable equilibria.
#[derive(Clone, Copy)]
pub(crate) struct RegimeShare {
    bistable_draws: usize,
}

impl RegimeShare {
    /// Estimates the share from prior draws. Returns `None` for the paper's rule, whose prior is
    /// split evenly at γ_c.
    pub fn of(sample: &OutputSample, settings: &EvidenceSettings, stream: Stream) -> Option<Self> {
        sample.saving?;
        // The equilibria do not depend on the trend.
        let model = BayesianModel::of(whole_map(TrendModel::Steady), sample, settings);
        let mut generator = stream.named("halves").generator();
        let mut bistable_draws = 0;
        for _ in 0..PRIOR_DRAWS {
            let values = model.draw_from_prior(&mut generator);
            bistable_draws +=
                usize::from(theta_of(sample, &model.named(&values)).counts_as_bistable());
        }
        Some(Self { bistable_draws })
    }

    /// The prior mass with the number of regimes of `model`. Returns `None` for a model that has no
    /// saving rule.
    pub fn of_model(self, model: ModelId) -> Option<f64> {
        let draws = if model.has_two_regimes() {
            self.bistable_draws
        } else {
            PRIOR_DRAWS - self.bistable_draws
        };
        model.is_map().then_some(draws as f64 / PRIOR_DRAWS as f64)
    }
}

/// The standard error of ln(share), √((1 − share)/(n·share)), by the delta method for a binomial
/// share of n draws.
pub(crate) fn log_share_error(share: f64) -> f64 {
    ((1.0 - share) / (share * PRIOR_DRAWS as f64)).sqrt()
}
