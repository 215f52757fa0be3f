//! How the data are fitted.

use solowell_estimate::{Bounds, EstimateError, Likelihood, Maxima, Sample};
use solowell_model::Model;
use solowell_montecarlo::studies::Context;
use solowell_numerics::tasks::Stream;

/// The data and the way it is fitted, so that every replicate can be treated in the same way.
#[derive(Clone, Copy)]
pub struct Procedure<'a> {
    /// The data.
    pub sample: &'a Sample,
    /// Where an estimate may lie.
    pub bounds: Bounds,
    /// The α that the likelihood holds.
    pub alpha: f64,
    /// The observations left out, counted from 0.
    pub excluded: &'a [usize],
    /// The seed, and what counts as a spell.
    pub context: Context<'a>,
}

impl Procedure<'_> {
    /// The likelihood of the data or of a replicate.
    pub fn likelihood(&self, sample: &Sample) -> Result<Likelihood, EstimateError> {
        Likelihood::new(sample, self.alpha, self.excluded)
    }

    /// Simulates a sample `multiple` times as long as the data, detrends it and fits it.
    pub(crate) fn replicate(&self, truth: &Model, multiple: usize, stream: Stream) -> Option<Maxima> {
        self.likelihood(&self.sample.simulated(truth, multiple, stream).ok()?).ok()?.maximise(&self.bounds).ok()
    }
}
