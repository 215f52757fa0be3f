//! The five models of version 0.1, whose results keep their names, keys and files.
//!
//! Invariant: they are computed from today's runs, and no layer above knows of them.

pub(crate) mod five_models;
pub(crate) mod runs;
pub(crate) mod shares;
pub(crate) mod trials;
