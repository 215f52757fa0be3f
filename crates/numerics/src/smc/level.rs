//! The distributions between the prior and the posterior, each chosen from the particles of the last.

use super::particles::Particles;
use crate::lanes::{LANES, Row, dispatch, exp};
use crate::stats::sorted;

/// The share of the effective sample that a step in heat keeps.
const KEPT_EFFECTIVE: f64 = 0.6;
/// The share of particles that a step in the allowed shortfall keeps.
const KEPT_NEAREST: f64 = 0.25;
/// The shortfall has stopped falling once a step takes less than this share off it.
const STALLED: f64 = 1e-3;
/// Closing in for longer would leave a prior probability below 1e-36.
const MOST_CLOSING_LEVELS: usize = 60;
/// The next level is then the posterior, so that a run ends whatever the likelihood.
const MOST_LEVELS: usize = 500;

/// The prior, cut to shortfalls up to `allowed`, times the likelihood to the power `heat`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Level {
    pub number: usize,
    pub allowed: f64,
    pub heat: f64,
}

/// A level, and the weights that take the last one's particles to it.
pub(super) struct Next {
    pub level: Level,
    pub weights: Vec<f64>,
    pub log_mean_weight: f64,
}

impl Level {
    pub const PRIOR: Self = Self { number: 0, allowed: f64::INFINITY, heat: 0.0 };

    pub fn is_posterior(self) -> bool {
        self.heat == 1.0
    }

    /// `None` if the particles cannot be brought to parameters that can have produced the data.
    pub fn next(self, particles: &Particles) -> Option<Next> {
        let possible = particles.shortfalls().filter(|&shortfall| shortfall == 0.0).count();
        if possible as f64 >= KEPT_NEAREST * particles.len() as f64 {
            return Some(self.hotter(particles, possible));
        }
        let finite = sorted(particles.shortfalls().filter(|shortfall| shortfall.is_finite()));
        let allowed = *finite.get((KEPT_NEAREST * particles.len() as f64) as usize).or(finite.last())?;
        if allowed > (1.0 - STALLED) * self.allowed || self.number >= MOST_CLOSING_LEVELS {
            return (possible > 0).then(|| self.hotter(particles, possible));
        }
        let inside = |shortfall: f64| f64::from(u8::from(shortfall <= allowed));
        let weights: Vec<f64> = particles.shortfalls().map(inside).collect();
        let log_mean_weight = libm::log(weights.iter().sum::<f64>() / particles.len() as f64);
        Some(Next { level: Self { number: self.number + 1, allowed, heat: 0.0 }, weights, log_mean_weight })
    }

    fn hotter(self, particles: &Particles, possible: usize) -> Next {
        let mut highest = f64::NEG_INFINITY;
        for batch in &particles.batches {
            for i in (0..LANES).filter(|&i| batch.fit.shortfall[i] == 0.0) {
                highest = highest.max(batch.fit.log_likelihood[i]);
            }
        }
        let mut weights = vec![[0.0; LANES]; particles.batches.len()];
        let mut keeps_enough = |step: f64| {
            let sums = weigh(particles, step, highest, &mut weights);
            sums.total * sums.total / sums.squares >= KEPT_EFFECTIVE * possible as f64
        };
        let remaining = 1.0 - self.heat;
        let mut step = remaining;
        if self.number < MOST_LEVELS && !keeps_enough(remaining) {
            // The first steps can be tiny, so the search is in their logarithm.
            let (mut safe, mut bold) = (1e-30 * remaining, remaining);
            for _ in 0..12 {
                let middle = (safe * bold).sqrt();
                *(if keeps_enough(middle) { &mut safe } else { &mut bold }) = middle;
            }
            step = safe;
        }
        let total = weigh(particles, step, highest, &mut weights).total;
        let heat = if step == remaining { 1.0 } else { self.heat + step };
        Next {
            level: Self { number: self.number + 1, allowed: 0.0, heat },
            weights: weights.into_flattened(),
            log_mean_weight: step * highest + libm::log(total / particles.len() as f64),
        }
    }
}

struct Sums {
    total: f64,
    squares: f64,
}

/// Sets each weight to the likelihood, relative to the `highest`, to the power `step`.
fn weigh(particles: &Particles, step: f64, highest: f64, weights: &mut [Row]) -> Sums {
    let (mut total, mut squares) = ([0.0; LANES], [0.0; LANES]);
    dispatch(
        #[inline(always)]
        || {
            for (batch, weights) in particles.batches.iter().zip(weights) {
                for i in 0..LANES {
                    let exponent = step * (batch.fit.log_likelihood[i] - highest);
                    // Tiny weights are dropped before their squares become subnormal, and slow.
                    weights[i] =
                        if (batch.fit.shortfall[i] == 0.0) & (exponent > -300.0) { exp(exponent) } else { 0.0 };
                    total[i] += weights[i];
                    squares[i] += weights[i] * weights[i];
                }
            }
        },
    );
    Sums { total: total.iter().sum(), squares: squares.iter().sum() }
}
