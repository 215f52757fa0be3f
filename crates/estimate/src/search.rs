//! argmin's Nelder-Mead, restarted until a fresh simplex finds nothing more. It serves wherever a cost has no slopes.

use argmin::core::{CostFunction, Error, Executor, State, TerminationReason};
use argmin::solver::neldermead::NelderMead;
use argmin_math::{ArgminAdd, ArgminMul, ArgminSub};
use serde::{Deserialize, Serialize};
use std::cell::Cell;

/// Costs from here up mark a point that breaks a constraint; the excess says by how much.
pub(crate) const INFEASIBLE: f64 = 1e9;

/// A position in the search's coordinates.
pub type Point<const N: usize = 8> = [f64; N];

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stop {
    /// Going on gained less than the tolerance.
    Converged,
    /// The evaluations ran out.
    Budget,
    /// No point kept the implied p within its limits.
    Infeasible,
}

/// How long to search.
#[derive(Clone, Copy)]
pub struct Search {
    /// The budget, roughly.
    pub evaluations: usize,
    /// A gain in cost too small to pursue.
    pub tolerance: f64,
}

/// Where a search ended.
pub struct Outcome<const N: usize> {
    /// The best point.
    pub point: Point<N>,
    /// The cost there.
    pub cost: f64,
    /// How often the cost was evaluated.
    pub evaluations: usize,
    /// Why it ended.
    pub stop: Stop,
}

impl Search {
    /// Moves only along the axes whose step is not 0.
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
            Some(cost(point)).filter(|cost| cost.is_finite()).unwrap_or(1e6 * INFEASIBLE)
        };
        let (mut point, mut best, mut scale) = (start, counted(&start), 1.0);
        let mut stop = if steps == [0.0; N] { Stop::Converged } else { Stop::Budget };
        while stop == Stop::Budget && count.get() < self.evaluations {
            // An iteration takes between one and two evaluations, unless the simplex shrinks.
            let iterations = ((self.evaluations - count.get()) * 2 / 3 + 1).min(400);
            let Ok((end, cost, settled)) = self.contract(point, steps.map(|step| step * scale), iterations, &counted)
            else {
                break;
            };
            if settled && scale != 1.0 && best - cost < self.tolerance {
                stop = Stop::Converged;
            }
            (point, best, scale) = (end, cost, if scale > 0.0 { -0.5 } else { 0.5 });
        }
        Outcome {
            point,
            cost: best,
            evaluations: count.get(),
            stop: if best < INFEASIBLE { stop } else { Stop::Infeasible },
        }
    }

    fn contract<const N: usize>(
        self,
        start: Point<N>,
        steps: Point<N>,
        iterations: usize,
        cost: &dyn Fn(&Point<N>) -> f64,
    ) -> Result<(Point<N>, f64, bool), Error> {
        let moved = |axis: usize| Vertex(std::array::from_fn(|i| start[i] + if i == axis { steps[i] } else { 0.0 }));
        let simplex = (0..N).filter(|&axis| steps[axis] != 0.0).map(moved).chain([Vertex(start)]).collect();
        let solver = NelderMead::new(simplex).with_sd_tolerance(self.tolerance / 10.0)?;
        let run = Executor::new(Problem(cost), solver).configure(|state| state.max_iters(iterations as u64)).run()?;
        let settled = run.state.get_termination_reason() == Some(&TerminationReason::SolverConverged);
        Ok((run.state.best_param.map_or(start, |vertex| vertex.0), run.state.best_cost, settled))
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

/// On the stack: with a `Vec`, allocation would cost more than the likelihood.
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
            if p[0] < -1.3 { f64::NAN } else { (1.0 - p[0]).powi(2) + 100.0 * (p[1] - p[0] * p[0]).powi(2) }
        };
        let outcome = Search { evaluations: 2000, tolerance: 1e-12 }.minimise([-1.2; 8], TWO_AXES, cost);
        assert_eq!(outcome.stop, Stop::Converged);
        assert!((outcome.point[0] - 1.0).abs() < 1e-4 && (outcome.point[2] + 1.2).abs() < 1e-9);
    }

    #[test]
    fn a_flat_penalty_is_not_called_converged() {
        let outcome = Search { evaluations: 100, tolerance: 1e-6 }.minimise([0.0; 8], TWO_AXES, |_| INFEASIBLE);
        assert_eq!(outcome.stop, Stop::Infeasible);
    }
}
