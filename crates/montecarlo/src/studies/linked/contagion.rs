//! Contagion: how much one economy's slump raises the chance of a slump in each other.
//!
//! Every economy starts at rest in its upper regime, except the source, which starts at rest in its
//! lower one. The baseline has no source. All meet the same shocks, so the difference is the effect
//! of the links alone.

use super::settings::CONTAGION_YEARS;
use super::system::System;
use crate::kernel::Paths;
use crate::studies::Context;
use serde::{Deserialize, Serialize};
use solowell_model::Wells;
use solowell_numerics::lanes::LANES;
use solowell_numerics::tasks::map_tasks;

/// The chance that each economy passes the lower threshold within `years`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Contagion {
    /// The horizon.
    pub years: usize,
    /// The number of paths behind each chance.
    pub paths: usize,
    /// The chances when all start in the upper regime.
    pub baseline: Vec<f64>,
    /// The chances with a row for each source, and a column for each economy that may follow.
    pub after_slump: Vec<Vec<f64>>,
}

impl Contagion {
    /// How much a slump in `source` raises the chance of one in `follower`.
    pub fn rise(&self, source: usize, follower: usize) -> f64 {
        self.after_slump[source][follower] - self.baseline[follower]
    }
}

/// Puts each economy in its lower regime in turn. Returns `None` without two regimes.
pub(super) fn contagion(context: Context, system: System, all_paths: usize) -> Option<Contagion> {
    let wells = system.model.wells()?;
    let size = system.size();
    let batches = all_paths.div_ceil(size * LANES);
    let mut chances = map_tasks(context.progress, "contagion", size + 1, |task| {
        let source = task.checked_sub(1);
        slump_chances(context, system, wells, source, batches)
    });
    Some(Contagion {
        years: CONTAGION_YEARS,
        paths: batches * LANES,
        baseline: chances.remove(0),
        after_slump: chances,
    })
}

/// The share of paths on which each economy passes the lower threshold, over this many `batches`.
fn slump_chances(
    context: Context,
    system: System,
    wells: Wells,
    source: Option<usize>,
    batches: usize,
) -> Vec<f64> {
    let band = context.simulation.band();
    let lower = system.model.resting_state(wells.lower);
    let upper = system.model.resting_state(wells.upper);
    let mut slumps = vec![0; system.size()];
    for index in 0..batches {
        let stream = context.stream("contagion").nth(index);
        let mut batch = system.start(stream, |economy| {
            Paths::new(stream, |_| {
                if Some(economy) == source {
                    lower
                } else {
                    upper
                }
            })
        });
        // Each path has one bit.
        let mut has_slumped = vec![0_u64; system.size()];
        for _ in 0..CONTAGION_YEARS * context.per_year {
            for (has_slumped, paths) in has_slumped.iter_mut().zip(batch.step()) {
                *has_slumped |= band.masks(&paths.k).lower;
            }
        }
        for (count, has_slumped) in slumps.iter_mut().zip(has_slumped) {
            *count += has_slumped.count_ones();
        }
    }
    slumps
        .into_iter()
        .map(|count| f64::from(count) / (batches * LANES) as f64)
        .collect()
}
