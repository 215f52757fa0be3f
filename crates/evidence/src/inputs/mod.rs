//! What a comparison is given: the sample, the settings and the priors.
//!
//! Invariant: these are plain data with their limits. Nothing here knows a model's equations.

pub(crate) mod change;
pub(crate) mod kinds;
pub(crate) mod priors;
pub(crate) mod sample;
pub(crate) mod settings;
