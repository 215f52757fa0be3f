//! The continuous-time system beside the map.

use super::Context;
use crate::accumulators::histogram::{Density, Histogram};
use crate::accumulators::summary::Summary;
use crate::kernel::{Kernel, Plan};
use crate::long_run::PooledDwell;
use serde::{Deserialize, Serialize};
use solowell_model::{Dimensioned, Integrator, Model, ParameterError, Sides, State};
use solowell_numerics::lanes::LANES;
use solowell_numerics::lanes::Normals;
use solowell_numerics::limits::{Limited, Limits, MAX_STEPS, MOST_STEPS_A_YEAR};
use solowell_numerics::tasks::map_tasks;

const BATCHES: usize = 2;
const PATH_YEARS: usize = 40;
const PATH_POINTS: usize = 1600;

/// The `[continuous]` section.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FlowSettings {
    /// Whether the study runs.
    pub enabled: bool,
    /// The number of the integrator's steps in one step of the map.
    pub substeps: usize,
    /// The length in years of each of 128 paths.
    pub years: usize,
    /// The productivity b of the dimensioned form.
    pub productivity: f64,
}

impl Default for FlowSettings {
    fn default() -> Self {
        Self {
            enabled: false,
            substeps: 8,
            years: 2_500,
            productivity: 1.0,
        }
    }
}

impl Limited for FlowSettings {
    fn limit(&self, limits: &mut Limits) {
        limits.range("continuous.substeps", self.substeps, 1.0..=256.0);
        limits.range("continuous.years", self.years, 10.0..=1e5);
        limits.range("continuous.productivity", self.productivity, 1e-6..=1e6);
        if self.enabled {
            // A substep is scalar, and costs about twenty steps of the map.
            let size = [
                MOST_STEPS_A_YEAR,
                BATCHES * LANES,
                self.years,
                self.substeps,
            ];
            limits.steps("continuous.years and substeps", &size, MAX_STEPS / 20.0);
        }
    }
}

/// The continuous-time system and the map, at the same parameters.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Flow {
    /// The level of capital that is the unit of the scaled k.
    pub k_star: f64,
    /// The gain per unit of capital.
    pub dimensioned_gamma: f64,
    /// The long run of the continuous-time system.
    pub continuous: Law,
    /// The long run of the map.
    pub map: Law,
    /// One finely sampled path.
    pub path: Vec<Instant>,
}

/// One moment of a continuous-time path.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Instant {
    /// The time since the start, in years.
    pub year: f64,
    /// The state of the economy.
    pub state: State,
    /// The saving target at the state's k.
    pub target: f64,
}

solowell_numerics::stored_as_list!(Instant: year, state, target);

/// The stationary distribution and the spells of one system.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Law {
    /// The mean of k.
    pub mean: f64,
    /// The standard deviation of k.
    pub sd: f64,
    /// The density of k.
    pub density: Density,
    /// The spells in each regime.
    pub dwell: Sides<PooledDwell>,
}

/// Simulates the continuous-time system and the map. It fails if the noise is too strong for the
/// integrator.
pub fn flow(
    context: Context,
    model: &Model,
    settings: &FlowSettings,
) -> Result<Flow, ParameterError> {
    let dimensioned = Dimensioned::from_scaled(model, settings.productivity)?;
    let stream = context.stream("flow");
    let plan = Plan {
        stream,
        burn_in: 100 * context.per_year,
        steps: settings.years * context.per_year,
    };

    let years_per_point = PATH_YEARS as f64 / PATH_POINTS as f64;
    let integrator = Integrator::new(model, years_per_point * context.per_year as f64)?;
    let mut shocks = vec![[0.0; LANES]; PATH_POINTS / LANES];
    Normals::new(stream.named("path")).fill(&mut shocks);
    let path =
        shocks
            .as_flattened()
            .iter()
            .enumerate()
            .scan(State::BALANCED, |state, (point, &shock)| {
                *state = integrator.step(*state, shock);
                Some(Instant {
                    year: (point + 1) as f64 * years_per_point,
                    state: *state,
                    target: model.target_at(state.k, state.s),
                })
            });
    Ok(Flow {
        k_star: dimensioned.k_star(),
        dimensioned_gamma: dimensioned.theta.gamma,
        continuous: long_run(
            context,
            &Kernel::continuous(model, settings.substeps)?,
            plan,
        ),
        map: long_run(context, &Kernel::new(model), plan),
        path: path.collect(),
    })
}

/// Simulates the stationary distribution and the spells of one system.
fn long_run(context: Context, kernel: &Kernel, plan: Plan) -> Law {
    let empty = Histogram::covering(&kernel.record(Plan { steps: 512, ..plan }), 60);
    let all = Summary::merged(map_tasks(
        context.progress,
        "continuous time",
        BATCHES,
        |index| {
            let mut summary = Summary::new(empty.clone(), context.spells(1));
            kernel.run(
                Plan {
                    stream: plan.stream.nth(index),
                    ..plan
                },
                &mut |k, _| summary.add(k),
            );
            summary
        },
    ));
    let moments = all.moments.moments();
    let dwell = context.pool([&all.spells].into_iter());
    Law {
        mean: moments.mean,
        sd: moments.sd,
        density: all.histogram.density(),
        dwell,
    }
}
