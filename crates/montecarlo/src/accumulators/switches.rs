//! The number of switches between the regimes. A path switches when it passes one threshold, having
//! last passed the other.

use super::spells::Band;
use solowell_model::{Side, Sides};
use solowell_numerics::lanes::{Row, dispatch};

/// A count of the switches on up to 64 paths.
pub struct Switches {
    band: Band,
    /// One bit for each path that is in each regime.
    regimes: Sides<u64>,
    steps_to_discard: usize,
    count: u64,
}

impl Switches {
    /// Starts a count that leaves out the switches of the first `burn_in` steps.
    pub fn new(band: Band, burn_in: usize) -> Self {
        Self {
            band,
            regimes: Sides::default(),
            steps_to_discard: burn_in,
            count: 0,
        }
    }

    /// The number of switches along one path of k.
    pub fn along(band: Band, path: impl IntoIterator<Item = f64>) -> u64 {
        let mut switches = Self::new(band, 0);
        for k in path {
            switches.step(Sides::from_fn(|side: Side| {
                u64::from(band.side(k) == Some(side))
            }));
        }
        switches.count
    }

    /// Takes in the next `rows` of k.
    pub fn add(&mut self, rows: &[Row]) {
        dispatch(
            #[inline(always)]
            || {
                for row in rows {
                    self.step(self.band.masks(row));
                }
            },
        );
    }

    /// The number of switches so far, over all paths.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Moves on one step, in which the paths marked in `beyond` are past each threshold.
    #[inline(always)]
    fn step(&mut self, beyond: Sides<u64>) {
        let switched = (beyond.lower & self.regimes.upper) | (beyond.upper & self.regimes.lower);
        self.regimes.lower = (self.regimes.lower | beyond.lower) & !beyond.upper;
        self.regimes.upper = (self.regimes.upper | beyond.upper) & !beyond.lower;
        if self.steps_to_discard > 0 {
            self.steps_to_discard -= 1;
        } else {
            self.count += u64::from(switched.count_ones());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use solowell_numerics::lanes::LANES;

    #[test]
    fn only_a_passage_from_one_threshold_to_the_other_is_a_switch() {
        let band = Band {
            lower: 0.95,
            upper: 1.05,
        };
        let path = [1.0, 0.9, 1.0, 0.9, 1.1, 1.0, 1.1, 0.96, 0.9];
        assert_eq!(Switches::along(band, path), 2);
        for (burn_in, each) in [(0, 2), (5, 1)] {
            let mut switches = Switches::new(band, burn_in);
            switches.add(&path.map(|k| [k; LANES]));
            assert_eq!(switches.count(), each * LANES as u64);
        }
    }
}
