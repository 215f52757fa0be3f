//! The likelihood of a trend plus a cycle; see [`crate::models::parts::cycle`].

use super::noise::NoiseLanes;
use super::trend::TrendLanes;
use crate::inputs::sample::OutputSample;
use crate::models::parameters::Parameters;
use solowell_numerics::lanes::{LANES, Real, Row};
use solowell_numerics::smc::Fit;

/// A cycle in each lane, part of the way through a sample.
pub(crate) trait CycleLanes<T> {
    /// Prepares the prediction of the next value. It is called before each term.
    fn predict(&mut self);
    /// Returns the next value if its error is 0.
    fn forecast(&mut self) -> [T; LANES];
    /// Moves on to the values `x` at observation `n`. If that is a term, it sets `squares` to the
    /// squared errors.
    fn advance(
        &mut self,
        sample: &OutputSample,
        n: usize,
        x: &[T; LANES],
        squares: &mut [T; LANES],
    );
    /// Adds the terms' log Jacobians and any constraint violation to `fit`.
    fn complete(&self, _sample: &OutputSample, _fit: &mut Fit) {}
}

/// Filters the sample in every lane.
#[inline(always)]
pub(crate) fn trend_plus_cycle<T: Real>(
    sample: &OutputSample,
    parameters: &Parameters<Row>,
    cycle: &mut impl CycleLanes<T>,
) -> Fit {
    let mut trend = TrendLanes::new(sample, parameters);
    let mut noise = NoiseLanes::new(sample, parameters);
    let mut squares = [T::ZERO; LANES];
    for (n, &is_term) in sample.is_term.iter().enumerate() {
        trend.advance(n, sample.statistics.changes[n]);
        if !is_term {
            cycle.advance(sample, n, &trend.x, &mut squares);
            noise.skip();
            continue;
        }
        cycle.predict();
        if trend.is_moving {
            trend.absorb(&cycle.forecast());
        }
        cycle.advance(sample, n, &trend.x, &mut squares);
        noise.add(sample.position(n), &squares);
    }
    let mut fit = Fit {
        log_likelihood: noise.log_density(),
        violation: [0.0; LANES],
    };
    cycle.complete(sample, &mut fit);
    fit
}
