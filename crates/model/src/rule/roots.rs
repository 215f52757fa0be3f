//! A rule's target and slopes, its equilibria and its γ_c, found numerically.

use super::Evaluator;
use super::evaluate::{Dual, Variables};
use crate::saving::{Binary, Node, Rule};
use crate::{P_MARGIN, Parameter, Theta};
use libm::{exp, pow};
use solowell_numerics::lanes::{self, LANES, Row, confine};
use solowell_numerics::stats::{bisect, geomspace, golden_minimum, linspace};
use std::sync::LazyLock;

/// A gap below this is rounding error.
const ROUNDING_ERROR: f64 = 1e-13;
/// A gap above this, across neighbouring doubles, is a jump.
const JUMP: f64 = 1e-7;
/// This slope stands for that of a jump.
const STEEPEST: f64 = 1e6;

/// The grid of ln k, with steps of 0.2% or less where an economy can plausibly be.
static LN_K: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let near = geomspace(1e-6, 0.02, 129).take(128);
    let above: Vec<f64> = near
        .chain(linspace(0.02, 1.0, 513).take(512))
        .chain(geomspace(1.0, 600.0, 128))
        .collect();
    above
        .iter()
        .rev()
        .map(|ln_k| -ln_k)
        .chain(above.iter().copied())
        .collect()
});

/// A point where the target meets k^(1−α), or jumps across it.
#[derive(Clone, Copy)]
pub(crate) struct Crossing {
    pub k: f64,
    pub is_jump: bool,
}

impl Rule {
    /// Returns the saving target at rest at k, held inside (0, η).
    pub(crate) fn target(&self, theta: &Theta, k: f64) -> f64 {
        self.held_target(theta, Variables::at_rest(theta, k, 0.0))
    }

    /// Returns the saving target at capital `k` and the saving rate `s`, held inside (0, η).
    pub(crate) fn target_at(&self, theta: &Theta, k: f64, s: f64) -> f64 {
        self.held_target(theta, Variables::at(theta, k, s))
    }

    fn held_target(&self, theta: &Theta, variables: Variables) -> f64 {
        let wanted = self.formula.at(theta, variables).value;
        confine(wanted, P_MARGIN, theta.eta() - P_MARGIN)
    }

    /// Returns whether the formula at rest at k is at or beyond a limit of the target.
    pub(crate) fn is_held_at(&self, theta: &Theta, k: f64) -> bool {
        let target = self.target(theta, k);
        target <= P_MARGIN || target >= theta.eta() - P_MARGIN
    }

    /// Returns whether the target jumps at k, from above break-even to below it.
    pub(crate) fn pushes_back_at_jump(&self, theta: &Theta, k: f64) -> bool {
        let gap = |k: f64| self.target(theta, k) - pow(k, 1.0 - theta.alpha);
        let drop = |distance: f64| {
            self.target(theta, k * (1.0 - distance)) - self.target(theta, k * (1.0 + distance))
        };
        drop(4.0 * f64::EPSILON) > JUMP
            && gap(k * (1.0 - JUMP)) > 0.0
            && gap(k * (1.0 + JUMP)) < 0.0
    }

    /// Returns whether the target falls through break-even by a jump, between `from` and `to`.
    pub(super) fn jumps_down_between(&self, theta: &Theta, from: f64, to: f64) -> bool {
        let is_test = |node: &Node| {
            matches!(
                node,
                Node::If(..) | Node::Binary(Binary::Below | Binary::AtMost, ..)
            )
        };
        let falls = |k: f64| self.target(theta, k) <= pow(k, 1.0 - theta.alpha);
        self.nodes().iter().any(is_test) && self.pushes_back_at_jump(theta, bisect(from, to, falls))
    }

    /// Returns the target at rest at k with its slope just above k, from one pass through the
    /// formula.
    pub(crate) fn target_and_slope(&self, theta: &Theta, k: f64) -> (f64, f64) {
        let Dual { value, derivative } = self.formula.at(theta, Variables::at_rest(theta, k, 1.0));
        let target = confine(value, P_MARGIN, theta.eta() - P_MARGIN);
        let slope = if target == value {
            confine(derivative, -STEEPEST, STEEPEST)
        } else {
            0.0
        };
        (target, slope)
    }

    /// Returns the slopes of the target at rest just below and just above k, the smaller first.
    pub(crate) fn slopes(&self, theta: &Theta, k: f64) -> [f64; 2] {
        self.one_sided_slopes(theta, |direction| Variables::at_rest(theta, k, direction))
    }

    /// Returns the target's slopes in s to either side of rest at k, the smaller first.
    pub(crate) fn slopes_in_saving(&self, theta: &Theta, k: f64) -> [f64; 2] {
        if self.reads_capital_alone() {
            return [0.0; 2];
        }
        self.one_sided_slopes(theta, |direction| {
            Variables::leaving_rest(theta, k, direction)
        })
    }

    /// Returns the target's slopes as the state moves each way along a line, the smaller first.
    fn one_sided_slopes(&self, theta: &Theta, moving: impl Fn(f64) -> Variables) -> [f64; 2] {
        let here = self.formula.at(theta, moving(0.0)).value;
        if here != confine(here, P_MARGIN, theta.eta() - P_MARGIN) {
            return [0.0; 2];
        }
        let from_side = |direction: f64| {
            let Dual { value, derivative } = self.formula.at(theta, moving(direction));
            let derivative = if (value - here).abs() > JUMP {
                STEEPEST.copysign(value - here)
            } else {
                derivative
            };
            if derivative.is_nan() {
                STEEPEST
            } else {
                (direction * derivative).clamp(-STEEPEST, STEEPEST)
            }
        };
        let below = from_side(-1.0);
        let above = from_side(1.0);
        [below.min(above), below.max(above)]
    }

    /// Returns the γ at which the steeper slope at k = 1 rises through 1 − α. It tries the secant
    /// method, and then bisection from a grid.
    pub(crate) fn critical_gain(&self, theta: &Theta) -> Option<f64> {
        if !self.reads_gamma() {
            return None;
        }
        let excess = |gamma: f64| {
            self.slopes(&theta.with(Parameter::Gamma, gamma), 1.0)[1] - (1.0 - theta.alpha)
        };
        // The slope is linear in γ for most rules, and then the first secant is exact.
        let mut before = 0.0;
        let mut gamma = theta.papers_gamma_c();
        let mut excess_before = excess(before);
        let mut now = excess(gamma);
        for _ in 0..12 {
            let rise = (now - excess_before) / (gamma - before);
            if !(rise > 0.0 && (1e-9..1e9).contains(&gamma)) {
                break;
            }
            if now.abs() < ROUNDING_ERROR {
                return Some(gamma);
            }
            before = gamma;
            excess_before = now;
            gamma -= now / rise;
            now = excess(gamma);
        }
        let grid: Vec<(f64, bool)> = geomspace(1e-3, 1e6, 37)
            .map(|gamma| (gamma, excess(gamma) > 0.0))
            .collect();
        let [(stable, _), (unstable, _)] = grid
            .array_windows()
            .find(|[before, after]| !before.1 && after.1)?;
        Some(bisect(*stable, *unstable, |gamma| excess(gamma) > 0.0))
    }

    /// Returns every crossing by increasing k, with k = 1 among them.
    pub(crate) fn crossings(&self, theta: &Theta) -> Vec<Crossing> {
        let gap = |k: f64| self.target(theta, k) - pow(k, 1.0 - theta.alpha);
        let between = |from: f64, to: f64| {
            let rises = gap(to) > 0.0;
            let k = bisect(from, to, |k| (gap(k) > 0.0) == rises);
            Crossing {
                k,
                is_jump: gap(k).abs().max(gap(k.next_down()).abs()) > JUMP,
            }
        };
        let mut crossings = vec![Crossing {
            k: 1.0,
            is_jump: false,
        }];
        let grid = gaps(theta);
        for side in grid.chunk_by(|left, right| (left.k < 1.0) == (right.k < 1.0)) {
            for [from, to] in side
                .array_windows()
                .filter(|[from, to]| (from.gap > 0.0) != (to.gap > 0.0))
            {
                crossings.push(between(from.k, to.k));
            }
            // Near a fold, two crossings can lie between neighbouring points of the grid.
            for [from, at, to] in side.array_windows() {
                let sign = at.gap.signum();
                let before = sign * from.gap;
                let least = sign * at.gap;
                let after = sign * to.gap;
                if least < before && least <= after && 2.0 * least < before.max(after) {
                    let extremum = golden_minimum(from.k, to.k, |k| sign * gap(k));
                    if sign * gap(extremum) < 0.0 {
                        crossings.extend([between(from.k, extremum), between(extremum, to.k)]);
                    }
                }
            }
        }
        crossings.sort_by(|left, right| left.k.total_cmp(&right.k));
        crossings
    }
}

#[derive(Clone, Copy)]
struct Point {
    k: f64,
    /// The target less k^(1−α).
    gap: f64,
}

/// Evaluates the gap on the grid, and leaves out the points at which its sign is lost in rounding.
fn gaps(theta: &Theta) -> Vec<Point> {
    let mut points = Vec::with_capacity(LN_K.len());
    let mut targets = [0.0; LANES];
    let Some(mut evaluator) = Evaluator::of(theta) else {
        return points;
    };
    for ln_k in LN_K.as_chunks::<LANES>().0 {
        let mut k: Row = *ln_k;
        let mut break_even: Row = *ln_k;
        lanes::dispatch(
            #[inline(always)]
            || {
                for i in 0..LANES {
                    k[i] = lanes::exp(ln_k[i]);
                    break_even[i] = lanes::exp((1.0 - theta.alpha) * ln_k[i]);
                }
            },
        );
        evaluator.targets(&k, &mut targets);
        points.extend(
            (0..LANES)
                .map(|i| Point {
                    k: k[i],
                    gap: targets[i] - break_even[i],
                })
                .filter(|at| at.gap.abs() > ROUNDING_ERROR),
        );
    }
    points
}

/// Returns the highest k that can last, η^(1/(1−α)), where even a saving rate of 1 only just
/// maintains capital.
pub(super) fn highest_k(theta: &Theta) -> f64 {
    exp(libm::log(theta.eta()) / (1.0 - theta.alpha))
}

/// Returns the lowest k that can last, which the least saving maintains.
pub(super) fn lowest_k(theta: &Theta) -> f64 {
    pow(P_MARGIN, 1.0 / (1.0 - theta.alpha))
}
