//! Whether the model's output grows as the data do: a Monte Carlo test on three statistics of the
//! change in ln Y. It needs no prior, and speaks only of the parameters that it is given.

use serde::Serialize;
use solowell_evidence::Dates;
use solowell_montecarlo::Kernel;
use solowell_montecarlo::engine::Plan;
use solowell_montecarlo::studies::Context;
use solowell_numerics::lanes::LANES;
use solowell_numerics::regression::correlation;
use solowell_numerics::stats::{Moments, mean, quantile, sorted};
use solowell_numerics::tasks::{Stream, map_tasks};

/// The number of simulated samples.
pub const SAMPLES: usize = 32 * LANES;
/// A statistic misses if its p-value is below this. By Bonferroni's inequality, true parameters
/// then miss any of the three in at most 5% of samples.
pub const MISS_LEVEL: f64 = 0.05 / Statistic::ALL.len() as f64;
const BURN_IN_YEARS: usize = 500;
/// Fewer pairs of consecutive changes than this give no useful statistics.
const FEWEST_PAIRS: usize = 8;

/// A statistic of the change in ln Y from one period to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Statistic {
    /// The standard deviation, in per cent.
    Sd,
    /// The share of the periods in which output falls.
    ShareFalling,
    /// The correlation of consecutive changes.
    Autocorrelation,
}

/// One statistic of the data, beside its distribution over the simulated samples.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The changes that are read, on both sides alike.
    pub dates: Dates,
    /// The statistic that is compared.
    pub statistic: Statistic,
    /// Its value in the data.
    pub data: f64,
    /// Its 2.5% quantile in the model.
    pub low: f64,
    /// Its median in the model.
    pub median: f64,
    /// Its 97.5% quantile in the model.
    pub high: f64,
    /// The two-sided p-value. It is exact for parameters that were not fitted to the data.
    pub p_value: f64,
}

/// The check of one parameter set.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GrowthCheck {
    /// Each statistic on all dates, and then without the excluded ones if there are any.
    pub comparisons: Vec<Comparison>,
    /// The changes in ln Y of the first simulated sample.
    pub example: Vec<f64>,
}

/// The data of the check. Change n runs from observation n to observation n + 1.
#[derive(Clone, Copy)]
pub struct Growth<'a> {
    /// The changes in ln Y.
    pub output: &'a [f64],
    /// The changes in its trend, which are added to each simulated cycle.
    pub trend: &'a [f64],
    /// The excluded observations. A change is left out if either of its ends is one.
    pub excluded: &'a [usize],
}

/// The positions of the changes that one choice of dates keeps.
struct Kept {
    dates: Dates,
    changes: Vec<usize>,
}

/// Sets the data beside samples of their length from the stationary model of `kernel`. Returns
/// `None` for a model without noise.
pub fn check(context: Context, kernel: &Kernel, growth: Growth) -> Option<GrowthCheck> {
    if kernel.model().sigma == 0.0 {
        return None;
    }
    let stream = context.stream("growth");
    let mut comparisons = Vec::new();
    let mut cases = Vec::new();
    let choices = growth.choices_of_dates();
    for kept in &choices {
        cases.extend(Statistic::ALL.map(|statistic| (kept, statistic)));
    }
    let batches = map_tasks(context.progress, "growth", SAMPLES / LANES, |batch| {
        let samples = simulate(context, kernel, growth.trend, stream.nth(batch));
        let of_each_sample = |&(kept, statistic): &(&Kept, Statistic)| -> Vec<f64> {
            samples
                .iter()
                .map(|sample| statistic.of(sample, kept))
                .collect()
        };
        Vec::from_iter(cases.iter().map(of_each_sample))
    });
    for (case, &(kept, statistic)) in cases.iter().enumerate() {
        let values = batches.iter().flat_map(|batch| &batch[case]);
        let simulated = sorted(values.copied().filter(|value| value.is_finite()));
        let data = statistic.of(growth.output, kept);
        if data.is_finite() && !simulated.is_empty() {
            comparisons.push(Comparison {
                dates: kept.dates,
                statistic,
                data,
                low: quantile(&simulated, 0.025),
                median: quantile(&simulated, 0.5),
                high: quantile(&simulated, 0.975),
                p_value: two_sided_p_value(data, &simulated),
            });
        }
    }
    Some(GrowthCheck {
        comparisons,
        example: simulate(context, kernel, growth.trend, stream.nth(0)).swap_remove(0),
    })
}

/// The changes in ln Y = trend + α ln k, on each of 64 paths.
fn simulate(context: Context, kernel: &Kernel, trend: &[f64], stream: Stream) -> Vec<Vec<f64>> {
    let alpha = kernel.model().alpha;
    let k = kernel.record(Plan {
        stream,
        burn_in: BURN_IN_YEARS * context.per_year,
        steps: trend.len() + 1,
    });
    let path = |lane: usize| {
        let change = |n: usize| trend[n] + alpha * libm::log(k[n + 1][lane] / k[n][lane]);
        (0..trend.len()).map(change).collect()
    };
    (0..LANES).map(path).collect()
}

/// Twice the smaller tail, with the data counted as one more sample and ties in both tails
/// (Dufour 2006, "Monte Carlo tests with nuisance parameters", Journal of Econometrics 133).
fn two_sided_p_value(data: f64, simulated: &[f64]) -> f64 {
    let at_most = simulated.iter().filter(|&&value| value <= data).count();
    let at_least = simulated.iter().filter(|&&value| value >= data).count();
    let tail = (1 + at_most.min(at_least)) as f64 / (1 + simulated.len()) as f64;
    (2.0 * tail).min(1.0)
}

impl Growth<'_> {
    fn choices_of_dates(&self) -> Vec<Kept> {
        let every_change = 0..self.output.len();
        let mut choices = vec![Kept {
            dates: Dates::All,
            changes: every_change.clone().collect(),
        }];
        if !self.excluded.is_empty() {
            let is_kept =
                |n: &usize| !self.excluded.contains(n) && !self.excluded.contains(&(n + 1));
            choices.push(Kept {
                dates: Dates::WithoutExcluded,
                changes: every_change.filter(is_kept).collect(),
            });
        }
        choices.retain(|kept| kept.pairs().count() >= FEWEST_PAIRS);
        choices
    }
}

impl Kept {
    /// The positions of the changes that are kept together with the next one.
    fn pairs(&self) -> impl Iterator<Item = usize> {
        let neighbours = self.changes.array_windows();
        neighbours
            .filter(|[n, next]| n + 1 == *next)
            .map(|&[n, _]| n)
    }
}

impl Statistic {
    /// Every statistic.
    pub const ALL: [Self; 3] = [Self::Sd, Self::ShareFalling, Self::Autocorrelation];

    fn of(self, changes: &[f64], kept: &Kept) -> f64 {
        let values = kept.changes.iter().map(|&n| changes[n]);
        match self {
            Self::Sd => 100.0 * Moments::of(&Vec::from_iter(values), 0).sd,
            Self::ShareFalling => mean(&Vec::from_iter(
                values.map(|change| f64::from(change < 0.0)),
            )),
            Self::Autocorrelation => {
                let earlier: Vec<f64> = kept.pairs().map(|n| changes[n]).collect();
                let later: Vec<f64> = kept.pairs().map(|n| changes[n + 1]).collect();
                correlation(&earlier, &later)
            }
        }
    }
}

impl Comparison {
    /// Whether the data lie too far out in the model's distribution.
    pub fn misses(&self) -> bool {
        self.p_value < MISS_LEVEL
    }
}

impl GrowthCheck {
    /// The comparisons on one choice of dates.
    pub fn on(&self, dates: Dates) -> impl Iterator<Item = &Comparison> + Clone {
        self.comparisons
            .iter()
            .filter(move |comparison| comparison.dates == dates)
    }
}
