//! One parameter that moves during a simulation.

use crate::variant::{Now, Variant};
use solowell_model::{AnyParameter, Parameter, Theta};

/// Moves γ, σ or a rule's own parameter in a straight line from the model's value to `to`, and then
/// holds it.
#[derive(Clone, Copy)]
pub(crate) struct Ramp {
    pub parameter: AnyParameter,
    pub to: f64,
    pub steps: f64,
}

impl Ramp {
    /// The parameters at the current step.
    pub fn theta(&self, now: &Now) -> Theta {
        now.theta.with(
            self.parameter,
            self.moved(now, now.theta.get(self.parameter)),
        )
    }

    /// The ramped parameter's value at the current step, given its value `from` at the start.
    #[inline(always)]
    fn moved(&self, now: &Now, from: f64) -> f64 {
        from + (self.to - from) * (now.step / self.steps).clamp(0.0, 1.0)
    }

    /// The value of `parameter` at the current step, which stays at `from` unless it is the ramped
    /// one.
    #[inline(always)]
    fn value(&self, now: &Now, parameter: Parameter, from: f64) -> f64 {
        if matches!(self.parameter, AnyParameter::Paper(own) if own == parameter) {
            self.moved(now, from)
        } else {
            from
        }
    }
}

impl Variant for Ramp {
    #[inline(always)]
    fn target(&self, now: &Now, k: f64) -> f64 {
        now.logistic_target(self.value(now, Parameter::Gamma, now.theta.gamma), k)
    }

    #[inline(always)]
    fn sigma(&self, now: &Now, _hidden: f64) -> f64 {
        self.value(now, Parameter::Sigma, now.theta.sigma)
    }
}
