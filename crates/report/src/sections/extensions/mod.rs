//! Other saving rules, expectations and linked economies.

pub(crate) mod expectations;
pub(crate) mod linked;
pub(crate) mod rule;
pub(crate) mod stimulus;
