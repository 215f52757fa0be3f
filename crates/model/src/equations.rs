//! The paper's discrete map, one equation a line. The vector kernel is tested against this.

use crate::{Model, ParameterError};
use libm::{pow, sqrt, tanh};
use serde::{Deserialize, Serialize};

/// A Gaussian step can leave (0, η), so p is held this far inside.
pub const P_MARGIN: f64 = 1e-9;

/// The economy at one date, scaled so that balanced growth is (1, 1, 1).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct State {
    /// Capital relative to trend.
    pub k: f64,
    /// The saving rate.
    pub s: f64,
    /// The fast variable that s follows.
    pub p: f64,
}

impl State {
    /// Balanced growth, an equilibrium at every parameter set.
    pub const BALANCED: Self = Self::new(1.0, 1.0, 1.0);

    /// A state from its three coordinates.
    pub const fn new(k: f64, s: f64, p: f64) -> Self {
        Self { k, s, p }
    }
}

impl Model {
    /// ηg(k), the level to which p reverts. A rule of your own is held inside (0, η).
    pub fn target(&self, k: f64) -> f64 {
        match self.saving() {
            None => 1.0 + self.reach() * tanh(self.gamma * (k - 1.0) / 2.0),
            Some(saving) => saving.rule.target(self, k),
        }
    }

    /// One step: p, then s from the new p, then k from the new s.
    pub fn step(&self, state: State, epsilon: f64) -> State {
        let p = self.expected_p(state) + self.sigma * self.noise_scale(state.p) * epsilon;
        self.follow(state, self.clamp_p(p))
    }

    /// The paper's one-step forecast of k, which ignores the clamp.
    pub fn forecast(&self, state: State) -> f64 {
        self.follow(state, self.expected_p(state)).k
    }

    /// The standard deviation of the next k about its forecast.
    pub fn forecast_sd(&self, State { k, p, .. }: State) -> f64 {
        self.mu * self.beta * self.sigma * pow(k, self.alpha) * self.noise_scale(p)
    }

    /// The state after `before` in which capital is `k`: the k and s equations solved backwards.
    pub fn implied_state(&self, before: State, k: f64) -> State {
        let s = (k - (1.0 - self.mu) * before.k) / (self.mu * pow(before.k, self.alpha));
        let p = (s - (1.0 - self.beta) * before.s) / self.beta;
        State { k, s, p }
    }

    /// The σε that takes p from `before` to `after`. Not finite unless `before.p` is in (0, η).
    pub fn implied_impulse(&self, before: State, after: State) -> f64 {
        (after.p - self.expected_p(before)) / self.noise_scale(before.p)
    }

    /// The state that three consecutive values of k fix, at the last of them.
    pub fn state_after(&self, [first, second, third]: [f64; 3]) -> State {
        self.implied_state(self.implied_state(State::new(first, 1.0, 1.0), second), third)
    }

    /// Refuses a state from which no step can be taken.
    pub fn check_state(&self, State { k, s, p }: State) -> Result<(), ParameterError> {
        let limits = [("k", k, 1e-100, 1e100), ("s", s, 0.0, self.eta()), ("p", p, 0.0, self.eta())];
        match limits.into_iter().find(|&(_, value, low, high)| !(low..=high).contains(&value)) {
            Some((name, value, low, high)) => Err(ParameterError::State { name, value, low, high }),
            None => Ok(()),
        }
    }

    /// Holds p within [`P_MARGIN`] of its limits.
    pub fn clamp_p(&self, p: f64) -> f64 {
        p.clamp(P_MARGIN, self.eta() - P_MARGIN)
    }

    fn expected_p(&self, State { k, p, .. }: State) -> f64 {
        p - self.a * (p - self.target(k))
    }

    fn noise_scale(&self, p: f64) -> f64 {
        sqrt(p * (self.eta() - p))
    }

    fn follow(&self, State { k, s, .. }: State, p: f64) -> State {
        let s = s - self.beta * (s - p);
        let k = k + self.mu * (s * pow(k, self.alpha) - k);
        State { k, s, p }
    }
}
