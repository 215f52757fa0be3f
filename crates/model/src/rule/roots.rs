//! A rule's target and slopes, its equilibria and its γ_c, found numerically.

use super::formula::Moving;
use super::{Evaluator, Rule};
use crate::{P_MARGIN, Parameter, Theta};
use libm::{exp, pow};
use solowell_numerics::lanes::{self, LANES, Row, confine};
use solowell_numerics::stats::{bisect, geomspace, golden_minimum, linspace};
use std::sync::LazyLock;

/// A gap below this is rounding, and one above this across neighbouring doubles is a jump.
const NOISE: f64 = 1e-13;
const JUMP: f64 = 1e-7;
/// Stands for the slope of a jump.
const STEEPEST: f64 = 1e6;

/// ln k, with steps of 0.2% or less where an economy can plausibly be.
static LN_K: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let near = geomspace(1e-6, 0.02, 129).take(128);
    let above: Vec<f64> = near.chain(linspace(0.02, 1.0, 513).take(512)).chain(geomspace(1.0, 600.0, 128)).collect();
    above.iter().rev().map(|ln_k| -ln_k).chain(above.iter().copied()).collect()
});

/// Where the target meets k^(1−α), or jumps across it.
#[derive(Clone, Copy)]
pub(crate) struct Crossing {
    pub k: f64,
    pub is_jump: bool,
}

impl Rule {
    /// Held inside (0, η).
    pub(crate) fn target(&self, theta: &Theta, k: f64) -> f64 {
        confine(self.formula.at(theta, k, 0.0).value, P_MARGIN, theta.eta() - P_MARGIN)
    }

    /// Just below and just above k, the smaller first.
    pub(crate) fn slopes(&self, theta: &Theta, k: f64) -> [f64; 2] {
        let here = self.formula.at(theta, k, 0.0).value;
        if here != confine(here, P_MARGIN, theta.eta() - P_MARGIN) {
            return [0.0; 2];
        }
        let [below, above] = [-1.0, 1.0].map(|direction: f64| {
            let Moving { value, rate } = self.formula.at(theta, k, direction);
            let rate = if (value - here).abs() > JUMP { STEEPEST.copysign(value - here) } else { rate };
            if rate.is_nan() { STEEPEST } else { (direction * rate).clamp(-STEEPEST, STEEPEST) }
        });
        [below.min(above), below.max(above)]
    }

    /// The γ at which the steeper slope at k = 1 rises through 1 − α.
    pub(crate) fn critical_gain(&self, theta: &Theta) -> Option<f64> {
        if !self.reads_gamma() {
            return None;
        }
        let excess = |gamma: f64| self.slopes(&theta.with(Parameter::Gamma, gamma), 1.0)[1] - (1.0 - theta.alpha);
        // The slope is linear in γ for most rules, and then the first secant is exact.
        let (mut before, mut gamma) = (0.0, theta.papers_gamma_c());
        let (mut excess_before, mut now) = (excess(before), excess(gamma));
        for _ in 0..12 {
            let rise = (now - excess_before) / (gamma - before);
            if !(rise > 0.0 && (1e-9..1e9).contains(&gamma)) {
                break;
            }
            if now.abs() < NOISE {
                return Some(gamma);
            }
            (before, excess_before, gamma) = (gamma, now, gamma - now / rise);
            now = excess(gamma);
        }
        let grid: Vec<(f64, bool)> = geomspace(1e-3, 1e6, 37).map(|gamma| (gamma, excess(gamma) > 0.0)).collect();
        let [(stable, _), (unstable, _)] = grid.array_windows().find(|[before, after]| !before.1 && after.1)?;
        Some(bisect(*stable, *unstable, |gamma| excess(gamma) > 0.0))
    }

    /// By increasing k, with k = 1 among them.
    pub(crate) fn crossings(&self, theta: &Theta) -> Vec<Crossing> {
        let gap = |k: f64| self.target(theta, k) - pow(k, 1.0 - theta.alpha);
        let between = |from: f64, to: f64| {
            let rises = gap(to) > 0.0;
            let k = bisect(from, to, |k| (gap(k) > 0.0) == rises);
            Crossing { k, is_jump: gap(k).abs().max(gap(k.next_down()).abs()) > JUMP }
        };
        let mut crossings = vec![Crossing { k: 1.0, is_jump: false }];
        let grid = gaps(theta);
        for side in grid.chunk_by(|left, right| (left.k < 1.0) == (right.k < 1.0)) {
            for [from, to] in side.array_windows().filter(|[from, to]| (from.gap > 0.0) != (to.gap > 0.0)) {
                crossings.push(between(from.k, to.k));
            }
            // Near a fold, two lie between neighbouring points.
            for [from, at, to] in side.array_windows() {
                let sign = at.gap.signum();
                let [before, least, after] = [from, at, to].map(|point| sign * point.gap);
                if least < before && least <= after && 2.0 * least < before.max(after) {
                    let turn = golden_minimum(from.k, to.k, |k| sign * gap(k));
                    if sign * gap(turn) < 0.0 {
                        crossings.extend([between(from.k, turn), between(turn, to.k)]);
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

/// Leaves out the points at which the sign of the gap is lost in rounding.
fn gaps(theta: &Theta) -> Vec<Point> {
    let (mut points, mut targets) = (Vec::with_capacity(LN_K.len()), [0.0; LANES]);
    let Some(mut evaluator) = Evaluator::of(theta) else { return points };
    for ln_k in LN_K.as_chunks::<LANES>().0 {
        let (mut k, mut even): (Row, Row) = (*ln_k, *ln_k);
        lanes::dispatch(
            #[inline(always)]
            || {
                for i in 0..LANES {
                    (k[i], even[i]) = (lanes::exp(ln_k[i]), lanes::exp((1.0 - theta.alpha) * ln_k[i]));
                }
            },
        );
        evaluator.targets(&k, &mut targets);
        points
            .extend((0..LANES).map(|i| Point { k: k[i], gap: targets[i] - even[i] }).filter(|at| at.gap.abs() > NOISE));
    }
    points
}

/// The highest k that can last: where even a saving rate of 1 only just maintains capital.
pub(super) fn highest_k(theta: &Theta) -> f64 {
    exp(libm::log(theta.eta()) / (1.0 - theta.alpha))
}
