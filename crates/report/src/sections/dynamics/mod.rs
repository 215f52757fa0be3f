//! What the model does at one set of parameters.

pub(crate) mod bifurcation;
pub(crate) mod continuous;
pub(crate) mod dwell_tables;
pub(crate) mod escape;
pub(crate) mod exit_times;
pub(crate) mod long_run;
pub(crate) mod model;
pub(crate) mod sweep;
pub(crate) mod tipping;
pub(crate) mod variants;
pub(crate) mod well;
