//! Any number of paths, one step at a time.

use crate::kernel::{Kernel, Paths};
use solowell_model::State;
use solowell_numerics::lanes::{LANES, Normals};
use solowell_numerics::tasks::Stream;

/// A simulation that its caller steps. A path depends on the seed and its own number, and not on
/// how many others there are.
pub struct Tracer<'a> {
    kernel: &'a Kernel,
    batches: Vec<(Paths, Normals)>,
    paths: usize,
}

impl<'a> Tracer<'a> {
    /// Starts `paths` paths at the state `start`.
    pub fn new(kernel: &'a Kernel, start: State, paths: usize, seed: u64) -> Self {
        let batch = |index: usize| {
            let stream = Stream::new(seed).named("trace").nth(index);
            (Paths::new(stream, |_| start), Normals::new(stream))
        };
        Self {
            kernel,
            batches: (0..paths.div_ceil(LANES)).map(batch).collect(),
            paths,
        }
    }

    /// Advances every path by one step, with shocks from the seed.
    pub fn step(&mut self) {
        let mut shocks = [[0.0; LANES]];
        for (paths, normals) in &mut self.batches {
            normals.fill(&mut shocks);
            self.kernel.advance(paths, &shocks, &mut [], &mut []);
        }
    }

    /// Advances every path by one step, with the given shock for each.
    pub fn step_with(&mut self, mut shocks: impl Iterator<Item = f64>) {
        for (paths, _) in &mut self.batches {
            let row = std::array::from_fn(|_| shocks.next().unwrap_or(0.0));
            self.kernel.advance(paths, &[row], &mut [], &mut []);
        }
    }

    /// The current state of each path.
    pub fn states(&self) -> impl Iterator<Item = State> {
        (0..self.paths).map(|path| self.batches[path / LANES].0.state(path % LANES))
    }
}

impl Kernel {
    /// The states along `paths` independent paths from `start`, each of `steps` steps. A path
    /// depends on the seed and its own number, and not on how many others there are.
    pub fn trace(&self, start: State, steps: usize, paths: usize, seed: u64) -> Vec<Vec<State>> {
        let mut traces = Vec::from_iter((0..paths).map(|_| Vec::with_capacity(steps)));
        let mut tracer = Tracer::new(self, start, paths, seed);
        for _ in 0..steps {
            tracer.step();
            for (trace, state) in traces.iter_mut().zip(tracer.states()) {
                trace.push(state);
            }
        }
        traces
    }
}
