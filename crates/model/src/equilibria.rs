//! Roots of ηg(k) = k^(1−α).
//!
//! Under the paper's rule, near the fold the roots are too close for a grid. Instead, each k ≠ 1 is an equilibrium for
//! exactly one γ; that γ(k) has one minimum, the fold, with one root on either side of it.

use crate::rule::Census;
use crate::{Model, Sides, State, Theta};
use libm::{atanh, exp, expm1, log1p, pow};
use serde::{Deserialize, Serialize};
use solowell_numerics::stats::{bisect, golden_minimum};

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

impl Fold {
    /// At this gain and this capital.
    pub fn new(gamma: f64, k: f64) -> Self {
        Self { gamma, k }
    }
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

/// The way out of an outermost regime.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exit {
    /// Capital at the stable equilibrium.
    pub well: f64,
    /// At the edge of its basin, towards the other regimes.
    pub saddle: f64,
}

impl Theta {
    /// Whether it counts as having two regimes in a test or a search: if γ exceeds γ_c, under the
    /// paper's rule, and otherwise by a [`Census`].
    pub fn counts_as_bistable(&self) -> bool {
        Census::of(self).map_or_else(|| self.gamma_ratio() >= 1.0 + 1e-9, |census| census.is_bistable)
    }
}

impl Model {
    /// Every equilibrium, by increasing k.
    pub fn equilibria(&self) -> Vec<Equilibrium> {
        let roots = match self.saving() {
            None => self.papers_roots(),
            Some(saving) => saving.rule.crossings(self).iter().filter(|at| !at.is_jump).map(|at| at.k).collect(),
        };
        roots.into_iter().map(|k| Equilibrium { k, stable: self.is_stable_at(k) }).collect()
    }

    /// The number of stable equilibria.
    pub fn regimes(&self) -> usize {
        self.equilibria().iter().filter(|equilibrium| equilibrium.stable).count()
    }

    fn papers_roots(&self) -> Vec<f64> {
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
        roots
    }

    /// The fold under the paper's rule, which does not depend on γ.
    pub fn fold(&self) -> Fold {
        let ln_k = self.ln_k_at_fold();
        Fold { gamma: self.gain_resting_at(ln_k), k: exp(ln_k) }
    }

    /// The lowest and the highest regime, if there are two or more, and the saddle next to the lowest.
    pub fn wells(&self) -> Option<Wells> {
        let Sides { lower, upper } = self.exits()?;
        Some(Wells { lower: lower.well, saddle: lower.saddle, upper: upper.well })
    }

    /// From the lowest and the highest regime, if there are two or more.
    pub fn exits(&self) -> Option<Sides<Exit>> {
        let equilibria = self.equilibria();
        let mut stable = equilibria.iter().filter(|equilibrium| equilibrium.stable);
        let (lowest, highest) = (stable.next()?.k, stable.next_back()?.k);
        // A basin may end at a jump of the rule, where there is no equilibrium.
        let mut edges: Vec<f64> = match self.saving() {
            None => equilibria.iter().map(|equilibrium| equilibrium.k).collect(),
            Some(saving) => saving.rule.crossings(self).iter().map(|at| at.k).collect(),
        };
        edges.retain(|&k| lowest < k && k < highest);
        Some(Sides {
            lower: Exit { well: lowest, saddle: *edges.first()? },
            upper: Exit { well: highest, saddle: *edges.last()? },
        })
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
            return self.papers_gamma_c();
        }
        let share_of_reach = expm1((1.0 - self.alpha) * ln_k) / self.reach();
        2.0 * atanh(share_of_reach.clamp(-1.0, 1.0)) / expm1(ln_k)
    }

    /// k^(1−α) is concave, so the minimum lies above k = 1.
    fn ln_k_at_fold(&self) -> f64 {
        golden_minimum(0.0, self.ln_k_range().1, |ln_k| self.gain_resting_at(ln_k))
    }
}
