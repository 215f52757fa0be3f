//! The equilibria of the map without noise, which are the roots of ηg(k) = k^(1−α).
//!
//! Under the paper's rule the roots near the fold are too close for a grid. But each k ≠ 1 is an
//! equilibrium for exactly one γ. That function γ(k) has one minimum, the fold, with one root on
//! either side of it.

use crate::rule::EquilibriumCount;
use crate::{Model, Sides, State, Theta};
use libm::{atanh, exp, expm1, log1p, pow};
use serde::{Deserialize, Serialize};
use solowell_numerics::stats::{bisect, golden_minimum};

/// A fixed point of the map without noise.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Equilibrium {
    /// Capital at the fixed point.
    pub k: f64,
    /// Whether every eigenvalue of the true Jacobian is inside the unit circle.
    pub stable: bool,
}

/// The fold (saddle-node) bifurcation, at which the two equilibria other than k = 1 appear.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fold {
    /// The gain at the fold, just below γ_c.
    pub gamma: f64,
    /// Capital at the fold, just above 1.
    pub k: f64,
}

impl Fold {
    /// Builds the fold at this gain and this capital.
    pub fn new(gamma: f64, k: f64) -> Self {
        Self { gamma, k }
    }
}

/// Capital at the two stable equilibria, and at the saddle between them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wells {
    /// Capital in the lower regime.
    pub lower: f64,
    /// Capital at the unstable equilibrium.
    pub saddle: f64,
    /// Capital in the upper regime.
    pub upper: f64,
}

/// The route out of the lowest or the highest regime.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exit {
    /// Capital at the stable equilibrium.
    pub well: f64,
    /// Capital at the edge of its basin of attraction, on the side of the other regimes.
    pub saddle: f64,
}

impl Theta {
    /// Returns whether a test or a search counts these parameters as having two regimes. Under the
    /// paper's rule that means γ > γ_c; under another, an [`EquilibriumCount`] decides.
    pub fn counts_as_bistable(&self) -> bool {
        EquilibriumCount::of(self).map_or_else(
            || self.gamma_ratio() >= 1.0 + 1e-9,
            |count| count.is_bistable,
        )
    }
}

impl Model {
    /// Returns every equilibrium, by increasing k.
    pub fn equilibria(&self) -> Vec<Equilibrium> {
        let roots = match self.saving() {
            None => self.papers_roots(),
            Some(saving) => saving
                .rule
                .crossings(self)
                .iter()
                .filter(|at| !at.is_jump)
                .map(|at| at.k)
                .collect(),
        };
        roots
            .into_iter()
            .map(|k| Equilibrium {
                k,
                stable: self.is_stable_at(k),
            })
            .collect()
    }

    /// Returns the number of stable equilibria.
    pub fn regimes(&self) -> usize {
        self.equilibria()
            .iter()
            .filter(|equilibrium| equilibrium.stable)
            .count()
    }

    /// Returns the k of each equilibrium under the paper's rule, in increasing order.
    fn papers_roots(&self) -> Vec<f64> {
        let (low, high) = self.ln_k_range();
        let fold = self.ln_k_at_fold();
        let mut roots = vec![1.0];
        if self.gamma > self.gain_with_equilibrium_at(fold) {
            let beyond = |ln_k: f64| self.gain_with_equilibrium_at(ln_k) > self.gamma;
            let outer = [bisect(fold, low, beyond), bisect(fold, high, beyond)];
            // At γ_c one branch passes through k = 1, which is already counted.
            roots.extend(outer.into_iter().filter(|ln_k| ln_k.abs() > 1e-9).map(exp));
        }
        roots.sort_by(f64::total_cmp);
        roots
    }

    /// Returns the fold under the paper's rule. It does not depend on γ.
    pub fn fold(&self) -> Fold {
        let ln_k = self.ln_k_at_fold();
        Fold {
            gamma: self.gain_with_equilibrium_at(ln_k),
            k: exp(ln_k),
        }
    }

    /// Returns the lowest and the highest regime, and the saddle next to the lowest, if there are
    /// two or more regimes.
    pub fn wells(&self) -> Option<Wells> {
        let Sides { lower, upper } = self.exits()?;
        Some(Wells {
            lower: lower.well,
            saddle: lower.saddle,
            upper: upper.well,
        })
    }

    /// Returns the routes out of the lowest and the highest regime, if there are two or more
    /// regimes.
    pub fn exits(&self) -> Option<Sides<Exit>> {
        let equilibria = self.equilibria();
        let mut stable = equilibria.iter().filter(|equilibrium| equilibrium.stable);
        let lowest = stable.next()?.k;
        let highest = stable.next_back()?.k;
        // A basin may end at a jump of the rule, where there is no equilibrium.
        let mut edges: Vec<f64> = match self.saving() {
            None => equilibria.iter().map(|equilibrium| equilibrium.k).collect(),
            Some(saving) => saving.rule.crossings(self).iter().map(|at| at.k).collect(),
        };
        edges.retain(|&k| lowest < k && k < highest);
        Some(Sides {
            lower: Exit {
                well: lowest,
                saddle: *edges.first()?,
            },
            upper: Exit {
                well: highest,
                saddle: *edges.last()?,
            },
        })
    }

    /// Returns the full state at an equilibrium's k, where s = p = k^(1−α).
    pub fn resting_state(&self, k: f64) -> State {
        let s = pow(k, 1.0 - self.alpha);
        State::new(k, s, self.clamp_p(s))
    }

    /// Returns the range of ln k that can hold an equilibrium, since k^(1−α) must lie within the
    /// target's range of 1 ± d.
    fn ln_k_range(&self) -> (f64, f64) {
        let edge = |reach: f64| log1p(reach) / (1.0 - self.alpha);
        (edge(-self.reach()).max(-600.0), edge(self.reach()))
    }

    /// Returns the γ for which k is an equilibrium under the paper's rule: 2 atanh((k^(1−α) −
    /// 1)/d)/(k − 1).
    fn gain_with_equilibrium_at(&self, ln_k: f64) -> f64 {
        if ln_k == 0.0 {
            return self.papers_gamma_c();
        }
        let share_of_amplitude = expm1((1.0 - self.alpha) * ln_k) / self.reach();
        2.0 * atanh(share_of_amplitude.clamp(-1.0, 1.0)) / expm1(ln_k)
    }

    /// Returns ln k at the fold. It lies above k = 1, because k^(1−α) is concave.
    fn ln_k_at_fold(&self) -> f64 {
        golden_minimum(0.0, self.ln_k_range().1, |ln_k| {
            self.gain_with_equilibrium_at(ln_k)
        })
    }
}
