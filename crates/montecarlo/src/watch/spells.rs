//! Spells in the lower and upper regime. Each path's regime is one bit of a mask, so a row
//! without a switch costs a few instructions.

use super::tally::Tally;
use crate::lanes::{LANES, Row, dispatch};
use serde::{Deserialize, Serialize};

/// What counts as one spell. The paper's wording allows both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum DwellRule {
    /// From crossing one threshold until crossing the other. This gives the paper's numbers.
    Hysteresis,
    /// An unbroken run beyond the threshold.
    Strict,
}

/// The transition zone between the regimes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Band {
    pub lower: f64,
    pub upper: f64,
}

impl Band {
    /// 0 below the band, 1 above it.
    pub fn side(&self, k: f64) -> Option<usize> {
        (k < self.lower || k > self.upper).then_some(usize::from(k > self.upper))
    }

    #[inline(always)]
    fn masks(&self, row: &Row) -> [u64; 2] {
        let (mut below, mut above) = (0, 0);
        for (lane, &k) in row.iter().enumerate() {
            below |= u64::from(k < self.lower) << lane;
            above |= u64::from(k > self.upper) << lane;
        }
        [below, above]
    }
}

/// Finished spells by regime, for each group of neighbouring paths.
#[derive(Clone, Debug)]
pub struct Spells {
    band: Band,
    rule: DwellRule,
    step: u64,
    /// Which paths are in the lower and the upper regime.
    inside: [u64; 2],
    /// Which paths' current spell was seen to begin.
    begun: u64,
    since: [u64; LANES],
    cut_at_start: [u64; 2],
    group_shift: u32,
    pub groups: Vec<[Tally; 2]>,
}

impl Spells {
    /// `paths_per_group` is a power of two, up to 64.
    pub fn new(band: Band, rule: DwellRule, paths_per_group: usize) -> Self {
        let groups = vec![Default::default(); LANES / paths_per_group];
        let group_shift = paths_per_group.ilog2();
        Self {
            band,
            rule,
            step: 0,
            inside: [0; 2],
            begun: 0,
            since: [0; LANES],
            cut_at_start: [0; 2],
            group_shift,
            groups,
        }
    }

    pub fn add(&mut self, rows: &[Row]) {
        dispatch(
            #[inline(always)]
            || {
                for row in rows {
                    self.add_masks(self.band.masks(row));
                }
            },
        );
    }

    #[inline(always)]
    fn add_masks(&mut self, [below, above]: [u64; 2]) {
        let [lower, upper] = self.inside;
        self.inside = match self.rule {
            DwellRule::Hysteresis => [below | (lower & !above), above | (upper & !below)],
            DwellRule::Strict => [below, above],
        };
        let changed = (lower ^ self.inside[0]) | (upper ^ self.inside[1]);
        let finished = changed & (lower | upper) & self.begun;
        self.cut_at_start[0] |= changed & lower & !self.begun;
        self.cut_at_start[1] |= changed & upper & !self.begun;
        self.begun |= match self.rule {
            // A first crossing from inside the band may only continue an earlier spell.
            DwellRule::Hysteresis => changed & (lower | upper),
            DwellRule::Strict if self.step > 0 => changed,
            DwellRule::Strict => 0,
        };
        let mut remaining = changed;
        while remaining != 0 {
            let lane = remaining.trailing_zeros() as usize;
            remaining &= remaining - 1;
            if finished >> lane & 1 == 1 {
                self.groups[lane >> self.group_shift][(upper >> lane & 1) as usize]
                    .record(self.step - self.since[lane]);
            }
            self.since[lane] = self.step;
        }
        self.step += 1;
    }

    /// Spells of one path, in one regime, that the start or the end of the run cut short.
    pub fn unfinished(&self, lane: usize, side: usize) -> u64 {
        (self.cut_at_start[side] >> lane & 1) + (self.inside[side] >> lane & 1)
    }
}
