//! What the runs say: the answer, the parameters, the spells, the trend and the outlook.
//!
//! Invariant: everything here is computed from runs that are already made. Nothing starts the
//! sampler.

pub(crate) mod answer;
pub(crate) mod forecast;
pub(crate) mod implied;
mod map_draw;
pub(crate) mod marginals;
pub(crate) mod mean_spell;
pub(crate) mod outlook;
pub(crate) mod quantity;
pub(crate) mod residuals;
pub(crate) mod response;
pub(crate) mod share;
pub(crate) mod spell;
pub(crate) mod trend_band;
