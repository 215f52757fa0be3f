//! The one seam for changing the model: variants and ramps are both a [`Variant`].

use crate::lanes::math::{exp, half_tanh};
use serde::{Deserialize, Serialize};
use solowell_model::{Model, Parameter, Theta};

/// What a [`Variant`] may read besides the path's own state.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Now {
    /// The model's parameters.
    pub theta: Theta,
    /// Steps since the burn-in ended; negative during it.
    pub step: f64,
}

impl Now {
    /// The paper's saving target ηg(k), at a gain of your choice.
    #[inline(always)]
    pub fn logistic_target(&self, gamma: f64, k: f64) -> f64 {
        self.theta.reach().mul_add(half_tanh(gamma, k - 1.0), 1.0)
    }
}

/// Equations that replace the paper's. Each method defaults to the paper's model.
///
/// Write them for one path, and mark them `#[inline(always)]`: the kernel compiles them into its
/// vector loop. Arithmetic, `if`, [`exp`](crate::exp) and [`half_tanh`](crate::half_tanh)
/// vectorise; other calls work, more slowly.
#[doc = include_str!("../variant-example.md")]
pub trait Variant: Send + Sync + 'static {
    /// Whether each path carries a hidden state, moved by [`Variant::hidden`].
    const HAS_HIDDEN: bool = false;

    /// The level to which p reverts, in (0, η).
    #[inline(always)]
    fn target(&self, now: &Now, k: f64) -> f64 {
        now.logistic_target(now.theta.gamma, k)
    }

    /// The noise intensity.
    #[inline(always)]
    fn sigma(&self, now: &Now, _hidden: f64) -> f64 {
        now.theta.sigma
    }

    /// The next hidden state, given a standard normal shock of its own. It starts at 0.
    #[inline(always)]
    fn hidden(&self, previous: f64, _shock: f64) -> f64 {
        previous
    }
}

pub(crate) struct Paper;

impl Variant for Paper {}

/// Saving with its own gain and limit on each side of k = 1, as multiples of γ and of d.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Asymmetric {
    pub gain_below: f64,
    pub gain_above: f64,
    pub reach_below: f64,
    pub reach_above: f64,
}

impl Default for Asymmetric {
    fn default() -> Self {
        Self { gain_below: 1.0, gain_above: 1.0, reach_below: 1.0, reach_above: 1.0 }
    }
}

impl Asymmetric {
    /// The lowest and highest saving rates, which play the parts of s1 and s2.
    pub fn limits(&self, model: &Model) -> [f64; 2] {
        [-self.reach_below, self.reach_above].map(|multiple| (1.0 + multiple * model.reach()) / model.eta())
    }
}

impl Variant for Asymmetric {
    #[inline(always)]
    fn target(&self, now: &Now, k: f64) -> f64 {
        let Self { gain_below, gain_above, reach_below, reach_above } = *self;
        let (gain, reach) = if k < 1.0 { (gain_below, reach_below) } else { (gain_above, reach_above) };
        (reach * now.theta.reach()).mul_add(half_tanh(gain * now.theta.gamma, k - 1.0), 1.0)
    }
}

/// ln σ as an AR(1) about its usual value.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Volatility {
    /// The autocorrelation from one step to the next.
    pub persistence: f64,
    /// The stationary standard deviation of ln σ.
    pub sd: f64,
}

impl Default for Volatility {
    fn default() -> Self {
        Self { persistence: 0.95, sd: 0.0 }
    }
}

impl Variant for Volatility {
    const HAS_HIDDEN: bool = true;

    #[inline(always)]
    fn sigma(&self, now: &Now, hidden: f64) -> f64 {
        now.theta.sigma * exp(hidden)
    }

    #[inline(always)]
    fn hidden(&self, previous: f64, shock: f64) -> f64 {
        self.persistence * previous + self.sd * (1.0 - self.persistence * self.persistence).sqrt() * shock
    }
}

/// Moves γ or σ in a straight line from the model's value to `to`, and then holds it.
pub(crate) struct Ramp {
    pub parameter: Parameter,
    pub to: f64,
    pub steps: f64,
}

impl Ramp {
    #[inline(always)]
    fn value(&self, now: &Now, parameter: Parameter, from: f64) -> f64 {
        if parameter == self.parameter {
            from + (self.to - from) * (now.step / self.steps).clamp(0.0, 1.0)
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
