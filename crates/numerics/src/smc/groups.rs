//! The survivors of a resampling, in two groups that each fit the other's proposals.
//!
//! A proposal that is fitted to the very particles that it moves does not leave their distribution
//! unchanged. It draws them in from the tails, which makes marginal likelihoods too low.

use super::particles::{Particles, resample};
use super::proposals::{DONORS, Donors};
use crate::lanes::LANES;
use crate::tasks::Stream;
use std::ops::Range;

/// Some of the survivors, with the donors from which their proposals come.
pub(super) struct Group {
    pub starts: Vec<usize>,
    pub donors: Donors,
}

/// Resamples this many `batches` of particles by `weights`, and splits them in two groups by the
/// chains that they come from. Each group takes its donors from the other's chains. A single batch
/// cannot be split, and is its own source.
pub(super) fn resample_in_groups(
    particles: &Particles,
    weights: &[f64],
    batches: usize,
    stream: Stream,
) -> Vec<Group> {
    let chains = batches * LANES;
    let by_chain: Vec<usize> = (0..chains)
        .flat_map(|chain| (chain..particles.len()).step_by(chains))
        .collect();
    let weights: Vec<f64> = by_chain.iter().map(|&particle| weights[particle]).collect();
    let mut survivors = resample(&weights, chains, stream.named("starts"));
    survivors.sort_unstable();

    let group = |survivors: &[usize], source: Range<usize>, stream: Stream| {
        let chosen = resample(&weights[source.clone()], DONORS + LANES, stream);
        let chosen = Vec::from_iter(chosen.iter().map(|at| by_chain[source.start + at]));
        Group {
            starts: survivors.iter().map(|&at| by_chain[at]).collect(),
            donors: Donors::of(particles, &chosen),
        }
    };
    let (first, second) = survivors.split_at(batches / 2 * LANES);
    let stream = stream.named("donors");
    if first.is_empty() {
        return vec![group(second, 0..weights.len(), stream)];
    }
    // Both sources include the boundary, so each has a particle with some weight.
    let boundary = second[0];
    vec![
        group(first, boundary..weights.len(), stream.nth(0)),
        group(second, 0..boundary + 1, stream.nth(1)),
    ]
}
