//! From config files and flags to a checked study.

mod job;
mod layers;
#[cfg(test)]
mod reference;

pub(crate) use job::{Job, Overrides, name_of};
pub(crate) use layers::leaves;

use std::fmt;

/// A mistake in the arguments or a config, as opposed to a run that fails.
#[derive(Debug)]
pub(crate) struct WrongCall(pub String);

impl fmt::Display for WrongCall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for WrongCall {}

/// Sections that format 1 did not have, each the settings of one study and of nothing else.
pub(crate) const LATER_STUDIES: [&str; 1] = ["evidence"];
