//! How far the answer can be trusted: under other assumptions, against the paper's rule, and on
//! simulated series whose truth is known.
//!
//! Invariant: a check repeats the comparison, and changes nothing in the runs that it is given.

pub(crate) mod assumptions;
pub(crate) mod rule;
pub(crate) mod sensitivity;
pub(crate) mod trials;
pub(crate) mod truths;
