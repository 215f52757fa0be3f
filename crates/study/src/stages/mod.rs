//! The stages of a study. Each module has one stage's computation and result.

pub mod detrend;
pub mod dynamics;
pub mod estimate;
pub(crate) mod evidence;
pub mod infer;
pub mod ingest;
pub mod other_dates;
pub mod simulate;

use crate::{Config, Study, StudyError};
use ingest::Ingested;
use solowell_estimate::{Bounds, Sample};
use solowell_evidence::FinishedTask;
use solowell_infer::Procedure;
use solowell_model::Theta;
use solowell_montecarlo::studies::Context;
use solowell_montecarlo::studies::stimulus::Stimulus;
use solowell_numerics::tasks::Progress;

/// A study bound to its data, from which each later stage can be run alone.
pub struct Stages<'a> {
    config: &'a Config,
    bounds: Bounds,
    /// The given parameter set with its saving rule, with rates per quarter.
    quarterly: Theta,
    data: &'a Ingested,
    context: Context<'a>,
    sample: Sample,
    /// The error, if the series is too far from its trend for either parameter set. The model
    /// comparison needs neither set.
    far_from_trend: Option<StudyError>,
    /// The observations that the likelihood leaves out.
    excluded: Vec<usize>,
    /// Runs of the sampler that need not be made again.
    finished: &'a [FinishedTask],
}

impl<'a> Stages<'a> {
    /// Binds a study to its data. It refuses a series on which nothing that the study asks for can
    /// be computed.
    pub fn new(
        study: &'a Study,
        data: &'a Ingested,
        progress: &'a dyn Progress,
    ) -> Result<Self, StudyError> {
        let config = &study.config;
        let series = &data.series;
        let per_year = series.first.frequency().per_year();
        if config.stimulus.enabled {
            Stimulus::new(&config.stimulus, per_year).map_err(StudyError::Stimulus)?;
        }
        let sample = config.trend.sample(series)?;
        let far_from_trend = match sample
            .require_near_trend()
            .map_err(|cause| StudyError::in_series(series, cause))
        {
            Err(error) if !config.compares_models() => return Err(error),
            outcome => outcome.err(),
        };
        Ok(Self {
            config,
            bounds: study.bounds,
            quarterly: study.given,
            data,
            context: Context {
                simulation: &config.simulate.simulation,
                per_year,
                seed: config.seed,
                progress,
            },
            sample,
            far_from_trend,
            excluded: config.likelihood.excluded(series),
            finished: &[],
        })
    }

    /// Takes over the runs of the sampler that were made ahead, for the same study and data.
    #[must_use]
    pub fn after(self, finished: &'a [FinishedTask]) -> Self {
        Self { finished, ..self }
    }

    fn procedure(&self) -> Procedure<'_> {
        Procedure {
            sample: &self.sample,
            bounds: self.bounds,
            alpha: self
                .config
                .estimate
                .held_alpha(self.config.model.theta.alpha),
            excluded: &self.excluded,
            context: self.context,
        }
    }
}
