//! The terms of the likelihood, laid out for vector arithmetic.
//!
//! The data and the parameters imply a saving rate s and a fast variable p at each date, and so an
//! error in p's equation, e = p′ − p + a(p − ηg(k)). The model says that e ~ N(0, σ²p(η − p)).
//! Since k′ moves by μβk^α for each unit of e, and ln Y by α/k′ for each unit of k′, a term of the
//! log-likelihood is
//!
//! ```text
//! ln(k′/(αk^α√(2π))) − ln(μβσ) − ½ ln(p(η − p)) − e²/(2σ²p(η − p))
//! ```

use crate::bounds::distance_from_limits;
use libm::{log, pow};
use solowell_model::Model;
use solowell_model::rule::Evaluator;
use solowell_numerics::lanes::{Fma, LANES, Row, dispatch, half_tanh_fraction, ln};
use solowell_numerics::work::Work;

/// The number of terms in a chunk.
pub(super) const WIDE: usize = 16;
/// The variances of this many chunks can be multiplied without leaving the range of a double, so
/// they share one logarithm.
pub(super) const CHUNKS_PER_LOGARITHM: usize = 16;

/// The data of sixteen terms. At each of the three dates before the one that a term predicts, the
/// implied saving rate is `level + change/μ`.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(super) struct Chunk {
    /// The saving rate that just maintains capital, k^(1−α).
    pub level: [[f64; WIDE]; 3],
    /// The next change in capital relative to output, (k′ − k)/k^α.
    pub change: [[f64; WIDE]; 3],
    /// The value of k − 1 at the date before the predicted one.
    pub deviation: [f64; WIDE],
}

#[derive(Clone, Debug)]
pub(super) struct Terms {
    pub chunks: Vec<Chunk>,
    /// Capital at the date before each predicted one, for a rule that is written as a formula.
    capital: Vec<Row>,
    pub count: usize,
    /// The part of the log-likelihood that does not depend on the parameters.
    pub constant: f64,
}

/// The sums over the terms from which the log-likelihood follows, for any σ.
pub(super) struct Sums<T = f64> {
    /// The sum of the squares of the implied σε.
    pub squares: T,
    /// The sum of ln(p(η − p)).
    ln_variances: T,
    /// The smallest distance of an implied p/η from 0 and 1.
    pub distance_from_limits: T,
}

impl Terms {
    /// Lays out the terms that predict the observations `targets` of capital `k`.
    pub fn new(k: &[f64], alpha: f64, targets: &[usize]) -> Self {
        // Unused lanes hold balanced growth, whose shock is 0.
        let balanced = Chunk {
            level: [[1.0; WIDE]; 3],
            change: [[0.0; WIDE]; 3],
            deviation: [0.0; WIDE],
        };
        let mut chunks = vec![balanced; targets.len().div_ceil(WIDE)];
        let output: Vec<f64> = k.iter().map(|&k| pow(k, alpha)).collect();
        let mut constant = 0.0;
        for (index, &n) in targets.iter().enumerate() {
            let chunk = &mut chunks[index / WIDE];
            let lane = index % WIDE;
            for (date, before) in (n - 3..n).enumerate() {
                chunk.level[date][lane] = k[before] / output[before];
                chunk.change[date][lane] = (k[before + 1] - k[before]) / output[before];
            }
            chunk.deviation[lane] = k[n - 1] - 1.0;
            // The Jacobian k/α turns a density of k into one of ln Y.
            constant += log(k[n] / alpha / output[n - 1]) - log(std::f64::consts::TAU) / 2.0;
        }
        let row =
            |terms: &[usize]| std::array::from_fn(|lane| terms.get(lane).map_or(1.0, |n| k[n - 1]));
        Self {
            chunks,
            capital: targets.chunks(LANES).map(row).collect(),
            count: targets.len(),
            constant,
        }
    }

    /// Returns the implied p at the date before each term's own.
    pub fn implied_p(&self, model: &Model) -> impl Iterator<Item = f64> {
        let inverse_mu = 1.0 / model.mu;
        let inverse_beta = 1.0 / model.beta;
        (0..self.count).map(move |at| {
            let chunk = &self.chunks[at / WIDE];
            let i = at % WIDE;
            let first = chunk.level[0][i] + chunk.change[0][i] * inverse_mu;
            let second = chunk.level[1][i] + chunk.change[1][i] * inverse_mu;
            first + (second - first) * inverse_beta
        })
    }

    /// Returns the implied s that goes with one `row` of [`Self::capital`].
    fn implied_saving(&self, row: usize, mu: f64) -> Row {
        let mut s = [1.0; LANES];
        let chunks = &self.chunks[row * LANES / WIDE..];
        for (s, chunk) in s.as_chunks_mut::<WIDE>().0.iter_mut().zip(chunks) {
            *s = std::array::from_fn(|i| chunk.level[1][i] + chunk.change[1][i] / mu);
        }
        s
    }

    /// Computes the sums that the log-likelihood needs. Each variance counts as at least `floor`
    /// times its value on trend.
    pub fn sums(&self, model: &Model, floor: f64) -> Sums {
        Work::Likelihoods.add(1);
        let Some(mut rule) = Evaluator::of(model) else {
            return self.sums_with(
                model,
                floor,
                model.reach(),
                #[inline(always)]
                |_, chunk, i| half_tanh_fraction(model.gamma, chunk.deviation[i]),
            );
        };
        let mut targets = vec![[0.0; LANES]; self.capital.len()];
        for (row, targets) in targets.iter_mut().enumerate() {
            if model.saving_reads_capital_alone() {
                rule.targets(&self.capital[row], targets);
            } else {
                rule.targets_at(
                    &self.capital[row],
                    &self.implied_saving(row, model.mu),
                    targets,
                );
            }
        }
        let targets = targets.as_flattened().as_chunks::<WIDE>().0;
        self.sums_with(
            model,
            floor,
            1.0,
            #[inline(always)]
            |index, _, i| (targets[index][i] - 1.0, 1.0),
        )
    }

    /// Computes the sums for a saving target of 1 + `amplitude` × a fraction. `fraction` gives its
    /// numerator and denominator, from a chunk's index, the chunk and a lane.
    #[inline(always)]
    fn sums_with(
        &self,
        model: &Model,
        floor: f64,
        amplitude: f64,
        fraction: impl Fn(usize, &Chunk, usize) -> (f64, f64),
    ) -> Sums {
        let variance_on_trend = model.eta() - 1.0;
        let lanes = dispatch(
            #[inline(always)]
            || self.sums_in_lanes(model, floor * variance_on_trend, amplitude, fraction),
        );
        let unused = (self.chunks.len() * WIDE - self.count) as f64;
        Sums {
            squares: lanes.squares.iter().sum(),
            ln_variances: lanes.ln_variances.iter().sum::<f64>() - unused * log(variance_on_trend),
            distance_from_limits: lanes.distance_from_limits.into_iter().fold(1.0, f64::min),
        }
    }

    /// Computes the sums in each lane. Here `floor` is the least value of p(η − p).
    #[inline(always)]
    fn sums_in_lanes(
        &self,
        model: &Model,
        floor: f64,
        amplitude: f64,
        fraction: impl Fn(usize, &Chunk, usize) -> (f64, f64),
    ) -> Sums<[f64; WIDE]> {
        let eta = model.eta();
        let a = model.a;
        let inverse_mu = 1.0 / model.mu;
        let inverse_beta = 1.0 / model.beta;
        let inverse_eta = 1.0 / eta;
        let mut squares = [0.0; WIDE];
        let mut ln_variances = [0.0; WIDE];
        let mut nearest = [1.0; WIDE];
        for (group_index, group) in self.chunks.chunks(CHUNKS_PER_LOGARITHM).enumerate() {
            let mut products = [1.0; WIDE];
            for (index, chunk) in (group_index * CHUNKS_PER_LOGARITHM..).zip(group) {
                let mut numerator = [0.0; WIDE];
                let mut denominator = [0.0; WIDE];
                for i in 0..WIDE {
                    (numerator[i], denominator[i]) = fraction(index, chunk, i);
                }
                for i in 0..WIDE {
                    let s0 = chunk.change[0][i].fma(inverse_mu, chunk.level[0][i]);
                    let s1 = chunk.change[1][i].fma(inverse_mu, chunk.level[1][i]);
                    let s2 = chunk.change[2][i].fma(inverse_mu, chunk.level[2][i]);
                    let p = (s1 - s0).fma(inverse_beta, s0);
                    let next_p = (s2 - s1).fma(inverse_beta, s1);
                    // This is the error times the target's denominator, so that one division serves
                    // both.
                    let error = a
                        .fma(p - 1.0, next_p - p)
                        .fma(denominator[i], -a * amplitude * numerator[i]);
                    let variance = p * (eta - p);
                    let distance = distance_from_limits(p, inverse_eta);
                    let variance = if variance > floor { variance } else { floor };
                    squares[i] += error * error / (variance * denominator[i] * denominator[i]);
                    products[i] *= variance;
                    nearest[i] = if distance < nearest[i] {
                        distance
                    } else {
                        nearest[i]
                    };
                }
            }
            for i in 0..WIDE {
                ln_variances[i] += ln(products[i]);
            }
        }
        // Without this barrier the compiler lets the final, serial sums narrow the loops above.
        std::hint::black_box(Sums {
            squares,
            ln_variances,
            distance_from_limits: nearest,
        })
    }

    /// Returns the log-likelihood from its sums: constant − n·ln(μβσ) − ½(Σ ln(p(η − p)) +
    /// Σ(σε)²/σ²).
    pub fn log_likelihood(&self, model: &Model, sums: &Sums, sigma: f64) -> f64 {
        let scale = self.count as f64 * log(model.mu * model.beta * sigma);
        self.constant - scale - (sums.ln_variances + sums.squares / (sigma * sigma)) / 2.0
    }
}

/// In a search, the variance of p's shock counts as at least this share of its value on trend.
pub const VARIANCE_FLOOR: f64 = 0.1;
