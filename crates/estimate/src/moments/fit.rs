//! Minimising J from several starts.

use super::results::{Fit, Objective, Start};
use super::searcher::Searcher;
use super::{Matching, violation};
use crate::coordinates::start_from;

use crate::{Bounds, EstimateError, Restriction, Sample};
use rand::RngExt;

use solowell_model::{Model, Parameter, Theta};
use solowell_numerics::tasks::{Progress, Silent, Stream, map_tasks};

/// The ranges of d, the middle saving rate, γ/γ_c, μ, β and a from which starting points are drawn.
const START_RANGES: [(f64, f64); 6] = [
    (0.04, 0.3),
    (0.2, 0.6),
    (0.4, 1.6),
    (0.2, 0.7),
    (0.3, 0.9),
    (0.4, 1.5),
];

/// The budget of a search that starts from a minimum of the profile.
const POLISHING_EVALUATIONS: usize = 250;

impl Matching {
    /// Minimises J on all threads. The first search starts at `given`.
    pub fn fit(
        &self,
        sample: &Sample,
        bounds: &Bounds,
        given: &Theta,
        seed: u64,
    ) -> Result<Fit, EstimateError> {
        self.fit_reporting(sample, bounds, given, seed, &Silent)
    }

    /// Does what [`Matching::fit`] does, and tells `progress` as each search ends.
    pub fn fit_reporting(
        &self,
        sample: &Sample,
        bounds: &Bounds,
        given: &Theta,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Fit, EstimateError> {
        let bounds = &if bounds.saving().is_none() {
            bounds.for_rule_of(given)
        } else {
            *bounds
        };
        let drawn = (1..self.starts).map(|index| {
            let mut generator = Stream::new(seed).named("starts").nth(index).generator();
            let start = start_from(
                START_RANGES.map(|(low, high)| generator.random_range(low..high)),
                sample.per_year,
            );
            bounds.with_rule(start.with(Parameter::Sigma, 0.08), |_| {
                Some(generator.random())
            })
        });
        let plans: Vec<(Theta, Restriction)> = [*given]
            .into_iter()
            .chain(drawn)
            .map(|start| (start, Restriction::None))
            .collect();
        let starts = self.searches(
            &Searcher::new(self, sample, bounds, seed)?,
            &plans,
            seed,
            progress,
        )?;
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

    /// Replaces `fit` by any better point among these: its profile in γ/γ_c, the `known` points
    /// that keep to the constraints, and the end of a last search from the best of them.
    pub fn challenge(
        &self,
        fit: &mut Fit,
        sample: &Sample,
        bounds: &Bounds,
        known: &[Model],
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<(), EstimateError> {
        let starts: Vec<Theta> = fit
            .starts
            .iter()
            .take(1)
            .map(|first| first.from)
            .chain([*fit.theta])
            .collect();
        fit.profile = self.profile(sample, bounds, &starts, seed, progress)?;
        let mut candidates: Vec<(Model, Objective)> = fit
            .profile
            .iter()
            .filter_map(|held| held.theta.zip(held.objective))
            .collect();
        if bounds.saving().is_some() {
            let mut known = candidates.clone();
            known.push((fit.theta, fit.objective));
            fit.by_regimes = self.search_each_side(
                Searcher::new(self, sample, bounds, seed)?.corrected_at(&fit.theta, seed),
                &known,
                &starts,
                seed,
                progress,
            )?;
            candidates.extend(best_of(&fit.by_regimes));
        }
        let is_allowed = |model: &Model| bounds.contains(model) && violation(sample, model) == 0.0;
        let known: Vec<Model> = known.iter().copied().filter(is_allowed).collect();
        candidates.extend(
            known
                .iter()
                .copied()
                .zip(self.objectives(sample, &known, seed)?),
        );
        let own = (fit.theta, fit.objective);
        let winner = lowest([own].into_iter().chain(candidates)).unwrap_or(own);
        let searcher = Searcher::new(self, sample, bounds, seed)?.corrected_at(&winner.0, seed);
        let last = self.searches(&searcher, &[(*winner.0, Restriction::None)], seed, progress)?;
        (fit.theta, fit.objective) =
            lowest([winner].into_iter().chain(best_of(&last))).unwrap_or(winner);
        fit.at_bounds = bounds.binding(&fit.theta);
        Ok(())
    }

    /// Minimises J with one regime and with two. Nelder-Mead is slow, so it only polishes the best
    /// of the `known` minima on each side. If a side has none, both are searched in full from
    /// `starts`.
    fn search_each_side(
        &self,
        mut searcher: Searcher,
        known: &[(Model, Objective)],
        starts: &[Theta],
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Vec<Start>, EstimateError> {
        let sides = [Restriction::OneRegime, Restriction::TwoRegimes];
        let best_on = |side: Restriction| {
            let allowed = known
                .iter()
                .filter(|(model, _)| side.violation(model).is_none());
            lowest(allowed.copied()).map(|(model, _)| (*model, side))
        };
        let plans: Vec<(Theta, Restriction)> = match sides.map(best_on) {
            [Some(one), Some(two)] => {
                searcher.search.evaluations = self.evaluations.min(POLISHING_EVALUATIONS);
                vec![one, two]
            }
            _ => starts
                .iter()
                .flat_map(|&start| sides.map(|side| (start, side)))
                .collect(),
        };
        self.searches(&searcher, &plans, seed, progress)
    }

    /// Runs a search for each start and restriction in `plans`, and evaluates each end on fresh
    /// shocks.
    fn searches(
        &self,
        searcher: &Searcher,
        plans: &[(Theta, Restriction)],
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Vec<Start>, EstimateError> {
        let mut searches = map_tasks(progress, "minimising J", plans.len(), |index| {
            let (from, restriction) = plans[index];
            searcher.search(from, restriction)
        });
        let ends: Vec<Model> = searches.iter().filter_map(|search| search.end).collect();
        let ended = searches.iter_mut().filter(|search| search.end.is_some());
        for (search, objective) in ended.zip(self.objectives(searcher.sample, &ends, seed)?) {
            search.on_fresh_shocks = Some(objective);
        }
        Ok(searches)
    }
}

fn best_of(starts: &[Start]) -> Option<(Model, Objective)> {
    lowest(
        starts
            .iter()
            .filter_map(|start| start.end.zip(start.on_fresh_shocks)),
    )
}

fn lowest(points: impl IntoIterator<Item = (Model, Objective)>) -> Option<(Model, Objective)> {
    points
        .into_iter()
        .min_by(|left, right| left.1.total.total_cmp(&right.1.total))
}
