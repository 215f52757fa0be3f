//! Fisher scoring as an argmin solver. It maximises the likelihood within the bounds and the
//! constraints on p.
//!
//! Each step minimises a quadratic model of the negative log-likelihood, whose Hessian is the
//! Fisher information plus a damping term, under the linearised constraints. A step is accepted if
//! it lowers the ℓ₁ merit function, which is the cost plus a penalty times the constraint violation
//! (Nocedal and Wright 2006, chapter 18).

use super::score::Expansion;
use super::terms::Terms;
use crate::coordinates::Region;
use crate::coordinates::scoring::{UNITS, coordinates_of};
use crate::quadratic::{self, Constraint, DIMENSIONS, Vector};
use argmin::core::{
    Error, Executor, IterState, KV, Operator, Problem, Solver, State, TerminationReason,
};
use solowell_model::{Model, Parameter, Theta};

const MOST_ITERATIONS: u64 = 100;
/// A gain in log-likelihood that is too small to pursue.
const TOLERANCE: f64 = 1e-5;
/// The longest step along any coordinate, in its own units.
const LONGEST_STEP: f64 = 2.0;
/// A search that comes this near to a better maximum found earlier, in those units, is taken to end
/// there too.
const SAME_BASIN: f64 = 0.3;
const FIRST_DAMPING: f64 = 0.3;
/// The least damping after a step that failed.
const LEAST_DAMPING: f64 = 0.01;
/// The search gives up once failures in a row have doubled the damping's growth factor to this.
const LARGEST_DAMPING_GROWTH: f64 = 1e3;
/// The constraints on p have this penalty in a step, so that a step exists even where none
/// satisfies them all.
const LARGEST_MULTIPLIER: f64 = 1e6;

/// Runs Fisher scoring from each of `starts`, and returns the best feasible model that any run
/// found.
pub(super) fn maximise(terms: &Terms, region: &Region, starts: &[&Theta]) -> Option<Model> {
    let problem = NegativeLogLikelihood { terms, region };
    let mut ends: Vec<End> = Vec::new();
    for start in starts {
        let end = score_from(problem, start, &ends);
        ends.extend(end);
    }
    let best = ends
        .iter()
        .min_by(|left, right| left.cost.total_cmp(&right.cost))?;
    Some(best.position.model)
}

/// Runs one search, which stops early if it approaches one of the `earlier` ends.
fn score_from(problem: NegativeLogLikelihood, start: &Theta, earlier: &[End]) -> Option<End> {
    let solver = FisherScoring {
        region: problem.region,
        earlier,
        current: problem.evaluate(&coordinates_of(start))?,
        damping: FIRST_DAMPING,
        damping_growth: 2.0,
        penalty: 1.0,
        constraints: Vec::with_capacity(32),
        multipliers: Vec::with_capacity(32),
    };
    let executor =
        Executor::new(problem, solver).configure(|state| state.max_iters(MOST_ITERATIONS));
    let state = executor.run().ok()?.state;
    let cost = state.best_cost;
    state
        .best_param
        .filter(|_| cost.is_finite())
        .map(|position| End {
            position: *position,
            cost,
        })
}

/// A model with its coordinates.
#[derive(Clone, Copy)]
struct Position {
    model: Model,
    coordinates: Vector,
}

/// The best feasible point of one search.
struct End {
    position: Position,
    cost: f64,
}

/// A point with the likelihood's expansion about it. It may violate the constraints on p.
struct Iterate {
    position: Position,
    expansion: Expansion,
}

/// The problem that the solver minimises.
#[derive(Clone, Copy)]
struct NegativeLogLikelihood<'a> {
    terms: &'a Terms,
    region: &'a Region,
}

impl NegativeLogLikelihood<'_> {
    /// Projects `coordinates` onto the region, and expands the likelihood there. Returns `None`
    /// where it is not finite.
    fn evaluate(&self, coordinates: &Vector) -> Option<Iterate> {
        let model = self.region.nearest(coordinates)?;
        let expansion = self
            .terms
            .expand(&model, self.region.bounds.range(Parameter::Sigma));
        let position = Position {
            model,
            coordinates: coordinates_of(&model),
        };
        expansion.cost.is_finite().then_some(Iterate {
            position,
            expansion,
        })
    }
}

impl Operator for NegativeLogLikelihood<'_> {
    type Param = Vector;
    type Output = Option<Iterate>;

    fn apply(&self, coordinates: &Vector) -> Result<Option<Iterate>, Error> {
        Ok(self.evaluate(coordinates))
    }
}

/// argmin's state holds the last feasible point that was evaluated, and so finds the best of them.
/// The point is boxed, since the executor moves its state several times in each iteration.
type ScoringState = IterState<Box<Position>, (), (), (), (), f64>;

/// Records `iterate` in the state, if it satisfies the constraints.
fn record(state: ScoringState, iterate: &Iterate) -> ScoringState {
    if iterate.expansion.violation == 0.0 {
        state
            .param(Box::new(iterate.position))
            .cost(iterate.expansion.cost)
    } else {
        state
    }
}

/// A proposed step, and what the quadratic model predicts for it.
struct Step {
    change: Vector,
    /// The predicted fall in the negative log-likelihood.
    cost_decrease: f64,
    /// The predicted fall in the violation of the constraints on p.
    violation_decrease: f64,
    /// The largest Lagrange multiplier of those constraints.
    largest_multiplier: f64,
}

struct FisherScoring<'a> {
    region: &'a Region,
    /// The ends of the searches from earlier starts.
    earlier: &'a [End],
    current: Iterate,
    damping: f64,
    /// The factor by which the next failed step multiplies the damping.
    damping_growth: f64,
    /// The weight of the constraint violation in the merit function.
    penalty: f64,
    /// The quadratic programme's constraints and multipliers, which are kept to save allocating
    /// them at each step.
    constraints: Vec<Constraint>,
    multipliers: Vec<f64>,
}

impl Solver<NegativeLogLikelihood<'_>, ScoringState> for FisherScoring<'_> {
    fn name(&self) -> &str {
        "Fisher scoring"
    }

    fn init(
        &mut self,
        _problem: &mut Problem<NegativeLogLikelihood>,
        state: ScoringState,
    ) -> Result<(ScoringState, Option<KV>), Error> {
        Ok((record(state, &self.current), None))
    }

    fn next_iter(
        &mut self,
        problem: &mut Problem<NegativeLogLikelihood>,
        state: ScoringState,
    ) -> Result<(ScoringState, Option<KV>), Error> {
        let exit = |state: ScoringState, reason: &str| {
            Ok((
                state.terminate_with(TerminationReason::SolverExit(reason.to_owned())),
                None,
            ))
        };
        let Some(step) = self.propose_step() else {
            self.damping = (10.0 * self.damping).max(LEAST_DAMPING);
            return Ok((state, None));
        };

        // The penalty must stay above every multiplier, or a violation could pay (Powell 1978).
        let required = 1.5 * step.largest_multiplier;
        self.penalty = required.max((self.penalty + required) / 2.0);
        let predicted = step.cost_decrease + self.penalty * step.violation_decrease;
        if predicted < TOLERANCE && self.current.expansion.violation == 0.0 {
            return Ok((
                state.terminate_with(TerminationReason::SolverConverged),
                None,
            ));
        }
        if self.is_near_an_earlier_end() {
            return exit(state, "it reached an earlier maximum");
        }

        let Some(trial) = problem.apply(&(self.current.position.coordinates + step.change))? else {
            return exit(state, "the likelihood is not finite");
        };
        let state = record(state, &trial);
        let before = &self.current.expansion;
        let actual = before.cost - trial.expansion.cost
            + self.penalty * (before.violation - trial.expansion.violation);

        // The damping follows Nielsen's (1999) rule, with the gain ratio ρ = actual/predicted: it
        // is multiplied by 1 − (2ρ − 1)³ after a success, and by a growing factor after a failure.
        if actual > 0.0 && predicted > 0.0 {
            let centred_ratio = 2.0 * actual / predicted - 1.0;
            self.damping *= (1.0 - centred_ratio * centred_ratio * centred_ratio).max(0.2);
            self.damping_growth = 2.0;
            self.current = trial;
        } else if self.damping_growth < LARGEST_DAMPING_GROWTH {
            self.damping = (self.damping * self.damping_growth).max(LEAST_DAMPING);
            self.damping_growth *= 2.0;
        } else {
            return exit(state, "no step lowers the merit function");
        }
        Ok((state, None))
    }
}

impl FisherScoring<'_> {
    /// Returns whether the current point is close to an earlier end that is at least as good.
    fn is_near_an_earlier_end(&self) -> bool {
        self.earlier.iter().any(|end| {
            let distance = (end.position.coordinates - self.current.position.coordinates).abs();
            end.cost <= self.current.expansion.cost && distance < SAME_BASIN * UNITS
        })
    }

    /// Solves the damped quadratic programme at the current point. Returns `None` if the damping is
    /// too small to make it convex.
    fn propose_step(&mut self) -> Option<Step> {
        let Iterate {
            position,
            expansion,
        } = &self.current;
        self.constraints.clear();
        for limit in &expansion.p_limits {
            self.constraints.push(Constraint {
                penalty: LARGEST_MULTIPLIER,
                ..*limit
            });
        }
        self.constraints.extend(&expansion.floors);
        self.region
            .add_bounds(&position.model, &mut self.constraints);

        let mut hessian = expansion.information;
        for axis in 0..DIMENSIONS {
            let ridge = 1e-12 * hessian[(axis, axis)];
            hessian[(axis, axis)] += self.damping / (UNITS[axis] * UNITS[axis]) + ridge;
        }
        let full_step = quadratic::minimise(
            &expansion.gradient,
            &hessian,
            &self.constraints,
            &mut self.multipliers,
        )?;
        let length = full_step
            .component_div(&UNITS)
            .abs()
            .fold(LONGEST_STEP, f64::max);
        let change = full_step * LONGEST_STEP / length;

        let decrease = |constraint: &Constraint| {
            constraint.value.max(0.0) - constraint.value_after(&change).max(0.0)
        };
        let floors_decrease: f64 = expansion
            .floors
            .iter()
            .map(|floor| floor.penalty * decrease(floor))
            .sum();
        let smooth_increase =
            expansion.gradient.dot(&change) + change.dot(&(expansion.information * change)) / 2.0;
        let p_multipliers = &self.multipliers[..expansion.p_limits.len()];
        Some(Step {
            change,
            cost_decrease: floors_decrease - smooth_increase,
            violation_decrease: expansion.p_limits.iter().map(decrease).sum(),
            largest_multiplier: p_multipliers.iter().copied().fold(0.0, f64::max),
        })
    }
}
