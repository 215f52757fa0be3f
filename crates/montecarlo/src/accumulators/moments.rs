//! One mean, variance and set of autocorrelations, pooled over all paths.
//!
//! Pooling matters: a path that stays in one well has a mean of its own, and measuring it from
//! that mean would hide the slow switching.

use solowell_numerics::lanes::{Fma, LANES, Row, Rows, dispatch};
use solowell_numerics::stats::Moments;

/// The number of lags whose products are summed in one pass.
const LAGS_AT_ONCE: usize = 5;
/// The number of paths in each running sum.
const WIDE: usize = 8;

/// Sums of k − 1, of its square, and over the pairs at each lag.
#[derive(Clone, Debug)]
pub struct Pooled {
    count: f64,
    sum: f64,
    squares: f64,
    lags: Vec<Pairs>,
}

/// The sums over the pairs of values at one lag.
#[derive(Clone, Copy, Debug, Default)]
struct Pairs {
    count: f64,
    /// The sum over both members of every pair.
    sum: f64,
    products: f64,
}

impl Pooled {
    /// Makes an empty accumulator for autocorrelations up to `lags`.
    pub fn new(lags: usize) -> Self {
        Self {
            count: 0.0,
            sum: 0.0,
            squares: 0.0,
            lags: vec![Pairs::default(); lags],
        }
    }

    /// Adds consecutive rows. Pairs are formed within one call only, which costs a few pairs but no
    /// bias.
    pub fn add(&mut self, rows: &[Row]) {
        dispatch(
            #[inline(always)]
            || {
                let (sum, squares) = sums(rows);
                self.count += (rows.len() * LANES) as f64;
                self.sum += sum;
                self.squares += squares;
                let mut unpaired = 0.0;
                for (lag, pairs) in (1..rows.len()).zip(&mut self.lags) {
                    unpaired +=
                        sums(&rows[lag - 1..lag]).0 + sums(&rows[rows.len() - lag..][..1]).0;
                    pairs.count += ((rows.len() - lag) * LANES) as f64;
                    pairs.sum += 2.0 * sum - unpaired;
                }
                if !self.lags.is_empty() {
                    self.add_products(rows);
                }
            },
        );
    }

    /// Adds the products of k − 1 with its own lags.
    #[inline(always)]
    fn add_products(&mut self, rows: &[Row]) {
        // Eight paths are copied together, so that all their lags are served from L1 cache. The
        // zeros at the end pair with the last rows and add nothing.
        let mut aligned =
            Rows::zeroed((rows.len() + self.lags.len() + LAGS_AT_ONCE).div_ceil(LANES / WIDE));
        let strip = aligned.as_flattened_mut().as_chunks_mut::<WIDE>().0;
        for part in 0..LANES / WIDE {
            for (centred, row) in strip.iter_mut().zip(rows) {
                // Without the barrier the compiler vectorises across rows, with slow gathers.
                let values = std::hint::black_box(&row.as_chunks::<WIDE>().0[part]);
                for i in 0..WIDE {
                    centred[i] = values[i] - 1.0;
                }
            }
            for (group, lags) in self.lags.chunks_mut(LAGS_AT_ONCE).enumerate() {
                let mut products = [[0.0; WIDE]; LAGS_AT_ONCE];
                let later = strip[group * LAGS_AT_ONCE + 1..].array_windows::<LAGS_AT_ONCE>();
                for (now, later) in strip[..rows.len()].iter().zip(later) {
                    for lag in 0..LAGS_AT_ONCE {
                        for i in 0..WIDE {
                            products[lag][i] = now[i].fma(later[lag][i], products[lag][i]);
                        }
                    }
                }
                for (pairs, products) in lags.iter_mut().zip(std::hint::black_box(products)) {
                    pairs.products += products.iter().sum::<f64>();
                }
            }
        }
    }

    /// Adds the sums of another accumulator with the same lags.
    pub fn merge(&mut self, other: &Self) {
        self.count += other.count;
        self.sum += other.sum;
        self.squares += other.squares;
        for (pairs, more) in self.lags.iter_mut().zip(&other.lags) {
            *pairs = Pairs {
                count: pairs.count + more.count,
                sum: pairs.sum + more.sum,
                products: pairs.products + more.products,
            };
        }
    }

    /// The moments of all that was added.
    pub fn moments(&self) -> Moments {
        let mean = self.sum / self.count;
        let spread = self.squares - mean * self.sum;
        // Below this, the difference is rounding error and the paths are constant.
        let variance = if spread > 1e-12 * self.squares {
            spread / (self.count - 1.0)
        } else {
            0.0
        };
        let covariances = self
            .lags
            .iter()
            .map(|pairs| (pairs.products - mean * pairs.sum) / pairs.count + mean * mean);
        Moments::from_covariances(1.0 + mean, variance, covariances)
    }
}

/// The sum of k − 1 over `rows`, and the sum of its squares.
#[inline(always)]
fn sums(rows: &[Row]) -> (f64, f64) {
    const WIDTH: usize = 2 * WIDE;
    let mut sum = [0.0; WIDTH];
    let mut squares = [0.0; WIDTH];
    for values in rows.as_flattened().as_chunks::<WIDTH>().0 {
        for i in 0..WIDTH {
            let centred = values[i] - 1.0;
            sum[i] += centred;
            squares[i] = centred.fma(centred, squares[i]);
        }
    }
    // Without this barrier the compiler lets the final, serial sums narrow the loop above.
    let (sum, squares) = std::hint::black_box((sum, squares));
    (sum.iter().sum(), squares.iter().sum())
}
