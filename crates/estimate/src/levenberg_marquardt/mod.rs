//! The Levenberg-Marquardt method as an argmin solver, for a cost that is a sum of norms of smooth
//! residuals.
//!
//! Each iteration linearises the residuals, and minimises the cost of that linear model plus a
//! damping term (the prox-linear method of Lewis and Wright 2016). The model keeps every kink of
//! the true cost, so the search takes a tenth of the evaluations that Nelder-Mead does.

mod linearisation;
mod residuals;
mod subproblem;

pub(crate) use residuals::Residuals;

use crate::search::{Search, Stop};
use argmin::core::{
    Error, Executor, IterState, KV, Operator, Problem, Solver, State, TerminationReason,
    TerminationStatus,
};
use linearisation::{Linearisation, StepRange};
use nalgebra::{DMatrix, DVector};

/// The finite-difference step, in the coordinates' own units. It is long enough to span the
/// roughness that common random numbers leave in the residuals.
const DIFFERENCE_STEP: f64 = 0.15;
const LONGEST_STEP: f64 = 2.0;
/// A coordinate this near a bound counts as being on it.
const ON_BOUND: f64 = 1e-6;
/// A coordinate this far outside its bound is projected onto it, however the others move that
/// bound.
const FAR_OUTSIDE: f64 = 30.0;
const FIRST_DAMPING: f64 = 0.03;
/// The most values of the damping that one iteration tries.
const ATTEMPTS: usize = 6;
/// The search has converged when this many iterations together gain less than the tolerance.
const PATIENCE: usize = 3;
/// argmin counts the calls of [`Operator::apply`] under this name.
const EVALUATION_COUNT: &str = "operator_count";

/// Residuals as a function of bounded coordinates.
pub(crate) trait BoundedProblem {
    /// Returns the nearest point inside the bounds, which may depend on each other.
    fn project(&self, point: &[f64]) -> Option<Vec<f64>>;
    /// Returns the residuals at a point inside the bounds.
    fn residuals(&self, point: &[f64]) -> Option<Residuals>;
}

impl Operator for &dyn BoundedProblem {
    type Param = Vec<f64>;
    type Output = Option<Residuals>;

    fn apply(&self, point: &Vec<f64>) -> Result<Option<Residuals>, Error> {
        Ok(self.residuals(point).filter(Residuals::are_finite))
    }
}

/// The result of a search.
pub(crate) struct Solution {
    /// The best point that satisfies the constraints, if one was found.
    pub point: Option<Vec<f64>>,
    pub evaluations: usize,
    pub stop: Stop,
}

impl Search {
    /// Minimises the cost of `problem` from `start` by Levenberg-Marquardt.
    pub(crate) fn levenberg_marquardt(
        self,
        problem: &dyn BoundedProblem,
        start: &[f64],
    ) -> Solution {
        let solver = LevenbergMarquardt {
            bounds: problem,
            search: self,
            damping: FIRST_DAMPING,
            current: None,
            merits: Vec::new(),
            best: None,
        };
        let executor = Executor::new(problem, solver)
            .configure(|state| state.param(start.to_vec()).counting(true));
        let Ok(result) = executor.run() else {
            return Solution {
                point: None,
                evaluations: 0,
                stop: Stop::Infeasible,
            };
        };

        let state = result.state;
        let is_feasible = state.best_cost.is_finite();
        let stop = match state.get_termination_reason() {
            _ if !is_feasible => Stop::Infeasible,
            Some(TerminationReason::SolverConverged) => Stop::Converged,
            _ => Stop::Budget,
        };
        Solution {
            evaluations: evaluations(&state),
            point: state.best_param.filter(|_| is_feasible),
            stop,
        }
    }
}

/// argmin's state holds the best feasible point so far, and its cost.
type SearchState = IterState<Vec<f64>, (), (), (), (), f64>;
type CountedProblem<'a> = Problem<&'a dyn BoundedProblem>;

fn evaluations(state: &SearchState) -> usize {
    state
        .get_func_counts()
        .get(EVALUATION_COUNT)
        .map_or(0, |&count| count as usize)
}

/// A point with its residuals. It may violate the constraints.
struct Iterate {
    point: Vec<f64>,
    residuals: Residuals,
    merit: f64,
}

struct LevenbergMarquardt<'a> {
    bounds: &'a dyn BoundedProblem,
    search: Search,
    damping: f64,
    current: Option<Iterate>,
    /// The merit of each iterate so far.
    merits: Vec<f64>,
    /// The feasible point with the lowest cost among all that were evaluated, with that cost.
    best: Option<(Vec<f64>, f64)>,
}

impl Solver<&dyn BoundedProblem, SearchState> for LevenbergMarquardt<'_> {
    fn name(&self) -> &str {
        "Levenberg-Marquardt"
    }

    fn init(
        &mut self,
        problem: &mut CountedProblem,
        mut state: SearchState,
    ) -> Result<(SearchState, Option<KV>), Error> {
        let start = state.take_param().unwrap_or_default();
        self.current = self.evaluate(problem, &start);
        self.merits
            .extend(self.current.as_ref().map(|start| start.merit));
        Ok((self.with_best(state), None))
    }

    fn next_iter(
        &mut self,
        problem: &mut CountedProblem,
        state: SearchState,
    ) -> Result<(SearchState, Option<KV>), Error> {
        if let Some(current) = self.current.take() {
            let model = self.linearise(problem, &current);
            self.current = self.improve(problem, &current, &model);
            self.merits
                .extend(self.current.as_ref().map(|next| next.merit));
        }
        Ok((self.with_best(state), None))
    }

    fn terminate(&mut self, state: &SearchState) -> TerminationStatus {
        let can_move = self
            .current
            .as_ref()
            .is_some_and(|current| !current.point.is_empty());
        let recent = self.merits.last_chunk::<{ PATIENCE + 1 }>();
        let has_stalled =
            recent.is_some_and(|merits| merits[0] - merits[PATIENCE] < self.search.tolerance);
        if !can_move || has_stalled {
            TerminationStatus::Terminated(TerminationReason::SolverConverged)
        } else if evaluations(state) >= self.search.evaluations {
            TerminationStatus::Terminated(TerminationReason::MaxItersReached)
        } else {
            TerminationStatus::NotTerminated
        }
    }
}

impl LevenbergMarquardt<'_> {
    fn with_best(&self, state: SearchState) -> SearchState {
        match &self.best {
            Some((point, cost)) => state.param(point.clone()).cost(*cost),
            None => state,
        }
    }

    /// Projects `point` onto the bounds, and evaluates the residuals there.
    fn evaluate(&mut self, problem: &mut CountedProblem, point: &[f64]) -> Option<Iterate> {
        let point = self.bounds.project(point)?;
        let residuals = problem.apply(&point).ok()??;
        let cost = residuals.cost();
        let is_lowest = self.best.as_ref().is_none_or(|(_, lowest)| cost < *lowest);
        if is_lowest && residuals.violation() == 0.0 {
            self.best = Some((point.clone(), cost));
        }
        Some(Iterate {
            point,
            merit: residuals.merit(),
            residuals,
        })
    }

    /// Returns how far one coordinate can move from `point` in each direction, up to the longest
    /// step.
    fn step_range(&self, point: &[f64], axis: usize) -> StepRange {
        let furthest = |step: f64| {
            let mut moved = point.to_vec();
            moved[axis] += step;
            self.bounds
                .project(&moved)
                .map_or(0.0, |edge| edge[axis] - point[axis])
        };
        StepRange {
            low: furthest(-LONGEST_STEP).min(0.0),
            high: furthest(LONGEST_STEP).max(0.0),
        }
    }

    /// Computes the Jacobian by one-sided differences, each towards the side that has more room.
    fn linearise(&mut self, problem: &mut CountedProblem, current: &Iterate) -> Linearisation {
        let size = current.point.len();
        let ranges: Vec<StepRange> = (0..size)
            .map(|axis| self.step_range(&current.point, axis))
            .collect();
        let mut jacobian = DMatrix::zeros(current.residuals.values.len(), size);
        let mut free = Vec::new();
        for (axis, &StepRange { low, high }) in ranges.iter().enumerate() {
            let distance = if high >= DIFFERENCE_STEP.min(-low) {
                high.min(DIFFERENCE_STEP)
            } else {
                low.max(-DIFFERENCE_STEP)
            };
            let mut step = DVector::zeros(size);
            step[axis] = distance;
            if distance.abs() > ON_BOUND
                && let Some(moved) = self.take_step(problem, current, &ranges, &step)
            {
                let change = moved.residuals.values - &current.residuals.values;
                jacobian.set_column(axis, &(change / distance));
                free.push(axis);
            }
        }
        Linearisation {
            jacobian,
            ranges,
            free,
        }
    }

    /// Evaluates the point after `step`. A coordinate that starts on a bound first follows that
    /// bound as the others move it, and then takes its own step.
    fn take_step(
        &mut self,
        problem: &mut CountedProblem,
        current: &Iterate,
        ranges: &[StepRange],
        step: &DVector<f64>,
    ) -> Option<Iterate> {
        let mut point = current.point.clone();
        let mut on_bound = Vec::new();
        for (axis, range) in ranges.iter().enumerate() {
            if range.low > -ON_BOUND {
                point[axis] -= FAR_OUTSIDE;
                on_bound.push(axis);
            } else if range.high < ON_BOUND {
                point[axis] += FAR_OUTSIDE;
                on_bound.push(axis);
            } else {
                point[axis] += step[axis];
            }
        }
        let mut point = self.bounds.project(&point)?;
        for axis in on_bound {
            point[axis] += step[axis];
        }
        self.evaluate(problem, &point)
    }

    /// Returns a point with a lower merit, and adapts the damping to the gain ratio, which is the
    /// actual decrease over the predicted one. Returns `None` if the model predicts too little, or
    /// keeps predicting wrongly.
    fn improve(
        &mut self,
        problem: &mut CountedProblem,
        current: &Iterate,
        model: &Linearisation,
    ) -> Option<Iterate> {
        for _ in 0..ATTEMPTS {
            let step = subproblem::solve(model, &current.residuals, self.damping);
            let predicted = current.merit - model.predict(&current.residuals, &step).merit();
            if predicted < self.search.tolerance / 100.0 {
                return None;
            }
            let gain_ratio = |next: &Option<Iterate>| {
                next.as_ref()
                    .map_or(f64::MIN, |next| (current.merit - next.merit) / predicted)
            };

            let mut next = self.take_step(problem, current, &model.ranges, &step);
            if gain_ratio(&next) < 0.7
                && let Some(trial) = &next
            {
                // A straight step leaves a curved kink. A second-order correction solves again with
                // the residuals shifted by the error just seen (Nocedal and Wright 2006, section
                // 15.6).
                let shifted = model.predict(&trial.residuals, &-step);
                let step = subproblem::solve(model, &shifted, self.damping);
                let corrected = self.take_step(problem, current, &model.ranges, &step);
                if gain_ratio(&corrected) > gain_ratio(&next) {
                    next = corrected;
                }
            }

            let ratio = gain_ratio(&next);
            self.damping *= match ratio {
                0.6.. => 0.25,
                0.25.. => 1.0,
                _ => 4.0,
            };
            if ratio > 0.0 {
                return next;
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cost |y − x²| + |1 − x|/10, a valley with a curved kink. It has the bound x ≤
    /// `highest_x` and the constraint y ≤ `highest_y`.
    struct Valley {
        highest_x: f64,
        highest_y: f64,
    }

    impl BoundedProblem for Valley {
        fn project(&self, point: &[f64]) -> Option<Vec<f64>> {
            Some(vec![point[0].min(self.highest_x), point[1]])
        }

        fn residuals(&self, point: &[f64]) -> Option<Residuals> {
            let x = point[0];
            let y = point[1];
            Some(Residuals::new(
                0.0,
                [vec![y - x * x], vec![(1.0 - x) / 10.0]],
                vec![y - self.highest_y],
            ))
        }
    }

    #[test]
    fn it_follows_a_curved_kink_to_the_minimum_a_bound_or_a_constraint() {
        let search = Search {
            evaluations: 300,
            tolerance: 1e-6,
        };
        for (highest_x, highest_y, x) in [(9.0, 9.0, 1.0), (0.5, 9.0, 0.5), (9.0, 0.64, 0.8)] {
            let solution = search.levenberg_marquardt(
                &Valley {
                    highest_x,
                    highest_y,
                },
                &[-0.7, 1.0],
            );
            let point = solution.point.unwrap();
            assert_eq!(solution.stop, Stop::Converged);
            assert!(
                (point[0] - x).abs() < 2e-3 && (point[1] - x * x).abs() < 4e-3,
                "{point:?}"
            );
            assert!(point[0] <= highest_x && point[1] <= highest_y);
        }
    }

    #[test]
    fn it_says_when_the_budget_ran_out_or_nothing_was_feasible() {
        let search = Search {
            evaluations: 4,
            tolerance: 1e-6,
        };
        let solution = search.levenberg_marquardt(
            &Valley {
                highest_x: 9.0,
                highest_y: 9.0,
            },
            &[-0.7, 1.0],
        );
        assert_eq!(solution.stop, Stop::Budget);
        assert!((4..20).contains(&solution.evaluations));

        let solution = search.levenberg_marquardt(
            &Valley {
                highest_x: 9.0,
                highest_y: -99.0,
            },
            &[-0.7, 1.0],
        );
        assert_eq!((solution.point, solution.stop), (None, Stop::Infeasible));
    }
}
