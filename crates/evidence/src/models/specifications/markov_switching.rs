//! Markov switching in growth, after Hamilton (1989).
//!
//! It is the unit root's equation plus (π − S)·G/f, where S is 1 in a recession and 0 in an
//! expansion, and π is the ergodic probability of a recession. A state that lasts D years on
//! average lasts another step with probability exp(−1/(fD)).

use super::unit_root::GrowthProcess;
use crate::inputs::priors::Priors;
use crate::inputs::sample::OutputSample;
use crate::models::lanes::autoregression::AutoregressionLanes;
use crate::models::lanes::noise::NoiseLanes;
use crate::models::noise::{ShockLaw, StateError};
use crate::models::parameters::{Name, NamedPrior, Parameters};
use crate::models::parts::autoregression::growth_priors;
use crate::models::process::{
    LikelihoodInLanes, Observation, Precision, Process, Specification, Term,
};
use solowell_numerics::lanes::{LANES, Real, Row, exp};
use solowell_numerics::smc::Fit;
use solowell_numerics::stats::log_sum_exp;

pub(crate) struct MarkovSwitching;

impl Specification for MarkovSwitching {
    fn priors(&self, priors: &Priors, _sample: &OutputSample) -> Vec<NamedPrior> {
        let mut named = growth_priors(priors);
        named.extend([
            NamedPrior::new(Name::RecessionGap, priors.recession_gap.prior()),
            NamedPrior::new(Name::ExpansionYears, priors.expansion_years.prior()),
            NamedPrior::new(Name::RecessionYears, priors.recession_years.prior()),
        ]);
        named
    }

    fn process(
        &self,
        sample: &OutputSample,
        parameters: &Parameters<f64>,
    ) -> Option<Box<dyn Process>> {
        let step = sample.step_years();
        let entry = -libm::expm1(-step / parameters.get(Name::ExpansionYears));
        let exit = -libm::expm1(-step / parameters.get(Name::RecessionYears));
        let ergodic = entry / (entry + exit);
        Some(Box::new(HamiltonFilter {
            growth: GrowthProcess::new(sample, parameters),
            gap: parameters.get(Name::RecessionGap) * step,
            entry,
            exit,
            ergodic,
            predicted: ergodic,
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
}

/// Hamilton's filter for the probability of a recession.
#[derive(Clone)]
struct HamiltonFilter {
    growth: GrowthProcess,
    /// The amount G/f by which a step's growth is lower in a recession.
    gap: f64,
    /// The probability that an expansion ends in one step.
    entry: f64,
    /// The probability that a recession ends in one step.
    exit: f64,
    /// The long-run probability π of a recession.
    ergodic: f64,
    /// The probability of a recession at the next date.
    predicted: f64,
}

impl HamiltonFilter {
    /// The mean of the next observation in one state.
    fn expected(&self, is_recession: bool) -> f64 {
        self.growth.expected() + (self.ergodic - f64::from(is_recession)) * self.gap
    }

    /// Applies Bayes's rule to the two states, given the observation `y`. The recession is second.
    fn term(&self, y: f64, law: ShockLaw) -> Term {
        let errors = [y - self.expected(false), y - self.expected(true)];
        let predicted = [1.0 - self.predicted, self.predicted];
        let log_joint =
            [0, 1].map(|state| libm::log(predicted[state]) + law.log_density(errors[state]));
        let log_density = log_sum_exp(&log_joint);
        let states = [0, 1].map(|state| StateError {
            error: errors[state],
            predicted: predicted[state],
            filtered: libm::exp(log_joint[state] - log_density),
        });
        Term {
            log_density,
            states: states.into(),
        }
    }
}

impl Process for HamiltonFilter {
    fn observe(&mut self, _n: usize, y: f64, law: Option<ShockLaw>) -> Observation {
        let term = law.map(|law| self.term(y, law));
        let filtered = term
            .as_ref()
            .map_or(self.predicted, |term| term.states[1].filtered);
        self.predicted = filtered * (1.0 - self.exit) + (1.0 - filtered) * self.entry;
        self.growth.advance(y);
        term.map_or(Observation::Dropped, Observation::Term)
    }

    fn next(&self, _n: usize, error: f64, uniform: f64) -> Option<f64> {
        Some(self.expected(uniform < self.predicted) + error)
    }
}

impl LikelihoodInLanes for &MarkovSwitching {
    /// Hamilton's filter in every lane. [`HamiltonFilter`] is its plain form, with the same names.
    #[inline(always)]
    fn fit<T: Real>(self, sample: &OutputSample, parameters: &Parameters<Row>) -> Fit {
        let step = sample.step_years();
        let mean_growth = T::row_of(&parameters.get(Name::Growth).map(|growth| growth * step));
        let gap = T::row_of(&parameters.get(Name::RecessionGap).map(|gap| gap * step));
        let expansion_years = parameters.get(Name::ExpansionYears);
        let recession_years = parameters.get(Name::RecessionYears);
        let mut entry = [T::ZERO; LANES];
        let mut exit = [T::ZERO; LANES];
        let mut ergodic = [T::ZERO; LANES];
        for i in 0..LANES {
            entry[i] = T::of(1.0 - exp(-step / expansion_years[i]));
            exit[i] = T::of(1.0 - exp(-step / recession_years[i]));
            ergodic[i] = entry[i] / (entry[i] + exit[i]);
        }

        let mut excess_growth = AutoregressionLanes::new(parameters);
        let mut noise = NoiseLanes::new(sample, parameters);
        let mut recession = ergodic;
        let mut expansion_squares = [T::ZERO; LANES];
        let mut recession_squares = [T::ZERO; LANES];
        for (n, &is_term) in sample.is_term.iter().enumerate() {
            let growth = T::of(sample.statistics.changes[n]);
            for i in 0..LANES {
                let error = excess_growth.error_and_advance(i, growth - mean_growth[i]);
                let in_expansion = error - ergodic[i] * gap[i];
                let in_recession = in_expansion + gap[i];
                expansion_squares[i] = in_expansion * in_expansion;
                recession_squares[i] = in_recession * in_recession;
            }
            if is_term {
                let position = sample.position(n);
                noise.add_mixture(
                    position,
                    &expansion_squares,
                    &recession_squares,
                    &mut recession,
                );
            } else {
                noise.skip();
            }
            for i in 0..LANES {
                recession[i] =
                    recession[i] * (T::ONE - exit[i]) + (T::ONE - recession[i]) * entry[i];
            }
        }
        Fit {
            log_likelihood: noise.log_density(),
            violation: [0.0; LANES],
        }
    }
}
