//! The work of each stage: from a config and the earlier results to its own result.

pub(crate) mod detrend;
pub(crate) mod estimate;
pub(crate) mod infer;
pub(crate) mod ingest;
pub(crate) mod simulate;

use crate::config::Config;
use anyhow::Result;
use solowell_estimate::Sample;
use solowell_estimate::inference::Procedure;
use solowell_ingest::Period;
use solowell_montecarlo::studies::Context;
use solowell_report::findings::{Detrended, Ingested};
use solowell_report::pages::FrameColumn;

/// What every stage after `detrend` starts from.
#[derive(Clone, Copy)]
pub(crate) struct Inputs<'a> {
    pub config: &'a Config,
    pub context: Context<'a>,
    pub data: &'a Ingested,
    pub sample: &'a Sample,
    pub detrended: &'a Detrended,
}

impl<'a> Inputs<'a> {
    /// The observations that the likelihood leaves out.
    fn excluded(&self) -> Vec<usize> {
        let series = &self.data.series;
        (0..series.values.len())
            .filter(|&at| self.config.likelihood.exclude.iter().any(|span| span.overlaps(series.first.plus(at))))
            .collect()
    }

    fn procedure(&self, excluded: &'a [usize]) -> Result<Procedure<'a>> {
        let bounds = self.config.bounds().map_err(|(_, error)| error)?;
        Ok(Procedure { sample: self.sample, bounds, alpha: self.config.held_alpha(), excluded, context: self.context })
    }
}

fn dates(first: Period, count: usize) -> (&'static str, FrameColumn) {
    ("date", FrameColumn::Days((0..count).map(|at| first.plus(at).first_day()).collect()))
}

fn numbers(values: &[f64]) -> FrameColumn {
    FrameColumn::Numbers(values.iter().copied().map(Some).collect())
}
