//! The test of one regime against two, again under the other choice of dates.
//!
//! Leaving out dates is our choice and not the paper's, and a few outliers can decide the test. So
//! a run that leaves out dates also tests with all of them, and one that keeps 2020 also tests
//! without.

use super::Stages;
use super::evidence::in_2020;
use serde::{Deserialize, Serialize};
use solowell_evidence::{Dates, Evidence, TrendAssumption};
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
    /// The probability of two regimes against one, within the paper's model about a steady trend
    /// and with the config's shocks. It needs `evidence.assumptions`.
    pub two_regimes_within_model: Option<f64>,
}

impl Stages<'_> {
    /// Repeats the test. Returns `None` if there is no other choice, or it leaves no likelihood.
    pub(super) fn other_dates(&self, evidence: Option<&Evidence>) -> Option<OtherDates> {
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
            two_regimes_within_model: evidence
                .and_then(|evidence| within_the_papers_model(evidence, &excluded)),
            excluded,
        })
    }
}

fn within_the_papers_model(evidence: &Evidence, excluded: &[usize]) -> Option<f64> {
    let dates = if excluded.is_empty() {
        Dates::All
    } else {
        Dates::WithoutExcluded
    };
    let mut rows = evidence.assumptions.iter();
    let row = rows.find(|row| {
        row.trend == TrendAssumption::Steady && row.noise == evidence.noise && row.dates == dates
    })?;
    row.two_regimes_within_model()
}
