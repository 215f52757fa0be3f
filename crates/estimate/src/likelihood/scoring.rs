//! Fisher's scoring, damped, within the bounds and the limits on p.

use super::quadratic::{AXES, Hinge, Vector, dot, minimum};
use super::slopes::Local;
use super::terms::Terms;
use crate::coordinates::Region;
use crate::coordinates::axes::{UNITS, axes_of};
use solowell_model::{Model, Parameter, Theta};

const MOST_STEPS: usize = 100;
/// A gain in log-likelihood too small to pursue.
const TOLERANCE: f64 = 1e-5;
/// In the axes' units: the longest step, and how near to an earlier end a search has joined it.
const LONGEST: f64 = 2.0;
const JOINED: f64 = 0.3;
const FIRST_DAMPING: f64 = 0.3;
/// After a step that failed.
const LEAST_DAMPING: f64 = 0.01;
/// The most that a step may feel a limit on p, so that one exists even where none keeps to them all.
const HIGHEST_PRICE: f64 = 1e6;

/// A point, and what the likelihood is like there.
struct Visit {
    model: Model,
    axes: Vector,
    local: Local,
}

/// A point within the limits on p.
#[derive(Clone, Copy)]
struct End {
    model: Model,
    axes: Vector,
    cost: f64,
}

struct Step {
    along: Vector,
    /// The fall in cost that it promises, and that in the limits' violation.
    gain: f64,
    mending: f64,
    /// The highest multiplier of a limit.
    felt: f64,
}

/// Searches one region, and remembers where it has been.
pub(super) struct Scoring<'a> {
    terms: &'a Terms,
    region: Region,
    ends: Vec<End>,
    hinges: Vec<Hinge>,
    multipliers: Vec<f64>,
}

impl<'a> Scoring<'a> {
    pub fn new(terms: &'a Terms, region: Region) -> Self {
        Self { terms, region, ends: Vec::new(), hinges: Vec::new(), multipliers: Vec::new() }
    }

    /// Over every climb so far.
    pub fn best(&self) -> Option<Model> {
        self.ends.iter().min_by(|left, right| left.cost.total_cmp(&right.cost)).map(|end| end.model)
    }

    pub fn climb(&mut self, start: &Theta) {
        let Some(mut here) = self.visit(&axes_of(start)) else { return };
        let (mut best, mut damping, mut growth, mut price) = (here.end(), FIRST_DAMPING, 2.0, 1.0);
        for _ in 0..MOST_STEPS {
            let Some(step) = self.step(&here, damping) else {
                damping = (10.0 * damping).max(LEAST_DAMPING);
                continue;
            };
            // Breaking a limit must cost more than it gains (Powell 1978).
            price = f64::max(1.5 * step.felt, (price + 1.5 * step.felt) / 2.0);
            let promised = step.gain + price * step.mending;
            if (promised < TOLERANCE && here.local.violation == 0.0) || self.has_joined(&here) {
                break;
            }
            let Some(next) = self.visit(&std::array::from_fn(|axis| here.axes[axis] + step.along[axis])) else { break };
            best = next.end().filter(|end| best.is_none_or(|best| end.cost < best.cost)).or(best);
            let gained = here.local.cost - next.local.cost + price * (here.local.violation - next.local.violation);
            // Nielsen's (1999) rule for the damping.
            if gained > 0.0 && promised > 0.0 {
                let excess = 2.0 * gained / promised - 1.0;
                (here, damping, growth) = (next, damping * (1.0 - excess * excess * excess).max(0.2), 2.0);
            } else if growth < 1e3 {
                (damping, growth) = ((damping * growth).max(LEAST_DAMPING), 2.0 * growth);
            } else {
                break;
            }
        }
        self.ends.extend(best);
    }

    fn visit(&self, axes: &Vector) -> Option<Visit> {
        let model = self.region.nearest(axes)?;
        let local = self.terms.local(&model, self.region.bounds.range(Parameter::Sigma));
        local.cost.is_finite().then(|| Visit { model, axes: axes_of(&model), local })
    }

    fn has_joined(&self, here: &Visit) -> bool {
        let is_near = |end: &End| (0..AXES).all(|axis| (end.axes[axis] - here.axes[axis]).abs() < JOINED * UNITS[axis]);
        self.ends.iter().any(|end| end.cost <= here.local.cost && is_near(end))
    }

    fn step(&mut self, Visit { model, local, .. }: &Visit, damping: f64) -> Option<Step> {
        self.hinges.clear();
        self.hinges.extend(local.limits.iter().map(|limit| Hinge { price: HIGHEST_PRICE, ..*limit }));
        self.hinges.extend(&local.floors);
        self.region.add_bounds(model, &mut self.hinges);
        let mut curvature = local.information;
        for (axis, row) in curvature.iter_mut().enumerate() {
            row[axis] += damping / (UNITS[axis] * UNITS[axis]) + 1e-12 * row[axis];
        }
        let whole = minimum(&local.gradient, &curvature, &self.hinges, &mut self.multipliers)?;
        let length = (0..AXES).map(|axis| (whole[axis] / UNITS[axis]).abs()).fold(LONGEST, f64::max);
        let along = whole.map(|part| part * LONGEST / length);

        let closing = |hinge: &Hinge| hinge.excess.max(0.0) - hinge.after(&along).max(0.0);
        let smooth = dot(&local.gradient, &along) + dot(&along, &local.information.map(|row| dot(&row, &along))) / 2.0;
        Some(Step {
            along,
            gain: local.floors.iter().map(|floor| floor.price * closing(floor)).sum::<f64>() - smooth,
            mending: local.limits.iter().map(closing).sum(),
            felt: self.multipliers[..local.limits.len()].iter().copied().fold(0.0, f64::max),
        })
    }
}

impl Visit {
    fn end(&self) -> Option<End> {
        (self.local.violation == 0.0).then_some(End { model: self.model, axes: self.axes, cost: self.local.cost })
    }
}
