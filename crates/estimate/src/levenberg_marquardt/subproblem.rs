//! The step of one Levenberg-Marquardt iteration. With the residuals f, rⱼ and cᵢ linear in the
//! step x, it solves
//!
//! ```text
//! minimise f(x) + Σⱼ ‖rⱼ(x)‖ + PENALTY·Σᵢ max(cᵢ(x), 0) + ½·damping·‖x‖²
//! subject to low ≤ x ≤ high
//! ```
//!
//! This is a second-order cone programme, and it is solved by the barrier method (Boyd and
//! Vandenberghe 2004, sections 11.3 and 11.6): Newton's method on a smoothed cost, for a falling
//! sequence of barrier weights.

use super::linearisation::{Linearisation, StepRange};
use super::residuals::{PENALTY, Residuals};
use libm::log;
use nalgebra::{DMatrix, DVector};
use solowell_numerics::banded::Factor;

/// The most coordinates that a problem can have.
const MOST_COORDINATES: usize = 16;
/// The step aims to keep each constraint this far below 0, to allow for its curvature.
const SLACK: f64 = 1e-4;
/// The weights of the logarithmic barriers, in the order in which they are used.
const BARRIER_WEIGHTS: [f64; 5] = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7];
/// The number of constraints in the working set. The others are too far away to matter in one step.
const WORKING_SET_SIZE: usize = 10;
const NEWTON_STEPS: usize = 20;
/// The first guess lies this share of the way into the step's range, since a barrier needs an
/// interior point.
const INTERIOR_SHARE: f64 = 1e-2;
/// A step that ends within this share of its length from a bound is moved onto the bound.
const SNAP_SHARE: f64 = 1e-2;
/// A line search accepts this share of the predicted decrease (Armijo's condition).
const SUFFICIENT_DECREASE: f64 = 0.1;
const MOST_HALVINGS: usize = 30;

/// Returns the step that minimises the linearised merit function plus ½·damping·‖step‖².
pub(super) fn solve(model: &Linearisation, residuals: &Residuals, damping: f64) -> DVector<f64> {
    let (model, residuals) = &model.with_nearest_constraints(residuals, WORKING_SET_SIZE);
    let mut step = DVector::zeros(model.ranges.len());
    for &axis in &model.free {
        let StepRange { low, high } = model.ranges[axis];
        step[axis] = INTERIOR_SHARE * (low + high);
    }
    for barrier in BARRIER_WEIGHTS {
        let problem = BarrierProblem {
            model,
            residuals,
            damping,
            barrier,
        };
        for _ in 0..NEWTON_STEPS {
            let Some(better) = problem.newton_step(&step) else {
                break;
            };
            step = better;
        }
    }
    snap_to_bounds(model, &mut step);
    step
}

/// Moves each coordinate that is nearly at a bound onto it, since a barrier always stops just
/// short.
fn snap_to_bounds(model: &Linearisation, step: &mut DVector<f64>) {
    let tolerance = SNAP_SHARE * step.amax().min(0.1);
    for &axis in &model.free {
        let StepRange { low, high } = model.ranges[axis];
        if (step[axis] - low).abs() < tolerance {
            step[axis] = low;
        } else if (step[axis] - high).abs() < tolerance {
            step[axis] = high;
        }
    }
}

/// The norm ‖r‖, smoothed at r = 0 by the barrier of its cone t ≥ ‖r‖.
///
/// With barrier weight b, the minimum over t of t − b·ln(t² − ‖r‖²) is at t = b + ρ, where ρ =
/// √(‖r‖² + b²). Up to a constant the minimum is t − b·ln t. Its gradient in r is r/t, and its
/// Hessian is I/t − rrᵀ/(ρt²).
struct SmoothedNorm {
    rho: f64,
    t: f64,
    barrier: f64,
}

impl SmoothedNorm {
    fn new(squared_norm: f64, barrier: f64) -> Self {
        let rho = (squared_norm + barrier * barrier).sqrt();
        Self {
            rho,
            t: barrier + rho,
            barrier,
        }
    }

    fn value(&self) -> f64 {
        self.t - self.barrier * log(self.t)
    }
}

/// Returns h = PENALTY·(c + SLACK)/2 for the constraint value c. The constraint's penalty is then
/// h + |h|, so that it can be smoothed like any other norm.
fn half_penalty(constraint: f64) -> f64 {
    PENALTY / 2.0 * (constraint + SLACK)
}

/// The gradient and the Hessian of the smoothed cost.
struct Derivatives {
    gradient: DVector<f64>,
    hessian: DMatrix<f64>,
}

impl Derivatives {
    /// Adds a term φ(v·x) whose derivatives φ′ and φ″ are `first` and `second`, where v is
    /// `direction`.
    fn add_term(&mut self, direction: &DVector<f64>, first: f64, second: f64) {
        self.gradient.axpy(first, direction, 1.0);
        self.hessian.ger(second, direction, direction, 1.0);
    }

    /// Solves Hessian·x = −gradient. Returns `None` unless the Hessian is positive definite.
    ///
    /// nalgebra's Cholesky factor rounds differently, which would move the published estimates, so
    /// the banded one serves with a full band.
    fn newton_direction(&self) -> Option<DVector<f64>> {
        let size = self.gradient.len();
        let mut bands = vec![[0.0; MOST_COORDINATES]; size];
        for (row, band) in bands.iter_mut().enumerate() {
            for (offset, entry) in band[..=row].iter_mut().enumerate() {
                *entry = self.hessian[(row - offset, row)];
            }
        }
        let mut direction = -&self.gradient;
        Factor::new(bands)?.solve::<1>(direction.as_mut_slice().as_chunks_mut().0);
        Some(direction)
    }
}

/// The subproblem with its norms, penalties and bounds smoothed by barriers of one weight.
struct BarrierProblem<'a> {
    model: &'a Linearisation,
    residuals: &'a Residuals,
    damping: f64,
    barrier: f64,
}

impl BarrierProblem<'_> {
    /// Returns the smoothed cost of `step`, which is infinite on or outside the bounds.
    fn cost(&self, step: &DVector<f64>) -> f64 {
        let predicted = self.model.predict(self.residuals, step);
        let mut cost = predicted.values[Residuals::SMOOTH];
        for indices in &predicted.norms {
            cost += SmoothedNorm::new(predicted.squared_norm(indices), self.barrier).value();
        }
        for index in predicted.constraints.clone() {
            let half = half_penalty(predicted.values[index]);
            cost += half + SmoothedNorm::new(half * half, self.barrier).value();
        }
        for &axis in &self.model.free {
            let StepRange { low, high } = self.model.ranges[axis];
            let x = step[axis];
            if x <= low || x >= high {
                return f64::INFINITY;
            }
            cost += self.damping * x * x / 2.0 - self.barrier * log((x - low) * (high - x));
        }
        cost
    }

    /// Returns the gradient and the Hessian of [`Self::cost`] at `step`.
    fn derivatives(&self, step: &DVector<f64>) -> Derivatives {
        let size = step.len();
        let predicted = self.model.predict(self.residuals, step);
        let gradient_of = |index: usize| self.model.jacobian.row(index).transpose();
        let mut sum = Derivatives {
            gradient: DVector::zeros(size),
            hessian: DMatrix::zeros(size, size),
        };
        sum.add_term(&gradient_of(Residuals::SMOOTH), 1.0, 0.0);

        // A norm has the gradient g = Jᵀr/t and the Hessian JᵀJ/t − ggᵀ/ρ.
        for indices in &predicted.norms {
            let SmoothedNorm { rho, t, .. } =
                SmoothedNorm::new(predicted.squared_norm(indices), self.barrier);
            let mut norm_gradient = DVector::zeros(size);
            for index in indices.clone() {
                let gradient = gradient_of(index);
                sum.add_term(&gradient, 0.0, 1.0 / t);
                norm_gradient.axpy(predicted.values[index] / t, &gradient, 1.0);
            }
            sum.add_term(&norm_gradient, 1.0, -1.0 / rho);
        }

        // A smoothed penalty h + |h| has the derivatives 1 + h/t and b/(ρt) in h, and h moves by
        // PENALTY/2 for each unit of the constraint.
        let scale = PENALTY / 2.0;
        for index in predicted.constraints.clone() {
            let half = half_penalty(predicted.values[index]);
            let SmoothedNorm { rho, t, barrier } = SmoothedNorm::new(half * half, self.barrier);
            let first = scale * (1.0 + half / t);
            let second = scale * scale * barrier / (rho * t);
            sum.add_term(&gradient_of(index), first, second);
        }

        // The damping and the barrier −b·ln((x − low)(high − x)) act on each coordinate alone.
        for axis in 0..size {
            sum.hessian[(axis, axis)] += self.damping;
        }
        for &axis in &self.model.free {
            let StepRange { low, high } = self.model.ranges[axis];
            let from_low = 1.0 / (step[axis] - low);
            let from_high = 1.0 / (high - step[axis]);
            sum.gradient[axis] += self.damping * step[axis] + self.barrier * (from_high - from_low);
            sum.hessian[(axis, axis)] +=
                self.barrier * (from_high * from_high + from_low * from_low);
        }
        sum
    }

    /// Improves `step` by one Newton iteration with a backtracking line search. Returns `None` once
    /// the squared Newton decrement is below the barrier's weight, or if no shorter move gains
    /// enough.
    fn newton_step(&self, step: &DVector<f64>) -> Option<DVector<f64>> {
        let derivatives = self.derivatives(step);
        let direction = derivatives.newton_direction()?;
        let decrement = -direction.dot(&derivatives.gradient);
        if decrement < self.barrier {
            return None;
        }

        let cost = self.cost(step);
        let mut length = 1.0;
        for _ in 0..MOST_HALVINGS {
            let trial = step + length * &direction;
            if self.cost(&trial) < cost - SUFFICIENT_DECREASE * length * decrement {
                return Some(trial);
            }
            length /= 2.0;
        }
        None
    }
}
