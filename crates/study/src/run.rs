//! The stages of a study, run in order.

use crate::stages::Stages;
use crate::stages::estimate::Estimated;
use crate::stages::ingest::Ingested;
use crate::stages::simulate::Simulated;
use crate::{Findings, Study, StudyError};
use solowell_evidence::FinishedTask;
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
        self.run_after(data, &[], progress)
    }

    /// Does as [`Self::run_on`] does, without repeating the sampler's `finished` tasks.
    pub fn run_after(
        &self,
        data: Ingested,
        finished: &[FinishedTask],
        progress: &dyn Progress,
    ) -> Result<Findings, StudyError> {
        let stages = Stages::new(self, &data, progress)?.after(finished);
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

    /// Runs only what the checks of growth and capital need. Without `is_fitted` they are at the
    /// given parameters alone, and take no time.
    pub fn checks(&self, data: Ingested, is_fitted: bool) -> Result<Findings, StudyError> {
        let stages = Stages::new(self, &data, &Silent)?;
        let detrended = stages.detrend()?;
        let estimated = if is_fitted {
            stages.estimate(&detrended)?
        } else {
            Estimated::default()
        };
        Ok(Findings::new(
            self,
            data,
            detrended,
            estimated,
            Simulated::default(),
            None,
        ))
    }
}
