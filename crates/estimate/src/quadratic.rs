//! The quadratic programme behind one step of Fisher scoring. It finds the step x that solves
//!
//! ```text
//! minimise gᵀx + ½xᵀHx + Σᵢ penaltyᵢ·max(cᵢ + aᵢᵀx, 0)
//! ```
//!
//! which is the ℓ₁-penalty subproblem of Fletcher (1987, section 12.3). At the solution x =
//! −H⁻¹(g + Σᵢ λᵢaᵢ), and each multiplier λᵢ is 0 if its constraint is slack, equals the penalty if
//! it is violated, and lies between them only if it holds with equality.
//!
//! The solver is a dual active-set method (Goldfarb and Idnani 1983). It keeps x equal to that
//! expression throughout, and corrects the multipliers until they meet those conditions.

use crate::ldl::Ldl;
use nalgebra::{SMatrix, SVector};

/// The number of coordinates in a step.
pub(crate) const DIMENSIONS: usize = 6;
pub(crate) type Vector = SVector<f64, DIMENSIONS>;
pub(crate) type Matrix = SMatrix<f64, DIMENSIONS, DIMENSIONS>;

/// The largest active set. It can hold one more constraint than there are coordinates, until one is
/// dropped.
const MOST_ACTIVE: usize = DIMENSIONS + 1;
/// The most constraints that are added to the active set in one solution.
const MOST_ADDITIONS: usize = 40;
/// The optimality conditions count as met to within this tolerance.
const TOLERANCE: f64 = 1e-11;
/// A soft constraint that starts with a larger value than this is first assumed to stay violated.
const CLEARLY_VIOLATED: f64 = 0.01;

/// The linear constraint `value + gradient·step ≤ 0`.
#[derive(Clone, Copy)]
pub(crate) struct Constraint {
    /// The constraint's value before any step, cᵢ.
    pub value: f64,
    /// Its gradient, aᵢ.
    pub gradient: Vector,
    /// The cost of each unit of violation. An infinite penalty makes it a hard constraint.
    pub penalty: f64,
}

impl Constraint {
    /// Returns the constraint's value after `step`, which is positive if it is violated.
    pub fn value_after(&self, step: &Vector) -> f64 {
        self.value + self.gradient.dot(step)
    }
}

/// Returns the step that minimises `gradient·step + ½ step·hessian·step` plus the penalties of
/// `constraints`, and leaves each constraint's Lagrange multiplier in `multipliers`. Returns `None`
/// unless the Hessian is positive definite.
pub(crate) fn minimise(
    gradient: &Vector,
    hessian: &Matrix,
    constraints: &[Constraint],
    multipliers: &mut Vec<f64>,
) -> Option<Vector> {
    let factor = Ldl::new(*hessian, DIMENSIONS)?;
    let mut right_side = -gradient;
    multipliers.clear();
    for constraint in constraints {
        let stays_violated = constraint.value > CLEARLY_VIOLATED && constraint.penalty.is_finite();
        let multiplier = if stays_violated {
            constraint.penalty
        } else {
            0.0
        };
        right_side -= multiplier * constraint.gradient;
        multipliers.push(multiplier);
    }

    let mut solver = ActiveSetSolver {
        constraints,
        multipliers,
        step: factor.solve(right_side),
        active: Vec::with_capacity(MOST_ACTIVE),
    };
    for _ in 0..MOST_ADDITIONS {
        if solver.active.len() == MOST_ACTIVE {
            break;
        }
        let Some(index) = solver.furthest_from_optimal() else {
            break;
        };
        let response = factor.solve(constraints[index].gradient);
        solver.active.push(ActiveConstraint { index, response });
        solver.enforce_active_set()?;
    }
    Some(solver.step)
}

/// A constraint that is held with equality, so that its multiplier is free.
#[derive(Clone, Copy)]
struct ActiveConstraint {
    /// Its index among all the constraints.
    index: usize,
    /// H⁻¹aᵢ, the amount by which the step falls for each unit of its multiplier.
    response: Vector,
}

struct ActiveSetSolver<'a> {
    constraints: &'a [Constraint],
    /// A multiplier for each constraint. Outside the active set it is 0 or the whole penalty.
    multipliers: &'a mut [f64],
    /// The step that those multipliers imply, −H⁻¹(g + Σᵢ λᵢaᵢ).
    step: Vector,
    active: Vec<ActiveConstraint>,
}

impl ActiveSetSolver<'_> {
    /// Returns the inactive constraint that most contradicts its multiplier: one that is violated
    /// though its multiplier is 0, or slack though its multiplier is the whole penalty. Returns
    /// `None` at the optimum.
    fn furthest_from_optimal(&self) -> Option<usize> {
        let mut furthest = None;
        let mut largest = TOLERANCE;
        for (index, constraint) in self.constraints.iter().enumerate() {
            if self.active.iter().any(|active| active.index == index) {
                continue;
            }
            let value = constraint.value_after(&self.step);
            let contradiction = if self.multipliers[index] == 0.0 {
                value
            } else {
                -value
            };
            if contradiction > TOLERANCE && contradiction >= largest {
                furthest = Some(index);
                largest = contradiction;
            }
        }
        furthest
    }

    /// Moves the active multipliers until their constraints hold with equality. A constraint whose
    /// multiplier reaches 0 or its penalty on the way leaves the active set. Returns `None` if the
    /// equations are singular.
    fn enforce_active_set(&mut self) -> Option<()> {
        loop {
            let changes = self.multiplier_changes()?;
            let blocking = self.first_to_reach_a_limit(&changes);
            let length = blocking.map_or(1.0, |blocking| blocking.length);
            for (active, change) in self.active.iter().zip(&changes) {
                self.multipliers[active.index] += length * change;
                self.step -= length * change * active.response;
            }
            let Some(blocking) = blocking else {
                return Some(());
            };
            let dropped = self.active.swap_remove(blocking.position);
            self.multipliers[dropped.index] = blocking.limit;
        }
    }

    /// Returns the changes Δλ that bring every active constraint to 0. With the active gradients as
    /// the rows of A, they solve (AH⁻¹Aᵀ)Δλ = c + Ax.
    fn multiplier_changes(&self) -> Option<SVector<f64, MOST_ACTIVE>> {
        let mut schur_complement = SMatrix::<f64, MOST_ACTIVE, MOST_ACTIVE>::zeros();
        let mut values = SVector::<f64, MOST_ACTIVE>::zeros();
        for (row, active) in self.active.iter().enumerate() {
            let constraint = &self.constraints[active.index];
            values[row] = constraint.value_after(&self.step);
            for (column, other) in self.active[..=row].iter().enumerate() {
                schur_complement[(row, column)] = constraint.gradient.dot(&other.response);
            }
            // A small ridge keeps the system solvable when the gradients are linearly dependent.
            schur_complement[(row, row)] *= 1.0 + TOLERANCE;
        }
        Some(Ldl::new(schur_complement, self.active.len())?.solve(values))
    }

    /// Applies the ratio test: it finds the multiplier that first leaves [0, penalty] along
    /// `changes`, if any does.
    fn first_to_reach_a_limit(&self, changes: &SVector<f64, MOST_ACTIVE>) -> Option<Blocking> {
        let mut first: Option<Blocking> = None;
        for (position, (active, &change)) in self.active.iter().zip(changes).enumerate() {
            let limit = if change > 0.0 {
                self.constraints[active.index].penalty
            } else {
                0.0
            };
            let length = (limit - self.multipliers[active.index]) / change;
            let is_earlier = first.is_none_or(|first| length.total_cmp(&first.length).is_lt());
            if change != 0.0 && length < 1.0 && is_earlier {
                first = Some(Blocking {
                    position,
                    limit,
                    length,
                });
            }
        }
        first
    }
}

/// An active constraint whose multiplier reaches a limit before the changes are complete.
#[derive(Clone, Copy)]
struct Blocking {
    /// Its position in the active set.
    position: usize,
    /// The limit that its multiplier reaches, which is 0 or its penalty.
    limit: f64,
    /// The share of the changes that can be made before then.
    length: f64,
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;
    use solowell_numerics::tasks::Stream;

    #[test]
    fn no_nearby_step_is_lower() {
        let mut generator = Stream::new(1).generator();
        let mut random = || Vector::from_fn(|_, _| generator.random_range(-1.0..1.0));
        for case in 0..200 {
            let gradient = 5.0 * random();
            let hessian: Matrix = [(); 8]
                .map(|()| random())
                .iter()
                .map(|row| row * row.transpose())
                .sum();
            let constraint = |_| Constraint {
                value: random()[0],
                gradient: random(),
                penalty: 3.0 * random()[0].abs(),
            };
            let constraints: Vec<Constraint> = (0..case % 12).map(constraint).collect();
            let cost = |step: &Vector| {
                let penalty = |one: &Constraint| one.penalty * one.value_after(step).max(0.0);
                let penalties: f64 = constraints.iter().map(penalty).sum();
                gradient.dot(step) + step.dot(&(hessian * step)) / 2.0 + penalties
            };
            let best = minimise(&gradient, &hessian, &constraints, &mut Vec::new()).unwrap();
            for _ in 0..100 {
                assert!(
                    cost(&(best + 1e-3 * random())) > cost(&best) - 1e-8,
                    "case {case}"
                );
            }
        }
    }
}
