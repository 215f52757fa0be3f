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
use std::ops::Not;

/// A fixed point of the map without noise.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Equilibrium {
    /// Capital at the fixed point.
    pub k: f64,
    /// Whether every eigenvalue of the true Jacobian is inside the unit circle. At a jump, it is
    /// whether a path from there stays nearby.
    pub stable: bool,
    /// Whether the point exists only because saving is held between nothing and all of output.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub at_limit: bool,
    /// Whether the rule jumps across break-even here, and pushes capital back from both sides. A
    /// path then chatters about the point, and never quite rests.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub at_jump: bool,
}

impl Equilibrium {
    /// Whether the point is a regime: stable, and not made by a limit on saving.
    pub fn is_regime(&self) -> bool {
        self.stable && !self.at_limit
    }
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
        let smooth = |k: f64| Equilibrium {
            k,
            stable: self.is_stable_at(k),
            at_limit: false,
            at_jump: false,
        };
        let Some(saving) = self.saving() else {
            return self.papers_roots().into_iter().map(smooth).collect();
        };
        let crossings = saving.rule.crossings(self);
        let mut equilibria = Vec::new();
        for (place, crossing) in crossings.iter().enumerate() {
            let k = crossing.k;
            if saving.rule.pushes_back_at_jump(self, k) {
                let below = place
                    .checked_sub(1)
                    .map_or(0.0, |before| crossings[before].k);
                let above = crossings
                    .get(place + 1)
                    .map_or(f64::INFINITY, |next| next.k);
                equilibria.push(Equilibrium {
                    k,
                    stable: self.stays_between(k, below, above),
                    at_limit: false,
                    at_jump: true,
                });
            } else if !crossing.is_jump {
                equilibria.push(Equilibrium {
                    at_limit: saving.rule.is_held_at(self, k),
                    ..smooth(k)
                });
            }
        }
        equilibria
    }

    /// The steps in which a path without noise settles: twenty times the sum of the three times of
    /// adjustment.
    pub fn settling_steps(&self) -> usize {
        let adjustment = 1.0 / self.mu + 1.0 / self.beta + 1.0 / self.a;
        (20.0 * adjustment).clamp(200.0, 4_000.0) as usize
    }

    /// Whether a path without noise from rest at `k` stays between `below` and `above`.
    fn stays_between(&self, k: f64, below: f64, above: f64) -> bool {
        let mut state = self.resting_state(k);
        (0..self.settling_steps()).all(|_| {
            state = self.step(state, 0.0);
            below < state.k && state.k < above
        })
    }

    /// Returns the number of regimes.
    pub fn regimes(&self) -> usize {
        self.equilibria()
            .into_iter()
            .filter(Equilibrium::is_regime)
            .count()
    }

    /// Whether any regime lies at a jump of the rule.
    pub fn has_trap_at_jump(&self) -> bool {
        self.equilibria().iter().any(|at| at.at_jump && at.stable)
    }

    /// Returns capital in the lowest and the highest regime. Without any regime, it returns the
    /// outermost equilibria.
    pub fn outermost(&self) -> Sides<f64> {
        let mut equilibria = self.equilibria();
        if equilibria.iter().any(Equilibrium::is_regime) {
            equilibria.retain(Equilibrium::is_regime);
        }
        Sides {
            lower: equilibria[0].k,
            upper: equilibria[equilibria.len() - 1].k,
        }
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
        let mut stable = equilibria
            .iter()
            .filter(|equilibrium| equilibrium.is_regime());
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
