//! The paper's map, with one regime or with two, about any trend.

use crate::inputs::kinds::TrendModel;
use crate::inputs::priors::Priors;
use crate::inputs::sample::OutputSample;
use crate::models::lanes::cycle::trend_plus_cycle;
use crate::models::lanes::map::MapLanes;
use crate::models::lanes::mean_growth::from_mean_growth;
use crate::models::parameters::{Name, NamedPrior, Parameters};
use crate::models::parts::cycle::TrendPlusCycle;
use crate::models::parts::map::{MapCycle, MapParameters, Regimes, map_priors, theta_of};
use crate::models::parts::trend::Trend;
use crate::models::process::{
    LikelihoodInLanes, Precision, Process, Reparameterised, Specification,
};
use solowell_model::Theta;
use solowell_model::rule::{EquilibriumCount, Evaluator};
use solowell_numerics::lanes::{LANES, Real, Row};
use solowell_numerics::smc::{Fit, Prior};

/// The map about a trend. Without a number of regimes, it has the whole prior.
pub(crate) struct MapAboutTrend(pub TrendModel, pub Option<Regimes>);

impl MapAboutTrend {
    /// Whether the model allows a map that is, or is not, bistable.
    fn allows(&self, is_bistable: bool) -> bool {
        self.1
            .is_none_or(|regimes| is_bistable == (regimes == Regimes::Two))
    }
}

impl Specification for MapAboutTrend {
    fn priors(&self, priors: &Priors, sample: &OutputSample) -> Vec<NamedPrior> {
        let mut named = vec![NamedPrior::new(Name::Cycle, priors.cycle.prior())];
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

    fn fit_in_lanes(
        &self,
        sample: &OutputSample,
        parameters: &Parameters<Row>,
        precision: Precision,
    ) -> Option<Fit> {
        let Some(saving) = sample.saving else {
            return Some(precision.fit(MapLikelihood { rule: None }, sample, parameters));
        };
        let map = MapParameters::of(sample, parameters);
        let thetas: [Theta; LANES] = std::array::from_fn(|lane| map.theta(sample, |row| row[lane]));
        let mut rule = Evaluator::of_lanes(saving.rule, &thetas);
        let likelihood = MapLikelihood {
            rule: Some(&mut rule),
        };
        let mut fit = precision.fit(likelihood, sample, parameters);
        if self.1.is_some() {
            let counts = EquilibriumCount::of_lanes(&mut rule, &thetas);
            for (violation, count) in fit.violation.iter_mut().zip(counts) {
                if !self.allows(count.is_bistable) {
                    *violation += count.margin + f64::MIN_POSITIVE;
                }
            }
        }
        Some(fit)
    }

    fn reparameterise(
        &self,
        _sample: &OutputSample,
        priors: &Parameters<Prior>,
        parameters: &Parameters<Row>,
    ) -> Option<Reparameterised> {
        from_mean_growth(priors, parameters)
    }
}

/// The map's likelihood, under a user's `rule` or else the paper's.
struct MapLikelihood<'a> {
    rule: Option<&'a mut Evaluator>,
}

impl LikelihoodInLanes for MapLikelihood<'_> {
    #[inline(always)]
    fn fit<T: Real>(self, sample: &OutputSample, parameters: &Parameters<Row>) -> Fit {
        let mut cycle = MapLanes::<T>::new(sample, parameters, self.rule);
        trend_plus_cycle(sample, parameters, &mut cycle)
    }
}
