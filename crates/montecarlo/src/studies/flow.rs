//! The continuous-time system beside the map.

use super::Context;
use crate::kernel::{Kernel, Plan};
use crate::lanes::LANES;
use crate::lanes::normals::Normals;
use crate::long_run::PooledDwell;
use crate::tasks::map_tasks;
use crate::watch::histogram::{Density, Histogram};
use crate::watch::summary::Summary;
use serde::{Deserialize, Serialize};
use solowell_model::{Dimensioned, Integrator, Model, ParameterError, State};

const BATCHES: usize = 2;
const PATH_YEARS: usize = 40;
const PATH_POINTS: usize = 1600;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FlowSettings {
    pub enabled: bool,
    pub substeps: usize,
    pub years: usize,
    pub productivity: f64,
}

impl Default for FlowSettings {
    fn default() -> Self {
        Self { enabled: false, substeps: 8, years: 2_500, productivity: 1.0 }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Flow {
    pub k_star: f64,
    pub dimensioned_gamma: f64,
    pub continuous: Law,
    pub map: Law,
    /// Years, the state, and the saving target at that k.
    pub path: Vec<(f64, State, f64)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Law {
    pub mean: f64,
    pub sd: f64,
    pub density: Density,
    pub dwell: [PooledDwell; 2],
}

pub fn flow(context: Context, model: &Model, settings: &FlowSettings) -> Result<Flow, ParameterError> {
    let dimensioned = Dimensioned::from_scaled(model, settings.productivity)?;
    let stream = context.stream("flow");
    let (burn_in, steps) = (100 * context.per_year, settings.years * context.per_year);
    let law = |kernel: Kernel| {
        let empty = Histogram::covering(&kernel.record(Plan { stream, burn_in, steps: 512 }), 60);
        let all = Summary::merged(map_tasks(context.progress, "continuous time", BATCHES, |index| {
            let mut summary = Summary::new(empty.clone(), context.spells(1));
            kernel.run(Plan { stream: stream.nth(index), burn_in, steps }, &mut |k, _| summary.add(k));
            summary
        }));
        let (moments, dwell) = (all.moments.moments(), context.pool([&all.spells].into_iter()));
        Law { mean: moments.mean, sd: moments.sd, density: all.histogram.density(), dwell }
    };

    let years_per_point = PATH_YEARS as f64 / PATH_POINTS as f64;
    let integrator = Integrator::new(model, years_per_point * context.per_year as f64)?;
    let mut shocks = vec![[0.0; LANES]; PATH_POINTS / LANES];
    Normals::new(stream.named("path")).fill(&mut shocks);
    let path = shocks.as_flattened().iter().enumerate().scan(State::BALANCED, |state, (point, &shock)| {
        *state = integrator.step(*state, shock);
        Some(((point + 1) as f64 * years_per_point, *state, model.target(state.k)))
    });
    Ok(Flow {
        k_star: dimensioned.k_star(),
        dimensioned_gamma: dimensioned.theta.gamma,
        continuous: law(Kernel::continuous(model, settings.substeps)?),
        map: law(Kernel::new(model)),
        path: path.collect(),
    })
}
