//! An AR(2), x′ = φ1·x + φ2·x₋₁ + error. Its parameters are the partial autocorrelations r1 and r2,
//! with φ1 = r1(1 − r2) and φ2 = r2, so that it is stationary wherever both are between −1 and 1.

use super::cycle::{Cycle, CycleError};
use crate::inputs::priors::{Priors, log_uniform, uniform};
use crate::inputs::sample::OutputSample;
use crate::models::parameters::{Name, NamedPrior, Parameters};

/// The priors of a linear cycle. Unless r1 has a flat prior, 1 − r1 is flat in its logarithm, and
/// so roughly is the half-life.
pub(crate) fn cycle_priors(priors: &Priors, sample: &OutputSample) -> Vec<NamedPrior> {
    let persistence = match priors.flat_cycle_r1() {
        Some(ends) => NamedPrior::new(Name::R1, uniform(ends)),
        None => {
            let slowest = priors.slowest_decay * sample.step_years();
            NamedPrior::new(Name::OneMinusR1, log_uniform((slowest, 1.0)))
        }
    };
    vec![
        persistence,
        NamedPrior::new(Name::R2, uniform(priors.cycle_r2)),
    ]
}

/// The priors of an autoregression of growth.
pub(crate) fn growth_priors(priors: &Priors) -> Vec<NamedPrior> {
    vec![
        NamedPrior::new(Name::R1, uniform(priors.growth_r1)),
        NamedPrior::new(Name::R2, uniform(priors.growth_r2)),
    ]
}

/// An AR(2) with its last two values.
#[derive(Clone, Copy)]
pub(crate) struct Autoregression {
    phi1: f64,
    phi2: f64,
    last: f64,
    before_last: f64,
}

impl Autoregression {
    pub fn new(parameters: &Parameters<f64>) -> Self {
        let r1 = match parameters.find(Name::R1) {
            Some(&r1) => r1,
            None => 1.0 - parameters.get(Name::OneMinusR1),
        };
        let r2 = *parameters.get(Name::R2);
        Self {
            phi1: r1 * (1.0 - r2),
            phi2: r2,
            last: 0.0,
            before_last: 0.0,
        }
    }

    /// The mean of the next value.
    pub fn expected(&self) -> f64 {
        self.phi1 * self.last + self.phi2 * self.before_last
    }
}

impl Cycle for Autoregression {
    fn forecast(&self) -> Option<f64> {
        Some(self.expected())
    }

    fn next(&self, error: f64) -> Option<f64> {
        Some(self.expected() + error)
    }

    fn advance_with_error(&mut self, x: f64) -> CycleError {
        let error = x - self.expected();
        self.advance(x);
        CycleError {
            error,
            ln_jacobian: 0.0,
        }
    }

    fn advance(&mut self, x: f64) {
        self.before_last = self.last;
        self.last = x;
    }
}
