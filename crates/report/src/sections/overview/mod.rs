//! The sections that sum up the others.

pub(crate) mod opening;
pub(crate) mod regimes;
pub(crate) mod scorecard;
