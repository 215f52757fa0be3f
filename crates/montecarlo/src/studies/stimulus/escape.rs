//! The least stimulus that carries an economy without noise into the other regime.

use super::response::Economy;
use super::settings::Stimulus;
use serde::Serialize;
use solowell_model::Side;
use solowell_numerics::stats::bisect;
use solowell_numerics::tasks::{Silent, map_tasks};

/// The durations in the table, in years, where they are whole steps.
const DURATIONS: [f64; 9] = [0.25, 0.5, 1.0, 2.0, 3.0, 5.0, 10.0, 20.0, 50.0];
/// A larger stimulus may overshoot and fall back, so sizes are tried upwards before the bisection.
/// There are this many, each larger than the last by a factor of √2.
const SIZES_TRIED: i32 = 30;

/// The least stimulus of one duration that escapes.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct LeastStimulus {
    /// The duration.
    pub years: f64,
    /// The size, which is negative from the upper regime. It is `None` if no size that keeps saving
    /// between 0 and 1 escapes.
    pub points: Option<f64>,
}

/// The least stimulus from the regime `start`, at the usual durations and at that of `own`.
pub(super) fn by_duration(economy: &Economy, own: Stimulus, start: Side) -> Vec<LeastStimulus> {
    let usual = DURATIONS.iter().map(|years| years * own.per_year as f64);
    let mut durations: Vec<usize> = usual
        .filter(|steps| steps.fract() == 0.0)
        .map(|steps| steps as usize)
        .collect();
    durations.push(own.steps);
    durations.sort_unstable();
    durations.dedup();
    map_tasks(&Silent, "", durations.len(), |at| {
        let steps = durations[at];
        least(
            economy,
            Stimulus {
                steps,
                start,
                ..own
            },
        )
    })
}

/// The least size at which `stimulus` escapes, whatever its own size.
pub(super) fn least(economy: &Economy, stimulus: Stimulus) -> LeastStimulus {
    let escapes = |points: f64| {
        let horizon = stimulus.steps + economy.model().settling_steps();
        let path = economy.path_without_noise(Stimulus { points, ..stimulus }, horizon);
        Side::upper_if(path[horizon - 1] > economy.boundary) != stimulus.start
    };
    let largest = economy.level.room(stimulus.start);
    let mut too_small = 0.0;
    let mut points = None;
    for rank in (0..SIZES_TRIED).rev() {
        let size = largest * libm::exp2(-0.5 * f64::from(rank));
        if escapes(size) {
            points = Some(bisect(too_small, size, escapes));
            break;
        }
        too_small = size;
    }
    LeastStimulus {
        years: stimulus.years(),
        points,
    }
}
