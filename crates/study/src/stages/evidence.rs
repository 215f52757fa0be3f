//! The Bayesian comparison of models, which is part of stage 5. It needs no trend and no fit.

use super::Stages;
use super::detrend::name_dates;
use crate::Config;
use solowell_estimate::EstimateError;
use solowell_evidence::{
    Evidence, EvidenceSettings, FinishedTask, ModelResult, OutputSample, Priors, Task,
    evidence_after, finish_task, next_tasks,
};
use solowell_ingest::{Period, Series};
use solowell_model::Theta;

/// The year whose outliers the sensitivity analysis puts in or leaves out.
const PANDEMIC_YEAR: f64 = 2020.0;

impl Stages<'_> {
    /// Compares the models once, under the config's assumptions. Returns `None` if too few terms
    /// remain, and says so in `notes`.
    pub fn evidence(&self, notes: &mut Vec<String>) -> Option<Evidence> {
        let mut settings = self.config.evidence.clone();
        settings.assumptions = false;
        self.evidence_with(&settings, notes)
    }

    pub(super) fn evidence_with(
        &self,
        settings: &EvidenceSettings,
        notes: &mut Vec<String>,
    ) -> Option<Evidence> {
        let series = &self.data.series;
        let sample = self
            .output_sample()
            .inspect_err(|error| notes.push(format!("The models are not compared: {error}.")))
            .ok()?;
        let evidence = evidence_after(self.context, &sample, settings, self.finished);
        notes.extend(absent_models(&evidence, series.first, &settings.priors));
        Some(evidence)
    }

    /// The runs of the sampler that the comparison needs next. See [`next_tasks`].
    pub fn next_tasks(&self) -> Vec<Task> {
        match self.output_sample() {
            Ok(sample) => next_tasks(self.context, &sample, &self.config.evidence, self.finished),
            Err(_) => Vec::new(),
        }
    }

    /// Does one of the tasks that [`Self::next_tasks`] lists.
    pub fn finish_task(&self, task: &Task) -> Result<FinishedTask, EstimateError> {
        let sample = self.output_sample()?;
        Ok(finish_task(
            self.context,
            &sample,
            &self.config.evidence,
            task,
        ))
    }

    fn output_sample(&self) -> Result<OutputSample, EstimateError> {
        output_sample(
            self.config,
            self.quarterly,
            &self.data.series,
            self.sample.ln_y(),
        )
    }
}

/// The sample on which the models are compared, for a `series` whose logarithms are `ln_y`.
pub(crate) fn output_sample(
    config: &Config,
    given: Theta,
    series: &Series,
    ln_y: &[f64],
) -> Result<OutputSample, EstimateError> {
    let sample = OutputSample::new(
        ln_y,
        series.first.frequency().per_year(),
        config.estimate.held_alpha(given.alpha),
        &config.likelihood.excluded(series),
    )?;
    Ok(sample
        .with_saving(given.saving().copied())
        .with_given(given)
        .with_coarse_rounding(series.is_coarsely_rounded())
        .with_2020(in_2020(series)))
}

/// The observations of `series` that fall in 2020.
pub(super) fn in_2020(series: &Series) -> Vec<usize> {
    (0..series.values.len())
        .filter(|&n| series.first.plus(n).year().floor() == PANDEMIC_YEAR)
        .collect()
}

/// Notes on the models that have probability 0, with one for each reason.
fn absent_models(evidence: &Evidence, first: Period, priors: &Priors) -> Vec<String> {
    let advice = |of_the_series: &'static str| {
        if *priors == Priors::default() {
            of_the_series
        } else {
            "The config sets its own evidence.priors, so widen those first."
        }
    };
    let names = |test: &dyn Fn(&ModelResult) -> bool| {
        let chosen = evidence.models.iter().filter(|(_, result)| test(result));
        let keys: Vec<&str> = chosen.map(|(model, _)| model.key()).collect();
        (!keys.is_empty()).then(|| keys.join(", "))
    };
    let has_failed =
        |result: &ModelResult| result.prior > 0.0 && result.evidence.log_evidence.is_none();
    let mut notes = Vec::new();
    if let Some(names) = names(&|result| result.prior == 0.0) {
        notes.push(format!(
            "These models have probability 0 before the data, since no draw from the priors has \
             their number of regimes under this saving rule: {names}."
        ));
    }
    let failures = evidence
        .models
        .values()
        .map(|result| &result.evidence.impossible_at);
    let fewest_dates = failures
        .filter(|dates| !dates.is_empty())
        .min_by_key(|dates| dates.len());
    if let Some(names) = names(&|result| !result.evidence.impossible_at.is_empty())
        && let Some(dates) = fewest_dates
    {
        notes.push(format!(
            "These models cannot have produced these data, and have probability 0: {names}. No \
             parameters within their priors were found that keep the implied p inside (0, η). The \
             nearest fail in {}. {}",
            name_dates(first, dates, Some("results.json")),
            advice("Check the series there, or leave those dates out with likelihood.exclude.")
        ));
    }
    if let Some(names) =
        names(&|result| has_failed(result) && result.evidence.impossible_at.is_empty())
    {
        notes.push(format!(
            "No parameters were found that give these data a finite likelihood under these \
             models, so they have probability 0: {names}. {}",
            advice("Check the series for a misprint or a change of units.")
        ));
    }
    notes
}
