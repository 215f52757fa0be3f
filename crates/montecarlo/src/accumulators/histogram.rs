//! Densities with their sampling error, and the modes that stand out from it.

use serde::{Deserialize, Serialize};
use solowell_numerics::lanes::{Fma, LANES, Row, dispatch};
use solowell_numerics::lanes::{ROUNDER, confine};
use solowell_numerics::stats::Moments;

/// The number of independent groups of paths that are counted apart. Their spread gives the
/// sampling error.
pub(super) const GROUPS: usize = 8;
/// A peak must rise this many standard errors above the dip that joins it to a higher one.
const SIGNIFICANT: f64 = 4.0;
/// Peaks below this share of the highest are left in the tail.
const NEGLIGIBLE: f64 = 0.01;
/// A density has a single mode only if it falls by this many standard errors over every stretch
/// that leads away from its peak.
const FALLING: f64 = 2.0;
/// The number of bins in a stretch over which the density must fall.
const STRETCH: usize = 2;
/// The density need not keep falling once it is below this share of its peak.
const FOOT: f64 = 0.1;

/// The lowest and the highest value so far.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extremes {
    low: f64,
    high: f64,
}

impl Extremes {
    pub const EMPTY: Self = Self {
        low: f64::MAX,
        high: f64::MIN,
    };

    pub fn add(&mut self, rows: &[Row]) {
        for &value in rows.as_flattened() {
            if value < self.low {
                self.low = value;
            }
            if value > self.high {
                self.high = value;
            }
        }
    }
}

/// A row of bins of equal width.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bins {
    pub low: f64,
    pub width: f64,
    pub count: usize,
}

impl Bins {
    fn new(low: f64, high: f64, count: usize) -> Self {
        let count = count.clamp(1, 254);
        Self {
            low,
            width: (high - low).max(1e-12) / count as f64,
            count,
        }
    }

    /// Makes bins that span a little more than the `range` of a pilot run.
    pub fn covering(range: Extremes, count: usize) -> Self {
        let Extremes { low, high } = range;
        let margin = 0.05 * (high - low);
        Self::new((low - margin).max(0.0), high + margin, count)
    }

    /// The index of the bin that holds `value`, if any does.
    pub fn of(&self, value: f64) -> Option<usize> {
        Some(((value - self.low) / self.width) as usize)
            .filter(|&bin| value >= self.low && bin < self.count)
    }
}

/// Counts in up to 254 equal bins, with one more at each end for what falls outside.
#[derive(Clone, Debug)]
pub struct Histogram {
    bins: Bins,
    counts: Vec<[u64; 256]>,
}

/// A simulated density.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Density {
    /// Where the significant peaks are, from left to right.
    pub modes: Vec<f64>,
    /// Pairs of a bin's centre and the density there.
    pub curve: Vec<(f64, f64)>,
}

/// How many modes a simulated density has. A second that is not seen may be too faint to see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modes {
    /// The density falls away from one peak, beyond sampling error.
    One,
    /// This many modes stand out from sampling error.
    Several(usize),
    /// Only one mode stands out, but a stretch is too flat to rule out another.
    Undecided,
}

impl Modes {
    /// The number of modes, or `None` if it is undecided.
    pub fn count(self) -> Option<usize> {
        match self {
            Self::One => Some(1),
            Self::Several(count) => Some(count),
            Self::Undecided => None,
        }
    }
}

impl Density {
    /// Finds the modes among `heights`. `error` gives the standard error of the difference between
    /// two bins' heights.
    pub(super) fn new(bins: Bins, heights: &[f64], error: &dyn Fn(usize, usize) -> f64) -> Self {
        let centre = |bin: usize| bins.low + (bin as f64 + 0.5) * bins.width;
        Self {
            modes: (0..bins.count)
                .filter(|&bin| is_mode(heights, error, bin))
                .map(centre)
                .collect(),
            curve: (0..bins.count)
                .map(centre)
                .zip(heights.iter().copied())
                .collect(),
        }
    }

    /// The greatest value of the density.
    pub fn peak(&self) -> f64 {
        self.curve.iter().map(|point| point.1).fold(0.0, f64::max)
    }
}

impl Histogram {
    /// Makes an empty histogram with equal bins from `low` to `high`.
    pub fn new(low: f64, high: f64, bins: usize) -> Self {
        Self {
            bins: Bins::new(low, high, bins),
            counts: vec![[0; 256]; GROUPS],
        }
    }

    /// Makes an empty histogram that spans a little more than the values of a pilot run.
    pub fn covering(pilot: &[Row], bins: usize) -> Self {
        let mut range = Extremes::EMPTY;
        range.add(pilot);
        Self {
            bins: Bins::covering(range, bins),
            counts: vec![[0; 256]; GROUPS],
        }
    }

    /// Counts every value.
    pub fn add(&mut self, rows: &[Row]) {
        let scale = 1.0 / self.bins.width;
        let last = (self.bins.count + 1) as f64;
        let offset = 0.5 - self.bins.low * scale;
        let Some(counts) = self.counts.first_chunk_mut::<GROUPS>() else {
            return;
        };
        dispatch(
            #[inline(always)]
            || {
                let mut bins = [0u64; LANES];
                for row in rows {
                    for i in 0..LANES {
                        bins[i] =
                            (confine(row[i].fma(scale, offset), 0.0, last) + ROUNDER).to_bits();
                    }
                    // Reading the bins back from memory is faster than extracting them from
                    // vectors.
                    for (i, &bin) in std::hint::black_box(&bins).iter().enumerate() {
                        counts[i % GROUPS][usize::from(bin as u8)] += 1;
                    }
                }
            },
        );
    }

    /// Adds the counts of another histogram with the same bins.
    pub fn merge(&mut self, other: &Self) {
        self.counts.extend_from_slice(&other.counts);
    }

    /// What the counts settle about the number of modes.
    pub fn modes(&self) -> Modes {
        let Density { modes, curve } = self.density();
        if modes.len() > 1 {
            return Modes::Several(modes.len());
        }
        let height = |bin: usize| curve[bin].1;
        let peak = (0..self.bins.count)
            .max_by(|&left, &right| height(left).total_cmp(&height(right)))
            .unwrap_or(0);
        let falls = |(inner, outer): (usize, usize)| {
            height(inner) < FOOT * height(peak) || self.falls(inner, outer)
        };
        let leftwards = (STRETCH..peak).map(|bin| (bin, bin - STRETCH));
        let rightwards =
            (peak + 1..self.bins.count.saturating_sub(STRETCH)).map(|bin| (bin, bin + STRETCH));
        if leftwards.chain(rightwards).all(falls) {
            Modes::One
        } else {
            Modes::Undecided
        }
    }

    /// Whether the density falls significantly from `inner` to `outer`. Neighbouring bins rise and
    /// fall together from group to group, so the error is that of their difference.
    fn falls(&self, inner: usize, outer: usize) -> bool {
        let drops: Vec<f64> = self
            .counts
            .iter()
            .map(|group| group[inner + 1] as f64 - group[outer + 1] as f64)
            .collect();
        let Moments { mean, sd, .. } = Moments::of(&drops, 0);
        mean > FALLING * sd / (drops.len() as f64).sqrt()
    }

    /// The counts as a density, with its modes.
    pub fn density(&self) -> Density {
        let groups = self.counts.len() as f64;
        let per_group = self.counts[0].iter().sum::<u64>().max(1) as f64 * self.bins.width;
        let (heights, variances): (Vec<f64>, Vec<f64>) = (1..=self.bins.count)
            .map(|bin| {
                let counts: Vec<f64> = self.counts.iter().map(|group| group[bin] as f64).collect();
                let Moments { mean, sd, .. } = Moments::of(&counts, 0);
                (mean / per_group, (sd * sd).max(mean) / groups)
            })
            .unzip();
        Density::new(self.bins, &heights, &|peak, bin| {
            (variances[peak] + variances[bin]).sqrt() / per_group
        })
    }
}

/// Whether `peak` is a mode, which it is unless some higher bin can be reached without a
/// significant dip.
fn is_mode(heights: &[f64], error: &dyn Fn(usize, usize) -> f64, peak: usize) -> bool {
    let separated = |walk: &mut dyn Iterator<Item = usize>| {
        for bin in walk {
            if (heights[bin], bin) > (heights[peak], peak) {
                return false;
            }
            if heights[peak] - heights[bin] > SIGNIFICANT * error(peak, bin) {
                return true;
            }
        }
        true
    };
    heights[peak] > NEGLIGIBLE * heights.iter().copied().fold(0.0, f64::max)
        && separated(&mut (0..peak).rev())
        && separated(&mut (peak + 1..heights.len()))
}
