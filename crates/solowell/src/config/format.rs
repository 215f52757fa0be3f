//! What has been added to the config since format 1, and the name of the folder for a run that
//! flags changed.

use super::tree::{remove_key, value_at};
use serde_json::{Value, json};
use solowell_study::{Config, sha256};

/// The keys and sections that format 1 did not have, and that change none of its results.
pub(crate) const LATER_KEYS: [&str; 2] = ["evidence", "infer.size_trials"];

/// The keys and sections that a release did not have, and that change its results unless they are
/// left at their defaults.
pub(crate) const LATER_INPUTS: [&str; 22] = [
    "saving",
    "observed",
    "observed.depreciation",
    "exit_times",
    "linked",
    "expectations",
    "stimulus",
    "panel",
    "data.country",
    "data.per",
    FIRST_KEY_OF_0_2,
    "evidence.variations",
    "evidence.assumptions",
    "evidence.priors.mu_per_year",
    "evidence.priors.slowest_decay",
    "evidence.priors.permanent_share",
    "evidence.priors.growth_gain",
    "evidence.priors.clustering",
    "evidence.priors.cluster_years",
    "evidence.priors.recession_gap",
    "evidence.priors.expansion_years",
    "evidence.priors.recession_years",
];

/// A key that every stored comparison of models has from version 0.2 on, and none before.
const FIRST_KEY_OF_0_2: &str = "evidence.trends";

/// The keys whose defaults have changed, each with its former default.
pub(super) fn former_defaults() -> [(&'static str, Value); 4] {
    [
        ("simulate.density_years", json!(16_000_000)),
        ("evidence.noise", json!("robust")),
        ("evidence.priors.mu", json!([0.01, 1.0])),
        ("evidence.priors.cycle_r1", json!([0.0, 1.0])),
    ]
}

/// Whether the `stored` settings of a stage hold a former default at `key`. Such a stage is not
/// stale under today's default: it opens as the earlier release computed it.
pub(crate) fn holds_former_default(stored: &Value, key: &str) -> bool {
    let is_users_choice =
        key.starts_with("evidence.") && value_at(stored, FIRST_KEY_OF_0_2).is_some();
    let was_default = former_defaults()
        .iter()
        .any(|(known, former)| *known == key && value_at(stored, key) == Some(former));
    was_default && !is_users_choice
}

/// A config as it is now, and as an earlier release read the same settings.
#[derive(PartialEq)]
pub(super) struct Resolved {
    pub now: Value,
    /// The same, with the former default of each key that nothing has set.
    pub as_released: Value,
}

/// Eight hexadecimal digits that identify the settings `with_flags`, for the name of a folder.
///
/// The same flags must lead to the same folder in every release. So a key of [`LATER_KEYS`] counts
/// only if the flags changed it, and one of [`LATER_INPUTS`] only if it is not at its default.
pub(super) fn fingerprint(with_flags: Resolved, without_flags: &Resolved) -> String {
    let mut settings = with_flags.as_released;
    for key in LATER_KEYS {
        if value_at(&settings, key) == value_at(&without_flags.as_released, key) {
            remove_key(&mut settings, key);
            // Asking for a former default changed nothing then, but it does now.
            if value_at(&with_flags.now, key) != value_at(&without_flags.now, key) {
                settings[key] = json!(value_at(&with_flags.now, key));
            }
        }
    }
    let defaults = json!(Config::default());
    for key in LATER_INPUTS {
        if value_at(&settings, key) == value_at(&defaults, key) {
            remove_key(&mut settings, key);
        }
    }
    sha256(settings.to_string().as_bytes())[..8].to_owned()
}
