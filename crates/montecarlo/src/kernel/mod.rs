//! The vector kernel: the model's equations over 64 paths, and the loop that drives them.

mod flow;
mod linked;
mod map;
mod paths;

pub use linked::Economies;
pub use paths::Paths;

use crate::ramp::Ramp;

use crate::variant::{Paper, Variant};
use flow::Flow;
use map::Map;
use paths::Advance;
use solowell_model::rule::Evaluator;
use solowell_model::{Integrator, Model, ParameterError};
use solowell_numerics::lanes::{LANES, Normals, Row, Rows};
use solowell_numerics::tasks::Stream;
use solowell_numerics::work::Work;

/// The number of rows between calls to the accumulators. It is small enough that the shocks and the
/// output stay in L1 cache.
const BLOCK: usize = 16;

/// The random stream and the length of one batch of 64 paths.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// The source of the batch's shocks.
    pub stream: Stream,
    /// The number of initial steps that are discarded.
    pub burn_in: usize,
    /// The number of steps that are observed after the burn-in.
    pub steps: usize,
}

/// A model, ready to simulate.
pub struct Kernel {
    model: Model,
    equations: Box<dyn Advance>,
}

impl Kernel {
    /// The map, with the model's saving rule.
    pub fn new(model: &Model) -> Self {
        Self::of(model, Map::<_, true>::new(model, Paper, None))
    }

    /// The map with some equations replaced.
    pub fn with_variant(model: &Model, variant: impl Variant) -> Self {
        Self::of(model, Map::<_, false>::new(model, variant, None))
    }

    pub(crate) fn ramped(model: &Model, ramp: Ramp) -> Self {
        Self::of(model, Map::<_, false>::new(model, ramp, Some(ramp)))
    }

    fn of(model: &Model, equations: impl Advance + 'static) -> Self {
        Self {
            model: *model,
            equations: Box::new(equations),
        }
    }

    /// The continuous-time system, integrated in `substeps` and observed once per step of the map.
    pub fn continuous(model: &Model, substeps: usize) -> Result<Self, ParameterError> {
        let integrator = Integrator::new(model, 1.0 / substeps as f64)?;
        Ok(Self::of(
            model,
            Flow {
                integrator,
                substeps,
                rule: Evaluator::of(model),
            },
        ))
    }

    /// The model that this kernel simulates.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Takes one step for each row of `shocks`, and records k and s for as many rows as their
    /// buffers hold.
    pub fn advance(&self, paths: &mut Paths, shocks: &[Row], k: &mut [Row], s: &mut [Row]) {
        Work::Steps.add(shocks.len() * LANES);
        self.equations.advance(paths, shocks, k, s);
    }

    /// Runs a batch from the equilibria, and passes each block of k and s after the burn-in to
    /// `observe`.
    pub fn run(&self, plan: Plan, observe: &mut dyn FnMut(&[Row], &[Row])) -> Paths {
        self.run_from(Paths::at_rest(&self.model, plan.stream), plan, observe)
    }

    /// Runs a batch as [`Kernel::run`] does, but from the given states.
    pub fn run_from(
        &self,
        mut paths: Paths,
        plan: Plan,
        observe: &mut dyn FnMut(&[Row], &[Row]),
    ) -> Paths {
        let mut normals = Normals::new(plan.stream);
        let mut shocks = Rows::zeroed(BLOCK);
        let mut k = Rows::zeroed(BLOCK);
        let mut s = Rows::zeroed(BLOCK);
        paths.step = -(plan.burn_in as f64);
        for (steps, is_observed) in [(plan.burn_in, false), (plan.steps, true)] {
            paths.clamps = 0;
            paths.held = 0;
            for done in (0..steps).step_by(BLOCK) {
                let rows = BLOCK.min(steps - done);
                normals.fill(&mut shocks[..rows]);
                self.advance(&mut paths, &shocks[..rows], &mut k, &mut s);
                if is_observed {
                    observe(&k[..rows], &s[..rows]);
                }
            }
        }
        paths
    }

    /// Runs a batch and returns all of its k, for runs that are short enough to keep in memory.
    pub fn record(&self, plan: Plan) -> Vec<Row> {
        let mut rows = Vec::with_capacity(plan.steps);
        self.run(plan, &mut |k, _| rows.extend_from_slice(k));
        rows
    }
}
