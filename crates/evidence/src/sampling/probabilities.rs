//! The posterior model probabilities, and what they say of the regimes and of the trend.

use crate::inputs::kinds::TrendModel;
use crate::models::list::{ModelId, prior_probabilities};
use serde::{Deserialize, Serialize};
use solowell_numerics::stats::log_sum_exp;
use std::collections::BTreeMap;

/// A model's runs disagree if its log marginal likelihood has a larger standard error than this. In
/// the calibration by simulation, such samples have draws that are clearly too poor.
const DISAGREEMENT: f64 = 0.2;
/// A smaller change in the probability of two regimes is not worth a warning.
const NOTABLE_CHANGE: f64 = 0.05;

/// The marginal likelihood and posterior probability of one model.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ModelEvidence {
    /// The log marginal likelihood. It is `None` if the model cannot have produced the data.
    pub log_evidence: Option<f64>,
    /// The standard error of the log marginal likelihood, from independent runs.
    pub error: Option<f64>,
    /// The posterior probability among the models that are compared.
    pub probability: f64,
    /// If the model cannot have produced the data, the observations that are impossible even at
    /// the nearest parameters found. They are counted from 0.
    pub impossible_at: Vec<usize>,
    /// Under a user's saving rule, the share of the map's prior that has this model's number of
    /// regimes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub prior_share: Option<f64>,
}

/// One model's place in the comparison.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ModelResult {
    /// The model's trend.
    pub trend: TrendModel,
    /// The model's cycle: `two`, `one` or `linear`. It is `None` for a model of growth.
    pub cycle: Option<String>,
    /// The prior probability. It is 0 if the saving rule cannot have the model's number of
    /// regimes.
    pub prior: f64,
    /// The marginal likelihood and the posterior probability.
    #[serde(flatten)]
    pub evidence: ModelEvidence,
}

/// The result for each model that was compared.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Models(BTreeMap<ModelId, ModelResult>);

impl std::ops::Deref for Models {
    type Target = BTreeMap<ModelId, ModelResult>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl ModelResult {
    /// The logarithm of the prior probability times the marginal likelihood.
    fn log_weight(&self) -> f64 {
        self.evidence
            .log_evidence
            .map_or(f64::NEG_INFINITY, |log_evidence| {
                log_evidence + libm::log(self.prior)
            })
    }
}

impl Models {
    /// Applies Bayes's rule to the marginal likelihood of each model. Every probability is 0 if no
    /// model can have produced the data.
    pub(crate) fn of(evidence: BTreeMap<ModelId, ModelEvidence>) -> Self {
        let existing: Vec<ModelId> = evidence
            .iter()
            .filter(|(_, evidence)| evidence.prior_share != Some(0.0))
            .map(|(&model, _)| model)
            .collect();
        let priors: BTreeMap<ModelId, f64> = existing
            .iter()
            .copied()
            .zip(prior_probabilities(&existing))
            .collect();
        let mut models = Self::default();
        for (model, evidence) in evidence {
            let result = ModelResult {
                trend: model.trend(),
                cycle: model.family().cycle.map(str::to_owned),
                prior: priors.get(&model).copied().unwrap_or(0.0),
                evidence,
            };
            models.0.insert(model, result);
        }
        let log_total = models.log_weight_of(|_| true);
        if log_total.is_finite() {
            for result in models.0.values_mut() {
                result.evidence.probability = libm::exp(result.log_weight() - log_total);
            }
        }
        models
    }

    /// The posterior probability of the models that pass `test`.
    pub fn probability_of(&self, test: impl Fn(ModelId) -> bool) -> f64 {
        let chosen = self.iter().filter(|(model, _)| test(**model));
        chosen
            .fold(0.0, |sum, (_, result)| sum + result.evidence.probability)
            .min(1.0)
    }

    /// The most probable model, or `None` if no model can have produced the data.
    pub fn best(&self) -> Option<ModelId> {
        let possible = self
            .iter()
            .filter(|(_, result)| result.evidence.probability > 0.0);
        let (&best, _) =
            possible.max_by(|left, right| left.1.log_weight().total_cmp(&right.1.log_weight()))?;
        Some(best)
    }

    /// Whether the saving rule can have two regimes at all.
    pub fn allows_two_regimes(&self) -> bool {
        self.iter()
            .any(|(model, result)| model.has_two_regimes() && result.prior > 0.0)
    }

    /// The log marginal likelihood of all the models together, ln Σ (prior · Z). It is `None` if no
    /// model can have produced the data.
    pub(crate) fn log_evidence(&self) -> Option<f64> {
        Some(self.log_weight_of(|_| true)).filter(|log| log.is_finite())
    }

    /// The logarithm of the posterior odds of two regimes, which is the log Bayes factor.
    pub(crate) fn log_odds_of_two_regimes(&self) -> f64 {
        self.log_weight_of(ModelId::has_two_regimes)
            - self.log_weight_of(|model| !model.has_two_regimes())
    }

    /// What each model's sampling error adds to the variance of the probability P of two regimes.
    ///
    /// By the delta method, ∂P/∂ln Zᵢ = pᵢ(1 − P) for a model with two regimes, and −pᵢP for any
    /// other.
    pub(crate) fn variance_contributions(&self) -> BTreeMap<ModelId, f64> {
        let two_regimes = self.probability_of(ModelId::has_two_regimes);
        let mut contributions = BTreeMap::new();
        for (&model, result) in self.iter() {
            let derivative =
                result.evidence.probability * (f64::from(model.has_two_regimes()) - two_regimes);
            let error = derivative * result.evidence.error.unwrap_or(0.0);
            contributions.insert(model, error * error);
        }
        contributions
    }

    /// The standard error of the probability of two regimes.
    pub(crate) fn two_regimes_error(&self) -> f64 {
        self.variance_contributions().values().sum::<f64>().sqrt()
    }

    /// The models whose runs disagree by enough to matter. Some of their runs have missed a part of
    /// the posterior, so all may have.
    ///
    /// It matters if two more standard errors would notably change the probability P of two
    /// regimes. A model that gains the weight w changes P by w·(1 − P)/(1 + w) if it has two, and
    /// by w·P/(1 + w) if not.
    pub fn unsettled(&self) -> Vec<ModelId> {
        let two_regimes = self.probability_of(ModelId::has_two_regimes);
        let mut unsettled = Vec::new();
        for (&model, ModelResult { evidence, .. }) in self.iter() {
            let error = evidence.error.unwrap_or(0.0);
            let gain = evidence.probability * libm::expm1(2.0 * error);
            let distance = (f64::from(model.has_two_regimes()) - two_regimes).abs();
            if error > DISAGREEMENT && distance / (1.0 + 1.0 / gain) >= NOTABLE_CHANGE {
                unsettled.push(model);
            }
        }
        unsettled
    }

    fn log_weight_of(&self, test: impl Fn(ModelId) -> bool) -> f64 {
        let chosen = self.iter().filter(|(model, _)| test(**model));
        log_sum_exp(&Vec::from_iter(
            chosen.map(|(_, result)| result.log_weight()),
        ))
    }
}

/// The probability of each of some models from equal priors, given their log marginal likelihoods:
/// 1/Σⱼ exp(ln Zⱼ − ln Zᵢ). Returns `None` if none can have produced the data.
pub(crate) fn from_equal_priors(logs: &[Option<f64>]) -> Option<Vec<f64>> {
    let probability = |own: f64| {
        let odds_against = logs.iter().flatten().map(|rival| libm::exp(rival - own));
        1.0 / odds_against.sum::<f64>()
    };
    logs.iter().any(Option::is_some).then(|| {
        logs.iter()
            .map(|own| own.map_or(0.0, probability))
            .collect()
    })
}
