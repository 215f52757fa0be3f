//! The models of output: their parts, their plain equations, and their forms in lanes.
//!
//! Invariant: a model is a likelihood and a simulator at given parameters. Nothing here weighs one
//! model against another.

pub(crate) mod bayesian_model;
mod lanes;
pub(crate) mod list;
pub(crate) mod noise;
pub(crate) mod parameters;
pub(crate) mod parts;
pub(crate) mod process;
mod sampled;
mod specifications;
