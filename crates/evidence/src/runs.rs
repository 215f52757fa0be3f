//! Independent runs of the sampler on every model, spent where they reduce the answer's error.

use crate::bayesian_model::BayesianModel;
use crate::five_models::{ModelComparison, ModelEvidence, ModelKind};
use crate::models::{ModelId, whole_map};
use crate::parameters::Parameters;
use crate::parts::map::theta_of;
use crate::parts::trend::TrendModel;
use crate::probabilities::Models;
use crate::regime_share::{RegimeShare, log_share_error};
use crate::sample::OutputSample;
use crate::settings::EvidenceSettings;
use solowell_numerics::smc::{self, Pooled, Run, Target};
use solowell_numerics::tasks::{Progress, Stream, map_tasks};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Every model gets this many runs first, which is enough to see whether it matters.
const PILOT_RUNS: usize = 2;
/// A model with this much probability gets all of `evidence.runs`.
const LEADING: f64 = 0.05;
/// A model with this much probability gets half of them, and one with less a quarter.
const NEGLIGIBLE: f64 = 0.01;
/// More runs are added while the probability of two regimes has a larger standard error than this.
/// It is for 1,024 particles over a model's runs, and falls with the square root of their number.
const TARGET_ERROR: f64 = 0.02;
/// No model gets more than this multiple of `evidence.runs`.
const MOST_RUNS_MULTIPLE: usize = 4;

/// A number of regimes with less than this share of the map's posterior in the pilot runs has too
/// few particles there, and is run apart.
const SMALLEST_SHARED_SHARE: f64 = 0.05;

/// The sampler's runs for every model on one sample.
pub struct SamplerRuns<'a> {
    pub(crate) sample: &'a OutputSample,
    pub(crate) settings: EvidenceSettings,
    models: BTreeMap<ModelId, ModelRuns<'a>>,
    /// The number of draws that each run keeps.
    draws_per_run: usize,
    stream: Stream,
}

/// The independent runs for one model.
struct ModelRuns<'a> {
    model: BayesianModel<'a>,
    runs: Vec<Arc<Run>>,
    /// Under a user's saving rule, the share of the map's prior that has this model's regimes.
    prior_share: Option<f64>,
    /// For a model of the map, the map with its whole prior, while this model's runs are the parts
    /// of that one's that have its number of regimes.
    whole: Option<BayesianModel<'a>>,
}

/// One run of the sampler, with the models that it serves.
#[derive(PartialEq)]
struct Task {
    /// One model, or both of one trend's models of the map.
    models: Vec<ModelId>,
    run: usize,
}

/// One posterior draw.
#[derive(Clone, Copy)]
pub(crate) struct Draw<'r> {
    pub model: ModelId,
    /// The number of the run that the draw is from.
    pub run: usize,
    pub values: &'r [f64],
}

/// Posterior draws from several chains in turn, so that draw i is from chain i mod `count`.
pub(crate) struct Chains<'r> {
    pub draws: Vec<Draw<'r>>,
    pub count: usize,
}

impl<'a> SamplerRuns<'a> {
    /// Runs the sampler on every model, keeping `draws` draws from each run.
    pub fn of(
        sample: &'a OutputSample,
        settings: &EvidenceSettings,
        draws: usize,
        stream: Stream,
        progress: &dyn Progress,
    ) -> Self {
        let mut runs = Self::unstarted(sample, settings, draws, stream);
        runs.complete(progress);
        runs
    }

    /// The probability of two regimes if the paper's model and its steady trend are taken for
    /// granted. It runs only those two models.
    pub fn within_the_papers_model(
        sample: &OutputSample,
        settings: &EvidenceSettings,
        stream: Stream,
        progress: &dyn Progress,
    ) -> Option<f64> {
        let mut runs = SamplerRuns::unstarted(sample, settings, 0, stream);
        let count = (settings.runs / 2).max(PILOT_RUNS);
        let ids = ModelKind::OF_THE_MODEL.map(ModelId::from);
        runs.make_pilot_runs(&ids, progress);
        runs.extend_to(&ids.map(|id| (id, count)).into(), progress);
        runs.comparison().two_regimes_within_model
    }

    /// The runs on the same series under other assumptions. A model that they do not touch keeps
    /// its runs.
    pub(crate) fn varied<'b>(
        &self,
        sample: &'b OutputSample,
        settings: &EvidenceSettings,
        progress: &dyn Progress,
    ) -> SamplerRuns<'b> {
        let mut varied = SamplerRuns::unstarted(sample, settings, self.draws_per_run, self.stream);
        let has_same_terms = sample.is_term == self.sample.is_term;
        let has_same_map = sample.alpha == self.sample.alpha && sample.saving == self.sample.saving;
        for (id, new) in &mut varied.models {
            if let Some(old) = self.models.get(id)
                && has_same_terms
                && (has_same_map || !id.is_map())
                && old.model.priors() == new.model.priors()
            {
                new.runs.clone_from(&old.runs);
                if old.whole.is_none() {
                    new.whole = None;
                }
            }
        }
        varied.complete(progress);
        varied
    }

    fn unstarted(
        sample: &'a OutputSample,
        settings: &EvidenceSettings,
        draws_per_run: usize,
        stream: Stream,
    ) -> Self {
        let regime_share = RegimeShare::of(sample, settings, stream);
        let mut models = BTreeMap::new();
        for id in ModelId::all() {
            if settings.trends.contains(&id.trend()) || ModelKind::of(id).is_some() {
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
            models,
            draws_per_run,
            stream,
        }
    }

    /// Makes the pilot runs, then more for the models that matter, and then more for those that
    /// leave the answer most uncertain.
    fn complete(&mut self, progress: &dyn Progress) {
        let full = self.settings.runs;
        self.make_pilot_runs(&Vec::from_iter(self.models.keys().copied()), progress);
        self.extend_to(&self.runs_by_probability(), progress);

        let particles = (self.settings.particles * full) as f64;
        let target = TARGET_ERROR * (1024.0 / particles).sqrt();
        while self.models().two_regimes_error() > target {
            let Some(id) = self.most_worth_running() else {
                break;
            };
            let wanted = self.models[&id].runs.len() + PILOT_RUNS;
            self.extend_to(&BTreeMap::from([(id, wanted)]), progress);
        }
    }

    /// Makes the first runs of these models. One regime and two share theirs, unless the data leave
    /// one of them too few particles for an estimate.
    fn make_pilot_runs(&mut self, ids: &[ModelId], progress: &dyn Progress) {
        let count = PILOT_RUNS.min(self.settings.runs);
        let pilot = ids.iter().map(|&id| (id, count)).collect();
        self.extend_to(&pilot, progress);
        let fewest_draws = SMALLEST_SHARED_SHARE * (count * self.shared_draws()) as f64;
        for model in self
            .models
            .values_mut()
            .filter(|model| model.whole.is_some())
        {
            let draws: usize = model
                .runs
                .iter()
                .take(count)
                .map(|run| run.draws().len())
                .sum();
            if (draws as f64) < fewest_draws {
                model.whole = None;
                model.runs.clear();
            }
        }
        self.extend_to(&pilot, progress);
    }

    /// The number of draws of a shared run, which must be enough to measure each part's share.
    fn shared_draws(&self) -> usize {
        self.draws_per_run.max(crate::DRAWS)
    }

    /// The number of runs that each model's probability calls for. One of the five models also
    /// matters if it has probability among those five, or between one regime and two.
    fn runs_by_probability(&self) -> BTreeMap<ModelId, usize> {
        let models = self.models();
        let five = self.comparison();
        let full = self.settings.runs;
        let mut wanted = BTreeMap::new();
        for &id in self.models.keys() {
            let probability = models.probability_of(|model| model == id);
            let matters_among_five = ModelKind::of(id)
                .is_some_and(|kind| id.is_map() || five.probability(kind) >= NEGLIGIBLE);
            let runs = if probability >= LEADING {
                full
            } else if probability >= NEGLIGIBLE || matters_among_five {
                full / 2
            } else {
                full / 4
            };
            wanted.insert(id, runs);
        }
        wanted
    }

    /// The model on which one more run would reduce the answer's variance the most.
    fn most_worth_running(&self) -> Option<ModelId> {
        let mut best = None;
        let mut largest_gain = 0.0;
        for (id, variance) in self.models().variance_contributions() {
            let runs = self.models[&id].runs.len();
            let gain = variance / (runs + 1) as f64;
            if gain > largest_gain && runs < MOST_RUNS_MULTIPLE * self.settings.runs {
                best = Some(id);
                largest_gain = gain;
            }
        }
        best
    }

    /// Adds runs until each model has the number in `wanted`. Each run has a stream of its own, so
    /// its result does not depend on when it is made.
    fn extend_to(&mut self, wanted: &BTreeMap<ModelId, usize>, progress: &dyn Progress) {
        let mut tasks: Vec<Task> = Vec::new();
        for (&id, &count) in wanted {
            let model = &self.models[&id];
            if model.prior_share == Some(0.0) {
                continue;
            }
            for run in model.runs.len()..count {
                let task = Task {
                    models: self.served_with(id),
                    run,
                };
                if !tasks.contains(&task) {
                    tasks.push(task);
                }
            }
        }
        let finished = map_tasks(progress, "evidence", tasks.len(), |task| {
            self.make_run(&tasks[task])
        });
        for (id, run) in finished.into_iter().flatten() {
            self.models
                .entry(id)
                .and_modify(|model| model.runs.push(Arc::new(run)));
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
        let Some(whole) = &own.whole else {
            let stream = self.stream.nth(first.index()).nth(task.run);
            let run = own.model.run(particles, self.draws_per_run, stream);
            return vec![(first, run.within(own.prior_share.unwrap_or(1.0)))];
        };
        let stream = self.stream.named(first.trend().key()).nth(task.run);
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

    /// The probabilities of the five models of [`ModelKind`] among themselves.
    pub fn comparison(&self) -> ModelComparison {
        ModelComparison::of(|id| self.models[&id].evidence())
    }

    /// The released name of [`Self::comparison`].
    #[doc(hidden)]
    pub fn weighing(&self) -> ModelComparison {
        self.comparison()
    }

    /// Draws from the posterior averaged over `kinds`, which must have the same parameters. The
    /// result is empty if all are impossible.
    pub fn draws(&self, kinds: &[ModelKind], count: usize, stream: Stream) -> Vec<Vec<f64>> {
        let is_chosen = |id: ModelId| ModelKind::of(id).is_some_and(|kind| kinds.contains(&kind));
        let draws = self.mixed_draws(|id| f64::from(is_chosen(id)), count, stream);
        draws.into_iter().map(|draw| draw.values.to_vec()).collect()
    }

    /// Draws from the posterior of the paper's map. Before the data, each trend and each number of
    /// regimes is equally probable.
    ///
    /// Draw i belongs to chain i modulo `evidence.runs`. All the runs decide how many draws each
    /// model gets. Chain c then takes its values from the runs with the number c, and so is
    /// independent of the others, except where an improbable model has fewer runs than there are
    /// chains.
    pub(crate) fn map_draws(&self, count: usize, stream: Stream) -> Chains<'_> {
        let chains = self.settings.runs;
        let prior =
            |id: ModelId| f64::from(id.is_map() && self.settings.trends.contains(&id.trend()));
        let mut draws = self.mixed_draws(prior, count, stream);
        for chain in 0..chains {
            let has_run = |run: usize, runs: usize| {
                let period = runs.min(chains);
                run % period == chain % period
            };
            for &id in self.models.keys() {
                let places: Vec<usize> = (chain..draws.len())
                    .step_by(chains)
                    .filter(|&place| draws[place].model == id)
                    .collect();
                if places.is_empty() {
                    continue;
                }
                // If the chain's runs found nothing for this model, the pooled draws stay.
                let own = self.mixed_draws_from(
                    |other| f64::from(other == id),
                    has_run,
                    places.len(),
                    stream.nth(chain).nth(id.index()),
                );
                for (place, draw) in places.into_iter().zip(own) {
                    draws[place] = draw;
                }
            }
        }
        Chains {
            count: if draws.is_empty() { 0 } else { chains },
            draws,
        }
    }

    /// Draws from the posterior over the compared models that pass `test`.
    pub(crate) fn draws_of(
        &self,
        test: impl Fn(ModelId) -> bool,
        count: usize,
        stream: Stream,
    ) -> Vec<Draw<'_>> {
        let models = self.models();
        let prior = |id: ModelId| {
            models
                .get(&id)
                .filter(|_| test(id))
                .map_or(0.0, |result| result.prior)
        };
        self.mixed_draws(prior, count, stream)
    }

    /// Takes `count` draws in a random order, from each run in proportion to its model's `prior`
    /// times its share of that model's marginal likelihood.
    pub(crate) fn mixed_draws(
        &self,
        prior: impl Fn(ModelId) -> f64,
        count: usize,
        stream: Stream,
    ) -> Vec<Draw<'_>> {
        self.mixed_draws_from(prior, |_, _| true, count, stream)
    }

    /// Does as [`Self::mixed_draws`] does, with only some of each model's runs. `has_run` is given
    /// a run's number, and the number of its model's runs.
    fn mixed_draws_from(
        &self,
        prior: impl Fn(ModelId) -> f64,
        has_run: impl Fn(usize, usize) -> bool,
        count: usize,
        stream: Stream,
    ) -> Vec<Draw<'_>> {
        let mut sources = Vec::new();
        let mut log_weights = Vec::new();
        for (&id, model) in &self.models {
            let numbers: Vec<usize> = (0..model.runs.len())
                .filter(|&number| has_run(number, model.runs.len()))
                .collect();
            let log_prior = libm::log(prior(id) / numbers.len() as f64);
            for number in numbers {
                let run = &model.runs[number];
                sources.push((id, number, run.draws().iter().cycle()));
                log_weights.push(log_prior + run.log_evidence());
            }
        }
        let highest = log_weights
            .iter()
            .copied()
            .fold(f64::NEG_INFINITY, f64::max);
        if !highest.is_finite() {
            return Vec::new();
        }
        let weights: Vec<f64> = log_weights
            .iter()
            .map(|log| libm::exp(log - highest))
            .collect();
        let mut draws = Vec::new();
        for source in smc::resample(&weights, count, stream) {
            let (model, run, remaining) = &mut sources[source];
            draws.extend(remaining.next().map(|values| Draw {
                model: *model,
                run: *run,
                values,
            }));
        }
        draws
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

    pub(crate) fn parameters<'r>(&'r self, draw: &Draw<'r>) -> Parameters<'r, f64> {
        self.model(draw.model).named(draw.values)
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
