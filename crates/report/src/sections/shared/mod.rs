//! The labels, colours, panels and sentences that several topics use.

pub(crate) mod dated;
pub(crate) mod fan;
pub(crate) mod oscillation;
pub(crate) mod style;
