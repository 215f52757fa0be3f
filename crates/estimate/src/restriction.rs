//! What a search holds to, besides the bounds.

use crate::search::INFEASIBLE;
use solowell_model::Theta;
use solowell_model::rule::Census;

/// Above any cost on the right side of a restriction, even an infeasible point's.
pub(crate) const WALL: f64 = 1e4 * INFEASIBLE;

/// A part of the parameter space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Restriction {
    /// All of it.
    None,
    /// γ ≤ γ_c, under the paper's rule. Under another, at most one stable equilibrium.
    OneRegime,
    /// The rest.
    TwoRegimes,
    /// γ/γ_c has this value.
    Ratio(f64),
}

impl Restriction {
    /// Under the paper's rule, each is a range of γ/γ_c.
    pub(crate) fn ratios(self) -> (f64, f64) {
        match self {
            Self::None => (0.0, f64::INFINITY),
            Self::OneRegime => (0.0, 1.0),
            Self::TwoRegimes => (1.0, f64::INFINITY),
            Self::Ratio(ratio) => (ratio, ratio),
        }
    }

    /// Under another rule, how far `theta` is on the wrong side, if it is.
    pub(crate) fn breach(self, theta: &Theta) -> Option<f64> {
        let wants_two = match self {
            Self::None | Self::Ratio(_) => return None,
            regimes => regimes == Self::TwoRegimes,
        };
        Census::of(theta).filter(|census| census.is_bistable != wants_two).map(|census| census.margin)
    }
}
