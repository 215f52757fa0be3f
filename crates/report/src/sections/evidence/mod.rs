//! The Bayesian comparison of models.

pub(crate) mod answers;
pub(crate) mod assumptions;
pub(crate) mod forecast;
pub(crate) mod models;
pub(crate) mod posterior;
pub(crate) mod robustness;
pub(crate) mod spell;
pub(crate) mod verdict;
