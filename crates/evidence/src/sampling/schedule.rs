//! How many runs each model gets. They are spent where they reduce the answer's error.

use super::runs::{FinishedTask, Pending, RunPlan, SamplerRuns, Supply, Task};

use crate::inputs::sample::OutputSample;
use crate::inputs::settings::EvidenceSettings;
use crate::models::list::ModelId;
use solowell_numerics::smc::{Run, Target};
use solowell_numerics::tasks::Progress;
use std::collections::BTreeMap;

/// Every model gets this many runs first, which is enough to see whether it matters.
const PILOT_RUNS: usize = 2;
/// A model with this share of the best one's probability gets all of `evidence.runs`. The hardest
/// models have both the most costly and the most variable runs, so Neyman's allocation, by error
/// over the root of cost, is roughly in proportion to probability.
const LEADING_SHARE: f64 = 0.25;
/// A model with this share gets half of them, and one with less a quarter.
const MINOR_SHARE: f64 = 0.04;
/// In a brief comparison, a model with less than this share after one run gets no other.
const HOPELESS_SHARE: f64 = 1e-4;
/// More runs are added while the probability of two regimes has a larger standard error than this.
/// It is for 1,024 particles over a model's runs, and falls with the square root of their number.
const TARGET_ERROR: f64 = 0.02;
/// No model gets more than this multiple of `evidence.runs`.
const MOST_RUNS_MULTIPLE: usize = 4;

/// A number of regimes with less than this share of the map's posterior in the pilot runs has too
/// few particles there, and is run apart.
const SMALLEST_SHARED_SHARE: f64 = 0.05;

impl<'a> SamplerRuns<'a> {
    /// Runs the sampler on every model.
    pub(crate) fn new(
        sample: &'a OutputSample,
        settings: &EvidenceSettings,
        plan: RunPlan,
        progress: &dyn Progress,
    ) -> Self {
        Self::unstarted(sample, settings, plan).completed(&[], progress)
    }

    /// Makes whichever runs are needed besides those of the `finished` tasks.
    pub(crate) fn completed(mut self, finished: &[FinishedTask], progress: &dyn Progress) -> Self {
        let supply = Supply {
            finished,
            progress: Some(progress),
        };
        // With a listener every task is done, so none is left pending.
        let _ = self.complete(supply);
        self
    }

    /// The tasks that are needed next, given those that are `finished`. At the end there are none.
    pub(crate) fn next_tasks(mut self, finished: &[FinishedTask]) -> Vec<Task> {
        let supply = Supply {
            finished,
            progress: None,
        };
        match self.complete(supply) {
            Ok(()) => Vec::new(),
            Err(Pending(tasks)) => tasks,
        }
    }

    /// The runs on the same series under other assumptions. A model that they do not touch keeps
    /// its runs.
    pub(crate) fn varied<'b>(
        &self,
        sample: &'b OutputSample,
        settings: &EvidenceSettings,
        progress: &dyn Progress,
    ) -> SamplerRuns<'b> {
        self.varied_by_plan(sample, settings, self.plan.clone(), progress)
    }

    /// Does as [`Self::varied`] does, with only the runs that a row of a table needs.
    pub(crate) fn varied_briefly<'b>(
        &self,
        sample: &'b OutputSample,
        settings: &EvidenceSettings,
        progress: &dyn Progress,
    ) -> SamplerRuns<'b> {
        let plan = RunPlan {
            is_brief: true,
            ..self.plan.clone()
        };
        self.varied_by_plan(sample, settings, plan, progress)
    }

    fn varied_by_plan<'b>(
        &self,
        sample: &'b OutputSample,
        settings: &EvidenceSettings,
        plan: RunPlan,
        progress: &dyn Progress,
    ) -> SamplerRuns<'b> {
        let mut varied = SamplerRuns::unstarted(sample, settings, plan);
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
        varied.completed(&[], progress)
    }

    /// Makes the pilot runs, then more for the models that matter, and then, unless the plan is brief,
    /// more for those that leave the answer most uncertain.
    fn complete(&mut self, supply: Supply) -> Result<(), Pending> {
        let full = self.settings.runs;
        self.make_pilot_runs(supply)?;
        self.extend_to(&self.runs_by_probability(), supply)?;
        if self.plan.is_brief {
            return Ok(());
        }

        let particles = (self.settings.particles * full) as f64;
        let target = TARGET_ERROR * (1024.0 / particles).sqrt();
        while self.models().two_regimes_error() > target {
            let Some(id) = self.most_worth_running() else {
                break;
            };
            let wanted = self.models[&id].runs.len() + PILOT_RUNS;
            self.extend_to(&BTreeMap::from([(id, wanted)]), supply)?;
        }
        Ok(())
    }

    /// Makes the first runs of every model. One regime and two share theirs, unless the data leave
    /// one of them too few particles for an estimate.
    fn make_pilot_runs(&mut self, supply: Supply) -> Result<(), Pending> {
        let count = if self.plan.is_brief {
            1
        } else {
            PILOT_RUNS.min(self.settings.runs)
        };
        let pilot = self.models.keys().map(|&id| (id, count)).collect();
        self.extend_to(&pilot, supply)?;
        let fewest_draws = SMALLEST_SHARED_SHARE * (count * self.shared_draws()) as f64;
        for (id, model) in &mut self.models {
            let pilot_runs = model.runs.iter().take(count);
            let draws: usize = pilot_runs.map(|run| run.draws().len()).sum();
            let is_possible = model
                .runs
                .iter()
                .any(|run| matches!(**run, Run::Finished { .. }));
            // A row needs draws with two regimes, and the odds within the models also compared.
            let is_read_by_row = id.has_two_regimes() || self.plan.also_compared.contains(id);
            let is_needed = !self.plan.is_brief || (is_possible && is_read_by_row);
            if model.whole.is_some() && (draws as f64) < fewest_draws && is_needed {
                model.whole = None;
                model.runs.clear();
            }
        }
        self.extend_to(&pilot, supply)
    }

    /// The number of runs that each model's probability calls for.
    fn runs_by_probability(&self) -> BTreeMap<ModelId, usize> {
        let models = self.models();
        let best = models.probability_of(|model| Some(model) == models.best());
        let full = self.settings.runs;
        let mut wanted = BTreeMap::new();
        for &id in self.models.keys() {
            // Runs that disagree are probably too low, so the model has the benefit of the doubt.
            let evidence = self.evidence_of(id);
            let doubt = libm::exp(evidence.error.unwrap_or(0.0));
            let share = doubt * models.probability_of(|model| model == id) / best;
            let is_also_compared =
                self.plan.also_compared.contains(&id) && evidence.log_evidence.is_some();
            // A row can condition on a steady trend, and its map then matters however improbable.
            let decides_a_row = self.plan.is_brief && is_also_compared && id.is_map();
            if self.plan.is_brief && share < HOPELESS_SHARE && !is_also_compared {
                continue;
            }
            let runs = if share >= LEADING_SHARE {
                full
            } else if share >= MINOR_SHARE || decides_a_row {
                full / 2
            } else {
                full / 4
            };
            wanted.insert(id, runs.max(PILOT_RUNS.min(full)));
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
}
