//! The likelihood of a trend plus a cycle; see [`crate::models::parts::cycle`].

use super::noise::NoiseLanes;
use super::trend::TrendLanes;
use crate::inputs::sample::OutputSample;
use crate::models::parameters::Parameters;
use solowell_numerics::lanes::{LANES, Row};
use solowell_numerics::smc::Fit;

/// A cycle in each lane, part of the way through a sample.
pub(crate) trait CycleLanes {
    /// Prepares the prediction of the next value. It is called before each term.
    fn predict(&mut self);
    /// Returns the next value if its error is 0.
    fn forecast(&mut self) -> Row;
    /// Moves on to the values `x` at observation `n`. If that is a term, it sets `squares` to the
    /// squared errors.
    fn advance(&mut self, sample: &OutputSample, n: usize, x: &Row, squares: &mut Row);
    /// Adds the terms' log Jacobians and any constraint violation to `fit`.
    fn complete(&self, _sample: &OutputSample, _fit: &mut Fit) {}
}

/// Filters the sample in every lane.
#[inline(always)]
pub(crate) fn trend_plus_cycle(
    sample: &OutputSample,
    parameters: &Parameters<Row>,
    cycle: &mut impl CycleLanes,
) -> Fit {
    let mut trend = TrendLanes::new(sample, parameters);
    let mut noise = NoiseLanes::new(sample, parameters);
    // The error of output is the cycle's error over 1 − w.
    let to_output = trend.permanent_share.map(|w| 1.0 / ((1.0 - w) * (1.0 - w)));
    let mut x = [0.0; LANES];
    let mut squares = [0.0; LANES];
    for (n, &is_term) in sample.is_term.iter().enumerate() {
        trend.advance(n, sample.y(n), &mut x);
        if !is_term {
            cycle.advance(sample, n, &x, &mut squares);
            noise.skip();
            continue;
        }
        cycle.predict();
        if trend.is_moving {
            trend.absorb(&cycle.forecast(), &mut x);
        }
        cycle.advance(sample, n, &x, &mut squares);
        for i in 0..LANES {
            squares[i] *= to_output[i];
        }
        noise.add(&squares);
    }
    let mut fit = Fit {
        log_likelihood: noise.log_density(),
        violation: [0.0; LANES],
    };
    cycle.complete(sample, &mut fit);
    fit
}
