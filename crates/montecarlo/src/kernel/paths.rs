//! The state of 64 paths, and the interface of equations that advance it.

use solowell_model::{Model, State};
use solowell_numerics::lanes::{LANES, Normals, Row};
use solowell_numerics::tasks::Stream;

/// The current state of 64 paths.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Paths {
    /// The capital of each path.
    pub k: Row,
    /// The saving rate of each path.
    pub s: Row,
    /// The fast variable of each path, which the saving rate follows.
    pub p: Row,
    /// A variant's hidden state.
    pub(super) hidden: Row,
    pub(super) scratch: Scratch,
    /// The source of any shocks beyond the model's own. It is separate, so that a variant leaves
    /// the model's shocks unchanged.
    pub(super) extra: Normals,
    /// The number of steps since the burn-in ended.
    pub(super) step: f64,
    /// What a stimulus now adds to the saving target of the map.
    pub push: f64,
    /// How often p has been clamped.
    pub clamps: u64,
    /// How often a rule's target has been held inside (0, η).
    pub held: u64,
}

impl Paths {
    /// Starts the path in each lane at the state `start(lane)`.
    pub fn new(stream: Stream, start: impl Fn(usize) -> State) -> Self {
        let states: [State; LANES] = std::array::from_fn(start);
        Self {
            k: states.map(|state| state.k),
            s: states.map(|state| state.s),
            p: states.map(|state| state.p),
            hidden: [0.0; LANES],
            scratch: Scratch::EMPTY,
            extra: Normals::new(stream.named("extra")),
            step: 0.0,
            push: 0.0,
            clamps: 0,
            held: 0,
        }
    }

    /// Starts half of the paths at each outer regime, so that neither regime is favoured.
    pub fn at_rest(model: &Model, stream: Stream) -> Self {
        let outermost = model.outermost();
        let ends = [outermost.lower, outermost.upper].map(|k| model.resting_state(k));
        Self::new(stream, |lane| ends[lane / 8 % 2])
    }

    /// Takes over the state of `other`, without the scratch space, which is most of a clone.
    pub fn copy_state_from(&mut self, other: &Self) {
        self.k = other.k;
        self.s = other.s;
        self.p = other.p;
        self.hidden = other.hidden;
        self.extra.clone_from(&other.extra);
        self.step = other.step;
    }

    /// The state of one path.
    pub fn state(&self, lane: usize) -> State {
        State::new(self.k[lane], self.s[lane], self.p[lane])
    }
}

/// Equations that advance 64 paths.
pub(super) trait Advance: Send + Sync {
    /// Takes one step for each row of `shocks`, and records k and s for as many rows as their
    /// buffers hold.
    fn advance(&self, paths: &mut Paths, shocks: &[Row], k: &mut [Row], s: &mut [Row]);
}

/// Records the current k and s in `row` of each buffer that is long enough.
#[inline(always)]
pub(super) fn record_state(paths: &Paths, row: usize, k: &mut [Row], s: &mut [Row]) {
    if let Some(k) = k.get_mut(row) {
        *k = paths.k;
    }
    if let Some(s) = s.get_mut(row) {
        *s = paths.s;
    }
}

/// The intermediate values that pass between the loops of one step. A value with a divisor is a
/// fraction that is not yet divided.
#[derive(Clone)]
#[repr(C, align(64))]
pub(super) struct Scratch {
    /// The saving target.
    pub target: Row,
    pub target_divisor: Row,
    /// The scale of the noise, √(p(η − p)).
    pub root: Row,
    /// Output, k^α.
    pub power: Row,
    pub power_divisor: Row,
}

impl Scratch {
    pub const EMPTY: Self = Self {
        target: [0.0; LANES],
        target_divisor: [0.0; LANES],
        root: [0.0; LANES],
        power: [0.0; LANES],
        power_divisor: [0.0; LANES],
    };
}
