//! The stages between the prior and the posterior. Each is chosen from the particles of the one
//! before.

use super::particles::Particles;
use crate::lanes::{LANES, Row, dispatch, exp};
use crate::stats::sorted;

/// The share of the effective sample size that an increase in the tempering exponent keeps.
const KEPT_EFFECTIVE_SHARE: f64 = 0.5;
/// The share of the particles that a decrease in the tolerance keeps.
const KEPT_NEAREST_SHARE: f64 = 0.25;
/// The tolerance has stopped falling once a stage takes less than this share off it.
const STALLED: f64 = 1e-3;
/// More stages of falling tolerance than this would leave a prior probability below 1e-36.
const MOST_CONSTRAINT_STAGES: usize = 60;
/// After this many stages the next is the posterior, so that a run ends whatever the likelihood.
const MOST_STAGES: usize = 500;
/// The smallest increase in the tempering exponent, as a share of what remains.
const SMALLEST_INCREMENT: f64 = 1e-30;
const BISECTIONS: usize = 12;
/// Weights with a logarithm below this are set to 0, before their squares become subnormal and
/// slow.
const SMALLEST_LOG_WEIGHT: f64 = -300.0;

/// One intermediate distribution: prior × likelihood^`exponent`, restricted to parameters whose
/// constraint violation is at most `tolerance`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stage {
    pub number: usize,
    pub tolerance: f64,
    /// The tempering exponent, which runs from 0 at the prior to 1 at the posterior.
    pub exponent: f64,
}

/// The next stage, with the incremental weights that take the current particles to it.
pub(super) struct Transition {
    pub stage: Stage,
    pub weights: Vec<f64>,
    /// The stage's term in the log marginal likelihood.
    pub log_mean_weight: f64,
}

impl Stage {
    pub const PRIOR: Self = Self {
        number: 0,
        tolerance: f64::INFINITY,
        exponent: 0.0,
    };

    pub fn is_posterior(self) -> bool {
        self.exponent == 1.0
    }

    /// Chooses the next stage. It lowers the tolerance until enough particles are feasible, and
    /// from then on raises the tempering exponent. Returns `None` if no particle can be made
    /// feasible.
    pub fn next(self, particles: &Particles) -> Option<Transition> {
        let feasible = particles
            .violations()
            .filter(|&violation| violation == 0.0)
            .count();
        let kept = KEPT_NEAREST_SHARE * particles.len() as f64;
        if feasible as f64 >= kept {
            return Some(self.raise_exponent(particles, feasible));
        }

        let violations = sorted(
            particles
                .violations()
                .filter(|violation| violation.is_finite()),
        );
        let tolerance = *violations.get(kept as usize).or(violations.last())?;
        let has_stalled = tolerance > (1.0 - STALLED) * self.tolerance;
        if has_stalled || self.number >= MOST_CONSTRAINT_STAGES {
            return (feasible > 0).then(|| self.raise_exponent(particles, feasible));
        }
        Some(self.lower_tolerance(particles, tolerance))
    }

    /// Gives weight 1 to the particles whose violation is within `tolerance`, and 0 to the rest.
    fn lower_tolerance(self, particles: &Particles, tolerance: f64) -> Transition {
        let indicator = |violation: f64| f64::from(violation <= tolerance);
        let weights: Vec<f64> = particles.violations().map(indicator).collect();
        let log_mean_weight = libm::log(weights.iter().sum::<f64>() / particles.len() as f64);
        Transition {
            stage: Self {
                number: self.number + 1,
                tolerance,
                exponent: 0.0,
            },
            weights,
            log_mean_weight,
        }
    }

    /// Raises the tempering exponent as far as the effective sample size allows (Jasra, Stephens,
    /// Doucet and Tsagaris 2011).
    fn raise_exponent(self, particles: &Particles, feasible: usize) -> Transition {
        let mut weights = TemperedWeights::new(particles);
        let remaining = 1.0 - self.exponent;
        let increment = if self.number < MOST_STAGES {
            next_increment(
                &mut weights,
                remaining,
                KEPT_EFFECTIVE_SHARE * feasible as f64,
            )
        } else {
            remaining
        };
        let total = weights.update(increment).total;
        let exponent = if increment == remaining {
            1.0
        } else {
            self.exponent + increment
        };
        Transition {
            stage: Self {
                number: self.number + 1,
                tolerance: 0.0,
                exponent,
            },
            log_mean_weight: increment * weights.highest
                + libm::log(total / particles.len() as f64),
            weights: weights.rows.into_flattened(),
        }
    }
}

/// Returns the largest increase in the tempering exponent, up to `remaining`, that keeps the
/// effective sample size at `target` or above. It bisects on the logarithm, because the first
/// increases can be tiny.
fn next_increment(weights: &mut TemperedWeights, remaining: f64, target: f64) -> f64 {
    if weights.update(remaining).effective_size() >= target {
        return remaining;
    }
    let mut low = SMALLEST_INCREMENT * remaining;
    let mut high = remaining;
    for _ in 0..BISECTIONS {
        let middle = (low * high).sqrt();
        if weights.update(middle).effective_size() >= target {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

/// The particles' incremental weights, (likelihood/highest likelihood)^increment.
struct TemperedWeights<'a> {
    particles: &'a Particles,
    /// The highest log-likelihood of a feasible particle, which is subtracted so that no weight
    /// overflows.
    highest: f64,
    rows: Vec<Row>,
}

/// The sum of the weights, and the sum of their squares.
struct WeightSums {
    total: f64,
    squares: f64,
}

impl WeightSums {
    /// Returns the effective sample size, (Σw)²/Σw².
    fn effective_size(&self) -> f64 {
        self.total * self.total / self.squares
    }
}

impl<'a> TemperedWeights<'a> {
    fn new(particles: &'a Particles) -> Self {
        let mut highest = f64::NEG_INFINITY;
        for batch in &particles.batches {
            for i in (0..LANES).filter(|&i| batch.violation[i] == 0.0) {
                highest = highest.max(batch.log_likelihood[i]);
            }
        }
        Self {
            particles,
            highest,
            rows: vec![[0.0; LANES]; particles.batches.len()],
        }
    }

    /// Sets the weights for this increase in the tempering exponent. An infeasible particle gets 0.
    fn update(&mut self, increment: f64) -> WeightSums {
        dispatch(
            #[inline(always)]
            || self.update_in_lanes(increment),
        )
    }

    #[inline(always)]
    fn update_in_lanes(&mut self, increment: f64) -> WeightSums {
        let highest = self.highest;
        let mut total = [0.0; LANES];
        let mut squares = [0.0; LANES];
        for (batch, weights) in self.particles.batches.iter().zip(&mut self.rows) {
            for i in 0..LANES {
                let log_weight = increment * (batch.log_likelihood[i] - highest);
                let counts = (batch.violation[i] == 0.0) & (log_weight > SMALLEST_LOG_WEIGHT);
                weights[i] = if counts { exp(log_weight) } else { 0.0 };
                total[i] += weights[i];
                squares[i] += weights[i] * weights[i];
            }
        }
        WeightSums {
            total: total.iter().sum(),
            squares: squares.iter().sum(),
        }
    }
}
