//! A likelihood-ratio test of one regime, by the parametric bootstrap.

use crate::{Fitted, Procedure};
use serde::{Deserialize, Serialize};
use solowell_model::Model;
use solowell_numerics::limits::{Limited, Limits};
use solowell_numerics::stats::sorted;
use solowell_numerics::tasks::map_tasks;

/// The significance level of the test.
pub const LEVEL: f64 = 0.05;
/// Likelihood-ratio statistics that differ by less than this count as equal, since the search
/// cannot resolve them.
pub(super) const TIE: f64 = 1e-6;

/// The size of the bootstrap.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BootstrapSettings {
    /// The number of samples that are drawn under the null hypothesis.
    pub replicates: usize,
}

impl Default for BootstrapSettings {
    fn default() -> Self {
        Self { replicates: 199 }
    }
}

impl Limited for BootstrapSettings {
    fn limit(&self, limits: &mut Limits) {
        limits.range("infer.replicates", self.replicates, 1.0..=1e5);
    }
}

/// How many bootstrap replicates gave a statistic, and how many did not.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Replicates {
    /// The number of replicates that gave a statistic.
    pub used: usize,
    /// The number of replicates whose maximum was degenerate. Only an earlier release's stored
    /// results have any.
    pub degenerate: usize,
    /// The number of replicates for which no feasible maximum was found.
    pub failed: usize,
}

impl Replicates {
    /// Counts the outcomes, of which `None` is a failure.
    pub(super) fn of<'a, T: 'a>(outcomes: impl IntoIterator<Item = &'a Option<T>>) -> Self {
        let mut counts = Self::default();
        for outcome in outcomes {
            if outcome.is_some() {
                counts.used += 1;
            } else {
                counts.failed += 1;
            }
        }
        counts
    }

    /// The number of replicates that gave no statistic.
    pub fn lost(&self) -> usize {
        self.degenerate + self.failed
    }
}

/// The likelihood-ratio test of the null hypothesis of one regime. Under the paper's rule, that is
/// γ ≤ γ_c.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Test {
    /// Twice the gain in log-likelihood from allowing two regimes.
    pub statistic: f64,
    /// The p-value (1 + m)/(1 + B), where B replicates gave a statistic and m of those are as
    /// large as the data's (Davison and Hinkley 1997, section 4.2). It is `None` if B is 0.
    pub p_value: Option<f64>,
    /// The p-values that result if every failed replicate is counted as below the statistic, or as
    /// above it.
    pub p_value_range: Range,
    /// How many of the samples drawn under the null hypothesis gave a statistic.
    pub replicates: Replicates,
    /// The one-regime model from which the replicates were drawn; see [`Fitted::null`].
    #[serde(default)]
    pub null: Option<Model>,
    /// The statistic in each replicate that was used, in increasing order.
    pub null_statistics: Vec<f64>,
}

/// The ends between which a p-value lies.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Range {
    /// The smallest possible p-value.
    pub low: f64,
    /// The largest possible p-value.
    pub high: f64,
}

solowell_numerics::stored_as_list!(Range: low, high);

/// Tests the null hypothesis of one regime. Returns `None` if the bounds exclude one regime.
pub fn test(procedure: Procedure, fitted: &Fitted, replicates: usize) -> Option<Test> {
    let statistic = fitted.statistic()?;
    let null = fitted.null(&procedure.bounds)?;
    let stream = procedure.context.stream("test");
    let statistics = map_tasks(
        procedure.context.progress,
        "bootstrap test",
        replicates,
        |index| {
            procedure
                .replicate(&null, 1, stream.nth(index))?
                .statistic()
        },
    );
    let counts = Replicates::of(&statistics);
    let null_statistics = sorted(statistics.into_iter().flatten());
    let as_large = null_statistics
        .iter()
        .filter(|&&other| other >= statistic - TIE)
        .count();
    let p_value = |as_large: usize, of: usize| (as_large + 1) as f64 / (of + 1) as f64;
    // No statistic is negative, so a lost replicate cannot have been below 0.
    let surely_as_large = as_large + if statistic <= TIE { counts.lost() } else { 0 };
    Some(Test {
        statistic,
        p_value: (counts.used > 0).then(|| p_value(as_large, counts.used)),
        p_value_range: Range {
            low: p_value(surely_as_large, replicates),
            high: p_value(as_large + counts.lost(), replicates),
        },
        replicates: counts,
        null: Some(null),
        null_statistics,
    })
}
