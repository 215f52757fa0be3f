//! The vector kernel: the model's equations over 64 paths, and the loop that drives them.

mod map;

use crate::ramp::Ramp;
use crate::tracer::Tracer;
use crate::variant::{Paper, Variant};
use map::{Handed, Map};
use solowell_model::rule::Evaluator;
use solowell_model::{Integrator, Model, ParameterError, State};
use solowell_numerics::lanes::{LANES, Normals, Row, Rows};
use solowell_numerics::tasks::Stream;
use solowell_numerics::work::Work;

/// Rows between visits to the accumulators: few enough that shocks and output stay in L1 cache.
const BLOCK: usize = 16;

/// The current state of 64 paths.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Paths {
    /// Capital.
    pub k: Row,
    /// The saving rate.
    pub s: Row,
    /// The fast variable.
    pub p: Row,
    hidden: Row,
    handed: Handed,
    /// Shocks beyond the model's own, kept apart so that a variant leaves those unchanged.
    extra: Normals,
    step: f64,
    /// How often p has been clamped.
    pub clamps: u64,
    /// How often a rule's target has been held inside (0, η).
    pub held: u64,
}

impl Paths {
    /// Each lane starts at `start` of its number.
    pub fn new(stream: Stream, start: impl Fn(usize) -> State) -> Self {
        let states: [State; LANES] = std::array::from_fn(start);
        Self {
            k: states.map(|state| state.k),
            s: states.map(|state| state.s),
            p: states.map(|state| state.p),
            hidden: [0.0; LANES],
            handed: Handed::EMPTY,
            extra: Normals::new(stream.named("extra")),
            step: 0.0,
            clamps: 0,
            held: 0,
        }
    }

    /// Half of the paths at each outer equilibrium, so that neither regime is favoured.
    pub fn at_rest(model: &Model, stream: Stream) -> Self {
        let roots = model.equilibria();
        let ends = [roots[0], roots[roots.len() - 1]].map(|root| model.resting_state(root.k));
        Self::new(stream, |lane| ends[lane / 8 % 2])
    }

    /// The state of one path.
    pub fn state(&self, lane: usize) -> State {
        State::new(self.k[lane], self.s[lane], self.p[lane])
    }
}

/// One batch of 64 paths.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// The source of its shocks.
    pub stream: Stream,
    /// Steps that nothing watches.
    pub burn_in: usize,
    /// Steps after those.
    pub steps: usize,
}

trait Advance: Send + Sync {
    fn advance(&self, paths: &mut Paths, shocks: &[Row], k: &mut [Row], s: &mut [Row]);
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
        Self { model: *model, equations: Box::new(equations) }
    }

    /// The continuous-time system, integrated in `substeps` and observed once per step of the map.
    pub fn continuous(model: &Model, substeps: usize) -> Result<Self, ParameterError> {
        let integrator = Integrator::new(model, 1.0 / substeps as f64)?;
        Ok(Self::of(model, Flow { integrator, substeps, rule: Evaluator::of(model) }))
    }

    /// The parameters.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The states along `paths` independent paths from `start`, each of `steps` steps. A path
    /// depends on the seed and its own number, and not on how many others there are.
    pub fn trace(&self, start: State, steps: usize, paths: usize, seed: u64) -> Vec<Vec<State>> {
        let mut traces = vec![Vec::with_capacity(steps); paths];
        let mut tracer = Tracer::new(self, start, paths, seed);
        for _ in 0..steps {
            tracer.step();
            traces.iter_mut().zip(tracer.states()).for_each(|(trace, state)| trace.push(state));
        }
        traces
    }

    /// One step per row of `shocks`, recording k and s for as many rows as their buffers hold.
    pub fn advance(&self, paths: &mut Paths, shocks: &[Row], k: &mut [Row], s: &mut [Row]) {
        Work::Steps.add(shocks.len() * LANES);
        self.equations.advance(paths, shocks, k, s);
    }

    /// Runs a batch from rest, showing `watch` each block of k and s after the burn-in.
    pub fn run(&self, plan: Plan, watch: &mut dyn FnMut(&[Row], &[Row])) -> Paths {
        self.run_from(Paths::at_rest(&self.model, plan.stream), plan, watch)
    }

    /// [`Kernel::run`], from given states.
    pub fn run_from(&self, mut paths: Paths, plan: Plan, watch: &mut dyn FnMut(&[Row], &[Row])) -> Paths {
        let mut normals = Normals::new(plan.stream);
        let [mut shocks, mut k, mut s] = [BLOCK; 3].map(Rows::zeroed);
        paths.step = -(plan.burn_in as f64);
        for (steps, watched) in [(plan.burn_in, false), (plan.steps, true)] {
            (paths.clamps, paths.held) = (0, 0);
            for done in (0..steps).step_by(BLOCK) {
                let rows = BLOCK.min(steps - done);
                normals.fill(&mut shocks[..rows]);
                self.advance(&mut paths, &shocks[..rows], &mut k, &mut s);
                if watched {
                    watch(&k[..rows], &s[..rows]);
                }
            }
        }
        paths
    }

    /// The k of a whole batch, for runs short enough to keep.
    pub fn record(&self, plan: Plan) -> Vec<Row> {
        let mut rows = Vec::with_capacity(plan.steps);
        self.run(plan, &mut |k, _| rows.extend_from_slice(k));
        rows
    }
}

#[inline(always)]
fn keep(paths: &Paths, row: usize, k: &mut [Row], s: &mut [Row]) {
    if let Some(k) = k.get_mut(row) {
        *k = paths.k;
    }
    if let Some(s) = s.get_mut(row) {
        *s = paths.s;
    }
}

struct Flow {
    integrator: Integrator,
    substeps: usize,
    rule: Option<Evaluator>,
}

impl Advance for Flow {
    fn advance(&self, paths: &mut Paths, shocks: &[Row], k: &mut [Row], s: &mut [Row]) {
        let (mut increments, mut rule) = (vec![[0.0; LANES]; self.substeps], self.rule.clone());
        for (row, shocks) in shocks.iter().enumerate() {
            increments[0] = *shocks;
            paths.extra.fill(&mut increments[1..]);
            self.integrator.advance([&mut paths.k, &mut paths.s, &mut paths.p], rule.as_mut(), &increments);
            keep(paths, row, k, s);
        }
    }
}
