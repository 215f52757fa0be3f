//! The error that makes the program exit with status 2.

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
