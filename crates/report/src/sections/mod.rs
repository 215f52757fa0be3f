//! The topics of a report, one to a module. Each folder imports only from those before it.
//!
//! Invariant: a section writes its topic from the findings, and does not know on which page it will
//! stand.

pub(crate) mod shared;

pub(crate) mod estimation;

pub(crate) mod data;

pub(crate) mod dynamics;

pub(crate) mod evidence;

pub(crate) mod extensions;

pub(crate) mod overview;
