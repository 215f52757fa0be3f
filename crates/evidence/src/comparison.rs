//! Independent runs of the sampler on every model, and the posterior model probabilities that
//! follow.

use crate::regime_prior::{RegimePrior, log_share_error};
use crate::sample::OutputSample;
use crate::settings::EvidenceSettings;
use crate::stories::{BayesianModel, ModelKind};
use serde::{Deserialize, Serialize};
use solowell_numerics::smc::{self, Pooled, Run};
use solowell_numerics::tasks::{Progress, Stream, map_tasks};
use std::collections::BTreeMap;

/// A lead is clear if it exceeds this many standard errors. That is more than 2, since few runs
/// estimate the error.
const CLEAR_LEAD: f64 = 3.0;

/// The marginal likelihood and posterior probability of each model.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ModelComparison {
    /// The result for each model. The probabilities add up to 1.
    pub stories: BTreeMap<ModelKind, ModelEvidence>,
    /// The probability of two regimes, given that the paper's model is right. It can be high on
    /// data from another model, so never quote it alone. It is `None` if the paper's model cannot
    /// have produced the data.
    pub two_regimes_within_model: Option<f64>,
}

/// The marginal likelihood and posterior probability of one model.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ModelEvidence {
    /// The log marginal likelihood. It is `None` if the model cannot have produced the data.
    pub log_evidence: Option<f64>,
    /// The standard error of the log marginal likelihood, from independent runs.
    pub error: Option<f64>,
    /// The posterior probability among all the models.
    pub probability: f64,
    /// If the model cannot have produced the data, the observations that are impossible even at the
    /// nearest parameters found. They are counted from 0.
    pub impossible_at: Vec<usize>,
    /// Under a user's saving rule, the share of the map's prior that has this model's number of
    /// regimes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub prior_share: Option<f64>,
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
    /// The posterior probability of one model among all of them.
    pub fn probability(&self, story: ModelKind) -> f64 {
        self.stories
            .get(&story)
            .map_or(0.0, |weight| weight.probability)
    }

    /// The probability of each of `kinds`, given that one of them is right: 1/Σⱼ exp(ln Zⱼ − ln Zᵢ)
    /// for marginal likelihoods Z. Returns `None` if none can have produced the data.
    pub fn among(&self, kinds: &[ModelKind]) -> Option<Vec<f64>> {
        let logs: Vec<Option<f64>> = kinds
            .iter()
            .map(|story| self.stories.get(story)?.log_evidence)
            .collect();
        let share = |own: f64| {
            1.0 / logs
                .iter()
                .flatten()
                .map(|rival| libm::exp(rival - own))
                .sum::<f64>()
        };
        logs.iter()
            .any(Option::is_some)
            .then(|| logs.iter().map(|own| own.map_or(0.0, share)).collect())
    }

    /// Whether the map has a rule of the user's own.
    pub fn has_own_rule(&self) -> bool {
        self.stories
            .values()
            .any(|weight| weight.prior_share.is_some())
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

/// The sampler's runs for every model on one sample.
pub struct SamplerRuns<'a> {
    stories: Vec<ModelRuns<'a>>,
    pub(crate) regime_prior: Option<RegimePrior>,
}

/// The independent runs for one model.
struct ModelRuns<'a> {
    story: ModelKind,
    model: BayesianModel<'a>,
    runs: Vec<Run>,
    prior_share: Option<f64>,
}

impl<'a> SamplerRuns<'a> {
    /// Runs the sampler on every model, keeping `draws` draws from each run. One regime and two are
    /// run apart, since the data may leave one of them too few particles for an estimate.
    pub fn of(
        sample: &'a OutputSample,
        settings: &EvidenceSettings,
        draws: usize,
        stream: Stream,
        progress: &dyn Progress,
    ) -> Self {
        let models = ModelKind::ALL.map(|story| BayesianModel::new(story, sample, settings));
        let regime_prior = RegimePrior::of(sample, settings, stream);
        let shares = ModelKind::ALL.map(|story| regime_prior.as_ref()?.share(story));
        let mut runs = map_tasks(
            progress,
            "evidence",
            models.len() * settings.runs,
            |index| {
                let story = index / settings.runs;
                let run = index % settings.runs;
                (shares[story] != Some(0.0)).then(|| {
                    let run =
                        models[story].run(settings.particles, draws, stream.nth(story).nth(run));
                    run.within(shares[story].unwrap_or(1.0))
                })
            },
        )
        .into_iter();
        let mut stories = Vec::new();
        for ((story, model), prior_share) in ModelKind::ALL.into_iter().zip(models).zip(shares) {
            stories.push(ModelRuns {
                story,
                model,
                runs: runs.by_ref().take(settings.runs).flatten().collect(),
                prior_share,
            });
        }
        Self {
            stories,
            regime_prior,
        }
    }

    /// The posterior model probabilities, from equal prior probabilities.
    pub fn comparison(&self) -> ModelComparison {
        let stories = self
            .stories
            .iter()
            .map(|runs| (runs.story, runs.evidence()))
            .collect();
        let mut comparison = ModelComparison {
            stories,
            two_regimes_within_model: None,
        };
        comparison.two_regimes_within_model = comparison
            .among(&ModelKind::OF_THE_MODEL)
            .map(|shares| shares[0]);
        let probabilities = comparison.among(&ModelKind::ALL).unwrap_or_default();
        for (weight, probability) in comparison.stories.values_mut().zip(probabilities) {
            weight.probability = probability;
        }
        comparison
    }

    /// The released name of [`Self::comparison`].
    #[doc(hidden)]
    pub fn weighing(&self) -> ModelComparison {
        self.comparison()
    }

    /// Draws from the posterior averaged over `kinds`, which must have the same parameters. The
    /// result is empty if all are impossible.
    pub fn draws(&self, kinds: &[ModelKind], count: usize, stream: Stream) -> Vec<Vec<f64>> {
        let chosen = self
            .stories
            .iter()
            .filter(|runs| kinds.contains(&runs.story));
        smc::mix(
            &chosen
                .flat_map(|chosen| &chosen.runs)
                .collect::<Vec<&Run>>(),
            count,
            stream,
        )
    }
}

impl ModelRuns<'_> {
    /// Pools the runs. The probability is left at 0, since it depends on the other models.
    fn evidence(&self) -> ModelEvidence {
        let pooled = Pooled::of(&self.runs);
        let failures = self.runs.iter().filter_map(|run| match run {
            Run::Impossible { nearest } if pooled.is_none() => Some(self.model.impossible(nearest)),
            _ => None,
        });
        ModelEvidence {
            log_evidence: pooled.map(|pooled| pooled.log_evidence),
            prior_share: self.prior_share,
            error: pooled
                .map(|pooled| {
                    self.prior_share.map_or(pooled.error, |share| {
                        libm::hypot(pooled.error, log_share_error(share))
                    })
                })
                .filter(|error| error.is_finite()),
            probability: 0.0,
            impossible_at: failures
                .filter(|dates| !dates.is_empty())
                .min_by_key(Vec::len)
                .unwrap_or_default(),
        }
    }
}
