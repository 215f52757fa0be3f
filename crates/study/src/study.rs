//! A config that has been checked.

use crate::{Config, ConfigError};
use solowell_estimate::Bounds;
use solowell_model::Theta;
use solowell_numerics::limits::Limits;

/// A config that has been checked, ready to run on any series. See [`Config::check`].
#[derive(Clone, Debug)]
pub struct Study {
    pub(crate) config: Config,
    pub(crate) bounds: Bounds,
    /// The given parameter set with its saving rule, with rates per quarter.
    pub(crate) given: Theta,
}

impl Study {
    /// The config that was checked.
    pub fn config(&self) -> &Config {
        &self.config
    }
}

impl Config {
    /// Refuses any setting that is outside its limits, before any work.
    pub fn check(self) -> Result<Study, ConfigError> {
        if let Some(fault) = Limits::of(&self).fault {
            return Err(ConfigError(fault));
        }
        let given = self
            .given()
            .map_err(|error| ConfigError(error.to_string()))?;
        let bounds = self.estimate.search_bounds().map_err(ConfigError)?;
        Ok(Study {
            bounds: bounds.for_rule_of(&given),
            given,
            config: self,
        })
    }
}
