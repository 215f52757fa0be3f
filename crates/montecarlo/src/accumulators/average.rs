//! A Rao-Blackwellised density estimate: the average of one-step conditional densities, in place of
//! a count of values (Gelfand and Smith 1990).
//!
//! Given the state, the next value is Gaussian. Averaging that density removes the noise of the
//! last shock, which is most of what hides a faint mode. The Gaussians are counted by mean and
//! standard deviation, and integrated over the bins once, at the end.

use super::histogram::{Bins, Density, GROUPS};
use solowell_numerics::lanes::{Fma, LANES, ROUNDER, Row, confine, dispatch};
use solowell_numerics::stats::Moments;

/// The number of distinct means within one bin.
const NODES_PER_BIN: usize = 4;
/// Standard deviations are classified by their leading bits: 16 classes to an octave, from an
/// eighth of a bin to 32 bins.
const SPREAD_SHIFT: u32 = 48;
const NARROWEST: f64 = 0.125;
const WIDEST: f64 = 31.9;
const SPREADS: usize = 128;
/// The number of standard deviations at which a Gaussian is truncated.
const TRUNCATION: f64 = 6.0;
/// A value that is more than this many bins from what its distribution and shock give was clamped.
const CLAMPED: f64 = 1e-4;

/// One step of 64 paths.
pub(crate) struct Step<'a> {
    /// The conditional mean, which is the value after a shock of 0.
    pub mean: &'a Row,
    /// The conditional standard deviation, which is what a shock of 1 adds if p is not clamped.
    pub spread: &'a Row,
    pub shock: &'a Row,
    pub value: &'a Row,
}

/// An accumulator of one-step conditional densities.
pub(crate) struct Average {
    bins: Bins,
    /// The counts of Gaussians, indexed by class of standard deviation, then group, then mean.
    gaussians: Vec<u32>,
    /// The sum of the variances in each class of standard deviation.
    squares: [f64; SPREADS],
    /// For each group, the correction to each bin for values that were clamped.
    moved: Vec<Vec<f64>>,
    rows: usize,
}

impl Average {
    pub fn new(bins: Bins) -> Self {
        let gaussians = vec![0; SPREADS * GROUPS * NODES_PER_BIN * bins.count];
        Self {
            bins,
            gaussians,
            squares: [0.0; SPREADS],
            moved: vec![vec![0.0; bins.count]; GROUPS],
            rows: 0,
        }
    }

    /// Counts the conditional density of each path at one step.
    pub fn add(&mut self, step: &Step) {
        let nodes = NODES_PER_BIN * self.bins.count;
        let scale = 1.0 / self.bins.width;
        let mut mean_classes = [0u64; LANES];
        let mut sd_classes = [0u64; LANES];
        let mut squares = [0.0; LANES];
        let error = |i: usize| {
            (step.spread[i].fma(step.shock[i], step.mean[i]) - step.value[i]).abs() * scale
        };
        let is_clamped = dispatch(
            #[inline(always)]
            || {
                let mut is_clamped = false;
                for i in 0..LANES {
                    let node = (step.mean[i] - self.bins.low) * scale * NODES_PER_BIN as f64;
                    let spread = step.spread[i] * scale;
                    mean_classes[i] = (confine(node - 0.5, 0.0, (nodes - 1) as f64) + ROUNDER)
                        .to_bits()
                        - ROUNDER.to_bits();
                    sd_classes[i] = (confine(spread, NARROWEST, WIDEST).to_bits()
                        - NARROWEST.to_bits())
                        >> SPREAD_SHIFT;
                    squares[i] = spread * spread;
                    is_clamped |= error(i) > CLAMPED;
                }
                is_clamped
            },
        );
        for (i, (&mean_class, &sd_class)) in std::hint::black_box(&mean_classes)
            .iter()
            .zip(&sd_classes)
            .enumerate()
        {
            self.gaussians
                [(sd_class as usize * GROUPS + i % GROUPS) * nodes + mean_class as usize] += 1;
            self.squares[sd_class as usize] += squares[i];
        }
        // Counting the value, and discounting what the law would have given, keeps the average
        // exact.
        if is_clamped {
            for i in (0..LANES).filter(|&i| error(i) > CLAMPED) {
                for (value, weight) in [
                    (step.value[i], 1.0),
                    (step.mean[i] + step.spread[i] * step.shock[i], -1.0),
                ] {
                    if let Some(bin) = self.bins.of(value) {
                        self.moved[i % GROUPS][bin] += weight;
                    }
                }
            }
        }
        self.rows += 1;
    }

    /// Each group's density in each bin.
    pub fn groups(self) -> Vec<Vec<f64>> {
        let bins = self.bins.count;
        let nodes = NODES_PER_BIN * self.bins.count;
        let mut groups = self.moved;
        for (class, gaussians) in self.gaussians.chunks(GROUPS * nodes).enumerate() {
            let squares = self.squares[class];
            // Only the narrowest class holds variances of 0, so the others need no search.
            let is_empty = squares == 0.0 && (class > 0 || gaussians.iter().all(|&n| n == 0));
            if is_empty {
                continue;
            }
            // Rounding the means has already added a variance of h²/12 for a spacing h (Sheppard's
            // correction).
            let rounding = 1.0 / (12 * NODES_PER_BIN * NODES_PER_BIN) as f64;
            let variance = squares / gaussians.iter().map(|&count| f64::from(count)).sum::<f64>();
            let sd = (variance - rounding).max(1e-12).sqrt();
            let reach = ((TRUNCATION * sd).ceil() as usize).min(bins);
            let shapes: [Vec<f64>; NODES_PER_BIN] =
                std::array::from_fn(|node| shape(node, sd, reach));
            for (group, gaussians) in groups.iter_mut().zip(gaussians.chunks(nodes)) {
                for (node, &count) in gaussians
                    .iter()
                    .enumerate()
                    .filter(|&(_, &count)| count > 0)
                {
                    let bin = node / NODES_PER_BIN;
                    let shares = &shapes[node % NODES_PER_BIN][reach.saturating_sub(bin)..];
                    for (total, share) in group[bin.saturating_sub(reach)..].iter_mut().zip(shares)
                    {
                        *total += f64::from(count) * share;
                    }
                }
            }
        }
        let per_group = (self.rows * LANES / GROUPS) as f64 * self.bins.width;
        for count in groups.iter_mut().flatten() {
            *count /= per_group;
        }
        groups
    }
}

/// The share of a Gaussian in each bin within `reach` of the one that holds its mean.
fn shape(node: usize, sd: f64, reach: usize) -> Vec<f64> {
    let mean = reach as f64 + (node as f64 + 0.5) / NODES_PER_BIN as f64;
    let cdf = |edge: usize| libm::erfc((mean - edge as f64) / sd / std::f64::consts::SQRT_2) / 2.0;
    (0..2 * reach + 2)
        .map(cdf)
        .collect::<Vec<f64>>()
        .array_windows()
        .map(|[from, to]| to - from)
        .collect()
}

/// Averages the densities of independent groups. Neighbouring bins err together, so a dip is judged
/// by the standard error of its own depth.
pub(crate) fn density(bins: Bins, groups: &[Vec<f64>]) -> Density {
    with_share_of_error(bins, groups, 1.0)
}

/// Whether the density has a peak that is not significant. More groups would make it a mode, or
/// smooth it away.
pub(crate) fn has_doubtful_peak(bins: Bins, groups: &[Vec<f64>]) -> bool {
    with_share_of_error(bins, groups, 0.0).modes.len() > density(bins, groups).modes.len()
}

/// Averages the groups, and finds the modes as if the standard errors were multiplied by `share`.
fn with_share_of_error(bins: Bins, groups: &[Vec<f64>], share: f64) -> Density {
    let over_groups = |of: &dyn Fn(&Vec<f64>) -> f64| {
        Moments::of(&groups.iter().map(of).collect::<Vec<f64>>(), 0)
    };
    let heights: Vec<f64> = (0..bins.count)
        .map(|bin| over_groups(&|group| group[bin]).mean.max(0.0))
        .collect();
    let error = |peak: usize, bin: usize| {
        over_groups(&|group| group[peak] - group[bin]).sd / (groups.len() as f64).sqrt()
    };
    Density::new(bins, &heights, &|peak, bin| share * error(peak, bin))
}
