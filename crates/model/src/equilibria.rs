//! Roots of ηg(k) = k^(1−α).
//!
//! Near the fold the roots are too close for a grid. Instead, each k ≠ 1 is an equilibrium for
//! exactly one γ; that γ(k) has one minimum, the fold, with one root on either side of it.

use crate::{Model, State};
use libm::{atanh, exp, expm1, log1p, pow};
use serde::{Deserialize, Serialize};
use solowell_numerics::stats::bisect;

/// A rest point of the map without noise.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Equilibrium {
    /// Capital at rest.
    pub k: f64,
    /// Whether every eigenvalue of the true Jacobian is inside the unit circle.
    pub stable: bool,
}

/// Where the two equilibria other than k = 1 are born.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fold {
    /// The gain at the fold, just below γ_c.
    pub gamma: f64,
    /// Capital at the fold, just above 1.
    pub k: f64,
}

/// Capital at the two stable equilibria, and at the saddle between them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wells {
    /// The lower regime.
    pub lower: f64,
    /// The unstable equilibrium.
    pub saddle: f64,
    /// The upper regime.
    pub upper: f64,
}

impl Model {
    /// Every equilibrium, by increasing k.
    pub fn equilibria(&self) -> Vec<Equilibrium> {
        let (low, high) = self.ln_k_range();
        let fold = self.ln_k_at_fold();
        let mut roots = vec![1.0];
        if self.gamma > self.gain_resting_at(fold) {
            let beyond = |ln_k: f64| self.gain_resting_at(ln_k) > self.gamma;
            let outer = [bisect(fold, low, beyond), bisect(fold, high, beyond)];
            // At γ_c one branch passes through k = 1, which is already counted.
            roots.extend(outer.into_iter().filter(|ln_k| ln_k.abs() > 1e-9).map(exp));
        }
        roots.sort_by(f64::total_cmp);
        roots.into_iter().map(|k| Equilibrium { k, stable: self.spectral_radius(k) < 1.0 - 1e-12 }).collect()
    }

    /// The fold, which does not depend on γ.
    pub fn fold(&self) -> Fold {
        let ln_k = self.ln_k_at_fold();
        Fold { gamma: self.gain_resting_at(ln_k), k: exp(ln_k) }
    }

    /// The two regimes, if there are two.
    pub fn wells(&self) -> Option<Wells> {
        match self.equilibria()[..] {
            [lower, saddle, upper] if lower.stable && upper.stable => {
                Some(Wells { lower: lower.k, saddle: saddle.k, upper: upper.k })
            }
            _ => None,
        }
    }

    /// The full state at an equilibrium's k.
    pub fn resting_state(&self, k: f64) -> State {
        let s = pow(k, 1.0 - self.alpha);
        State::new(k, s, self.clamp_p(s))
    }

    /// Equilibria need k^(1−α) within the target's range, 1 ± d.
    fn ln_k_range(&self) -> (f64, f64) {
        let edge = |reach: f64| log1p(reach) / (1.0 - self.alpha);
        (edge(-self.reach()).max(-600.0), edge(self.reach()))
    }

    fn gain_resting_at(&self, ln_k: f64) -> f64 {
        if ln_k == 0.0 {
            return self.gamma_c();
        }
        let share_of_reach = expm1((1.0 - self.alpha) * ln_k) / self.reach();
        2.0 * atanh(share_of_reach.clamp(-1.0, 1.0)) / expm1(ln_k)
    }

    /// Golden-section search. k^(1−α) is concave, so the minimum lies above k = 1.
    fn ln_k_at_fold(&self) -> f64 {
        let (mut low, mut high) = (0.0, self.ln_k_range().1);
        for _ in 0..48 {
            let inset = 0.381_966_011_250_105 * (high - low);
            if self.gain_resting_at(low + inset) < self.gain_resting_at(high - inset) {
                high -= inset;
            } else {
                low += inset;
            }
        }
        (low + high) / 2.0
    }
}
