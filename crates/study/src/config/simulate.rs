//! The `[simulate]` section: the length of the long run, and the definition of a spell.

use serde::{Deserialize, Serialize};
use solowell_montecarlo::Simulation;
use solowell_montecarlo::studies::densities;
use solowell_numerics::limits::{Limited, Limits};

/// The `[simulate]` section.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SimulateSettings {
    /// How long to simulate, and what counts as a spell.
    #[serde(flatten)]
    pub simulation: Simulation,
    /// The years that are simulated for each density. The default is a million, and up to 16
    /// million while a peak is in doubt.
    pub density_years: Option<usize>,
}

impl Limited for SimulateSettings {
    fn limit(&self, limits: &mut Limits) {
        self.simulation.limit(limits);
        densities::limit_years(self.density_years, limits);
    }
}
