//! A whole study in memory: a checked [`Config`] and a series in, [`Findings`] out.
//! It touches neither the disk nor the terminal.

mod config;
pub mod countries;
mod error;
mod findings;
pub mod observed;
pub mod panel;
mod sets;
pub mod shipped;
pub mod stages;

pub use config::{Config, Stage};
pub use error::{ConfigError, StudyError};
pub use findings::Findings;
pub use sets::{Set, Sets};

use sha2::{Digest, Sha256};
use solowell_estimate::Bounds;
use solowell_ingest::Series;
use solowell_model::Theta;
use solowell_numerics::tasks::{Progress, Silent};
use stages::Stages;
use stages::ingest::Ingested;

/// A config that has been checked, ready to run on any series. See [`Config::check`].
#[derive(Clone, Debug)]
pub struct Study {
    config: Config,
    bounds: Bounds,
    /// Per quarter, with its saving rule.
    given: Theta,
}

impl Study {
    /// The settings.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// Cuts `series` to the config's sample, and runs every stage on it, on all threads.
    /// The series takes the place of the config's own source of data.
    pub fn run(&self, series: &Series) -> Result<Findings, StudyError> {
        self.run_on(Ingested::from_memory(&self.config, series)?, &Silent)
    }

    /// Runs every stage after the first.
    pub fn run_on(&self, data: Ingested, progress: &dyn Progress) -> Result<Findings, StudyError> {
        let stages = Stages::new(self, &data, progress)?;
        let detrended = stages.detrend()?;
        let estimated = stages.estimate(&detrended)?;
        let simulated = stages.simulate(&detrended, &estimated);
        let inferred = if self.config.infer.enabled { Some(stages.infer(&detrended, &estimated)?) } else { None };
        Ok(Findings::new(self, data, detrended, estimated, simulated, inferred))
    }
}

/// The SHA-256 of some bytes, in hexadecimal.
pub fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}
