//! A linear AR(2) cycle about any trend.

use crate::inputs::kinds::TrendModel;
use crate::inputs::priors::Priors;
use crate::inputs::sample::OutputSample;
use crate::models::lanes::autoregression::AutoregressionLanes;
use crate::models::lanes::cycle::trend_plus_cycle;
use crate::models::lanes::regression::TrendRegression;
use crate::models::parameters::{Name, NamedPrior, Parameters};
use crate::models::parts::autoregression::{Autoregression, cycle_priors};
use crate::models::parts::cycle::TrendPlusCycle;
use crate::models::parts::trend::Trend;
use crate::models::process::{
    LikelihoodInLanes, Precision, Process, Reparameterised, Specification,
};
use solowell_numerics::lanes::{Real, Row};
use solowell_numerics::smc::{Fit, Prior};

pub(crate) struct LinearCycle(pub TrendModel);

impl Specification for LinearCycle {
    fn priors(&self, priors: &Priors, sample: &OutputSample) -> Vec<NamedPrior> {
        let mut named = vec![NamedPrior::new(Name::Cycle, priors.cycle.prior())];
        named.extend(cycle_priors(priors, sample));
        named.extend(self.0.priors(priors));
        named
    }

    fn process(
        &self,
        sample: &OutputSample,
        parameters: &Parameters<f64>,
    ) -> Option<Box<dyn Process>> {
        Some(Box::new(TrendPlusCycle {
            trend: Trend::new(sample, parameters),
            cycle: Autoregression::new(parameters),
            is_read: sample.read_dates(),
        }))
    }

    fn fit_in_lanes(
        &self,
        sample: &OutputSample,
        parameters: &Parameters<Row>,
        precision: Precision,
    ) -> Option<Fit> {
        Some(precision.fit(self, sample, parameters))
    }

    fn reparameterise(
        &self,
        sample: &OutputSample,
        priors: &Parameters<Prior>,
        parameters: &Parameters<Row>,
    ) -> Option<Reparameterised> {
        match self.0 {
            TrendModel::Steady => {
                let regression = TrendRegression {
                    coefficients: [Name::Growth, Name::Cycle],
                    regressors: |n: usize, _lane: usize| [sample.years(n), -1.0],
                };
                regression.reparameterise(sample, priors, parameters)
            }
            TrendModel::Break => {
                let break_step = parameters
                    .get(Name::BreakDate)
                    .map(|share| share * sample.span());
                let step = sample.step_years();
                let regression = TrendRegression {
                    coefficients: [Name::Growth, Name::Cycle, Name::BreakSize],
                    regressors: |n: usize, lane: usize| {
                        let years_since_break = (n as f64 - break_step[lane]).max(0.0) * step;
                        [sample.years(n), -1.0, years_since_break]
                    },
                };
                regression.reparameterise(sample, priors, parameters)
            }
            TrendModel::Moving => None,
        }
    }
}

impl LikelihoodInLanes for &LinearCycle {
    #[inline(always)]
    fn fit<T: Real>(self, sample: &OutputSample, parameters: &Parameters<Row>) -> Fit {
        let mut cycle = AutoregressionLanes::<T>::new(parameters);
        trend_plus_cycle(sample, parameters, &mut cycle)
    }
}
