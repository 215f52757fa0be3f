//! The test of one regime against two, again under the other choice of dates.
//!
//! Leaving out dates is our choice and not the paper's, and a few outliers can decide the test. So
//! a run that leaves out dates also tests with all of them, and one that keeps 2020 also tests
//! without.

use super::Stages;
use super::evidence::{in_2020, output_sample};
use serde::{Deserialize, Serialize};
use solowell_evidence::SamplerRuns;
use solowell_infer::{Procedure, bootstrap};

/// The results under the other choice of dates.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OtherDates {
    /// The observations that are left out, counted from 0. It is empty if all are kept.
    pub excluded: Vec<usize>,
    /// The p-value of the bootstrap test.
    pub p_value: Option<f64>,
    /// The dates on the variance floor in either maximum, counted from the cycle's first.
    pub on_floor: Vec<usize>,
    /// The probability of two regimes within the paper's model about a steady trend. Only the
    /// scorecard needs it, so it is computed only for US real GDP from 1990 to 2025.
    pub two_regimes_within_model: Option<f64>,
}

impl Stages<'_> {
    /// Repeats the test. Returns `None` if there is no other choice, or it leaves no likelihood.
    pub(super) fn other_dates(&self) -> Option<OtherDates> {
        let excluded = if self.excluded.is_empty() {
            in_2020(&self.data.series)
        } else {
            Vec::new()
        };
        if excluded == self.excluded {
            return None;
        }
        let procedure = Procedure {
            excluded: &excluded,
            ..self.procedure()
        };
        let fitted = procedure.fit(&self.sample).ok()?;
        let test = bootstrap::test(procedure, &fitted, self.config.infer.bootstrap.replicates);
        Some(OtherDates {
            p_value: test.and_then(|test| test.p_value),
            on_floor: fitted.maxima.on_floor(),
            two_regimes_within_model: self.within_the_papers_model(&excluded),
            excluded,
        })
    }

    fn within_the_papers_model(&self, excluded: &[usize]) -> Option<f64> {
        let settings = &self.config.evidence;
        if !settings.enabled
            || !self.data.is_the_papers_sample()
            || self.quarterly.saving().is_some()
        {
            return None;
        }
        let sample = output_sample(
            self.config,
            self.quarterly,
            &self.data.series,
            self.sample.ln_y(),
        );
        let sample = sample.ok()?.excluding(excluded.to_vec()).ok()?;
        let stream = self.context.stream("evidence");
        SamplerRuns::within_the_papers_model(&sample, settings, stream, self.context.progress)
    }
}
