//! What has been added to the config since format 1, and the name of the folder for a run that
//! flags changed.

use super::tree::{remove_key, value_at};
use serde_json::{Value, json};
use solowell_study::{Config, sha256};

/// The keys and sections that format 1 did not have, and that change none of its results.
pub(crate) const LATER_KEYS: [&str; 2] = ["evidence", "infer.size_trials"];

/// The keys and sections that format 1 did not have, and that change its results unless they are
/// left at their defaults.
pub(crate) const LATER_INPUTS: [&str; 3] = ["saving", "observed", "data.country"];

/// A key and its default in format 1. Today's default does the same job, so a run stored with the
/// former one is not stale.
pub(crate) const FORMER_DEFAULT: (&str, u64) = ("simulate.density_years", 16_000_000);

/// Eight hexadecimal digits that identify the settings `with_flags`, for the name of a folder.
///
/// The same flags must lead to the same folder in every release. So a key of [`LATER_KEYS`] counts
/// only if the flags changed it, and one of [`LATER_INPUTS`] only if it is not at its default.
pub(super) fn fingerprint(mut with_flags: Value, without_flags: &Value) -> String {
    for key in LATER_KEYS {
        if value_at(&with_flags, key) == value_at(without_flags, key) {
            remove_key(&mut with_flags, key);
        }
    }
    let defaults = json!(Config::default());
    for key in LATER_INPUTS {
        if value_at(&with_flags, key) == value_at(&defaults, key) {
            remove_key(&mut with_flags, key);
        }
    }
    sha256(with_flags.to_string().as_bytes())[..8].to_owned()
}
