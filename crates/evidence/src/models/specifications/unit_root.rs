//! A unit root: growth, less its mean g/f, is an AR(2). Every shock is permanent.

use crate::inputs::priors::Priors;
use crate::inputs::sample::OutputSample;
use crate::models::lanes::autoregression::AutoregressionLanes;
use crate::models::lanes::noise::NoiseLanes;
use crate::models::noise::ShockLaw;
use crate::models::parameters::{Name, NamedPrior, Parameters};
use crate::models::parts::autoregression::{Autoregression, growth_priors};
use crate::models::parts::cycle::Cycle;
use crate::models::process::{
    LikelihoodInLanes, Observation, Precision, Process, Specification, Term,
};
use solowell_numerics::lanes::{LANES, Real, Row};
use solowell_numerics::smc::Fit;

pub(crate) struct UnitRoot;

impl Specification for UnitRoot {
    fn priors(&self, priors: &Priors, _sample: &OutputSample) -> Vec<NamedPrior> {
        growth_priors(priors)
    }

    fn process(
        &self,
        sample: &OutputSample,
        parameters: &Parameters<f64>,
    ) -> Option<Box<dyn Process>> {
        Some(Box::new(GrowthProcess::new(sample, parameters)))
    }

    fn fit_in_lanes(
        &self,
        sample: &OutputSample,
        parameters: &Parameters<Row>,
        precision: Precision,
    ) -> Option<Fit> {
        Some(precision.fit(self, sample, parameters))
    }
}

/// The autoregression of growth, with the last level of output.
#[derive(Clone)]
pub(super) struct GrowthProcess {
    mean_growth: f64,
    excess_growth: Autoregression,
    last_y: f64,
}

impl GrowthProcess {
    pub fn new(sample: &OutputSample, parameters: &Parameters<f64>) -> Self {
        Self {
            mean_growth: parameters.get(Name::Growth) * sample.step_years(),
            excess_growth: Autoregression::new(parameters),
            last_y: sample.y(0),
        }
    }

    /// The mean of the next observation.
    pub fn expected(&self) -> f64 {
        self.last_y + self.mean_growth + self.excess_growth.expected()
    }

    /// Moves on to the observation `y`.
    pub fn advance(&mut self, y: f64) {
        self.excess_growth
            .advance(y - self.last_y - self.mean_growth);
        self.last_y = y;
    }
}

impl Process for GrowthProcess {
    fn observe(&mut self, _n: usize, y: f64, law: Option<ShockLaw>) -> Observation {
        let error = y - self.expected();
        self.advance(y);
        match law {
            Some(law) => Observation::Term(Term::of_error(error, 0.0, law)),
            None => Observation::Dropped,
        }
    }

    fn next(&self, _n: usize, error: f64, _uniform: f64) -> Option<f64> {
        Some(self.expected() + error)
    }
}

impl LikelihoodInLanes for &UnitRoot {
    #[inline(always)]
    fn fit<T: Real>(self, sample: &OutputSample, parameters: &Parameters<Row>) -> Fit {
        let step = sample.step_years();
        let mean_growth = T::row_of(&parameters.get(Name::Growth).map(|growth| growth * step));
        let mut excess_growth = AutoregressionLanes::new(parameters);
        let mut noise = NoiseLanes::new(sample, parameters);
        let mut squares = [T::ZERO; LANES];
        for (n, &is_term) in sample.is_term.iter().enumerate() {
            let growth = T::of(sample.statistics.changes[n]);
            for i in 0..LANES {
                let error = excess_growth.error_and_advance(i, growth - mean_growth[i]);
                squares[i] = error * error;
            }
            if is_term {
                noise.add(sample.position(n), &squares);
            } else {
                noise.skip();
            }
        }
        Fit {
            log_likelihood: noise.log_density(),
            violation: [0.0; LANES],
        }
    }
}
