//! The report's sections, one module each. `article` puts them in order.

pub(crate) mod about;
pub(crate) mod bifurcation;
pub(crate) mod continuous;
pub(crate) mod cycles;
pub(crate) mod data;
mod dwell_tables;
pub(crate) mod escape;
pub(crate) mod estimates;
pub(crate) mod evidence;
pub(crate) mod exit_times;
pub(crate) mod expectations;
pub(crate) mod fit;
pub(crate) mod linked;
pub(crate) mod long_run;
pub(crate) mod model;
pub(crate) mod observed;
pub(crate) mod opening;
mod oscillation;
pub(crate) mod outlook;
pub(crate) mod posterior;
mod power;
pub(crate) mod regimes;
pub(crate) mod rivals;
pub(crate) mod robustness;
pub(crate) mod rule;
mod saving_slope;
pub(crate) mod scorecard;
mod style;
pub(crate) mod sweep;
pub(crate) mod tipping;
pub(crate) mod uncertainty;
pub(crate) mod variants;
mod well;

pub(crate) use fit::settles_regimes;
pub(crate) use opening::PAPER;

use style::{CAPITAL, REGIME_COLOURS, REGIMES, colour_of};
