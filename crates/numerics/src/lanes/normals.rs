//! Standard normal draws in lanes, by the Box-Muller transform on 32 independent xoshiro256++
//! generators.

use super::math::{ln, sin_cos_quarter_turns};
use super::{LANES, Row, dispatch};
use crate::tasks::Stream;
use rand::Rng;

const PAIRS: usize = LANES / 2;
const SIGN: u64 = 1 << 63;

/// A generator of rows of standard normal draws. Its tails reach 8.5 standard deviations.
#[derive(Clone)]
#[repr(align(64))]
pub struct Normals {
    words: [[u64; PAIRS]; 4],
}

impl Normals {
    /// Seeds the generator from `stream`. The same stream gives the same draws.
    pub fn new(stream: Stream) -> Self {
        let mut seeder = stream.generator();
        Self {
            words: [(); 4].map(|()| [(); PAIRS].map(|()| seeder.next_u64())),
        }
    }

    /// Overwrites every value in `rows` with a new draw.
    pub fn fill(&mut self, rows: &mut [Row]) {
        dispatch(
            #[inline(always)]
            || {
                for row in rows {
                    self.fill_row(row);
                }
            },
        );
    }

    /// Fills one row with pairs √(−2 ln u)·(cos θ, sin θ), for uniform u and θ (Box and Muller
    /// 1958).
    #[inline(always)]
    fn fill_row(&mut self, row: &mut Row) {
        let mut radial = [0; PAIRS];
        let mut angular = [0; PAIRS];
        let mut radius = [0.0; PAIRS];
        for i in 0..PAIRS {
            let mut state = [
                self.words[0][i],
                self.words[1][i],
                self.words[2][i],
                self.words[3][i],
            ];
            radial[i] = next(&mut state);
            angular[i] = next(&mut state);
            [
                self.words[0][i],
                self.words[1][i],
                self.words[2][i],
                self.words[3][i],
            ] = state;
        }
        for i in 0..PAIRS {
            radius[i] = -ln(2.0 - one_to_two(radial[i]));
        }
        for i in 0..PAIRS {
            // The angle lies in the first quadrant and is measured from its diagonal; two spare
            // bits pick the quadrant. The diagonal's 1/√2 cancels the 2 in Box and Muller's radius
            // √(−2 ln u).
            let (sin, cos) = sin_cos_quarter_turns(one_to_two(angular[i]) - 1.5);
            let radius = radius[i].abs().sqrt();
            row[i] = f64::from_bits((radius * (cos - sin)).to_bits() ^ (angular[i] << 63));
            row[PAIRS + i] =
                f64::from_bits((radius * (cos + sin)).to_bits() ^ ((angular[i] << 62) & SIGN));
        }
    }
}

/// Advances xoshiro256++ (Blackman and Vigna 2021) by one step, and returns its output.
#[inline(always)]
fn next(state: &mut [u64; 4]) -> u64 {
    let [a, b, c, d] = *state;
    *state = [
        a ^ d ^ b,
        b ^ c ^ a,
        c ^ a ^ (b << 17),
        (d ^ b).rotate_left(45),
    ];
    a.wrapping_add(d).rotate_left(23).wrapping_add(a)
}

/// Turns the top 52 bits into a uniform number in [1, 2).
#[inline(always)]
fn one_to_two(bits: u64) -> f64 {
    f64::from_bits(1f64.to_bits() | (bits >> 12))
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::SeedableRng;

    #[test]
    fn the_generator_is_rands_xoshiro() {
        let mut state = [3u64, 5, 7, 11];
        let seed = state.map(u64::to_le_bytes).concat().try_into().unwrap();
        let mut reference = rand::rngs::Xoshiro256PlusPlus::from_seed(seed);
        assert!((0..100).all(|_| next(&mut state) == reference.next_u64()));
    }
}
