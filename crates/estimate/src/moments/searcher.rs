//! One search for the minimum of J, on common random numbers that every search shares.

use super::results::Start;
use super::simulated::{CommonShocks, Simulator};
use super::{Matching, residuals, violation};
use crate::coordinates::Region;
use crate::search::{INFEASIBLE, Search};
use crate::{Bounds, EstimateError, Restriction, Sample};
use solowell_model::{Model, Theta};
use solowell_montecarlo::Kernel;
use solowell_numerics::stats::Moments;
use solowell_numerics::tasks::Stream;
use std::cell::RefCell;

/// This is well below the simulation noise that the common random numbers leave in J.
const TOLERANCE: f64 = 1e-4;
/// The search for any feasible point, which simulates nothing.
const FEASIBILITY_SEARCH: Search = Search {
    evaluations: 1_500,
    tolerance: TOLERANCE,
};

pub(super) struct Searcher<'a> {
    pub sample: &'a Sample,
    bounds: Bounds,
    simulator: Simulator<'a>,
    shocks: CommonShocks,
    pub search: Search,
    /// A bias correction that is added to the moments of every trial point.
    correction: Option<Moments>,
}

impl<'a> Searcher<'a> {
    pub fn new(
        matching: &'a Matching,
        sample: &'a Sample,
        bounds: &Bounds,
        seed: u64,
    ) -> Result<Self, EstimateError> {
        let simulator = Simulator::new(sample, matching)?;
        let shocks = simulator.draw(Stream::new(seed).named("common"));
        let search = Search {
            evaluations: matching.evaluations,
            tolerance: TOLERANCE,
        };
        Ok(Self {
            sample,
            bounds: *bounds,
            simulator,
            shocks,
            search,
            correction: None,
        })
    }

    /// Corrects the simulation error of the common random numbers. They make about the same error
    /// in the moments of every model that fits well, so one long simulation of `model` on other
    /// shocks measures it for all.
    pub fn corrected_at(self, model: &Model, seed: u64) -> Self {
        let short = self
            .simulator
            .common(model, &self.shocks, &mut self.simulator.buffer());
        let long = self
            .simulator
            .long(
                &[&Kernel::new(model)],
                Stream::new(seed).named("correction"),
            )
            .remove(0);
        Self {
            correction: Some(add_moments(long, -1.0, &short)),
            ..self
        }
    }

    /// Minimises J from one starting point. The caller computes J on fresh shocks.
    pub fn search(&self, from: Theta, restriction: Restriction) -> Start {
        let buffer = RefCell::new(self.simulator.buffer());
        let residuals = |model: &Model| {
            let moments = self
                .simulator
                .common(model, &self.shocks, &mut buffer.borrow_mut());
            residuals(
                self.sample,
                model,
                &self
                    .correction
                    .iter()
                    .fold(moments, |total, more| add_moments(total, 1.0, more)),
            )
        };
        let cost_within_limits =
            |model: &Model, cost: &dyn Fn(&Model) -> f64| match violation(self.sample, model) {
                0.0 => cost(model),
                violation => INFEASIBLE * (1.0 + violation),
            };
        let cost = |model: &Model| residuals(model).cost();
        let region = Region {
            bounds: self.bounds,
            restriction,
            searches_sigma: true,
        };
        let mut end = match restriction {
            // A restriction on the number of regimes is a discontinuous penalty, which only
            // Nelder-Mead can handle.
            Restriction::OneRegime | Restriction::TwoRegimes => {
                region.minimise(self.search, &from, |model| cost_within_limits(model, &cost))
            }
            Restriction::None | Restriction::Ratio(_) => {
                region.levenberg_marquardt(self.search, &from, &residuals)
            }
        };
        if end.model.is_none()
            && let Some(inside) = region
                .minimise(FEASIBILITY_SEARCH, &from, |model| {
                    cost_within_limits(model, &|_| 0.0)
                })
                .model
        {
            let spent = end.evaluations;
            end = region.levenberg_marquardt(self.search, &inside, &residuals);
            end.evaluations += spent;
        }
        Start {
            from,
            end: end.model,
            on_common_shocks: end.model.as_ref().map(cost),
            on_fresh_shocks: None,
            evaluations: end.evaluations,
            stop: end.stop,
        }
    }
}

/// Returns `total` plus `weight` times `more`, moment by moment.
fn add_moments(mut total: Moments, weight: f64, more: &Moments) -> Moments {
    total.mean += weight * more.mean;
    total.sd += weight * more.sd;
    for (total, more) in total.acf.iter_mut().zip(&more.acf) {
        *total += weight * more;
    }
    total
}
