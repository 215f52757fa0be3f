//! Particles in batches of 64, and their resampling.

use super::{Fit, Target};
use crate::lanes::{LANES, Row, Rows, dispatch};
use crate::tasks::Stream;
use crate::work::Work;
use rand::RngExt;
use rand::seq::SliceRandom;
use rayon::prelude::*;

/// 64 particles.
#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Batch {
    pub log_prior: Row,
    pub fit: Fit,
    /// A row for each parameter.
    pub coordinates: Rows,
}

impl Batch {
    pub fn zeroed(dimensions: usize) -> Self {
        let fit = Fit { log_likelihood: [0.0; LANES], shortfall: [0.0; LANES] };
        Self { log_prior: [0.0; LANES], fit, coordinates: Rows::zeroed(dimensions) }
    }

    /// Sets the prior density from the coordinates, and leaves the parameters in `values`.
    fn place(&mut self, target: &dyn Target, values: &mut [Row]) {
        self.log_prior = [0.0; LANES];
        dispatch(
            #[inline(always)]
            || {
                for (dimension, prior) in target.priors().iter().enumerate() {
                    prior.place(&self.coordinates[dimension], &mut values[dimension], &mut self.log_prior);
                }
            },
        );
    }

    /// Sets all that follows from the coordinates. A fit that is not a number counts as impossible.
    pub fn evaluate(&mut self, target: &dyn Target, values: &mut [Row]) {
        self.place(target, values);
        self.fit = target.fit(values);
        Work::Particles.add(LANES);
        let Fit { log_likelihood, shortfall } = &mut self.fit;
        for i in 0..LANES {
            let is_possible = (shortfall[i] == 0.0) & (log_likelihood[i].abs() < f64::INFINITY);
            log_likelihood[i] = if is_possible { log_likelihood[i] } else { 0.0 };
            shortfall[i] = if is_possible | (shortfall[i] > 0.0) { shortfall[i] } else { f64::INFINITY };
        }
    }
}

pub(super) struct Particles {
    pub batches: Vec<Batch>,
}

impl Particles {
    pub fn from_prior(target: &dyn Target, batches: usize, stream: Stream) -> Self {
        let priors = target.priors();
        let batch = |index: usize| {
            let (mut batch, mut generator) = (Batch::zeroed(priors.len()), stream.nth(index).generator());
            for (row, prior) in batch.coordinates.iter_mut().zip(priors) {
                row.fill_with(|| prior.draw(&mut generator));
            }
            batch.evaluate(target, &mut Rows::zeroed(priors.len()));
            batch
        };
        Self { batches: (0..batches).into_par_iter().map(batch).collect() }
    }

    pub fn len(&self) -> usize {
        self.batches.len() * LANES
    }

    pub fn shortfalls(&self) -> impl Iterator<Item = f64> {
        self.batches.iter().flat_map(|batch| batch.fit.shortfall)
    }

    /// The particle with the least shortfall.
    pub fn nearest(&self) -> usize {
        self.shortfalls().enumerate().min_by(|left, right| left.1.total_cmp(&right.1)).map_or(0, |(at, _)| at)
    }

    pub fn coordinate(&self, particle: usize, dimension: usize) -> f64 {
        self.batches[particle / LANES].coordinates[dimension][particle % LANES]
    }

    /// Copies of up to 64 particles.
    pub fn gather(&self, chosen: &[usize]) -> Batch {
        let mut batch = Batch::zeroed(self.batches[0].coordinates.len());
        for (lane, &particle) in chosen.iter().enumerate() {
            let (from, place) = (&self.batches[particle / LANES], particle % LANES);
            batch.log_prior[lane] = from.log_prior[place];
            batch.fit.log_likelihood[lane] = from.fit.log_likelihood[place];
            batch.fit.shortfall[lane] = from.fit.shortfall[place];
            for (row, source) in batch.coordinates.iter_mut().zip(from.coordinates.iter()) {
                row[lane] = source[place];
            }
        }
        batch
    }

    /// The parameters of each chosen particle.
    pub fn values(&self, target: &dyn Target, chosen: &[usize]) -> Vec<Vec<f64>> {
        let (mut all, mut values) = (Vec::new(), Rows::zeroed(target.priors().len()));
        for chosen in chosen.chunks(LANES) {
            self.gather(chosen).place(target, &mut values);
            target.to_parameters(&mut values);
            all.extend((0..chosen.len()).map(|lane| values.iter().map(|row| row[lane]).collect::<Vec<f64>>()));
        }
        all
    }
}

/// Systematic resampling, in a random order. Some weight is positive.
pub(super) fn resample(weights: &[f64], count: usize, stream: Stream) -> Vec<usize> {
    let mut generator = stream.generator();
    let (spacing, offset) = (weights.iter().sum::<f64>() / count as f64, generator.random::<f64>());
    let last = weights.iter().rposition(|&weight| weight > 0.0).unwrap_or(0);
    let (mut chosen, mut at, mut reached) = (Vec::with_capacity(count), 0, weights[0]);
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
