//! Residuals, their cost, and the step that minimises it where they are linear.

use libm::log;
use solowell_numerics::banded::{Factor, add_scaled};

use std::ops::Range;

/// A coordinate this near a bound is on it.
pub(super) const MARGIN: f64 = 1e-6;
/// The most coordinates.
const WIDEST: usize = 16;
/// The price of breaking a limit: far above what that could gain.
const PENALTY: f64 = 5.0;
/// A step aims to stay so far inside each limit.
const SLACK: f64 = 1e-4;
/// Kinks and bounds are rounded by logarithmic barriers, of each of these weights in turn.
const BARRIERS: [f64; 5] = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7];
/// A step heeds so many of the nearest limits.
const HEEDED: usize = 10;
const NEWTON_STEPS: usize = 20;
/// A barrier holds a step just short of its bound, so one that comes this near is taken to it.
const NEARLY: f64 = 1e-2;

type Vector = [f64; WIDEST];

/// The parts of a cost.
#[derive(Clone)]
pub(crate) struct Residuals {
    /// The first counts as it is.
    values: Vec<f64>,
    /// The length of each of these vectors counts.
    norms: Vec<Range<usize>>,
    /// None of these may be positive.
    limits: Range<usize>,
}

impl Residuals {
    pub fn new(smooth: f64, norms: impl IntoIterator<Item = Vec<f64>>, limits: Vec<f64>) -> Self {
        let mut values = vec![smooth];
        let mut place = |part: Vec<f64>| {
            let start = values.len();
            values.extend(part);
            start..values.len()
        };
        let (norms, limits) = (norms.into_iter().map(&mut place).collect(), place(limits));
        Self { values, norms, limits }
    }

    fn squares(&self, part: &Range<usize>) -> f64 {
        self.values[part.clone()].iter().map(|value| value * value).sum()
    }

    pub fn cost(&self) -> f64 {
        self.values[0] + self.norms.iter().map(|part| self.squares(part).sqrt()).sum::<f64>()
    }

    pub fn violation(&self) -> f64 {
        self.values[self.limits.clone()].iter().map(|excess| excess.max(0.0)).sum()
    }

    pub(super) fn merit(&self) -> f64 {
        self.cost() + PENALTY * self.violation()
    }

    pub(super) fn are_finite(&self) -> bool {
        self.values.iter().all(|value| value.is_finite())
    }

    pub(super) fn slope_from(&self, start: &Self, distance: f64) -> Vec<f64> {
        self.values.iter().zip(&start.values).map(|(to, from)| (to - from) / distance).collect()
    }

    /// Half of a limit's penalty is linear in this, and the other half is its size.
    fn half_penalty(&self, at: usize) -> f64 {
        PENALTY / 2.0 * (self.values[at] + SLACK)
    }
}

/// The length |r| of a vector, rounded at 0 as the barrier of the cone t ≥ |r| rounds it.
struct Rounded {
    root: f64,
    /// The best t. The gradient is r/t.
    top: f64,
    barrier: f64,
}

impl Rounded {
    fn new(squares: f64, barrier: f64) -> Self {
        let root = (squares + barrier * barrier).sqrt();
        Self { root, top: barrier + root, barrier }
    }

    fn value(&self) -> f64 {
        self.top - self.barrier * log(self.top)
    }
}

/// The residuals' slopes at a point, and how far each coordinate can move from it.
pub(super) struct Linear {
    /// Of each residual.
    slopes: Vec<Vector>,
    pub room: Vec<(f64, f64)>,
    /// The coordinates that can move.
    free: Vec<usize>,
}

impl Linear {
    /// From the slopes along each coordinate that can move.
    pub fn new(residuals: &Residuals, along: &[Option<Vec<f64>>], room: Vec<(f64, f64)>) -> Self {
        let slope = |at: usize, axis: usize| along.get(axis).and_then(Option::as_ref).map_or(0.0, |all| all[at]);
        Self {
            slopes: (0..residuals.values.len()).map(|at| std::array::from_fn(|axis| slope(at, axis))).collect(),
            free: (0..room.len()).filter(|&axis| along[axis].is_some()).collect(),
            room,
        }
    }

    /// The residuals after `share` of a step.
    pub fn after(&self, residuals: &Residuals, step: &[f64], share: f64) -> Residuals {
        let mut moved = residuals.clone();
        for (value, slopes) in moved.values.iter_mut().zip(&self.slopes) {
            *value += share * slopes.iter().zip(step).map(|(slope, length)| slope * length).sum::<f64>();
        }
        moved
    }

    fn with_nearest_limits(&self, residuals: &Residuals) -> (Self, Residuals) {
        let Residuals { values, norms, limits } = residuals;
        let mut nearest: Vec<usize> = limits.clone().collect();
        nearest.sort_by(|&left, &right| values[right].total_cmp(&values[left]));
        let kept: Vec<usize> = (0..limits.start).chain(nearest.into_iter().take(HEEDED)).collect();
        let (slopes, values) = kept.iter().map(|&at| (self.slopes[at], values[at])).unzip();
        (
            Self { slopes, room: self.room.clone(), free: self.free.clone() },
            Residuals { values, norms: norms.clone(), limits: limits.start..kept.len() },
        )
    }

    /// Minimises the merit plus `damping` times half the step's squared length, by an interior-point method.
    pub fn best_step(&self, residuals: &Residuals, damping: f64) -> Vec<f64> {
        let (linear, residuals) = &self.with_nearest_limits(residuals);
        let mut step = vec![0.0; self.room.len()];
        for &axis in &self.free {
            step[axis] = NEARLY * (self.room[axis].0 + self.room[axis].1);
        }
        for barrier in BARRIERS {
            let problem = Problem { linear, residuals, damping, barrier };
            for _ in 0..NEWTON_STEPS {
                let Some(better) = problem.improved(&step) else { break };
                step = better;
            }
        }
        let longest = step.iter().fold(0.0, |longest, length| length.abs().max(longest));
        for &axis in &self.free {
            let bounds: [f64; 2] = self.room[axis].into();
            let reached = bounds.into_iter().find(|bound| (step[axis] - bound).abs() < NEARLY * longest.min(0.1));
            step[axis] = reached.unwrap_or(step[axis]);
        }
        step
    }
}

/// The search for a step, made smooth.
struct Problem<'a> {
    linear: &'a Linear,
    residuals: &'a Residuals,
    damping: f64,
    barrier: f64,
}

impl Problem<'_> {
    fn value(&self, step: &[f64]) -> f64 {
        let at = self.linear.after(self.residuals, step, 1.0);
        let mut value = at.values[0];
        for part in &at.norms {
            value += Rounded::new(at.squares(part), self.barrier).value();
        }
        for half in at.limits.clone().map(|limit| at.half_penalty(limit)) {
            value += half + Rounded::new(half * half, self.barrier).value();
        }
        for &axis in &self.linear.free {
            let ((below, above), length) = (self.linear.room[axis], step[axis]);
            if length <= below || length >= above {
                return f64::INFINITY;
            }
            value += self.damping * length * length / 2.0 - self.barrier * log((length - below) * (above - length));
        }
        value
    }

    /// The gradient, and the matrix of second derivatives.
    fn derivatives(&self, step: &[f64]) -> (Vector, Vec<Vector>) {
        let (at, slopes) = (self.linear.after(self.residuals, step, 1.0), &self.linear.slopes);
        let (mut gradient, mut curvature) = ([0.0; WIDEST], vec![[0.0; WIDEST]; step.len()]);
        let mut add = |along: &Vector, first: f64, second: f64| {
            add_scaled(&mut gradient, first, along);
            curvature.iter_mut().zip(along).for_each(|(row, slope)| add_scaled(row, second * slope, along));
        };
        add(&slopes[0], 1.0, 0.0);
        for part in &at.norms {
            let (Rounded { root, top, .. }, mut radial) = (Rounded::new(at.squares(part), self.barrier), [0.0; WIDEST]);
            for place in part.clone() {
                add(&slopes[place], 0.0, 1.0 / top);
                add_scaled(&mut radial, at.values[place] / top, &slopes[place]);
            }
            add(&radial, 1.0, -1.0 / root);
        }
        for place in at.limits.clone() {
            let (half, scale) = (at.half_penalty(place), PENALTY / 2.0);
            let Rounded { root, top, barrier } = Rounded::new(half * half, self.barrier);
            add(&slopes[place], scale * (1.0 + half / top), scale * scale * barrier / (root * top));
        }
        for (axis, row) in curvature.iter_mut().enumerate() {
            row[axis] += self.damping;
        }
        for &axis in &self.linear.free {
            let (below, above) = self.linear.room[axis];
            let (down, up) = (1.0 / (step[axis] - below), 1.0 / (above - step[axis]));
            gradient[axis] += self.damping * step[axis] + self.barrier * (up - down);
            curvature[axis][axis] += self.barrier * (up * up + down * down);
        }
        (gradient, curvature)
    }

    /// After Newton's step, halved until it gains. `None` once there is less to gain than the barrier's weight.
    fn improved(&self, step: &[f64]) -> Option<Vec<f64>> {
        let (gradient, curvature) = self.derivatives(step);
        let band = |row: usize| std::array::from_fn(|back| row.checked_sub(back).map_or(0.0, |to| curvature[row][to]));
        let mut direction: Vec<[f64; 1]> = gradient[..step.len()].iter().map(|slope| [-slope]).collect();
        Factor::<WIDEST>::new((0..step.len()).map(band).collect())?.solve(&mut direction);
        let promised: f64 = direction.iter().zip(gradient).map(|([by], slope)| -by * slope).sum();
        if promised < self.barrier {
            return None;
        }
        let before = self.value(step);
        std::iter::successors(Some(1.0), |share| Some(share / 2.0)).take(30).find_map(|share| {
            let trial: Vec<f64> = step.iter().zip(&direction).map(|(from, [by])| from + share * by).collect();
            (self.value(&trial) < before - 0.1 * share * promised).then_some(trial)
        })
    }
}
