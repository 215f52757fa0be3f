//! The `[model]` section: the parameter set that the user gives.

use serde::{Deserialize, Serialize};
use solowell_model::Theta;
use solowell_montecarlo::studies::variants::VariantKind;
use solowell_numerics::limits::{Limited, Limits};

/// The `[model]` section: the given set.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ModelSettings {
    /// The parameters, with rates per quarter whatever the data's frequency.
    #[serde(flatten)]
    pub theta: Theta,
    /// A variant that replaces the paper's map.
    pub variant: Option<VariantKind>,
}

impl Default for ModelSettings {
    fn default() -> Self {
        Self {
            theta: Theta::TABLE_1,
            variant: None,
        }
    }
}

impl Limited for ModelSettings {
    fn limit(&self, limits: &mut Limits) {
        if let Err(error) = self.theta.check() {
            limits.refuse(format!("model.{error}"));
        }
    }
}
