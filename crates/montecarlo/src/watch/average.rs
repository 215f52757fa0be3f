//! A density as the average of one-step laws, in place of a count of values.
//!
//! Given the state, the next value is Gaussian. Averaging that law removes the noise of the last shock,
//! which is most of what hides a faint mode. The laws are sorted by mean and spread, and laid over the
//! bins once, at the end.

use super::histogram::{Bins, Density, GROUPS};
use solowell_numerics::lanes::{LANES, ROUNDER, Row, confine, dispatch};
use solowell_numerics::stats::Moments;

/// Means are told apart to this share of a bin.
const NODES_PER_BIN: usize = 4;
/// Spreads are told apart by their leading bits: 16 to an octave, from an eighth of a bin to 32 bins.
const SPREAD_SHIFT: u32 = 48;
const NARROWEST: f64 = 0.125;
const WIDEST: f64 = 31.9;
const SPREADS: usize = 128;
/// In standard deviations, how far a law is followed.
const REACH: f64 = 6.0;
/// In bins. A value further than this from what its law and shock give was clamped.
const CLAMPED: f64 = 1e-4;

/// One step of 64 paths.
pub(crate) struct Step<'a> {
    /// What no shock would have given.
    pub mean: &'a Row,
    /// What a shock of 1 adds to that, if p is not clamped.
    pub spread: &'a Row,
    pub shock: &'a Row,
    pub value: &'a Row,
}

pub(crate) struct Average {
    bins: Bins,
    /// By spread, then group, then mean.
    laws: Vec<u32>,
    /// For each spread, the sum of the squares that it stands for.
    squares: [f64; SPREADS],
    /// For each group, what clamps moved between the bins.
    moved: Vec<Vec<f64>>,
    rows: usize,
}

impl Average {
    pub fn new(bins: Bins) -> Self {
        let laws = vec![0; SPREADS * GROUPS * NODES_PER_BIN * bins.count];
        Self { bins, laws, squares: [0.0; SPREADS], moved: vec![vec![0.0; bins.count]; GROUPS], rows: 0 }
    }

    pub fn add(&mut self, step: &Step) {
        let (nodes, scale) = (NODES_PER_BIN * self.bins.count, 1.0 / self.bins.width);
        let (mut places, mut levels, mut squares) = ([0u64; LANES], [0u64; LANES], [0.0; LANES]);
        let error = |i: usize| (step.spread[i].mul_add(step.shock[i], step.mean[i]) - step.value[i]).abs() * scale;
        let is_clamped = dispatch(
            #[inline(always)]
            || {
                let mut is_clamped = false;
                for i in 0..LANES {
                    let (node, spread) =
                        ((step.mean[i] - self.bins.low) * scale * NODES_PER_BIN as f64, step.spread[i] * scale);
                    places[i] = (confine(node - 0.5, 0.0, (nodes - 1) as f64) + ROUNDER).to_bits() - ROUNDER.to_bits();
                    levels[i] = (confine(spread, NARROWEST, WIDEST).to_bits() - NARROWEST.to_bits()) >> SPREAD_SHIFT;
                    squares[i] = spread * spread;
                    is_clamped |= error(i) > CLAMPED;
                }
                is_clamped
            },
        );
        for (i, (&place, &level)) in std::hint::black_box(&places).iter().zip(&levels).enumerate() {
            self.laws[(level as usize * GROUPS + i % GROUPS) * nodes + place as usize] += 1;
            self.squares[level as usize] += squares[i];
        }
        // Counting the value, and discounting what the law would have given, keeps the average exact.
        for i in (0..if is_clamped { LANES } else { 0 }).filter(|&i| error(i) > CLAMPED) {
            for (value, weight) in [(step.value[i], 1.0), (step.mean[i] + step.spread[i] * step.shock[i], -1.0)] {
                if let Some(bin) = self.bins.of(value) {
                    self.moved[i % GROUPS][bin] += weight;
                }
            }
        }
        self.rows += 1;
    }

    /// Each group's density in each bin.
    pub fn groups(self) -> Vec<Vec<f64>> {
        let (bins, nodes, mut groups) = (self.bins.count, NODES_PER_BIN * self.bins.count, self.moved);
        for (laws, squares) in
            self.laws.chunks(GROUPS * nodes).zip(self.squares).filter(|&(laws, _)| laws.iter().any(|&n| n > 0))
        {
            // Rounding the means has already added a little spread.
            let rounding = 1.0 / (12 * NODES_PER_BIN * NODES_PER_BIN) as f64;
            let variance = squares / laws.iter().map(|&count| f64::from(count)).sum::<f64>();
            let sd = (variance - rounding).max(1e-12).sqrt();
            let reach = ((REACH * sd).ceil() as usize).min(bins);
            let shapes: [Vec<f64>; NODES_PER_BIN] = std::array::from_fn(|node| shape(node, sd, reach));
            for (group, laws) in groups.iter_mut().zip(laws.chunks(nodes)) {
                for (node, &count) in laws.iter().enumerate().filter(|&(_, &count)| count > 0) {
                    let bin = node / NODES_PER_BIN;
                    let shares = &shapes[node % NODES_PER_BIN][reach.saturating_sub(bin)..];
                    for (total, share) in group[bin.saturating_sub(reach)..].iter_mut().zip(shares) {
                        *total += f64::from(count) * share;
                    }
                }
            }
        }
        let per_group = (self.rows * LANES / GROUPS) as f64 * self.bins.width;
        groups.iter_mut().flatten().for_each(|count| *count /= per_group);
        groups
    }
}

/// The share of a Gaussian in each bin within `reach` of the one that holds its mean.
fn shape(node: usize, sd: f64, reach: usize) -> Vec<f64> {
    let mean = reach as f64 + (node as f64 + 0.5) / NODES_PER_BIN as f64;
    let below = |edge: usize| libm::erfc((mean - edge as f64) / sd / std::f64::consts::SQRT_2) / 2.0;
    (0..2 * reach + 2).map(below).collect::<Vec<f64>>().array_windows().map(|[from, to]| to - from).collect()
}

/// From independent groups. Neighbouring bins err together, so a dip is judged by the error of its own depth.
pub(crate) fn density(bins: Bins, groups: &[Vec<f64>]) -> Density {
    with_share_of_error(bins, groups, 1.0)
}

/// Whether it has any peak that is not a mode. More groups would make it one, or smooth it away.
pub(crate) fn has_doubtful_peak(bins: Bins, groups: &[Vec<f64>]) -> bool {
    with_share_of_error(bins, groups, 0.0).modes.len() > density(bins, groups).modes.len()
}

fn with_share_of_error(bins: Bins, groups: &[Vec<f64>], share: f64) -> Density {
    let over_groups = |of: &dyn Fn(&Vec<f64>) -> f64| Moments::of(&groups.iter().map(of).collect::<Vec<f64>>(), 0);
    let heights: Vec<f64> = (0..bins.count).map(|bin| over_groups(&|group| group[bin]).mean.max(0.0)).collect();
    let error =
        |peak: usize, bin: usize| over_groups(&|group| group[peak] - group[bin]).sd / (groups.len() as f64).sqrt();
    Density::new(bins, &heights, &|peak, bin| share * error(peak, bin))
}
