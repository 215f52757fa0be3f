//! The extension point for changing the model's equations. Variants and ramps both implement
//! [`Variant`].

use solowell_numerics::lanes::{Fma, half_tanh};

use solowell_model::Theta;

/// What a [`Variant`] may read besides the path's own state.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Now {
    /// The model's parameters.
    pub theta: Theta,
    /// The number of steps since the burn-in ended, which is negative during it.
    pub step: f64,
}

impl Now {
    /// The paper's saving target ηg(k), at a gain of your choice.
    #[inline(always)]
    pub fn logistic_target(&self, gamma: f64, k: f64) -> f64 {
        self.theta.reach().fma(half_tanh(gamma, k - 1.0), 1.0)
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

    /// The level to which p reverts, in (0, η). It is not read if the model has a rule written as a
    /// formula.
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
