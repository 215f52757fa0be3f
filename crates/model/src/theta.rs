//! The model's parameters, unchecked as a [`Theta`] and checked as a [`Model`].

use crate::{AnyParameter, Parameter, ParameterError, Saving};
use serde::{Deserialize, Serialize};

use std::ops::Deref;

/// A parameter vector θ that has not been checked. Its rates are per step of the map.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Theta {
    /// Capital's share.
    pub alpha: f64,
    /// The lowest saving rate.
    pub s1: f64,
    /// The highest saving rate.
    pub s2: f64,
    /// The rate at which capital adjusts.
    pub mu: f64,
    /// The gain of the saving feedback.
    pub gamma: f64,
    /// The rate at which s follows p.
    pub beta: f64,
    /// The rate at which p reverts to its target.
    pub a: f64,
    /// The noise intensity.
    pub sigma: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    saving: Option<Saving>,
}

impl Theta {
    /// The paper's estimates, per quarter.
    pub const TABLE_1: Self = Self {
        alpha: 0.33,
        s1: 0.36,
        s2: 0.43,
        mu: 0.38,
        gamma: 20.66,
        beta: 0.58,
        a: 1.42,
        sigma: 0.19,
        saving: None,
    };

    /// Builds the set one parameter at a time, in the order of [`Parameter::ALL`], with the paper's
    /// rule.
    pub fn from_fn(value_of: impl FnMut(Parameter) -> f64) -> Self {
        let [alpha, s1, s2, mu, gamma, beta, a, sigma] = Parameter::ALL.map(value_of);
        Self {
            alpha,
            s1,
            s2,
            mu,
            gamma,
            beta,
            a,
            sigma,
            saving: None,
        }
    }

    /// Returns the saving rule, or `None` for the paper's.
    #[inline]
    pub fn saving(&self) -> Option<&Saving> {
        self.saving.as_ref()
    }

    /// Returns whether the saving target depends on k alone, as the paper's does.
    pub fn saving_reads_capital_alone(&self) -> bool {
        self.saving
            .is_none_or(|saving| saving.rule.reads_capital_alone())
    }

    /// Returns a copy with this saving rule, or with the paper's for `None`.
    #[must_use]
    pub fn with_saving(self, saving: Option<Saving>) -> Self {
        Self { saving, ..self }
    }

    /// Lists the paper's eight parameters, and then the rule's own.
    pub fn parameters(&self) -> impl Iterator<Item = AnyParameter> + use<> {
        let own = self
            .saving
            .into_iter()
            .flat_map(|saving| saving.parameters());
        Parameter::ALL
            .into_iter()
            .map(AnyParameter::Paper)
            .chain(own.map(|(own, _)| own.name.into()))
    }

    /// Returns one parameter's value, or NaN for a name that the rule does not have.
    #[inline]
    pub fn get(&self, parameter: impl Into<AnyParameter>) -> f64 {
        match parameter.into() {
            AnyParameter::Paper(parameter) => [
                self.alpha, self.s1, self.s2, self.mu, self.gamma, self.beta, self.a, self.sigma,
            ][parameter as usize],
            AnyParameter::Own(name) => self
                .saving
                .and_then(|saving| Some(saving.values[saving.rule.place_of(name)?]))
                .unwrap_or(f64::NAN),
        }
    }

    /// Returns a copy with one parameter changed.
    #[must_use]
    pub fn with(mut self, parameter: impl Into<AnyParameter>, value: f64) -> Self {
        match parameter.into() {
            AnyParameter::Paper(parameter) => {
                let changed = Self::from_fn(|other| {
                    if other == parameter {
                        value
                    } else {
                        self.get(other)
                    }
                });
                changed.with_saving(self.saving)
            }
            AnyParameter::Own(name) => {
                if let Some(saving) = &mut self.saving
                    && let Some(index) = saving.rule.place_of(name)
                {
                    saving.values[index] = value;
                }
                self
            }
        }
    }

    /// Returns the map that approximates the same diffusion with a step `factor` times as long. The
    /// rates are multiplied by `factor`, and σ by its square root. The result is another process,
    /// with other dwell times, unless both steps are short.
    #[must_use]
    pub fn rescaled(self, factor: f64) -> Self {
        Self {
            mu: self.mu * factor,
            beta: self.beta * factor,
            a: self.a * factor,
            sigma: self.sigma * factor.sqrt(),
            ..self
        }
    }

    /// Returns η = 2/(s1 + s2), the upper limit of p.
    #[inline]
    pub fn eta(&self) -> f64 {
        2.0 / (self.s1 + self.s2)
    }

    /// Returns d = (s2 − s1)/(s1 + s2), the amplitude of the saving target about 1.
    #[inline]
    pub fn reach(&self) -> f64 {
        (self.s2 - self.s1) / (self.s1 + self.s2)
    }

    /// Returns the critical gain γ_c, at which k = 1 loses stability, or NaN for a rule that has
    /// none.
    pub fn gamma_c(&self) -> f64 {
        match &self.saving {
            None => self.papers_gamma_c(),
            Some(saving) => saving.rule.critical_gain(self).unwrap_or(f64::NAN),
        }
    }

    /// Returns 2(1 − α)/d, which is γ_c under the paper's rule.
    #[inline]
    pub fn papers_gamma_c(&self) -> f64 {
        2.0 * (1.0 - self.alpha) / self.reach()
    }

    /// Returns γ/γ_c, or `None` if the rule has no γ_c.
    pub fn known_ratio(&self) -> Option<f64> {
        Some(self.gamma_ratio()).filter(|ratio| ratio.is_finite())
    }

    /// Returns γ/γ_c, which is above 1 where balanced growth is unstable.
    pub fn gamma_ratio(&self) -> f64 {
        self.gamma / self.gamma_c()
    }

    /// Returns Feller's ratio, 2a·min(s1, 1 − s2)/σ². In continuous time, p never reaches 0 or η if
    /// it is at least 1.
    pub fn pull_from_limits(&self) -> f64 {
        2.0 * self.a * self.s1.min(1.0 - self.s2) / (self.sigma * self.sigma)
    }

    /// Checks each of the eight parameters against its range. The rule is checked by
    /// [`Model::check_rule`].
    pub fn check(self) -> Result<Model, ParameterError> {
        Parameter::ALL
            .iter()
            .try_for_each(|&parameter| parameter.check(self.get(parameter)))?;
        if self.s1 >= self.s2 {
            return Err(ParameterError::Order {
                s1: self.s1,
                s2: self.s2,
            });
        }
        Ok(Model(self))
    }
}

/// Parameters that are known to be valid. A model dereferences to its [`Theta`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Theta")]
pub struct Model(Theta);

impl Deref for Model {
    type Target = Theta;

    #[inline]
    fn deref(&self) -> &Theta {
        &self.0
    }
}

impl TryFrom<Theta> for Model {
    type Error = ParameterError;

    fn try_from(theta: Theta) -> Result<Self, ParameterError> {
        theta.check()
    }
}
