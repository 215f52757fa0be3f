//! A likelihood-ratio test of one regime, by the parametric bootstrap.

use crate::{Fitted, Procedure};
use serde::{Deserialize, Serialize};
use solowell_model::Model;
use solowell_numerics::limits::{Limited, Limits};
use solowell_numerics::stats::sorted;
use solowell_numerics::tasks::map_tasks;

/// The level at which the test rejects.
pub const LEVEL: f64 = 0.05;
/// Ratios closer than the search can resolve count as equal.
pub(super) const TIE: f64 = 1e-6;

/// The size of the bootstrap.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BootstrapSettings {
    /// Samples drawn for the test.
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

/// What became of the replicates.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Replicates {
    /// They gave a statistic.
    pub used: usize,
    /// Their maximum was degenerate. Only an earlier release's stored results have any.
    pub degenerate: usize,
    /// No feasible maximum was found.
    pub failed: usize,
}

impl Replicates {
    pub(super) fn of<'a, T: 'a>(outcomes: impl IntoIterator<Item = &'a Option<T>>) -> Self {
        let mut counts = Self::default();
        for outcome in outcomes {
            *(if outcome.is_some() { &mut counts.used } else { &mut counts.failed }) += 1;
        }
        counts
    }

    /// Those that gave no statistic.
    pub fn lost(&self) -> usize {
        self.degenerate + self.failed
    }
}

/// The likelihood-ratio test of one regime: under the paper's rule, of γ ≤ γ_c.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Test {
    /// Twice the gain in log-likelihood from allowing two regimes.
    pub statistic: f64,
    /// Among the replicates that gave a statistic. `None` if none did.
    pub p_value: Option<f64>,
    /// Had every lost replicate fallen below the statistic, and above it.
    pub p_value_range: Range,
    /// What became of the samples drawn from the null.
    pub replicates: Replicates,
    /// The one-regime model that they were drawn from; see [`Fitted::null`].
    #[serde(default)]
    pub null: Option<Model>,
    /// The statistic in each replicate that was used, in increasing order.
    pub null_statistics: Vec<f64>,
}

/// The ends between which a p-value lies.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Range {
    /// The least that it could be.
    pub low: f64,
    /// The most that it could be.
    pub high: f64,
}

solowell_numerics::stored_as_list!(Range: low, high);

/// `None` where the bounds exclude one regime.
pub fn test(procedure: Procedure, fitted: &Fitted, replicates: usize) -> Option<Test> {
    let (statistic, null) = (fitted.statistic()?, fitted.null(&procedure.bounds)?);
    let stream = procedure.context.stream("test");
    let statistics = map_tasks(procedure.context.progress, "bootstrap test", replicates, |index| {
        procedure.replicate(&null, 1, stream.nth(index))?.statistic()
    });
    let counts = Replicates::of(&statistics);
    let null_statistics = sorted(statistics.into_iter().flatten());
    let as_large = null_statistics.iter().filter(|&&other| other >= statistic - TIE).count();
    let share = |as_large: usize, of: usize| (as_large + 1) as f64 / (of + 1) as f64;
    // No statistic is negative, so a lost replicate cannot have been below 0.
    let surely_as_large = as_large + if statistic <= TIE { counts.lost() } else { 0 };
    Some(Test {
        statistic,
        p_value: (counts.used > 0).then(|| share(as_large, counts.used)),
        p_value_range: Range {
            low: share(surely_as_large, replicates),
            high: share(as_large + counts.lost(), replicates),
        },
        replicates: counts,
        null: Some(null),
        null_statistics,
    })
}
