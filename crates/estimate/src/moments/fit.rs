//! Minimising J from several starts.

use super::simulated::Simulator;
use super::{Matching, Objective, search_cost, violation};
use crate::coordinates::{Region, at_ratio, start_from};
use crate::search::{Search, Stop};
use crate::{Bounds, EstimateError, Restriction, Sample};
use rand::RngExt;
use serde::{Deserialize, Serialize};
use solowell_detrend::States;
use solowell_model::{Model, Parameter, Theta};
use solowell_numerics::tasks::{Progress, Silent, Stream, map_tasks};
use std::cell::RefCell;

/// Well below the noise that the common shocks leave in J.
const TOLERANCE: f64 = 1e-4;
/// The values at which γ/γ_c is held.
const RATIOS: [f64; 8] = [0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0];
/// Ranges of d, the middle saving rate, γ/γ_c, μ, β and a from which starts are drawn.
const START_RANGES: [(f64, f64); 6] = [(0.04, 0.3), (0.2, 0.6), (0.4, 1.6), (0.2, 0.7), (0.3, 0.9), (0.4, 1.5)];

/// The minimiser of J.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fit {
    /// The point with the lowest J on fresh shocks.
    pub theta: Model,
    /// That J.
    pub objective: Objective,
    /// Its parameters that lie on a bound.
    pub at_bounds: Vec<Parameter>,
    /// Every search from the starts.
    pub starts: Vec<Start>,
    /// The best point at each of several γ/γ_c, once [`Matching::challenge`] has looked.
    #[serde(default)]
    pub profile: Vec<Held>,
    /// For a rule of the user's own, the same with one regime and with two.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub by_regimes: Vec<Start>,
}

/// The lowest J found with γ/γ_c held.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Held {
    /// γ/γ_c.
    pub ratio: f64,
    /// Where, unless the bounds exclude the ratio.
    pub theta: Option<Model>,
    /// J there on fresh shocks.
    pub objective: Option<Objective>,
}

/// One search.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Start {
    /// Where it began, before being moved inside the bounds.
    pub from: Theta,
    /// Where it ended, if it found a feasible point.
    pub end: Option<Model>,
    /// J there on the shocks that it searched on.
    pub on_common_shocks: Option<f64>,
    /// J there on fresh shocks.
    pub on_fresh_shocks: Option<Objective>,
    /// How often it evaluated J.
    pub evaluations: usize,
    /// Why it ended.
    pub stop: Stop,
}

impl Matching {
    /// Minimises J on all threads. The first search starts at `given`.
    pub fn fit(&self, sample: &Sample, bounds: &Bounds, given: &Theta, seed: u64) -> Result<Fit, EstimateError> {
        self.fit_reporting(sample, bounds, given, seed, &Silent)
    }

    /// [`Matching::fit`], telling `progress` as each search ends.
    pub fn fit_reporting(
        &self,
        sample: &Sample,
        bounds: &Bounds,
        given: &Theta,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Fit, EstimateError> {
        let bounds = &if bounds.saving().is_none() { bounds.for_rule_of(given) } else { *bounds };
        let drawn = (1..self.starts).map(|index| {
            let mut generator = Stream::new(seed).named("starts").nth(index).generator();
            let start = start_from(START_RANGES.map(|(low, high)| generator.random_range(low..high)), sample.per_year);
            bounds.with_rule(start.with(Parameter::Sigma, 0.08), |_| Some(generator.random()))
        });
        let plans: Vec<(Theta, Restriction)> =
            [*given].into_iter().chain(drawn).map(|start| (start, Restriction::None)).collect();
        let starts = self.searches(sample, bounds, &plans, seed, progress)?;
        let (theta, objective) = best_of(&starts).ok_or(EstimateError::Infeasible)?;
        Ok(Fit {
            theta,
            objective,
            at_bounds: bounds.binding(&theta),
            starts,
            profile: Vec::new(),
            by_regimes: Vec::new(),
        })
    }

    /// The lowest J on fresh shocks with γ/γ_c held at each of several values. Empty without a γ_c.
    pub fn profile(
        &self,
        sample: &Sample,
        bounds: &Bounds,
        starts: &[Theta],
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Vec<Held>, EstimateError> {
        if starts.iter().all(|start| start.known_ratio().is_none()) {
            return Ok(Vec::new());
        }
        let at = |ratio: f64| starts.iter().map(move |start| (at_ratio(start, ratio), Restriction::Ratio(ratio)));
        let plans: Vec<(Theta, Restriction)> = RATIOS.into_iter().flat_map(at).collect();
        let searches = self.searches(sample, bounds, &plans, seed, progress)?;
        let held = |(ratio, searches): (f64, &[Start])| {
            let (theta, objective) = best_of(searches).unzip();
            Held { ratio, theta, objective }
        };
        Ok(RATIOS.into_iter().zip(searches.chunks(starts.len().max(1))).map(held).collect())
    }

    /// Lets more points compete with `fit`: those of its profile in γ/γ_c, the `known` ones that keep
    /// to the constraints, and the end of one more search from whichever of them wins.
    pub fn challenge(
        &self,
        fit: &mut Fit,
        sample: &Sample,
        bounds: &Bounds,
        known: &[Model],
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<(), EstimateError> {
        let starts: Vec<Theta> = fit.starts.iter().take(1).map(|first| first.from).chain([*fit.theta]).collect();
        fit.profile = self.profile(sample, bounds, &starts, seed, progress)?;
        let mut rivals: Vec<(Model, Objective)> =
            fit.profile.iter().filter_map(|held| held.theta.zip(held.objective)).collect();
        if bounds.saving().is_some() {
            let sides = [Restriction::OneRegime, Restriction::TwoRegimes];
            let plans: Vec<(Theta, Restriction)> =
                starts.iter().flat_map(|&start| sides.map(|side| (start, side))).collect();
            fit.by_regimes = self.searches(sample, bounds, &plans, seed, progress)?;
            rivals.extend(best_of(&fit.by_regimes));
        }
        for model in known {
            let states = States::reconstruct(model, &sample.parts.cycle);
            if bounds.contains(model) && violation(sample, model, &states) == 0.0 {
                rivals.push((*model, self.objective(sample, model, seed)?));
            }
        }
        let Some(rival) = lowest(rivals).filter(|(_, objective)| objective.total < fit.objective.total) else {
            return Ok(());
        };
        let released = self.searches(sample, bounds, &[(*rival.0, Restriction::None)], seed, progress)?;
        (fit.theta, fit.objective) = lowest(best_of(&released).into_iter().chain([rival])).unwrap_or(rival);
        fit.at_bounds = bounds.binding(&fit.theta);
        Ok(())
    }

    fn searches(
        &self,
        sample: &Sample,
        bounds: &Bounds,
        plans: &[(Theta, Restriction)],
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Vec<Start>, EstimateError> {
        let simulator = Simulator::new(sample, self)?;
        let shocks = simulator.draw(Stream::new(seed).named("common"));
        let search = Search { evaluations: self.evaluations, tolerance: TOLERANCE };
        Ok(map_tasks(progress, "minimising J", plans.len(), |index| {
            let ((from, restriction), buffer) = (plans[index], RefCell::new(simulator.buffer()));
            let cost = |model: &Model| {
                search_cost(sample, model, |model| simulator.common(model, &shocks, &mut buffer.borrow_mut()))
            };
            let outcome = Region { bounds: *bounds, restriction, searches_sigma: true }.minimise(search, &from, cost);
            let end = outcome.model;
            Start {
                from,
                end,
                on_common_shocks: end.as_ref().map(cost),
                on_fresh_shocks: end.and_then(|model| self.objective(sample, &model, seed).ok()),
                evaluations: outcome.evaluations,
                stop: outcome.stop,
            }
        }))
    }
}

fn best_of(starts: &[Start]) -> Option<(Model, Objective)> {
    lowest(starts.iter().filter_map(|start| start.end.zip(start.on_fresh_shocks)))
}

fn lowest(points: impl IntoIterator<Item = (Model, Objective)>) -> Option<(Model, Objective)> {
    points.into_iter().min_by(|left, right| left.1.total.total_cmp(&right.1.total))
}
