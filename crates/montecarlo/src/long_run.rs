//! The paper's long path, with independent copies that say how much its statistics vary.

use crate::kernel::{Kernel, Plan};
use crate::lanes::LANES;
use crate::tasks::{Silent, Stream, map_tasks};
use crate::watch::moments::Pooled;
use crate::watch::spells::{Band, DwellRule, Spells};
use crate::watch::tally::Tally;
use serde::{Deserialize, Serialize};
use solowell_model::stats::Interval;

const EXCERPT_YEARS: usize = 200;
const TAIL_FROM_YEARS: u64 = 10;

/// How long to simulate, and what counts as a spell. The default is the paper's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Simulation {
    /// The length of each path.
    pub years: usize,
    /// Years discarded before it.
    pub burn_in_years: usize,
    /// Independent paths, rounded up to a multiple of 64.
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

/// What a [`Simulation`] found.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LongRun {
    /// The law of k, over all paths.
    pub stationary: Stationary,
    /// The share of steps in which p was clamped.
    pub clamp_rate: f64,
    /// Dwell times under the chosen rule.
    pub dwell: DwellTimes,
    /// Dwell times under the other rule.
    pub dwell_other_rule: DwellTimes,
    /// k over the first 200 years of the first path.
    pub path: Vec<f64>,
}

/// The long-run law of k.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stationary {
    /// Its mean.
    pub mean: f64,
    /// Its standard deviation.
    pub sd: f64,
}

/// Dwell times in both regimes.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DwellTimes {
    /// What counted as a spell.
    pub rule: DwellRule,
    /// Below trend.
    pub lower: Dwell,
    /// Above trend.
    pub upper: Dwell,
}

impl DwellTimes {
    /// The lower regime, then the upper.
    pub fn sides(&self) -> [&Dwell; 2] {
        [&self.lower, &self.upper]
    }
}

/// One regime's dwell times on the first path, in years. `None` without a finished spell.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Dwell {
    /// Finished spells.
    pub n: u64,
    /// Spells dropped because an end of the path cut them short.
    pub unfinished: u64,
    /// The mean length.
    pub mean: Option<f64>,
    /// The median length.
    pub median: Option<f64>,
    /// The 90th percentile.
    pub p90: Option<f64>,
    /// Each length, with its number of spells.
    pub lengths: Vec<(f64, u64)>,
    #[doc(hidden)]
    pub all_paths: PooledDwell,
}

/// The spells of all paths together, and the 95% range of each statistic from path to path.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PooledDwell {
    pub n: u64,
    pub mean: Option<f64>,
    pub median: Option<f64>,
    pub p90: Option<f64>,
    pub skewness: Option<f64>,
    pub mean_range: Option<Interval>,
    pub median_range: Option<Interval>,
    pub p90_range: Option<Interval>,
    /// Per year: beyond ten years, from ten to twenty, and beyond twenty.
    pub exit_rate: Option<f64>,
    pub exit_rate_10_to_20: Option<f64>,
    pub exit_rate_beyond_20: Option<f64>,
    /// Years, and the share of spells that last at least so long.
    pub survival: Vec<(f64, f64)>,
}

impl PooledDwell {
    pub fn of(paths: &[&Tally], periods_per_year: usize) -> Self {
        let per_year = periods_per_year as f64;
        let years = |steps: Option<f64>| steps.map(|steps| steps / per_year);
        let range = |statistic: &dyn Fn(&Tally) -> Option<f64>| {
            Interval::of(paths.iter().filter_map(|path| years(statistic(path))))
        };
        let all = Tally::merged(paths.iter().copied());
        let tail = TAIL_FROM_YEARS * periods_per_year as u64;
        let rate = |from: u64, to: u64| all.exit_rate(from, to).map(|rate| rate * per_year);

        let (mut remaining, mut survival) = (all.n, Vec::<(f64, f64)>::new());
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

struct Batch {
    moments: Pooled,
    spells: [Spells; 2],
    clamps: u64,
    path: Vec<f64>,
}

impl Simulation {
    /// Simulates on all threads. One step of the kernel lasts 1/`periods_per_year` years.
    pub fn run(&self, kernel: &Kernel, periods_per_year: usize, seed: u64) -> LongRun {
        let per_year = periods_per_year.max(1);
        let (burn_in, steps) = (self.burn_in_years * per_year, self.years.max(1) * per_year);
        let rules = match self.dwell_rule {
            DwellRule::Hysteresis => [DwellRule::Hysteresis, DwellRule::Strict],
            DwellRule::Strict => [DwellRule::Strict, DwellRule::Hysteresis],
        };
        let batches = map_tasks(&Silent, "", self.paths.max(1).div_ceil(LANES), |index| {
            let (mut moments, mut path) = (Pooled::new(0), Vec::new());
            let mut spells = rules.map(|rule| Spells::new(self.band(), rule, 1));
            let stream = Stream::new(seed).named("long run").nth(index);
            let end = kernel.run(Plan { stream, burn_in, steps }, &mut |k, _| {
                moments.add(k);
                spells.iter_mut().for_each(|spells| spells.add(k));
                path.extend(k.iter().map(|row| row[0]).take(EXCERPT_YEARS * per_year - path.len()));
            });
            Batch { moments, spells, clamps: end.clamps, path }
        });

        let mut pooled = Pooled::new(0);
        batches.iter().for_each(|batch| pooled.merge(&batch.moments));
        let moments = pooled.moments();
        let [dwell, dwell_other_rule] = [0, 1].map(|rule| {
            let [lower, upper] = [0, 1].map(|side| dwell_of(&batches, rule, side, per_year));
            DwellTimes { rule: rules[rule], lower, upper }
        });
        LongRun {
            stationary: Stationary { mean: moments.mean, sd: moments.sd },
            clamp_rate: batches.iter().map(|batch| batch.clamps).sum::<u64>() as f64
                / (batches.len() * LANES * steps) as f64,
            dwell,
            dwell_other_rule,
            path: batches[0].path.clone(),
        }
    }

    /// Whether each path is the paper's, however many there are.
    #[doc(hidden)]
    pub fn is_the_papers(&self) -> bool {
        *self == Self { paths: self.paths, ..Self::default() }
    }

    #[doc(hidden)]
    pub fn band(&self) -> Band {
        Band { lower: self.lower_threshold, upper: self.upper_threshold }
    }
}

fn dwell_of(batches: &[Batch], rule: usize, side: usize, per_year: usize) -> Dwell {
    let paths: Vec<&Tally> =
        batches.iter().flat_map(|batch| &batch.spells[rule].groups).map(|path| &path[side]).collect();
    let PooledDwell { n, mean, median, p90, .. } = PooledDwell::of(&paths[..1], per_year);
    Dwell {
        n,
        unfinished: batches[0].spells[rule].unfinished(0, side),
        mean,
        median,
        p90,
        lengths: paths[0].lengths().map(|(steps, count)| (steps as f64 / per_year as f64, count)).collect(),
        all_paths: PooledDwell::of(&paths, per_year),
    }
}
