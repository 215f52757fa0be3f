//! The name of any parameter: one of the paper's eight, or a saving rule's own.

use crate::Parameter;

use serde::{Deserialize, Serialize};
use std::fmt;

const CAPACITY: usize = 32;

/// The name of a saving rule's own parameter. It has a fixed size, so that it can be copied like a
/// number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct OwnName([u8; CAPACITY]);

impl OwnName {
    /// Stores `name`, or returns `None` if it is too long.
    pub fn new(name: &str) -> Option<Self> {
        let mut bytes = [0; CAPACITY];
        bytes
            .get_mut(..name.len())?
            .copy_from_slice(name.as_bytes());
        Some(Self(bytes))
    }

    /// Returns the name as it is written.
    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.0)
            .unwrap_or_default()
            .trim_end_matches('\0')
    }
}

impl TryFrom<String> for OwnName {
    type Error = &'static str;

    fn try_from(name: String) -> Result<Self, &'static str> {
        Self::new(&name).ok_or("no parameter has so long a name")
    }
}

impl From<OwnName> for String {
    fn from(name: OwnName) -> Self {
        name.as_str().to_owned()
    }
}

impl fmt::Debug for OwnName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

/// A parameter of the paper's model or of the saving rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(untagged, expecting = "it must be the name of a parameter")]
pub enum AnyParameter {
    /// One of the paper's eight parameters.
    Paper(Parameter),
    /// One of the saving rule's own parameters.
    Own(OwnName),
}

impl AnyParameter {
    /// Checks a value against the parameter's range. A rule's bounds limit only its estimates.
    pub fn check(self, value: f64) -> Result<(), String> {
        match self {
            Self::Paper(parameter) => parameter.check(value).map_err(|error| error.to_string()),
            Self::Own(_) if value.abs() <= LARGEST_OWN => Ok(()),
            Self::Own(_) => Err(format!(
                "{self} is {value}, but its size must be at most {LARGEST_OWN:e}"
            )),
        }
    }

    /// Returns the paper's symbol for the parameter, or the rule's name for it.
    pub fn symbol(&self) -> &str {
        match self {
            Self::Paper(parameter) => parameter.symbol(),
            Self::Own(name) => name.as_str(),
        }
    }
}

impl From<Parameter> for AnyParameter {
    fn from(parameter: Parameter) -> Self {
        Self::Paper(parameter)
    }
}

impl From<OwnName> for AnyParameter {
    fn from(name: OwnName) -> Self {
        Self::Own(name)
    }
}

impl PartialEq<Parameter> for AnyParameter {
    fn eq(&self, other: &Parameter) -> bool {
        *self == Self::Paper(*other)
    }
}

/// Writes the name used in configs and results.
impl fmt::Display for AnyParameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Paper(parameter) => parameter.fmt(f),
            Self::Own(name) => f.write_str(name.as_str()),
        }
    }
}

/// The largest absolute value of a rule's parameter or of its bounds.
pub const LARGEST_OWN: f64 = 1e9;
