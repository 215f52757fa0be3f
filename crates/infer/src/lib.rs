//! What one series can say about the solowell model by classical methods: whether it supports two
//! regimes, how well the parameters are known, how the model does against its rivals, and what it
//! implies next. The Bayesian comparison is in `solowell-evidence`.

pub mod bootstrap;
pub mod curvature;
pub mod dating;
pub mod diagnostics;

pub mod growth;
pub mod outlook;
mod procedure;
pub mod profile;
pub mod rivals;
pub mod trials;

pub use procedure::{Fitted, Procedure};
#[doc(hidden)]
pub use solowell_evidence as evidence;
