//! The names and ranges of the paper's eight parameters.

use serde::{Deserialize, Serialize};
use std::fmt;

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
    /// What the parameter is, in a few words.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Alpha => "capital's share",
            Self::S1 => "lowest saving rate",
            Self::S2 => "highest saving rate",
            Self::Mu => "adjustment of k",
            Self::Gamma => "gain of the feedback",
            Self::Beta => "adjustment of s",
            Self::A => "reversion of p",
            Self::Sigma => "noise",
        }
    }

    /// All eight parameters, in the order of the paper's Table 1.
    pub const ALL: [Self; 8] = [
        Self::Alpha,
        Self::S1,
        Self::S2,
        Self::Mu,
        Self::Gamma,
        Self::Beta,
        Self::A,
        Self::Sigma,
    ];

    /// Returns the paper's symbol for the parameter.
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
            Self::A => (
                (1e-6..2.0).contains(&value),
                "at least 0.000001 and below 2",
            ),
            Self::Sigma => ((0.0..=100.0).contains(&value), "between 0 and 100"),
        };
        if valid {
            Ok(())
        } else {
            Err(ParameterError::Range {
                parameter: self,
                value,
                range,
            })
        }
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
        /// The name of the state variable.
        name: &'static str,
        /// The value that was given.
        value: f64,
        /// The lowest value allowed.
        low: f64,
        /// The highest value allowed.
        high: f64,
    },
    /// A parameter is outside its range.
    #[error("{parameter} is {value}, but must be {range}")]
    Range {
        /// The parameter that is out of range.
        parameter: Parameter,
        /// The value that was given.
        value: f64,
        /// The allowed range, in words.
        range: &'static str,
    },
    /// The saving rates are in the wrong order.
    #[error("s1 is {s1} and s2 is {s2}, but s1 must be below s2")]
    Order {
        /// The lowest saving rate that was given.
        s1: f64,
        /// The highest saving rate that was given.
        s2: f64,
    },
    /// A step or a scale is not positive.
    #[error("{name} is {value}, but must be positive and finite")]
    NotPositive {
        /// The symbol of the step or scale.
        name: &'static str,
        /// The value that was given.
        value: f64,
    },
    /// The noise is too strong for the continuous-time integrator.
    #[error(
        "sigma is {sigma}, but the continuous-time integrator needs it below {limit:.4} to keep p \
         inside (0, η); lower sigma, or move s1 and s2 away from 0 and 1"
    )]
    ReachesBoundary {
        /// The noise intensity that was given.
        sigma: f64,
        /// The value that σ must stay below.
        limit: f64,
    },
}
