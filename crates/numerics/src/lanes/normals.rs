//! Standard normal draws in lanes, by the Box-Muller transform on 32 independent xoshiro256++
//! generators.

use super::math::{ln, sin_cos_quarter_turns};
use super::{LANES, Row, dispatch};
use crate::tasks::Stream;
use rand::Rng;

const PAIRS: usize = LANES / 2;
const SIGN: u64 = 1 << 63;
/// A uniform draw is at least 2⁻⁵², so a product of this many cannot underflow.
const MOST_FACTORS: usize = 16;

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

    /// Draws a uniform number in (0, 1] for each lane.
    pub fn uniforms(&mut self) -> Row {
        dispatch(
            #[inline(always)]
            || self.uniform_row(),
        )
    }

    /// Draws a χ² with this many `degrees` of freedom for each lane. Each pair of degrees is −2 ln u
    /// for a uniform u, so a product of uniforms needs only one logarithm.
    pub fn chi_squares(&mut self, degrees: usize) -> Row {
        dispatch(
            #[inline(always)]
            || {
                let mut sum = [0.0; LANES];
                if degrees % 2 == 1 {
                    self.fill_row(&mut sum);
                    for value in &mut sum {
                        *value *= *value;
                    }
                }
                for first in (0..degrees / 2).step_by(MOST_FACTORS) {
                    let product = self.product_of_uniforms(MOST_FACTORS.min(degrees / 2 - first));
                    for i in 0..LANES {
                        sum[i] -= 2.0 * ln(product[i]);
                    }
                }
                sum
            },
        )
    }

    #[inline(always)]
    fn product_of_uniforms(&mut self, factors: usize) -> Row {
        let mut product = [1.0; LANES];
        for _ in 0..factors {
            let uniforms = self.uniform_row();
            for i in 0..LANES {
                product[i] *= uniforms[i];
            }
        }
        product
    }

    #[inline(always)]
    fn uniform_row(&mut self) -> Row {
        let mut row = [0.0; LANES];
        for half in row.as_chunks_mut::<PAIRS>().0 {
            let bits = self.next_bits();
            for i in 0..PAIRS {
                half[i] = 2.0 - one_to_two(bits[i]);
            }
        }
        row
    }

    /// Advances each generator by one step, and returns its output.
    #[inline(always)]
    fn next_bits(&mut self) -> [u64; PAIRS] {
        let [a, b, c, d] = &mut self.words;
        let mut bits = [0; PAIRS];
        for i in 0..PAIRS {
            let mut state = [a[i], b[i], c[i], d[i]];
            bits[i] = next(&mut state);
            [a[i], b[i], c[i], d[i]] = state;
        }
        bits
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
    use crate::stats::Moments;
    use rand::SeedableRng;

    #[test]
    fn chi_squares_have_their_mean_and_variance() {
        let mut normals = Normals::new(Stream::new(1));
        for degrees in [1, 8, 23, 41] {
            let draws = Vec::from_iter((0..1000).flat_map(|_| normals.chi_squares(degrees)));
            let Moments { mean, sd, .. } = Moments::of(&draws, 0);
            let variance = 2.0 * degrees as f64;
            assert!((mean - degrees as f64).abs() < 4.0 * (variance / 64_000.0).sqrt());
            assert!((sd * sd / variance - 1.0).abs() < 0.05, "{degrees}");
        }
    }

    #[test]
    fn the_generator_is_rands_xoshiro() {
        let mut state = [3u64, 5, 7, 11];
        let seed = state.map(u64::to_le_bytes).concat().try_into().unwrap();
        let mut reference = rand::rngs::Xoshiro256PlusPlus::from_seed(seed);
        assert!((0..100).all(|_| next(&mut state) == reference.next_u64()));
    }
}
