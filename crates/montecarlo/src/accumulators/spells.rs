//! Spells in the lower and upper regime. Each path's regime is one bit of a mask, so a row
//! without a switch costs a few instructions.

use super::tally::Tally;
use serde::{Deserialize, Serialize};
use solowell_model::{Side, Sides};
use solowell_numerics::lanes::{LANES, Row, dispatch};

/// What counts as one spell. The paper's text defines the strict rule, and its figures match
/// hysteresis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum DwellRule {
    /// A spell runs from crossing one threshold until crossing the other. This gives the paper's
    /// numbers.
    Hysteresis,
    /// A spell is an unbroken run beyond the threshold.
    Strict,
}

/// The transition zone between the regimes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Band {
    /// The k below which the lower regime starts.
    pub lower: f64,
    /// The k above which the upper regime starts.
    pub upper: f64,
}

impl Band {
    /// The threshold of each regime.
    pub fn thresholds(&self) -> Sides<f64> {
        Sides {
            lower: self.lower,
            upper: self.upper,
        }
    }

    /// The side of the band on which `k` lies, or `None` inside the band.
    pub fn side(&self, k: f64) -> Option<Side> {
        (k < self.lower || k > self.upper).then_some(Side::upper_if(k > self.upper))
    }

    /// Counts the paths in `k` that leave `side` by crossing the opposite threshold. Without a
    /// side, either threshold counts.
    pub fn paths_that_leave(&self, k: &[Row], side: Option<Side>) -> usize {
        let has_switched = |k: f64| self.side(k).is_some_and(|now| Some(now) != side);
        (0..LANES)
            .filter(|&lane| k.iter().any(|row| has_switched(row[lane])))
            .count()
    }

    /// Marks the paths that are below the band and above it, with one bit for each path.
    #[inline(always)]
    pub fn masks(&self, row: &Row) -> Sides<u64> {
        let mut below = 0;
        let mut above = 0;
        for (lane, &k) in row.iter().enumerate() {
            below |= u64::from(k < self.lower) << lane;
            above |= u64::from(k > self.upper) << lane;
        }
        Sides {
            lower: below,
            upper: above,
        }
    }
}

/// Finished spells by regime, for each group of neighbouring paths.
#[derive(Clone, Debug)]
pub struct Spells {
    band: Band,
    rule: DwellRule,
    step: u64,
    /// Which paths are in the lower and the upper regime.
    inside: Sides<u64>,
    /// Which paths' current spell was seen to begin.
    begun: u64,
    since: [u64; LANES],
    cut_at_start: Sides<u64>,
    group_shift: u32,
    /// The finished spells of each group.
    pub groups: Vec<Sides<Tally>>,
}

impl Spells {
    /// Makes an empty accumulator. `paths_per_group` must be a power of two, up to 64.
    pub fn new(band: Band, rule: DwellRule, paths_per_group: usize) -> Self {
        let groups = vec![Default::default(); LANES / paths_per_group];
        let group_shift = paths_per_group.ilog2();
        Self {
            band,
            rule,
            step: 0,
            inside: Sides::default(),
            begun: 0,
            since: [0; LANES],
            cut_at_start: Sides::default(),
            group_shift,
            groups,
        }
    }

    /// Treats each path's first crossing as the start of a spell, which is right for paths that
    /// start inside the band.
    #[must_use]
    pub fn from_the_middle(self) -> Self {
        Self {
            begun: u64::MAX,
            ..self
        }
    }

    /// Kaplan and Meier's (1958) estimate of the median length, which treats running spells as
    /// censored. Returns `None` if the survival curve never falls to one half.
    pub fn median_with_unfinished(&self, side: Side) -> Option<u64> {
        let finished = Tally::merged(self.groups.iter().map(|group| &group[side]));
        let running = (0..LANES).filter(|lane| (self.inside[side] & self.begun) >> lane & 1 == 1);
        let ages: Vec<u64> = running.map(|lane| self.step - self.since[lane]).collect();
        let mut survival = 1.0;
        let mut longer = finished.n;
        for (length, ended) in finished.lengths() {
            let at_risk = longer + ages.iter().filter(|&&age| age > length).count() as u64;
            survival *= 1.0 - ended as f64 / at_risk as f64;
            if survival <= 0.5 {
                return Some(length);
            }
            longer -= ended;
        }
        None
    }

    /// Follows each path through consecutive rows.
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

    /// Advances every path's spell by one step, given the paths that are below the band and above
    /// it.
    #[inline(always)]
    fn add_masks(
        &mut self,
        Sides {
            lower: below,
            upper: above,
        }: Sides<u64>,
    ) {
        let Sides { lower, upper } = self.inside;
        self.inside = match self.rule {
            DwellRule::Hysteresis => Sides {
                lower: below | (lower & !above),
                upper: above | (upper & !below),
            },
            DwellRule::Strict => Sides {
                lower: below,
                upper: above,
            },
        };
        let changed = (lower ^ self.inside.lower) | (upper ^ self.inside.upper);
        let finished = changed & (lower | upper) & self.begun;
        self.cut_at_start.lower |= changed & lower & !self.begun;
        self.cut_at_start.upper |= changed & upper & !self.begun;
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
                self.groups[lane >> self.group_shift][Side::upper_if(upper >> lane & 1 == 1)]
                    .record(self.step - self.since[lane]);
            }
            self.since[lane] = self.step;
        }
        self.step += 1;
    }

    /// The number of one path's spells in one regime that the start or the end of the run cut
    /// short.
    pub fn unfinished(&self, lane: usize, side: Side) -> u64 {
        (self.cut_at_start[side] >> lane & 1) + (self.inside[side] >> lane & 1)
    }
}
