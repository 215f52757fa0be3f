//! The sampler's runs on each model, and the marginal likelihoods and probabilities that they give.
//!
//! Invariant: each run has a stream of its own, so no result depends on when a run is made, or on
//! which thread.

pub(crate) mod draws;
pub(crate) mod probabilities;
mod regime_share;
pub(crate) mod runs;
mod schedule;
