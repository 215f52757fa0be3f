//! A second estimate of the marginal likelihood, by importance sampling from a Student distribution
//! that is fitted to the posterior.
//!
//! Tempering multiplies the errors of all its stages, and is too low if the particles lag at any of
//! them. This estimate owes nothing to the way there. It is precise only where the posterior is
//! close to the fitted distribution.

use super::particles::{Batch, Particles, map_independent_batches, resample};
use super::proposals::{Donors, Proposer};
use super::target::Target;
use crate::lanes::{LANES, Row, Rows};
use crate::stats::log_sum_exp;
use crate::tasks::Stream;

/// This many posterior particles fit the distribution, and as many others measure how well it fits.
const FITTED_PARTICLES: usize = 1024;
/// The estimate is used if this many draws are worth one from the posterior. Up to there it is more
/// precise than tempering.
const MOST_DRAWS_PER_EFFECTIVE_DRAW: f64 = 20.0;

/// Estimates the log marginal likelihood Z from this many `batches` of draws. `particles` with
/// their `weights` are the posterior. Returns `None` if the estimate would be imprecise.
///
/// With w = prior × likelihood/proposal, Z is the mean of w over the draws. The draws for each
/// effective one are E(w²)/Z², which is also the posterior mean of w/Z. Both forms must be small.
/// The first shows that one draw outweighs the others, and the second that the proposal is too thin
/// in places that no draw has visited.
pub(super) fn log_evidence(
    target: &dyn Target,
    particles: &Particles,
    weights: &[f64],
    batches: usize,
    stream: Stream,
) -> Option<f64> {
    let chosen = resample(weights, 2 * FITTED_PARTICLES, stream);
    let (fitted, others) = chosen.split_at(FITTED_PARTICLES);
    let proposal = Donors::of(particles, fitted);
    let dimensions = particles.dimensions();
    let draw = |index: usize| {
        let mut batch = Batch::zeroed(dimensions);
        Proposer::new(dimensions, stream.nth(index))
            .independently(&proposal, &mut batch.coordinates);
        batch.evaluate(target, &mut Rows::zeroed(dimensions));
        log_weights(&batch, &proposal)
    };
    let of_draws: Vec<Row> = map_independent_batches(batches, draw);
    let of_posterior: Vec<Row> = others
        .chunks(LANES)
        .map(|chosen| log_weights(&particles.gather(chosen), &proposal))
        .collect();
    let log_evidence = log_mean_power(&of_draws, 1.0);
    let by_draws = log_mean_power(&of_draws, 2.0) - 2.0 * log_evidence;
    let by_posterior = log_mean_power(&of_posterior, 1.0) - log_evidence;
    let limit = libm::log(MOST_DRAWS_PER_EFFECTIVE_DRAW);
    (by_draws <= limit && by_posterior <= limit).then_some(log_evidence)
}

/// Returns ln w in each lane, which is minus infinity where a constraint is violated.
fn log_weights(batch: &Batch, proposal: &Donors) -> Row {
    let log_proposal = proposal.log_density(&batch.coordinates);
    let mut log_weights = [f64::NEG_INFINITY; LANES];
    for i in (0..LANES).filter(|&i| batch.violation[i] == 0.0) {
        log_weights[i] = batch.log_prior[i] + batch.log_likelihood[i] - log_proposal[i];
    }
    log_weights
}

/// The logarithm of the mean of w to this `power`.
fn log_mean_power(log_weights: &[Row], power: f64) -> f64 {
    let logs = Vec::from_iter(log_weights.as_flattened().iter().map(|log| power * log));
    log_sum_exp(&logs) - libm::log(logs.len() as f64)
}
