//! The series, and what is measured beside it.

pub(crate) mod about;
pub(crate) mod capital;
pub(crate) mod cycles;
pub(crate) mod growth;
pub(crate) mod observed;
pub(crate) mod saving_slope;
pub(crate) mod states;
