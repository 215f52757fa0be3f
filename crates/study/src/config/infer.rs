//! The `[infer]` section: the size of the bootstrap, and which further studies to run.

use serde::{Deserialize, Serialize};
use solowell_infer::{bootstrap, trials};
use solowell_numerics::limits::{Limited, Limits};

/// The `[infer]` section.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct InferSettings {
    /// Whether this stage runs.
    pub enabled: bool,
    /// The size of the bootstrap.
    #[serde(flatten)]
    pub bootstrap: bootstrap::BootstrapSettings,
    /// The studies of size, power and recovery.
    #[serde(flatten)]
    pub trials: trials::TrialSettings,
    /// Whether to score forecasts from an expanding window.
    pub out_of_sample: bool,
}

impl Limited for InferSettings {
    fn limit(&self, limits: &mut Limits) {
        self.bootstrap.limit(limits);
        self.trials.limit(limits);
    }
}
