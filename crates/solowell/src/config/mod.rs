//! From config files and flags to a checked study.

mod error;
mod file;
mod flags;
mod format;
mod job;
mod layers;
#[cfg(test)]
mod reference;
mod size;
mod tree;

pub(crate) use error::WrongCall;
pub(crate) use flags::{Overrides, PanelFlags};
pub(crate) use format::{LATER_KEYS, holds_former_default};
pub(crate) use job::{Job, name_of};
pub(crate) use tree::{leaves, remove_key, value_at};
