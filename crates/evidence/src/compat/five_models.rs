//! The comparison of five of the models among themselves, from equal prior probabilities.
//!
//! Version 0.1 compared only these, and its results keep their names. The paper's map has only a
//! steady trend here, so this is no fair test of its regimes; [`crate::Answer`] is.

use crate::inputs::kinds::TrendModel;
use crate::models::list::{FamilyKind, ModelId};
use crate::sampling::probabilities::{ModelEvidence, from_equal_priors};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// One of the five models.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ModelKind {
    /// The paper's map about a steady trend, with two regimes.
    TwoRegimes,
    /// The paper's map about a steady trend, with one regime.
    OneRegime,
    /// A linear cycle about a steady trend.
    Stationary,
    /// A linear cycle about a trend whose growth changes once.
    GrowthBreak,
    /// A unit root, under which every shock is permanent.
    UnitRoot,
}

/// What a reader is told of one of the five models.
#[derive(Clone, Copy, Debug)]
pub struct Words {
    /// The model's name for a table.
    pub name: &'static str,
    /// The model's name in the middle of a sentence.
    pub phrase: &'static str,
    /// A sentence on what the model says.
    pub meaning: &'static str,
}

impl ModelKind {
    /// All five models.
    pub const ALL: [Self; 5] = [
        Self::TwoRegimes,
        Self::OneRegime,
        Self::Stationary,
        Self::GrowthBreak,
        Self::UnitRoot,
    ];
    /// The two that are the paper's map.
    pub const OF_THE_MODEL: [Self; 2] = [Self::TwoRegimes, Self::OneRegime];

    /// Which of the five `model` is, if any.
    pub fn of(model: ModelId) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|&kind| ModelId::from(kind) == model)
    }

    /// A sentence on what the model says, under the paper's saving rule or a user's own.
    pub fn meaning(self, has_own_rule: bool) -> &'static str {
        match self {
            Self::TwoRegimes if has_own_rule => {
                "The model with this rule, and two or more stable equilibria."
            }
            Self::OneRegime if has_own_rule => "The model with this rule, and at most one.",
            _ => self.words().meaning,
        }
    }

    /// What a reader is told of the model.
    pub fn words(self) -> Words {
        let [name, phrase, meaning] = match self {
            Self::TwoRegimes => [
                "Two regimes",
                "two regimes",
                "The paper's model: saving feedback holds output above or below trend until \
                 shocks tip it.",
            ],
            Self::OneRegime => [
                "One regime",
                "one regime",
                "The paper's model, with feedback too weak to hold output away from trend.",
            ],
            Self::Stationary => [
                "Steady trend",
                "a steady trend",
                "Shocks fade, and output returns to one steady trend, with no saving feedback.",
            ],
            Self::GrowthBreak => [
                "Break in growth",
                "a break in growth",
                "Shocks fade, but the trend's growth changed once, at an unknown date.",
            ],
            Self::UnitRoot => [
                "Unit root",
                "a unit root",
                "Shocks are permanent: output has no trend to return to.",
            ],
        };
        Words {
            name,
            phrase,
            meaning,
        }
    }
}

impl From<ModelKind> for ModelId {
    fn from(kind: ModelKind) -> Self {
        let (family, trend) = match kind {
            ModelKind::TwoRegimes => (FamilyKind::TwoRegimes, TrendModel::Steady),
            ModelKind::OneRegime => (FamilyKind::OneRegime, TrendModel::Steady),
            ModelKind::Stationary => (FamilyKind::LinearCycle, TrendModel::Steady),
            ModelKind::GrowthBreak => (FamilyKind::LinearCycle, TrendModel::Break),
            ModelKind::UnitRoot => (FamilyKind::UnitRoot, TrendModel::Moving),
        };
        Self::of(family, trend).expect("each of the five is in the list of models")
    }
}

/// A lead is clear if it exceeds this many standard errors. That is more than 2, since few runs
/// estimate the error.
const CLEAR_LEAD: f64 = 3.0;

/// The marginal likelihood of each of the five models, and its probability among them.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ModelComparison {
    /// The result for each model. The probabilities add up to 1.
    pub stories: BTreeMap<ModelKind, ModelEvidence>,
    /// The probability of two regimes, given the paper's model and its steady trend. It can be
    /// high on data from another model, so never quote it alone. It is `None` if the paper's
    /// model cannot have produced the data.
    pub two_regimes_within_model: Option<f64>,
}

/// One entry in the ranking of the models.
#[derive(Clone, Copy, Debug)]
pub struct Ranked<'a> {
    /// The model that is ranked.
    pub story: ModelKind,
    /// The model's marginal likelihood and probability.
    pub weight: &'a ModelEvidence,
}

impl ModelComparison {
    /// Compares the five models, given the marginal likelihood of each.
    pub(crate) fn of(evidence_of: impl Fn(ModelId) -> ModelEvidence) -> Self {
        let mut comparison = Self {
            stories: ModelKind::ALL
                .map(|kind| (kind, evidence_of(kind.into())))
                .into(),
            two_regimes_within_model: None,
        };
        comparison.two_regimes_within_model = comparison
            .among(&ModelKind::OF_THE_MODEL)
            .map(|shares| shares[0]);
        let probabilities = comparison.among(&ModelKind::ALL).unwrap_or_default();
        for (evidence, probability) in comparison.stories.values_mut().zip(probabilities) {
            evidence.probability = probability;
        }
        comparison
    }

    /// The posterior probability of one model among the five.
    pub fn probability(&self, kind: ModelKind) -> f64 {
        self.stories
            .get(&kind)
            .map_or(0.0, |evidence| evidence.probability)
    }

    /// The probability of each of `kinds`, given that one of them is right. Returns `None` if none
    /// can have produced the data.
    pub fn among(&self, kinds: &[ModelKind]) -> Option<Vec<f64>> {
        let logs: Vec<Option<f64>> = kinds
            .iter()
            .map(|kind| self.stories.get(kind)?.log_evidence)
            .collect();
        from_equal_priors(&logs)
    }

    /// Whether the map has a rule of the user's own.
    pub fn has_own_rule(&self) -> bool {
        self.stories
            .values()
            .any(|evidence| evidence.prior_share.is_some())
    }

    /// The models in order, the most probable first.
    pub fn ranking(&self) -> Vec<Ranked<'_>> {
        let mut ranking: Vec<Ranked> = self
            .stories
            .iter()
            .map(|(&story, weight)| Ranked { story, weight })
            .collect();
        let key = |ranked: &Ranked| ranked.weight.log_evidence.unwrap_or(f64::NEG_INFINITY);
        ranking.sort_by(|left, right| key(right).total_cmp(&key(left)));
        ranking
    }

    /// The most probable model.
    pub fn leader(&self) -> ModelKind {
        self.ranking()[0].story
    }

    /// The models that the sampler's error could put ahead of the leader.
    pub fn within_error_of_leader(&self) -> Vec<ModelKind> {
        let ranking = self.ranking();
        let is_close = |other: &ModelEvidence| {
            let leader = ranking[0].weight;
            let lead = leader.log_evidence? - other.log_evidence?;
            Some(lead < CLEAR_LEAD * libm::hypot(leader.error?, other.error?))
        };
        ranking[1..]
            .iter()
            .filter(|other| is_close(other.weight) == Some(true))
            .map(|other| other.story)
            .collect()
    }
}
