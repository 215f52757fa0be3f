//! The parametric bootstrap: a likelihood-ratio test of γ ≤ γ_c, and percentile intervals.

use crate::Procedure;
use serde::{Deserialize, Serialize};
use solowell_estimate::Maxima;
use solowell_model::{Model, Parameter, Sides};
use solowell_montecarlo::Kernel;
use solowell_montecarlo::engine::Plan;
use solowell_montecarlo::studies::ENOUGH_SPELLS;
use solowell_numerics::lanes::LANES;
use solowell_numerics::limits::{Limited, Limits};
use solowell_numerics::stats::{quantile, sorted};
use solowell_numerics::tasks::{Stream, map_tasks};

/// The level at which the test rejects.
pub const LEVEL: f64 = 0.05;
/// Ratios closer than the search can resolve count as equal.
pub(super) const TIE: f64 = 1e-6;
const FEWEST_FOR_INTERVAL: usize = 10;
const DWELL_YEARS: usize = 4_000;

/// The size of the bootstrap.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BootstrapSettings {
    /// Samples drawn for the test, and again for the intervals.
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
    /// Their maximum was degenerate.
    pub degenerate: usize,
    /// No feasible maximum was found.
    pub failed: usize,
}

impl Replicates {
    pub(super) fn of<'a>(fits: impl Iterator<Item = &'a Option<Maxima>>, usable: impl Fn(&Maxima) -> bool) -> Self {
        let mut counts = Self::default();
        for fit in fits {
            match fit {
                Some(fit) if usable(fit) => counts.used += 1,
                Some(fit) if fit.overall.degenerate || fit.monostable.is_some() => counts.degenerate += 1,
                _ => counts.failed += 1,
            }
        }
        counts
    }

    /// Those that gave no statistic.
    pub fn lost(&self) -> usize {
        self.degenerate + self.failed
    }
}

/// The likelihood-ratio test of γ ≤ γ_c.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Test {
    /// Twice the gain in log-likelihood from allowing γ > γ_c.
    pub statistic: f64,
    /// Among the replicates that, like the data, are not degenerate. `None` if there are none.
    pub p_value: Option<f64>,
    /// Had every lost replicate fallen below the statistic, and above it.
    pub p_value_range: Range,
    /// What became of the samples drawn from the best one-regime fit.
    pub replicates: Replicates,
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

/// `None` where the data's maxima give no statistic.
pub fn test(procedure: Procedure, maxima: &Maxima, replicates: usize) -> Option<Test> {
    let (statistic, null) = (maxima.likelihood_ratio()?, maxima.monostable.as_ref()?.theta);
    let stream = procedure.context.stream("test");
    let fits = map_tasks(procedure.context.progress, "bootstrap test", replicates, |index| {
        procedure.replicate(&null, 1, stream.nth(index))
    });
    let null_statistics = sorted(fits.iter().flatten().filter_map(Maxima::likelihood_ratio));
    let counts = Replicates::of(fits.iter(), |fit| fit.likelihood_ratio().is_some());
    let as_large = null_statistics.iter().filter(|&&other| other >= statistic - TIE).count();
    let share = |as_large: usize, of: usize| (as_large + 1) as f64 / (of + 1) as f64;
    Some(Test {
        statistic,
        p_value: (counts.used > 0).then(|| share(as_large, counts.used)),
        p_value_range: Range { low: share(as_large, replicates), high: share(as_large + counts.lost(), replicates) },
        replicates: counts,
        null_statistics,
    })
}

/// An estimate and its 95% interval. `None` stands for a dwell time too long to measure.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Estimate {
    /// At the likelihood's maximum.
    pub value: Option<f64>,
    /// The interval's lower end.
    pub low: Option<f64>,
    /// Its upper end.
    pub high: Option<f64>,
}

/// How well the likelihood pins each quantity down.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Intervals {
    /// For each free parameter.
    pub parameters: Vec<(Parameter, Estimate)>,
    /// For γ/γ_c.
    pub gamma_ratio: Estimate,
    /// In years, for the lower and the upper regime.
    pub median_dwell: Sides<Estimate>,
    /// What became of the samples drawn from the maximum.
    pub replicates: Replicates,
}

/// An estimate, with its median dwell in each regime.
struct Fitted {
    model: Model,
    median_dwell: Sides<f64>,
}

/// From samples drawn at the overall maximum. `None` if it is degenerate, or too few replicates remain.
pub fn intervals(procedure: Procedure, maxima: &Maxima, replicates: usize) -> Option<Intervals> {
    let truth = Some(&maxima.overall).filter(|fit| !fit.degenerate)?.theta;
    let (context, stream) = (procedure.context, procedure.context.stream("intervals"));
    let median_dwell = |model: &Model, stream: Stream| {
        let plan = Plan { stream: stream.named("dwell"), burn_in: 0, steps: DWELL_YEARS * context.per_year };
        let sides = context.pool([&context.spells_of(&Kernel::new(model), plan, LANES)].into_iter());
        let enough = sides.lower.n + sides.upper.n >= ENOUGH_SPELLS;
        sides.map(|side| side.median.filter(|_| enough).unwrap_or(f64::INFINITY))
    };
    let fits = map_tasks(context.progress, "bootstrap intervals", replicates, |index| {
        let fit = procedure.replicate(&truth, 1, stream.nth(index));
        let usable = fit.as_ref().filter(|fit| !fit.overall.degenerate).map(|fit| fit.overall.theta);
        (usable.map(|model| Fitted { model, median_dwell: median_dwell(&model, stream.nth(index)) }), fit)
    });
    let counts = Replicates::of(fits.iter().map(|fit| &fit.1), |fit| !fit.overall.degenerate);
    if counts.used < FEWEST_FOR_INTERVAL {
        return None;
    }
    let own = Fitted { model: truth, median_dwell: median_dwell(&truth, stream) };
    let estimate = |pick: &dyn Fn(&Fitted) -> f64| {
        let values = sorted(fits.iter().filter_map(|fit| fit.0.as_ref()).map(pick));
        let [value, low, high] =
            [pick(&own), quantile(&values, 0.025), quantile(&values, 0.975)].map(|x| x.is_finite().then_some(x));
        Estimate { value, low, high }
    };
    let bounds = procedure.bounds.holding_alpha(procedure.alpha);
    Some(Intervals {
        parameters: bounds.free().map(|parameter| (parameter, estimate(&|fit| fit.model.get(parameter)))).collect(),
        gamma_ratio: estimate(&|fit| fit.model.gamma_ratio()),
        median_dwell: Sides::from_fn(|side| estimate(&|fit| fit.median_dwell[side])),
        replicates: counts,
    })
}
