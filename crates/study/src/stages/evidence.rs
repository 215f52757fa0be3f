//! The Bayesian comparison of models, which is part of stage 5. It needs no trend and no fit.

use super::Stages;
use super::detrend::name_dates;
use solowell_evidence::{Evidence, OutputSample, evidence};

impl Stages<'_> {
    /// Compares the models. Returns `None` if too few terms remain, and says so in `notes`.
    pub fn evidence(&self, notes: &mut Vec<String>) -> Option<Evidence> {
        let sample = OutputSample::new(
            self.sample.ln_y(),
            self.context.per_year,
            self.procedure().alpha,
            &self.excluded,
        );
        let sample = sample
            .inspect_err(|error| notes.push(format!("The stories are not weighed: {error}.")))
            .ok()?;
        let evidence = evidence(
            self.context,
            &sample.with_saving(self.quarterly.saving().copied()),
            &self.config.evidence,
        );
        for (story, weight) in &evidence.weighing.stories {
            if weight.prior_share == Some(0.0) {
                notes.push(format!(
                    "The story of {} has probability 0 before the data: with this saving rule, no \
                     draw from the priors has it.",
                    story.words().phrase
                ));
            } else if weight.log_evidence.is_none() {
                let dates = name_dates(
                    self.data.series.first,
                    &weight.impossible_at,
                    "results.json",
                );
                notes.push(format!(
                    "The story of {} cannot have produced these data, and has probability 0: no \
                     parameters within its priors were found that keep the implied p inside (0, \
                     η). The nearest fail in {dates}. Check the series there, or leave those \
                     dates out with likelihood.exclude.",
                    story.words().phrase
                ));
            }
        }
        Some(evidence)
    }
}
