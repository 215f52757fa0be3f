//! Particles in batches of 64, and their resampling.

use super::prior::Density;
use super::target::Target;
use crate::lanes::{LANES, Row, Rows, dispatch};
use crate::tasks::Stream;
use crate::work::Work;
use rand::RngExt;
use rand::seq::SliceRandom;
use rayon::prelude::*;

/// A batch of 64 particles, one in each lane.
#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Batch {
    pub log_prior: Row,
    pub log_likelihood: Row,
    /// The constraint violation, which is 0 for a particle that can have produced the data.
    pub violation: Row,
    /// The unbounded coordinates of the particles, with a row for each parameter.
    pub coordinates: Rows,
}

impl Batch {
    pub fn zeroed(dimensions: usize) -> Self {
        Self {
            log_prior: [0.0; LANES],
            log_likelihood: [0.0; LANES],
            violation: [0.0; LANES],
            coordinates: Rows::zeroed(dimensions),
        }
    }

    /// Sets the log prior density from the coordinates, and writes the parameters to `values`.
    fn transform(&mut self, target: &dyn Target, values: &mut [Row]) {
        self.log_prior = dispatch(
            #[inline(always)]
            || {
                let mut density = Density::ONE;
                for (dimension, prior) in target.priors().iter().enumerate() {
                    prior.transform(
                        &self.coordinates[dimension],
                        &mut values[dimension],
                        &mut density,
                    );
                }
                density.logarithm()
            },
        );
    }

    /// Evaluates the prior, the likelihood and the constraints at the coordinates. A likelihood
    /// that is not finite counts as an infinite violation.
    pub fn evaluate(&mut self, target: &dyn Target, values: &mut [Row]) {
        self.transform(target, values);
        let fit = target.fit(values);
        Work::Particles.add(LANES);
        for i in 0..LANES {
            let violation = fit.violation[i];
            let is_feasible = (violation == 0.0) & (fit.log_likelihood[i].abs() < f64::INFINITY);
            self.log_likelihood[i] = if is_feasible {
                fit.log_likelihood[i]
            } else {
                0.0
            };
            self.violation[i] = if is_feasible | (violation > 0.0) {
                violation
            } else {
                f64::INFINITY
            };
        }
    }
}

/// The population of particles at one stage.
pub(super) struct Particles {
    pub batches: Vec<Batch>,
}

impl Particles {
    pub fn from_prior(target: &dyn Target, batches: usize, stream: Stream) -> Self {
        let priors = target.priors();
        let batch = |index: usize| {
            let mut batch = Batch::zeroed(priors.len());
            let mut generator = stream.nth(index).generator();
            for (row, prior) in batch.coordinates.iter_mut().zip(priors) {
                row.fill_with(|| prior.sample_coordinate(&mut generator));
            }
            batch.evaluate(target, &mut Rows::zeroed(priors.len()));
            batch
        };
        Self {
            batches: map_independent_batches(batches, batch),
        }
    }

    /// Collects the states of several batches of chains. They are stored state by state, so that
    /// particle i is from chain i modulo the number of chains.
    pub fn of_chains(chains: Vec<Vec<Batch>>) -> Self {
        let length = chains[0].len();
        let mut remaining = Vec::from_iter(chains.into_iter().map(Vec::into_iter));
        let mut batches = Vec::new();
        for _ in 0..length {
            batches.extend(remaining.iter_mut().filter_map(Iterator::next));
        }
        Self { batches }
    }

    pub fn len(&self) -> usize {
        self.batches.len() * LANES
    }

    pub fn dimensions(&self) -> usize {
        self.batches[0].coordinates.len()
    }

    pub fn violations(&self) -> impl Iterator<Item = f64> {
        self.batches.iter().flat_map(|batch| batch.violation)
    }

    /// Returns the index of the particle with the smallest constraint violation.
    pub fn least_violating(&self) -> usize {
        self.violations()
            .enumerate()
            .min_by(|left, right| left.1.total_cmp(&right.1))
            .map_or(0, |(at, _)| at)
    }

    /// Copies up to 64 chosen particles into a batch.
    pub fn gather(&self, chosen: &[usize]) -> Batch {
        let mut batch = Batch::zeroed(self.dimensions());
        for (lane, &particle) in chosen.iter().enumerate() {
            let from = &self.batches[particle / LANES];
            let source_lane = particle % LANES;
            batch.log_prior[lane] = from.log_prior[source_lane];
            batch.log_likelihood[lane] = from.log_likelihood[source_lane];
            batch.violation[lane] = from.violation[source_lane];
            for (row, source) in batch.coordinates.iter_mut().zip(from.coordinates.iter()) {
                row[lane] = source[source_lane];
            }
        }
        batch
    }

    /// Returns the parameters of each chosen particle.
    pub fn values(&self, target: &dyn Target, chosen: &[usize]) -> Vec<Vec<f64>> {
        let mut all = Vec::new();
        let mut values = Rows::zeroed(target.priors().len());
        for chosen in chosen.chunks(LANES) {
            self.gather(chosen).transform(target, &mut values);
            target.to_parameters(&mut values);
            all.extend(
                (0..chosen.len())
                    .map(|lane| values.iter().map(|row| row[lane]).collect::<Vec<f64>>()),
            );
        }
        all
    }
}

/// Computes `work` for each of this many `batches` of independent draws. Only a large run shares
/// them among threads.
pub(super) fn map_independent_batches<T: Send>(
    batches: usize,
    work: impl Fn(usize) -> T + Send + Sync,
) -> Vec<T> {
    const FEWEST_PER_THREAD: usize = 32;
    (0..batches)
        .into_par_iter()
        .with_min_len(FEWEST_PER_THREAD)
        .map(work)
        .collect()
}

/// Draws `count` indices by systematic resampling (Kitagawa 1996), and shuffles them. At least one
/// weight must be positive.
pub fn resample(weights: &[f64], count: usize, stream: Stream) -> Vec<usize> {
    let mut generator = stream.generator();
    let spacing = weights.iter().sum::<f64>() / count as f64;
    let offset = generator.random::<f64>();
    let last = weights
        .iter()
        .rposition(|&weight| weight > 0.0)
        .unwrap_or(0);
    let mut chosen = Vec::with_capacity(count);
    let mut at = 0;
    let mut reached = weights[0];
    for rank in 0..count {
        while reached <= (rank as f64 + offset) * spacing && at < last {
            at += 1;
            reached += weights[at];
        }
        chosen.push(at);
    }
    chosen.shuffle(&mut generator);
    chosen
}
