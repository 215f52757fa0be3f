//! Independent runs of the sampler on every model, and the marginal likelihoods that they give.

use crate::models::bayesian_model::BayesianModel;

use crate::models::list::{ModelId, whole_map};

use crate::inputs::kinds::TrendModel;
use crate::inputs::sample::OutputSample;
use crate::inputs::settings::EvidenceSettings;
use crate::models::parts::map::theta_of;
use crate::sampling::probabilities::{ModelEvidence, Models};
use crate::sampling::regime_share::{RegimeShare, log_share_error};
use serde::{Deserialize, Serialize};
use solowell_numerics::smc::{Pooled, Run};
use solowell_numerics::tasks::{Progress, Silent, Stream, map_tasks};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The number of posterior draws that are kept.
pub(crate) const DRAWS: usize = 2_000;

/// The sampler's runs for every model on one sample.
pub struct SamplerRuns<'a> {
    pub(crate) sample: &'a OutputSample,
    pub(crate) settings: EvidenceSettings,
    pub(crate) plan: RunPlan,
    pub(super) models: BTreeMap<ModelId, ModelRuns<'a>>,
}

/// What the runs are to give besides the answer, and their source of randomness.
#[derive(Clone)]
pub(crate) struct RunPlan {
    /// The number of draws that each run keeps.
    pub draws_per_run: usize,
    /// Models that are also compared among themselves, from equal priors. They are run whichever
    /// trends the settings allow.
    pub also_compared: Vec<ModelId>,
    /// Whether the runs are for one row of a table, which shows no model's own error and needs less
    /// precision than the answer.
    pub is_brief: bool,
    pub stream: Stream,
}

/// The independent runs for one model.
pub(super) struct ModelRuns<'a> {
    pub model: BayesianModel<'a>,
    pub runs: Vec<Arc<Run>>,
    /// Under a user's saving rule, the share of the map's prior that has this model's regimes.
    prior_share: Option<f64>,
    /// For a model of the map, the map with its whole prior, while this model's runs are the parts
    /// of that one's that have its number of regimes.
    pub whole: Option<BayesianModel<'a>>,
}

/// One run of the sampler, with the models that it serves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Task {
    /// One model, or both of one trend's models of the map.
    models: Vec<ModelId>,
    /// Whether the map is run with its whole prior, and then split by the number of regimes.
    is_split: bool,
    run: usize,
}

/// A task, with the run that it gave for each of its models.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FinishedTask {
    task: Task,
    runs: Vec<(ModelId, Run)>,
}

/// Where the runs come from.
#[derive(Clone, Copy)]
pub(crate) struct Supply<'a> {
    /// Tasks of the same comparison that were done ahead, perhaps by another process.
    pub finished: &'a [FinishedTask],
    /// The listener to the other tasks. Without one they are not done, but reported as [`Pending`].
    pub progress: Option<&'a dyn Progress>,
}

/// The tasks that must be done before a comparison can go on.
pub(crate) struct Pending(pub Vec<Task>);

impl<'a> SamplerRuns<'a> {
    /// Binds each model to `sample`, with no run made yet.
    pub(crate) fn unstarted(
        sample: &'a OutputSample,
        settings: &EvidenceSettings,
        plan: RunPlan,
    ) -> Self {
        let regime_share = RegimeShare::of(sample, settings, plan.stream);
        let mut models = BTreeMap::new();
        for id in ModelId::all() {
            if settings.trends.contains(&id.trend()) || plan.also_compared.contains(&id) {
                let prior_share = regime_share.and_then(|share| share.of_model(id));
                let shares_runs = id.is_map() && prior_share != Some(0.0);
                let runs = ModelRuns {
                    model: BayesianModel::new(id, sample, settings),
                    runs: Vec::new(),
                    prior_share,
                    whole: shares_runs
                        .then(|| BayesianModel::of(whole_map(id.trend()), sample, settings)),
                };
                models.insert(id, runs);
            }
        }
        Self {
            sample,
            settings: settings.clone(),
            plan,
            models,
        }
    }

    /// The number of draws of a shared run, which must be enough to measure each part's share.
    pub(super) fn shared_draws(&self) -> usize {
        self.plan.draws_per_run.max(DRAWS)
    }

    /// Adds runs until each model has the number in `wanted`. Each run has a stream of its own, so
    /// its result does not depend on when it is made.
    pub(super) fn extend_to(
        &mut self,
        wanted: &BTreeMap<ModelId, usize>,
        supply: Supply,
    ) -> Result<(), Pending> {
        let mut tasks = self.tasks_for(wanted);
        let done_ahead = |task: &Task| supply.finished.iter().find(|done| done.task == *task);
        let is_any_left = tasks.iter().any(|task| done_ahead(task).is_none());
        if is_any_left && supply.progress.is_none() {
            tasks.retain(|task| done_ahead(task).is_none());
            return Err(Pending(tasks));
        }
        let progress = supply.progress.unwrap_or(&Silent);
        let finished = map_tasks(progress, "evidence", tasks.len(), |at| {
            let task = &tasks[at];
            done_ahead(task).map_or_else(|| self.finish(task), FinishedTask::clone)
        });
        for (id, run) in finished.into_iter().flat_map(|done| done.runs) {
            self.models
                .entry(id)
                .and_modify(|model| model.runs.push(Arc::new(run)));
        }
        Ok(())
    }

    /// The tasks that bring each model's runs up to the number in `wanted`.
    fn tasks_for(&self, wanted: &BTreeMap<ModelId, usize>) -> Vec<Task> {
        let mut tasks: Vec<Task> = Vec::new();
        for (&id, &count) in wanted {
            let model = &self.models[&id];
            if model.prior_share == Some(0.0) {
                continue;
            }
            for run in model.runs.len()..count {
                let task = Task {
                    models: self.served_with(id),
                    is_split: model.whole.is_some(),
                    run,
                };
                if !tasks.contains(&task) {
                    tasks.push(task);
                }
            }
        }
        tasks
    }

    /// Does one task, on which no other task depends.
    pub(crate) fn finish(&self, task: &Task) -> FinishedTask {
        FinishedTask {
            task: task.clone(),
            runs: self.make_run(task),
        }
    }

    /// The models that a run for `id` serves, with that one among them.
    fn served_with(&self, id: ModelId) -> Vec<ModelId> {
        let is_shared = |id: ModelId| self.models[&id].whole.is_some();
        let is_partner =
            |other: ModelId| is_shared(id) && is_shared(other) && other.trend() == id.trend();
        self.models
            .keys()
            .copied()
            .filter(|&other| other == id || is_partner(other))
            .collect()
    }

    /// Runs the sampler once, and returns the run of each model that it serves.
    ///
    /// A part of the whole map has the marginal likelihood Z·(posterior share)/(prior share).
    fn make_run(&self, task: &Task) -> Vec<(ModelId, Run)> {
        let first = task.models[0];
        let particles = self.settings.particles;
        let own = &self.models[&first];
        let Some(whole) = own.whole.as_ref().filter(|_| task.is_split) else {
            let stream = self.plan.stream.nth(first.index()).nth(task.run);
            let run = own.model.run(particles, self.plan.draws_per_run, stream);
            return vec![(first, run.within(own.prior_share.unwrap_or(1.0)))];
        };
        let stream = self.plan.stream.named(first.trend().key()).nth(task.run);
        let (two, one) = whole
            .run(particles, self.shared_draws(), stream)
            .split(|draw| theta_of(self.sample, &whole.named(draw)).counts_as_bistable());
        let mut parts = Vec::new();
        for (has_two_regimes, part) in [(true, two), (false, one)] {
            if let Some(&id) = task
                .models
                .iter()
                .find(|id| id.has_two_regimes() == has_two_regimes)
            {
                // The paper's rule splits its prior evenly at γ_c.
                parts.push((id, part.within(self.models[&id].prior_share.unwrap_or(0.5))));
            }
        }
        parts
    }

    /// The posterior probability of each model.
    pub fn models(&self) -> Models {
        let compared = self
            .models
            .iter()
            .filter(|(id, _)| self.settings.trends.contains(&id.trend()));
        Models::of(compared.map(|(&id, runs)| (id, runs.evidence())).collect())
    }

    /// The marginal likelihood of one model, which must be among those that were run.
    pub(crate) fn evidence_of(&self, id: ModelId) -> ModelEvidence {
        self.models[&id].evidence()
    }

    /// The trends that are compared.
    pub(crate) fn trends(&self) -> impl Iterator<Item = TrendModel> + Clone {
        TrendModel::ALL
            .into_iter()
            .filter(|trend| self.settings.trends.contains(trend))
    }

    pub(crate) fn model(&self, id: ModelId) -> &BayesianModel<'a> {
        &self.models[&id].model
    }
}

impl ModelRuns<'_> {
    /// Pools the runs. The probability is left at 0, since it depends on the other models.
    fn evidence(&self) -> ModelEvidence {
        let logs: Vec<f64> = self.runs.iter().map(|run| run.log_evidence()).collect();
        let pooled = Pooled::of_logs(&logs);
        let share_error = self.prior_share.map_or(0.0, log_share_error);
        ModelEvidence {
            log_evidence: pooled.map(|pooled| pooled.log_evidence),
            error: pooled
                .map(|pooled| libm::hypot(pooled.error, share_error))
                .filter(|error| error.is_finite()),
            probability: 0.0,
            impossible_at: if pooled.is_none() {
                self.impossible_at()
            } else {
                Vec::new()
            },
            prior_share: self.prior_share,
        }
    }

    /// The observations that are impossible at the best parameters that any run found.
    fn impossible_at(&self) -> Vec<usize> {
        let failures = self.runs.iter().filter_map(|run| match &**run {
            Run::Impossible { nearest } => Some(self.model.filter(nearest)?.impossible_at),
            Run::Finished { .. } => None,
        });
        failures
            .filter(|dates| !dates.is_empty())
            .min_by_key(Vec::len)
            .unwrap_or_default()
    }
}
