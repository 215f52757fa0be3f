//! The stages of a study, run in order.

use crate::stages::Stages;
use crate::stages::ingest::Ingested;
use crate::{Findings, Study, StudyError};
use solowell_ingest::Series;
use solowell_numerics::tasks::{Progress, Silent};

impl Study {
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
        let inferred = if self.config.infer.enabled {
            Some(stages.infer(&detrended, &estimated)?)
        } else {
            None
        };
        Ok(Findings::new(
            self, data, detrended, estimated, simulated, inferred,
        ))
    }
}
