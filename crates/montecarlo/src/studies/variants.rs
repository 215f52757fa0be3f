//! What a variant does to the dwell times.

use super::Context;
use crate::kernel::{Kernel, Plan};
use crate::long_run::PooledDwell;
use crate::tasks::map_tasks;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct VariantRun {
    pub name: String,
    pub dwell: [PooledDwell; 2],
}

/// Every kernel meets the same shocks, so that differences are the variants' own.
pub fn variants(context: Context, kernels: &[(&str, Kernel)]) -> Vec<VariantRun> {
    let (burn_in, steps) =
        (context.simulation.burn_in_years * context.per_year, context.simulation.years * context.per_year);
    map_tasks(context.progress, "variants", kernels.len(), |index| {
        let (name, kernel) = &kernels[index];
        let spells = context.spells_of(kernel, Plan { stream: context.stream("variants"), burn_in, steps }, 1);
        VariantRun { name: (*name).to_owned(), dwell: context.pool([&spells].into_iter()) }
    })
}
