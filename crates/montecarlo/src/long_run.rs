//! The paper's long path, with independent copies that say how much its statistics vary.

use crate::accumulators::moments::Pooled;
use crate::accumulators::spells::{Band, DwellRule, Spells};
use crate::accumulators::tally::Tally;
use crate::kernel::{Kernel, Plan};
use serde::{Deserialize, Serialize};
use solowell_model::{Side, Sides};
use solowell_numerics::lanes::LANES;
use solowell_numerics::limits::{Limited, Limits, MAX_STEPS, MOST_STEPS_A_YEAR};
use solowell_numerics::stats::Interval;
use solowell_numerics::tasks::{Silent, Stream, map_tasks};

/// The length of the excerpt of the first path that is kept for a figure.
const EXCERPT_YEARS: usize = 200;
/// The age from which the hazard of exit is measured.
const TAIL_FROM_YEARS: u64 = 10;

/// How long to simulate, and what counts as a spell. The default is the paper's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Simulation {
    /// The length of each path, in years.
    pub years: usize,
    /// The number of years that are discarded before each path.
    pub burn_in_years: usize,
    /// The number of independent paths, which is rounded up to a multiple of 64.
    pub paths: usize,
    /// The rule behind [`LongRun::dwell`].
    pub dwell_rule: DwellRule,
    /// The k below which the lower regime starts.
    pub lower_threshold: f64,
    /// The k above which the upper regime starts.
    pub upper_threshold: f64,
}

impl Default for Simulation {
    fn default() -> Self {
        Self {
            years: 50_000,
            burn_in_years: 5_000,
            paths: 256,
            dwell_rule: DwellRule::Hysteresis,
            lower_threshold: 0.95,
            upper_threshold: 1.05,
        }
    }
}

impl Limited for Simulation {
    fn limit(&self, limits: &mut Limits) {
        limits.range("simulate.years", self.years, 1.0..=1e8);
        limits.range("simulate.burn_in_years", self.burn_in_years, 0.0..=1e7);
        limits.range("simulate.paths", self.paths, 1.0..=2048.0);
        limits.range("simulate.lower_threshold", self.lower_threshold, 0.01..=1.0);
        limits.range(
            "simulate.upper_threshold",
            self.upper_threshold,
            1.0..=100.0,
        );
        let size = [
            MOST_STEPS_A_YEAR,
            self.years.saturating_add(self.burn_in_years),
            self.paths.max(LANES),
        ];
        limits.steps("simulate.years, burn_in_years and paths", &size, MAX_STEPS);
    }
}

/// What a [`Simulation`] found.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LongRun {
    /// The stationary distribution of k, over all paths.
    pub stationary: Stationary,
    /// The share of steps in which p was clamped.
    pub clamp_rate: f64,
    /// For a rule written as a formula, the share of steps in which its target was held inside (0,
    /// η).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub held_rate: Option<f64>,
    /// Dwell times under the chosen rule.
    pub dwell: DwellTimes,
    /// Dwell times under the other rule.
    pub dwell_other_rule: DwellTimes,
    /// The values of k over the first 200 years of the first path.
    pub path: Vec<f64>,
}

/// The moments of the stationary distribution of k.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stationary {
    /// The mean of k.
    pub mean: f64,
    /// The standard deviation of k.
    pub sd: f64,
}

/// Dwell times in both regimes.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DwellTimes {
    /// The rule that defined a spell.
    pub rule: DwellRule,
    /// The spells in the regime below trend.
    pub lower: Dwell,
    /// The spells in the regime above trend.
    pub upper: Dwell,
}

impl DwellTimes {
    /// The dwell times of the lower regime and of the upper, in that order.
    pub fn sides(&self) -> [&Dwell; 2] {
        [&self.lower, &self.upper]
    }

    /// Each regime's spells over all paths.
    pub fn pooled(&self) -> Sides<&PooledDwell> {
        Sides {
            lower: &self.lower.all_paths,
            upper: &self.upper.all_paths,
        }
    }
}

/// One regime's dwell times on the first path, in years. Each statistic is `None` if no spell
/// finished.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Dwell {
    /// The number of finished spells.
    pub n: u64,
    /// The number of spells that were dropped because an end of the path cut them short.
    pub unfinished: u64,
    /// The mean length of a spell.
    pub mean: Option<f64>,
    /// The median length of a spell.
    pub median: Option<f64>,
    /// The 90th percentile of the lengths.
    pub p90: Option<f64>,
    /// Each length, with its number of spells.
    pub lengths: Vec<(f64, u64)>,
    /// The spells of all paths together, which give the best estimate.
    pub all_paths: PooledDwell,
}

/// The spells of all paths together, and the 95% range of each statistic from path to path.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PooledDwell {
    /// The number of finished spells.
    pub n: u64,
    /// The mean length of a spell, in years.
    pub mean: Option<f64>,
    /// The median length of a spell, in years.
    pub median: Option<f64>,
    /// The 90th percentile of the lengths.
    pub p90: Option<f64>,
    /// The skewness of the lengths.
    pub skewness: Option<f64>,
    /// The 95% range of one path's mean.
    pub mean_range: Option<Interval>,
    /// The 95% range of one path's median.
    pub median_range: Option<Interval>,
    /// The 95% range of one path's 90th percentile.
    pub p90_range: Option<Interval>,
    /// The annual hazard of exit for spells older than ten years.
    pub exit_rate: Option<f64>,
    /// The annual hazard of exit for spells between ten and twenty years old.
    pub exit_rate_10_to_20: Option<f64>,
    /// The annual hazard of exit for spells older than twenty years.
    pub exit_rate_beyond_20: Option<f64>,
    /// The survival curve: pairs of a length in years and the share of spells that last at least
    /// that long.
    pub survival: Vec<(f64, f64)>,
}

impl PooledDwell {
    /// Pools the spell lengths of several paths.
    pub fn of(paths: &[&Tally], periods_per_year: usize) -> Self {
        let per_year = periods_per_year as f64;
        let years = |steps: Option<f64>| steps.map(|steps| steps / per_year);
        let range = |statistic: &dyn Fn(&Tally) -> Option<f64>| {
            Interval::of(paths.iter().filter_map(|path| years(statistic(path))))
        };
        let all = Tally::merged(paths.iter().copied());
        let tail = TAIL_FROM_YEARS * periods_per_year as u64;
        let rate = |from: u64, to: u64| all.exit_rate(from, to).map(|rate| rate * per_year);

        let mut remaining = all.n;
        let mut survival = Vec::<(f64, f64)>::new();
        for (length, count) in all.lengths() {
            let share = remaining as f64 / all.n as f64;
            if share >= 1e-3 && survival.last().is_none_or(|last| share < 0.97 * last.1) {
                survival.push((length as f64 / per_year, share));
            }
            remaining -= count;
        }
        Self {
            n: all.n,
            mean: years(all.mean()),
            median: years(all.quantile(0.5)),
            p90: years(all.quantile(0.9)),
            skewness: all.skewness(),
            mean_range: range(&Tally::mean),
            median_range: range(&|path| path.quantile(0.5)),
            p90_range: range(&|path| path.quantile(0.9)),
            exit_rate: rate(tail, u64::MAX),
            exit_rate_10_to_20: rate(tail, 2 * tail),
            exit_rate_beyond_20: rate(2 * tail, u64::MAX),
            survival,
        }
    }
}

/// The accumulators of one batch of 64 paths.
struct Batch {
    moments: Pooled,
    spells: Spells,
    other_spells: Spells,
    clamps: u64,
    held: u64,
    path: Vec<f64>,
}

impl Simulation {
    /// Simulates on all threads. One step of the kernel lasts 1/`periods_per_year` years.
    pub fn run(&self, kernel: &Kernel, periods_per_year: usize, seed: u64) -> LongRun {
        let per_year = periods_per_year.max(1);
        let burn_in = self.burn_in_years * per_year;
        let steps = self.years.max(1) * per_year;
        let other_rule = match self.dwell_rule {
            DwellRule::Hysteresis => DwellRule::Strict,
            DwellRule::Strict => DwellRule::Hysteresis,
        };
        let batches = map_tasks(&Silent, "", self.paths.max(1).div_ceil(LANES), |index| {
            let stream = Stream::new(seed).named("long run").nth(index);
            self.run_batch(
                kernel,
                Plan {
                    stream,
                    burn_in,
                    steps,
                },
                other_rule,
                per_year,
            )
        });

        let mut pooled = Pooled::new(0);
        for batch in batches.iter() {
            pooled.merge(&batch.moments);
        }
        let moments = pooled.moments();
        let dwell_times = |rule: DwellRule, spells_of: fn(&Batch) -> &Spells| {
            let spells: Vec<&Spells> = batches.iter().map(spells_of).collect();
            let Sides { lower, upper } = Sides::from_fn(|side| dwell_of(&spells, side, per_year));
            DwellTimes { rule, lower, upper }
        };
        let rate = |count: fn(&Batch) -> u64| {
            batches.iter().map(count).sum::<u64>() as f64 / (batches.len() * LANES * steps) as f64
        };
        LongRun {
            stationary: Stationary {
                mean: moments.mean,
                sd: moments.sd,
            },
            clamp_rate: rate(|batch| batch.clamps),
            held_rate: kernel.model().saving().map(|_| rate(|batch| batch.held)),
            dwell: dwell_times(self.dwell_rule, |batch| &batch.spells),
            dwell_other_rule: dwell_times(other_rule, |batch| &batch.other_spells),
            path: batches[0].path.clone(),
        }
    }

    /// Simulates one batch of 64 paths, and counts its spells under both rules.
    fn run_batch(
        &self,
        kernel: &Kernel,
        plan: Plan,
        other_rule: DwellRule,
        per_year: usize,
    ) -> Batch {
        let mut moments = Pooled::new(0);
        let mut path = Vec::new();
        let mut spells = Spells::new(self.band(), self.dwell_rule, 1);
        let mut other_spells = Spells::new(self.band(), other_rule, 1);
        let end = kernel.run(plan, &mut |k, _| {
            moments.add(k);
            spells.add(k);
            other_spells.add(k);
            path.extend(
                k.iter()
                    .map(|row| row[0])
                    .take(EXCERPT_YEARS * per_year - path.len()),
            );
        });
        Batch {
            moments,
            spells,
            other_spells,
            clamps: end.clamps,
            held: end.held,
            path,
        }
    }

    /// Whether the settings are the paper's, apart from the number of paths.
    pub fn is_the_papers(&self) -> bool {
        *self
            == Self {
                paths: self.paths,
                ..Self::default()
            }
    }

    /// The zone between the two thresholds.
    pub fn band(&self) -> Band {
        Band {
            lower: self.lower_threshold,
            upper: self.upper_threshold,
        }
    }
}

/// The dwell times in one regime, on the first path and on all paths.
fn dwell_of(batches: &[&Spells], side: Side, per_year: usize) -> Dwell {
    let paths: Vec<&Tally> = batches
        .iter()
        .flat_map(|batch| &batch.groups)
        .map(|path| &path[side])
        .collect();
    let PooledDwell {
        n,
        mean,
        median,
        p90,
        ..
    } = PooledDwell::of(&paths[..1], per_year);
    Dwell {
        n,
        unfinished: batches[0].unfinished(0, side),
        mean,
        median,
        p90,
        lengths: paths[0]
            .lengths()
            .map(|(steps, count)| (steps as f64 / per_year as f64, count))
            .collect(),
        all_paths: PooledDwell::of(&paths, per_year),
    }
}
