//! Whether the data can tell two regimes from one, and how well the parameters are known.

pub mod bootstrap;
pub mod curvature;
pub mod diagnostics;
pub mod outlook;
pub mod profile;
pub mod trials;

use crate::{Bounds, EstimateError, Likelihood, Maxima, Sample};
use solowell_model::Model;
use solowell_montecarlo::engine::Stream;
use solowell_montecarlo::studies::Context;

/// The data and the way it is fitted, so that every replicate can be treated in the same way.
#[derive(Clone, Copy)]
pub struct Procedure<'a> {
    pub sample: &'a Sample,
    pub bounds: Bounds,
    pub alpha: f64,
    pub excluded: &'a [usize],
    pub context: Context<'a>,
}

impl Procedure<'_> {
    pub fn likelihood(&self, sample: &Sample) -> Result<Likelihood, EstimateError> {
        Likelihood::new(sample, self.alpha, self.excluded)
    }

    /// Simulates a sample `multiple` times as long as the data, detrends it and fits it.
    fn replicate(&self, truth: &Model, multiple: usize, stream: Stream) -> Option<Maxima> {
        self.likelihood(&self.sample.simulated(truth, multiple, stream).ok()?).ok()?.maximise(&self.bounds).ok()
    }
}
