//! Numbers, escaping, and the phrases that every section shares.
//!
//! Invariant: a number stays a number until it is printed, and text stays plain until a format
//! escapes it.

pub(crate) mod escape;
pub(crate) mod numbers;
pub(crate) mod wording;
