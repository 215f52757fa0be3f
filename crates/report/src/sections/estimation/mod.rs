//! The fit of the model, and the classical tests of it.

pub(crate) mod estimates;
pub(crate) mod fit;
pub(crate) mod outlook;
pub(crate) mod power;
pub(crate) mod regimes;
pub(crate) mod rivals;
pub(crate) mod uncertainty;
