//! The correlations of annual growth in simulated samples, computed as they are on annual data.

use super::system::System;
use crate::studies::Context;
use solowell_numerics::lanes::{LANES, Row, dispatch, exp, ln};
use solowell_numerics::regression::{correlation_matrix, mean_over_pairs};
use solowell_numerics::stats::Interval;
use solowell_numerics::tasks::{Silent, map_tasks};

const BURN_IN_YEARS: usize = 50;

/// The correlations of growth between some economies, over simulated samples.
pub struct GrowthCorrelations {
    /// The mean over the samples of the correlation between each two economies.
    pub by_pair: Vec<Vec<f64>>,
    /// The range that holds the mean over all pairs in 95% of the samples.
    pub range: Option<Interval>,
}

/// Simulates `samples` with `years` of growth, and correlates the `chosen` economies within each.
///
/// A year's output is the sum of k^α over its steps, as annual GDP sums its quarters. The trend
/// grows at a constant rate, so it adds nothing to a correlation.
pub fn growth_correlations(
    context: Context,
    system: System,
    chosen: &[usize],
    years: usize,
    samples: usize,
) -> GrowthCorrelations {
    let batches = map_tasks(&Silent, "", samples.div_ceil(LANES), |index| {
        let output = annual_output(context, system, chosen, years + 1, index);
        let sample = |lane: usize| {
            let growth_of = |output: &Vec<Row>| -> Vec<f64> {
                output
                    .array_windows()
                    .map(|[before, now]| libm::log(now[lane] / before[lane]))
                    .collect()
            };
            correlation_matrix(&output.iter().map(growth_of).collect::<Vec<_>>())
        };
        (0..LANES).map(sample).collect::<Vec<_>>()
    });
    let samples = batches.concat();
    let mut by_pair = vec![vec![0.0; chosen.len()]; chosen.len()];
    for sample in &samples {
        for (mean, correlation) in by_pair.iter_mut().flatten().zip(sample.iter().flatten()) {
            *mean += correlation / samples.len() as f64;
        }
    }
    GrowthCorrelations {
        by_pair,
        range: Interval::of(samples.iter().map(|sample| mean_over_pairs(sample))),
    }
}

/// The output relative to trend of each `chosen` economy in each year, on one batch of 64 paths.
fn annual_output(
    context: Context,
    system: System,
    chosen: &[usize],
    years: usize,
    index: usize,
) -> Vec<Vec<Row>> {
    let stream = context.stream("linked growth").nth(index);
    let alpha = system.model.alpha;
    let mut batch = system.start_at_random(stream, BURN_IN_YEARS * context.per_year);
    let mut output = vec![vec![[0.0; LANES]; years]; chosen.len()];
    for step in 0..years * context.per_year {
        let economies = batch.step();
        for (output, &economy) in output.iter_mut().zip(chosen) {
            let this_year = &mut output[step / context.per_year];
            dispatch(
                #[inline(always)]
                || {
                    for (output, &k) in this_year.iter_mut().zip(&economies[economy].k) {
                        *output += exp(alpha * ln(k));
                    }
                },
            );
        }
    }
    output
}
