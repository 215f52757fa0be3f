//! argmin's Nelder-Mead, restarted until a fresh simplex finds nothing better. It serves wherever a
//! cost has no derivatives.

use argmin::core::{CostFunction, Error, Executor, State, TerminationReason};
use argmin::solver::neldermead::NelderMead;
use argmin_math::{ArgminAdd, ArgminMul, ArgminSub};
use serde::{Deserialize, Serialize};
use std::cell::Cell;

/// A cost of this or more marks a point that violates a constraint. The excess says by how much.
pub(crate) const INFEASIBLE: f64 = 1e9;

/// A position in the search's coordinates.
pub type Point<const N: usize = 8> = [f64; N];

/// The reason that a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stop {
    /// Further steps gained less than the tolerance.
    Converged,
    /// The budget of evaluations ran out.
    Budget,
    /// No point kept the implied p within its limits.
    Infeasible,
}

/// The stopping rule of a search.
#[derive(Clone, Copy)]
pub struct Search {
    /// The approximate budget of evaluations.
    pub evaluations: usize,
    /// A fall in cost that is too small to pursue.
    pub tolerance: f64,
}

/// The result of a search.
pub struct Outcome<const N: usize> {
    /// The best point that was found.
    pub point: Point<N>,
    /// The cost at that point.
    pub cost: f64,
    /// The number of times that the cost was evaluated.
    pub evaluations: usize,
    /// The reason that the search ended.
    pub stop: Stop,
}

impl Search {
    /// Minimises `cost` by Nelder-Mead, from a simplex with these `steps` about `start`. A
    /// coordinate whose step is 0 stays fixed.
    pub fn minimise<const N: usize>(
        self,
        start: Point<N>,
        steps: Point<N>,
        cost: impl Fn(&Point<N>) -> f64,
    ) -> Outcome<N> {
        let count = Cell::new(0);
        let counted = |point: &Point<N>| {
            count.set(count.get() + 1);
            // argmin fails on NaN.
            Some(cost(point))
                .filter(|cost| cost.is_finite())
                .unwrap_or(1e6 * INFEASIBLE)
        };
        let mut point = start;
        let mut best = counted(&start);
        let mut scale = 1.0;
        let mut stop = if steps == [0.0; N] {
            Stop::Converged
        } else {
            Stop::Budget
        };
        while stop == Stop::Budget && count.get() < self.evaluations {
            // An iteration takes between one and two evaluations, unless the simplex shrinks.
            let iterations = ((self.evaluations - count.get()) * 2 / 3 + 1).min(400);
            let Ok((end, cost, has_converged)) =
                self.nelder_mead(point, steps.map(|step| step * scale), iterations, &counted)
            else {
                break;
            };
            if has_converged && scale != 1.0 && best - cost < self.tolerance {
                stop = Stop::Converged;
            }
            point = end;
            best = cost;
            scale = if scale > 0.0 { -0.5 } else { 0.5 };
        }
        Outcome {
            point,
            cost: best,
            evaluations: count.get(),
            stop: if best < INFEASIBLE {
                stop
            } else {
                Stop::Infeasible
            },
        }
    }

    /// Runs argmin's Nelder-Mead once. Returns the best point, its cost, and whether the simplex
    /// converged.
    fn nelder_mead<const N: usize>(
        self,
        start: Point<N>,
        steps: Point<N>,
        iterations: usize,
        cost: &dyn Fn(&Point<N>) -> f64,
    ) -> Result<(Point<N>, f64, bool), Error> {
        let moved = |axis: usize| {
            Vertex(std::array::from_fn(|i| {
                start[i] + if i == axis { steps[i] } else { 0.0 }
            }))
        };
        let simplex = (0..N)
            .filter(|&axis| steps[axis] != 0.0)
            .map(moved)
            .chain([Vertex(start)])
            .collect();
        let solver = NelderMead::new(simplex).with_sd_tolerance(self.tolerance / 10.0)?;
        let run = Executor::new(Problem(cost), solver)
            .configure(|state| state.max_iters(iterations as u64))
            .run()?;
        let has_converged =
            run.state.get_termination_reason() == Some(&TerminationReason::SolverConverged);
        Ok((
            run.state.best_param.map_or(start, |vertex| vertex.0),
            run.state.best_cost,
            has_converged,
        ))
    }
}

struct Problem<'a, const N: usize>(&'a dyn Fn(&Point<N>) -> f64);

impl<const N: usize> CostFunction for Problem<'_, N> {
    type Param = Vertex<N>;
    type Output = f64;

    fn cost(&self, vertex: &Vertex<N>) -> Result<f64, Error> {
        Ok(self.0(&vertex.0))
    }
}

/// A vertex of the simplex. It lives on the stack, since allocating a `Vec` would cost more than
/// the likelihood.
#[derive(Clone, Copy)]
struct Vertex<const N: usize>(Point<N>);

impl<const N: usize> ArgminAdd<Self, Self> for Vertex<N> {
    fn add(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] + other.0[i]))
    }
}

impl<const N: usize> ArgminSub<Self, Self> for Vertex<N> {
    fn sub(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] - other.0[i]))
    }
}

impl<const N: usize> ArgminMul<f64, Self> for Vertex<N> {
    fn mul(&self, factor: &f64) -> Self {
        Self(self.0.map(|x| x * factor))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TWO_AXES: Point = [0.5, 0.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];

    #[test]
    fn it_finds_rosenbrocks_minimum_past_a_wall_of_nan() {
        let cost = |p: &Point| {
            if p[0] < -1.3 {
                f64::NAN
            } else {
                (1.0 - p[0]).powi(2) + 100.0 * (p[1] - p[0] * p[0]).powi(2)
            }
        };
        let outcome = Search {
            evaluations: 2000,
            tolerance: 1e-12,
        }
        .minimise([-1.2; 8], TWO_AXES, cost);
        assert_eq!(outcome.stop, Stop::Converged);
        assert!((outcome.point[0] - 1.0).abs() < 1e-4 && (outcome.point[2] + 1.2).abs() < 1e-9);
    }

    #[test]
    fn a_flat_penalty_is_not_called_converged() {
        let outcome = Search {
            evaluations: 100,
            tolerance: 1e-6,
        }
        .minimise([0.0; 8], TWO_AXES, |_| INFEASIBLE);
        assert_eq!(outcome.stop, Stop::Infeasible);
    }
}
