//! The files and keys that only earlier releases showed, which programs may still read.
//!
//! Invariant: it only adds to a finished draft, from today's results. No layer above knows of it.

pub(crate) mod additions;
mod five_models;
pub(crate) mod headings;
