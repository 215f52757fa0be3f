//! Each family of models, with its priors and its equations.

pub(super) mod linear_cycle;
pub(super) mod map_cycle;
pub(super) mod markov_switching;
pub(super) mod unit_root;
