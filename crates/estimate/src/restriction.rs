//! The restrictions that a search can impose beside the bounds.

use crate::search::INFEASIBLE;
use solowell_model::Theta;
use solowell_model::rule::EquilibriumCount;

/// The cost of violating a restriction. It is above any cost within the restriction, even an
/// infeasible point's.
pub(crate) const RESTRICTION_PENALTY: f64 = 1e4 * INFEASIBLE;

/// A restriction of the parameter space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Restriction {
    /// No restriction.
    None,
    /// At most one stable equilibrium. Under the paper's rule that means γ ≤ γ_c.
    OneRegime,
    /// Two or more stable equilibria.
    TwoRegimes,
    /// γ/γ_c is held at this value.
    Ratio(f64),
}

impl Restriction {
    /// Returns the range of γ/γ_c that the restriction allows under the paper's rule.
    pub(crate) fn ratios(self) -> (f64, f64) {
        match self {
            Self::None => (0.0, f64::INFINITY),
            Self::OneRegime => (0.0, 1.0),
            Self::TwoRegimes => (1.0, f64::INFINITY),
            Self::Ratio(ratio) => (ratio, ratio),
        }
    }

    /// Returns how far `theta` violates the restriction under a rule of the user's own, or `None`
    /// if it does not.
    pub(crate) fn violation(self, theta: &Theta) -> Option<f64> {
        let wants_two = match self {
            Self::None | Self::Ratio(_) => return None,
            regimes => regimes == Self::TwoRegimes,
        };
        EquilibriumCount::of(theta)
            .filter(|count| count.is_bistable != wants_two)
            .map(|count| count.margin)
    }
}
