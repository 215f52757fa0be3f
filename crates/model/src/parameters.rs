//! The eight parameters: raw as [`Theta`], checked once into a [`Model`].

use crate::{AnyParameter, Saving};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::ops::Deref;

/// The name of one of the eight parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Parameter {
    /// Capital's share, α.
    Alpha,
    /// The lowest saving rate.
    S1,
    /// The highest saving rate.
    S2,
    /// The rate at which capital adjusts, μ.
    Mu,
    /// The gain of the saving feedback, γ.
    Gamma,
    /// The rate at which s follows p, β.
    Beta,
    /// The rate at which p reverts to its target.
    A,
    /// The noise intensity, σ.
    Sigma,
}

impl Parameter {
    /// All eight, in the order of the paper's Table 1.
    pub const ALL: [Self; 8] =
        [Self::Alpha, Self::S1, Self::S2, Self::Mu, Self::Gamma, Self::Beta, Self::A, Self::Sigma];

    /// The paper's symbol.
    pub fn symbol(self) -> &'static str {
        ["α", "s1", "s2", "μ", "γ", "β", "a", "σ"][self as usize]
    }

    /// Checks a value against the range in which the map keeps k and s positive and finite.
    pub fn check(self, value: f64) -> Result<(), ParameterError> {
        let (valid, range) = match self {
            Self::Alpha => ((0.01..=0.95).contains(&value), "between 0.01 and 0.95"),
            Self::S1 => ((0.0..1.0).contains(&value), "at least 0 and below 1"),
            Self::S2 => ((0.001..=1.0).contains(&value), "between 0.001 and 1"),
            Self::Mu | Self::Beta => ((1e-6..=1.0).contains(&value), "between 0.000001 and 1"),
            Self::Gamma => ((0.0..=1e9).contains(&value), "between 0 and 1e9"),
            Self::A => ((1e-6..2.0).contains(&value), "at least 0.000001 and below 2"),
            Self::Sigma => ((0.0..=100.0).contains(&value), "between 0 and 100"),
        };
        if valid { Ok(()) } else { Err(ParameterError::Range { parameter: self, value, range }) }
    }
}

/// Writes the name used in configs and results.
impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["alpha", "s1", "s2", "mu", "gamma", "beta", "a", "sigma"][*self as usize])
    }
}

/// Why parameters cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ParameterError {
    /// A state is outside its range.
    #[error("the state's {name} is {value}, but must be between {low:?} and {high:?}")]
    State {
        /// Which part of it.
        name: &'static str,
        /// Its value.
        value: f64,
        /// The least that it may be.
        low: f64,
        /// The most.
        high: f64,
    },
    /// A parameter is outside its range.
    #[error("{parameter} is {value}, but must be {range}")]
    Range {
        /// Which one.
        parameter: Parameter,
        /// Its value.
        value: f64,
        /// Its range, in words.
        range: &'static str,
    },
    /// The saving rates are in the wrong order.
    #[error("s1 is {s1} and s2 is {s2}, but s1 must be below s2")]
    Order {
        /// The lowest rate.
        s1: f64,
        /// The highest rate.
        s2: f64,
    },
    /// A step or a scale is not positive.
    #[error("{name} is {value}, but must be positive and finite")]
    NotPositive {
        /// Its symbol.
        name: &'static str,
        /// Its value.
        value: f64,
    },
    /// The noise is too strong for the continuous-time integrator.
    #[error(
        "sigma is {sigma}, but the continuous-time integrator needs it below {limit:.4} to keep p inside (0, η); \
         lower sigma, or move s1 and s2 away from 0 and 1"
    )]
    ReachesBoundary {
        /// The noise.
        sigma: f64,
        /// What it must stay below.
        limit: f64,
    },
}

/// Unchecked parameters. Rates are per step of the map.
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

    /// Builds the set one parameter at a time, in the order of [`Parameter::ALL`], with the paper's rule.
    pub fn from_fn(value_of: impl FnMut(Parameter) -> f64) -> Self {
        let [alpha, s1, s2, mu, gamma, beta, a, sigma] = Parameter::ALL.map(value_of);
        Self { alpha, s1, s2, mu, gamma, beta, a, sigma, saving: None }
    }

    /// The saving rule, unless it is the paper's.
    #[inline]
    pub fn saving(&self) -> Option<&Saving> {
        self.saving.as_ref()
    }

    /// A copy with this rule, or with the paper's.
    #[must_use]
    pub fn with_saving(self, saving: Option<Saving>) -> Self {
        Self { saving, ..self }
    }

    /// The eight, then the rule's own.
    pub fn parameters(&self) -> impl Iterator<Item = AnyParameter> + use<> {
        let own = self.saving.into_iter().flat_map(|saving| saving.parameters());
        Parameter::ALL.into_iter().map(AnyParameter::Paper).chain(own.map(|(own, _)| own.name.into()))
    }

    /// One parameter's value. NaN for a name that the rule does not have.
    #[inline]
    pub fn get(&self, parameter: impl Into<AnyParameter>) -> f64 {
        match parameter.into() {
            AnyParameter::Paper(parameter) => {
                [self.alpha, self.s1, self.s2, self.mu, self.gamma, self.beta, self.a, self.sigma][parameter as usize]
            }
            AnyParameter::Own(name) => {
                self.saving.and_then(|saving| Some(saving.values[saving.rule.place_of(name)?])).unwrap_or(f64::NAN)
            }
        }
    }

    /// A copy with one parameter changed.
    #[must_use]
    pub fn with(mut self, parameter: impl Into<AnyParameter>, value: f64) -> Self {
        match parameter.into() {
            AnyParameter::Paper(parameter) => {
                let changed = Self::from_fn(|other| if other == parameter { value } else { self.get(other) });
                changed.with_saving(self.saving)
            }
            AnyParameter::Own(name) => {
                if let Some(saving) = &mut self.saving
                    && let Some(place) = saving.rule.place_of(name)
                {
                    saving.values[place] = value;
                }
                self
            }
        }
    }

    /// The map of the same diffusion with a step `factor` times as long: rates scale by it, σ by its root.
    /// That is another process, with other dwell times, unless both steps are short.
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

    /// η = 2/(s1 + s2), the upper limit of p.
    #[inline]
    pub fn eta(&self) -> f64 {
        2.0 / (self.s1 + self.s2)
    }

    /// d = (s2 − s1)/(s1 + s2): how far the saving target can move from 1.
    #[inline]
    pub fn reach(&self) -> f64 {
        (self.s2 - self.s1) / (self.s1 + self.s2)
    }

    /// The gain at which k = 1 loses stability. NaN for a rule that has none.
    pub fn gamma_c(&self) -> f64 {
        match &self.saving {
            None => self.papers_gamma_c(),
            Some(saving) => saving.rule.critical_gain(self).unwrap_or(f64::NAN),
        }
    }

    /// 2(1 − α)/d, which is γ_c under the paper's rule.
    #[inline]
    pub fn papers_gamma_c(&self) -> f64 {
        2.0 * (1.0 - self.alpha) / self.reach()
    }

    /// γ/γ_c, if the rule has a γ_c.
    pub fn known_ratio(&self) -> Option<f64> {
        Some(self.gamma_ratio()).filter(|ratio| ratio.is_finite())
    }

    /// γ/γ_c, above 1 where balanced growth is unstable.
    pub fn gamma_ratio(&self) -> f64 {
        self.gamma / self.gamma_c()
    }

    /// In continuous time, p never reaches 0 or η if this is at least 1 (Feller's test): the weakest
    /// pull from either end, 2a·min(s1, 1 − s2), over σ².
    pub fn pull_from_limits(&self) -> f64 {
        2.0 * self.a * self.s1.min(1.0 - self.s2) / (self.sigma * self.sigma)
    }

    /// Checks each of the eight. A rule is checked by [`Model::check_rule`].
    pub fn check(self) -> Result<Model, ParameterError> {
        Parameter::ALL.iter().try_for_each(|&parameter| parameter.check(self.get(parameter)))?;
        if self.s1 >= self.s2 {
            return Err(ParameterError::Order { s1: self.s1, s2: self.s2 });
        }
        Ok(Model(self))
    }
}

/// Parameters known to be valid. Dereferences to its [`Theta`].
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
