//! How far dwell times can move within the two decimals to which Table 1 is printed.

use super::Context;
use crate::kernel::{Kernel, Plan};
use crate::long_run::PooledDwell;
use rand::RngExt;
use serde::{Deserialize, Serialize};
use solowell_model::{Model, Sides, Theta};
use solowell_numerics::stats::Interval;
use solowell_numerics::tasks::map_tasks;

const DRAWS: usize = 256;
/// The number of paths that together make one run of the configured length. Each draw yields two
/// runs, which is enough since the draws differ far more than the runs of one draw.
const PATHS_PER_RUN: usize = 32;

/// The 95% ranges of the dwell times, over rounding and sampling error together.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct RoundingRange {
    /// The range of the median spell.
    pub median: Option<Interval>,
    /// The range of the spells' 90th percentile.
    pub p90: Option<Interval>,
}

/// Simulates parameter sets drawn uniformly within the rounding, and gives each regime's ranges.
pub fn rounding_ranges(context: Context, model: &Model) -> Sides<RoundingRange> {
    let steps = (context.simulation.years * context.per_year).div_ceil(PATHS_PER_RUN);
    let draws = map_tasks(context.progress, "rounding", DRAWS, |index| {
        let stream = context.stream("rounding").nth(index);
        let mut generator = stream.named("theta").generator();
        let drawn = Theta::from_fn(|parameter| {
            model.get(parameter) + generator.random_range(-0.005..0.005)
        });
        let kernel = Kernel::new(&drawn.check().ok()?);
        Some(context.spells_of(
            &kernel,
            Plan {
                stream,
                burn_in: 400,
                steps,
            },
            PATHS_PER_RUN,
        ))
    });
    context.pool(draws.iter().flatten()).map(
        |PooledDwell {
             median_range,
             p90_range,
             ..
         }| RoundingRange {
            median: median_range,
            p90: p90_range,
        },
    )
}
