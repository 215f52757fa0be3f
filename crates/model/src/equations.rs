//! The paper's discrete map, with one equation to a line. The vector kernel is tested against it.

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

    /// Builds a state from its three coordinates.
    pub const fn new(k: f64, s: f64, p: f64) -> Self {
        Self { k, s, p }
    }
}

impl Model {
    /// Returns the saving target ηg(k), the level to which p reverts. Under the paper's rule it is
    /// 1 + d·tanh(γ(k − 1)/2). A rule of your own is held inside (0, η). One that reads s or dk
    /// is taken at rest, where s = k^(1−α) and dk = 0.
    pub fn target(&self, k: f64) -> f64 {
        match self.saving() {
            None => 1.0 + self.reach() * tanh(self.gamma * (k - 1.0) / 2.0),
            Some(saving) => saving.rule.target(self, k),
        }
    }

    /// Returns the saving target at capital `k` and the saving rate `s`.
    pub fn target_at(&self, k: f64, s: f64) -> f64 {
        match self.saving() {
            None => self.target(k),
            Some(saving) => saving.rule.target_at(self, k, s),
        }
    }

    /// Takes one step of the map with the standardised shock `epsilon`:
    ///
    /// ```text
    /// p′ = p − a(p − ηg(k)) + σ√(p(η − p))·ε
    /// s′ = s − β(s − p′)
    /// k′ = k + μ(s′k^α − k)
    /// ```
    pub fn step(&self, state: State, epsilon: f64) -> State {
        self.step_with_push(state, epsilon, 0.0)
    }

    /// Takes one step in which a stimulus adds `push` to the saving target ηg(k).
    pub fn step_with_push(&self, state: State, epsilon: f64, push: f64) -> State {
        let noise = self.sigma * self.noise_scale(state.p) * epsilon;
        let p = self.expected_p(state) + self.a * push + noise;
        self.update_s_and_k(state, self.clamp_p(p))
    }

    /// Returns the paper's one-step forecast of k, which sets the shock to 0 and ignores the clamp
    /// on p.
    pub fn forecast(&self, state: State) -> f64 {
        self.update_s_and_k(state, self.expected_p(state)).k
    }

    /// Returns the standard deviation of the next k about its forecast, μβσk^α√(p(η − p)).
    pub fn forecast_sd(&self, State { k, p, .. }: State) -> f64 {
        self.mu * self.beta * self.sigma * self.output(k) * self.noise_scale(p)
    }

    /// Returns the state after `before` in which capital is `k`, by solving the k and s equations
    /// backwards.
    pub fn implied_state(&self, before: State, k: f64) -> State {
        self.implied_state_given_output(before, self.output(before.k), k)
    }

    /// Returns [`Self::implied_state`], where `output` is k^α at `before`.
    pub(crate) fn implied_state_given_output(&self, before: State, output: f64, k: f64) -> State {
        let s = (k - (1.0 - self.mu) * before.k) / (self.mu * output);
        let p = (s - (1.0 - self.beta) * before.s) / self.beta;
        State { k, s, p }
    }

    /// Returns the σε that takes p from `before` to `after`. It is not finite unless `before.p` is
    /// in (0, η).
    pub fn implied_impulse(&self, before: State, after: State) -> f64 {
        (after.p - self.expected_p(before)) / self.noise_scale(before.p)
    }

    /// Returns the state at the last of three consecutive values of k, which together determine it.
    pub fn state_after(&self, [first, second, third]: [f64; 3]) -> State {
        self.implied_state(
            self.implied_state(State::new(first, 1.0, 1.0), second),
            third,
        )
    }

    /// Refuses a state from which no step can be taken.
    pub fn check_state(&self, State { k, s, p }: State) -> Result<(), ParameterError> {
        let limits = [
            ("k", k, 1e-100, 1e100),
            ("s", s, 0.0, self.eta()),
            ("p", p, 0.0, self.eta()),
        ];
        match limits
            .into_iter()
            .find(|&(_, value, low, high)| !(low..=high).contains(&value))
        {
            Some((name, value, low, high)) => Err(ParameterError::State {
                name,
                value,
                low,
                high,
            }),
            None => Ok(()),
        }
    }

    /// Holds p inside (0, η), at least [`P_MARGIN`] from either end.
    pub fn clamp_p(&self, p: f64) -> f64 {
        p.clamp(P_MARGIN, self.eta() - P_MARGIN)
    }

    /// Returns output relative to trend, k^α.
    pub(crate) fn output(&self, k: f64) -> f64 {
        pow(k, self.alpha)
    }

    /// Returns the next p without its shock.
    fn expected_p(&self, State { k, s, p }: State) -> f64 {
        p - self.a * (p - self.target_at(k, s))
    }

    /// Returns √(p(η − p)), the factor by which the noise depends on the state.
    fn noise_scale(&self, p: f64) -> f64 {
        sqrt(p * (self.eta() - p))
    }

    /// Completes a step, given the new p.
    fn update_s_and_k(&self, State { k, s, .. }: State, p: f64) -> State {
        let s = s - self.beta * (s - p);
        let k = k + self.mu * (s * self.output(k) - k);
        State { k, s, p }
    }
}
