//! How much J says about γ/γ_c.

use super::fit::Fit;
use serde::Serialize;

/// J is mostly a gap between autocorrelations, and no sample of output fixes those to within this.
const LEAST_MARGIN: f64 = 0.01;
/// A poor fit's J is uncertain in proportion.
const RELATIVE_MARGIN: f64 = 0.1;

/// The values of γ/γ_c that fit about as well as the best.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Flatness {
    /// How much higher their J may be.
    pub margin: f64,
    /// The lowest that was found.
    pub low: f64,
    /// The highest.
    pub high: f64,
}

impl Flatness {
    /// Whether they all keep clear of γ_c, on one side of it.
    pub fn settles_regimes(&self) -> bool {
        self.low > 1.0 + 1e-9 || self.high < 1.0 - 1e-9
    }
}

impl Fit {
    /// Over the end of every search, and the profile.
    pub fn flatness(&self) -> Flatness {
        let (margin, own) = (LEAST_MARGIN.max(RELATIVE_MARGIN * self.objective.total), self.theta.gamma_ratio());
        let ends = self.starts.iter().map(|start| start.end.zip(start.on_fresh_shocks));
        let held = self.profile.iter().map(|held| held.theta.zip(held.objective));
        let mut flatness = Flatness { margin, low: own, high: own };
        for (theta, objective) in ends.chain(held).flatten() {
            if objective.total <= self.objective.total + margin {
                flatness.low = flatness.low.min(theta.gamma_ratio());
                flatness.high = flatness.high.max(theta.gamma_ratio());
            }
        }
        flatness
    }
}
