//! From config files and flags to a checked study.

mod job;
mod layers;
#[cfg(test)]
mod reference;
mod size;

use serde_json::Value;

pub(crate) use job::{Job, Overrides, name_of};
pub(crate) use layers::leaves;

use std::fmt;

/// A mistake in the arguments or a config, as opposed to a run that fails.
#[derive(Debug)]
pub(crate) struct WrongCall(pub String);

impl fmt::Display for WrongCall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for WrongCall {}

/// Keys and sections that format 1 did not have, and that move none of the results that it did.
pub(crate) const LATER_KEYS: [&str; 2] = ["evidence", "infer.size_trials"];

/// Keys and sections that it did not have, and that move them unless they are left at their defaults.
pub(crate) const LATER_INPUTS: [&str; 3] = ["saving", "observed", "data.country"];

/// A key whose default in format 1 was this. Today's default does the same job, so a stored run with it is not stale.
pub(crate) const FORMER_DEFAULT: (&str, u64) = ("simulate.density_years", 16_000_000);

/// The value at a dotted key.
pub(crate) fn value_at<'a>(tree: &'a Value, key: &str) -> Option<&'a Value> {
    key.split('.').try_fold(tree, |node, part| node.get(part))
}

pub(crate) fn remove_key(tree: &mut Value, key: &str) {
    match key.split_once('.') {
        Some((section, rest)) => tree.get_mut(section).into_iter().for_each(|section| remove_key(section, rest)),
        None => _ = tree.as_object_mut().map(|fields| fields.shift_remove(key)),
    }
}
