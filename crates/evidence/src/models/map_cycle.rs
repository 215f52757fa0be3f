//! The paper's map, with one regime or with two, about any trend.

use crate::lanes::cycle::trend_plus_cycle;
use crate::lanes::map::MapLanes;
use crate::parameters::{NamedPrior, Parameters};
use crate::parts::cycle::TrendPlusCycle;
use crate::parts::map::{MapCycle, MapPositions, Regimes, map_priors, theta_of};
use crate::parts::trend::{Trend, TrendModel};
use crate::priors::Priors;
use crate::process::{Process, Specification};
use crate::sample::OutputSample;
use solowell_model::Theta;
use solowell_model::rule::{EquilibriumCount, Evaluator};
use solowell_numerics::lanes::{LANES, Row, dispatch};
use solowell_numerics::smc::Fit;

/// The map about a trend. Without a number of regimes, it has the whole prior.
pub(super) struct MapAboutTrend(pub TrendModel, pub Option<Regimes>);

impl MapAboutTrend {
    /// Whether the model allows a map that is, or is not, bistable.
    fn allows(&self, is_bistable: bool) -> bool {
        self.1
            .is_none_or(|regimes| is_bistable == (regimes == Regimes::Two))
    }
}

impl Specification for MapAboutTrend {
    fn priors(&self, priors: &Priors, sample: &OutputSample) -> Vec<NamedPrior> {
        let mut named = vec![NamedPrior::new("cycle", priors.cycle.prior())];
        named.extend(map_priors(self.1, priors, sample));
        named.extend(self.0.priors(priors));
        named
    }

    fn process(
        &self,
        sample: &OutputSample,
        parameters: &Parameters<f64>,
    ) -> Option<Box<dyn Process>> {
        let theta = theta_of(sample, parameters);
        // Under the paper's rule, the prior has restricted the number of regimes already.
        if sample.saving.is_some() && !self.allows(theta.counts_as_bistable()) {
            return None;
        }
        Some(Box::new(TrendPlusCycle {
            trend: Trend::new(sample, parameters),
            cycle: MapCycle::new(theta)?,
            is_read: sample.read_dates(),
        }))
    }

    fn fit_in_lanes(&self, sample: &OutputSample, parameters: &Parameters<Row>) -> Option<Fit> {
        let Some(saving) = sample.saving else {
            return Some(fit_with_rule(sample, parameters, None));
        };
        let positions = MapPositions::of(parameters);
        let thetas: [Theta; LANES] = std::array::from_fn(|lane| {
            positions.theta(sample, |position| parameters.values[position][lane])
        });
        let mut rule = Evaluator::of_lanes(saving.rule, &thetas);
        let mut fit = fit_with_rule(sample, parameters, Some(&mut rule));
        if self.1.is_some() {
            let counts = EquilibriumCount::of_lanes(&mut rule, &thetas);
            for (violation, count) in fit.shortfall.iter_mut().zip(counts) {
                if !self.allows(count.is_bistable) {
                    *violation += count.margin + f64::MIN_POSITIVE;
                }
            }
        }
        Some(fit)
    }
}

/// The likelihood in every lane, under a user's `rule` or else the paper's.
fn fit_with_rule(
    sample: &OutputSample,
    parameters: &Parameters<Row>,
    rule: Option<&mut Evaluator>,
) -> Fit {
    dispatch(
        #[inline(always)]
        || {
            trend_plus_cycle(
                sample,
                parameters,
                &mut MapLanes::new(sample, parameters, rule),
            )
        },
    )
}
