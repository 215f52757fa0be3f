//! What the paper's dwell times must be set against: the same model with one regime, and the
//! diffusion that its map is said to approximate.

use super::Context;
use crate::kernel::{Kernel, Plan};
use crate::long_run::PooledDwell;
use serde::{Deserialize, Serialize};
use solowell_model::{Model, Parameter, Sides};
use solowell_numerics::lanes::LANES;
use solowell_numerics::tasks::map_tasks;

/// The γ/γ_c of the control with one regime.
pub const CONTROL_RATIO: f64 = 0.5;
const BURN_IN_YEARS: usize = 100;
/// The length of the map's paths, which gives the exit rate of spells older than twenty years to
/// about 2%.
const MAP_YEARS: usize = 200_000;
/// The length of the diffusion's paths, which gives the median to about 3%.
const DIFFUSION_YEARS: usize = 1_500;
const SUBSTEPS: usize = 4;

/// The spells of each control.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Controls {
    /// The spells of the map at [`CONTROL_RATIO`].
    pub one_regime: Sides<PooledDwell>,
    /// The spells of the continuous-time system, observed once in each step of the map.
    pub diffusion: Sides<PooledDwell>,
}

/// Simulates both controls. Returns `None` if the noise is too strong for the integrator.
pub fn controls(context: Context, model: &Model) -> Option<Controls> {
    let weaker = model
        .with(Parameter::Gamma, CONTROL_RATIO * model.gamma_c())
        .check()
        .ok()?;
    let runs = [
        (Kernel::new(&weaker), MAP_YEARS),
        (Kernel::continuous(model, SUBSTEPS).ok()?, DIFFUSION_YEARS),
    ];
    let mut spells = map_tasks(context.progress, "controls", runs.len(), |index| {
        let (kernel, years) = &runs[index];
        let stream = context.stream("controls").nth(index);
        let plan = Plan {
            stream,
            burn_in: BURN_IN_YEARS * context.per_year,
            steps: years * context.per_year,
        };
        context.pool([&context.spells_of(kernel, plan, LANES)].into_iter())
    })
    .into_iter();
    Some(Controls {
        one_regime: spells.next()?,
        diffusion: spells.next()?,
    })
}
