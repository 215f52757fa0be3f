//! The likelihood's terms, laid out for vector arithmetic.

use crate::bounds::room;
use libm::{log, pow};
use solowell_model::Model;
use solowell_model::rule::Evaluator;
use solowell_numerics::lanes::{LANES, Row, dispatch, half_tanh_fraction, ln};
use solowell_numerics::work::Work;

pub(super) const WIDE: usize = 16;
/// So many variances can be multiplied without leaving the range of a double.
pub(super) const CHUNKS_PER_LOGARITHM: usize = 16;

/// Sixteen terms. The implied saving rate at each of a term's last three dates is level + change/μ.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(super) struct Chunk {
    pub level: [[f64; WIDE]; 3],
    pub change: [[f64; WIDE]; 3],
    /// k − 1 at the date before the predicted one.
    pub deviation: [f64; WIDE],
}

#[derive(Clone, Debug)]
pub(super) struct Terms {
    pub chunks: Vec<Chunk>,
    /// k at the date before each predicted one, for a rule written as a formula.
    capital: Vec<Row>,
    pub count: usize,
    /// The part of the log-likelihood that no parameter moves.
    pub constant: f64,
}

pub(super) struct Sums {
    /// Of the implied σε.
    pub squares: f64,
    ln_variances: f64,
    /// The least distance of an implied p/η from 0 and 1.
    pub room: f64,
}

impl Terms {
    pub fn new(k: &[f64], alpha: f64, targets: &[usize]) -> Self {
        // Unused places hold balanced growth, whose shock is 0.
        let balanced = Chunk { level: [[1.0; WIDE]; 3], change: [[0.0; WIDE]; 3], deviation: [0.0; WIDE] };
        let mut chunks = vec![balanced; targets.len().div_ceil(WIDE)];
        let output: Vec<f64> = k.iter().map(|&k| pow(k, alpha)).collect();
        let mut constant = 0.0;
        for (index, &n) in targets.iter().enumerate() {
            let (chunk, lane) = (&mut chunks[index / WIDE], index % WIDE);
            for (date, before) in (n - 3..n).enumerate() {
                chunk.level[date][lane] = k[before] / output[before];
                chunk.change[date][lane] = (k[before + 1] - k[before]) / output[before];
            }
            chunk.deviation[lane] = k[n - 1] - 1.0;
            // k/α turns a density of k into one of ln Y.
            constant += log(k[n] / alpha / output[n - 1]) - log(std::f64::consts::TAU) / 2.0;
        }
        let row = |terms: &[usize]| std::array::from_fn(|lane| terms.get(lane).map_or(1.0, |n| k[n - 1]));
        Self { chunks, capital: targets.chunks(LANES).map(row).collect(), count: targets.len(), constant }
    }

    /// At the date before each term's own.
    pub fn implied_p(&self, model: &Model) -> impl Iterator<Item = f64> {
        let (per_mu, per_beta) = (1.0 / model.mu, 1.0 / model.beta);
        (0..self.count).map(move |at| {
            let (chunk, i) = (&self.chunks[at / WIDE], at % WIDE);
            let [first, second] = [0, 1].map(|date| chunk.level[date][i] + chunk.change[date][i] * per_mu);
            first + (second - first) * per_beta
        })
    }

    /// Each variance counts as at least `floor` times its value on trend.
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
        for (k, targets) in self.capital.iter().zip(&mut targets) {
            rule.targets(k, targets);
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

    /// The target is 1 plus `reach` times the `fraction` for a chunk's number, the chunk and a place in it.
    #[inline(always)]
    fn sums_with(
        &self,
        model: &Model,
        floor: f64,
        reach: f64,
        fraction: impl Fn(usize, &Chunk, usize) -> (f64, f64),
    ) -> Sums {
        let (eta, a) = (model.eta(), model.a);
        let (per_mu, per_beta, per_eta, floor) = (1.0 / model.mu, 1.0 / model.beta, 1.0 / eta, floor * (eta - 1.0));
        let (squares, ln_variances, least) = dispatch(
            #[inline(always)]
            || {
                let (mut squares, mut ln_variances, mut least) = ([0.0; WIDE], [0.0; WIDE], [1.0; WIDE]);
                for (number, group) in self.chunks.chunks(CHUNKS_PER_LOGARITHM).enumerate() {
                    let mut products = [1.0; WIDE];
                    for (index, chunk) in (number * CHUNKS_PER_LOGARITHM..).zip(group) {
                        let (mut above, mut below) = ([0.0; WIDE], [0.0; WIDE]);
                        for i in 0..WIDE {
                            (above[i], below[i]) = fraction(index, chunk, i);
                        }
                        for i in 0..WIDE {
                            let first = chunk.change[0][i].mul_add(per_mu, chunk.level[0][i]);
                            let second = chunk.change[1][i].mul_add(per_mu, chunk.level[1][i]);
                            let third = chunk.change[2][i].mul_add(per_mu, chunk.level[2][i]);
                            let p = (second - first).mul_add(per_beta, first);
                            let next = (third - second).mul_add(per_beta, second);
                            // The error times the denominator of its tanh, so that one division serves both.
                            let error = a.mul_add(p - 1.0, next - p).mul_add(below[i], -a * reach * above[i]);
                            let (variance, room) = (p * (eta - p), room(p, per_eta));
                            let variance = if variance > floor { variance } else { floor };
                            squares[i] += error * error / (variance * below[i] * below[i]);
                            products[i] *= variance;
                            least[i] = if room < least[i] { room } else { least[i] };
                        }
                    }
                    for i in 0..WIDE {
                        ln_variances[i] += ln(products[i]);
                    }
                }
                std::hint::black_box((squares, ln_variances, least))
            },
        );
        let unused = (self.chunks.len() * WIDE - self.count) as f64;
        Sums {
            squares: squares.iter().sum(),
            ln_variances: ln_variances.iter().sum::<f64>() - unused * log(eta - 1.0),
            room: least.into_iter().fold(1.0, f64::min),
        }
    }

    pub fn log_likelihood(&self, model: &Model, sums: &Sums, sigma: f64) -> f64 {
        let scale = self.count as f64 * log(model.mu * model.beta * sigma);
        self.constant - scale - (sums.ln_variances + sums.squares / (sigma * sigma)) / 2.0
    }
}
