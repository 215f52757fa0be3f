//! A quick count of a rule's stable equilibria on a fixed grid, for searches and the sampler.
//!
//! Capital rises where the saving target is above k^(1−α), the saving rate that just maintains
//! capital. An equilibrium can be stable only where the gap between them falls through 0. Two
//! equilibria within one cell of the grid are missed.

use super::Evaluator;
use super::roots::{highest_k, lowest_k};
use crate::Theta;
use crate::characteristic::{Characteristic, TargetSlopes};
use solowell_numerics::lanes::{LANES, Row, dispatch, exp};
use std::sync::LazyLock;

const POINTS: usize = 2 * LANES;
/// The grid is geometric in |ln k|, from this value to `FARTHEST`.
const NEAREST: f64 = 5e-4;
const FARTHEST: f64 = 3.0;

struct Grid {
    ln_k: [f64; POINTS],
    k: [f64; POINTS],
    /// The value of 1/(k − 1) at each point.
    inverse_deviation: [f64; POINTS],
}

static GRID: LazyLock<Grid> = LazyLock::new(grid);

fn grid() -> Grid {
    let size =
        |rank: usize| NEAREST * libm::pow(FARTHEST / NEAREST, rank as f64 / (LANES - 1) as f64);
    let ln_k: [f64; POINTS] = std::array::from_fn(|i| {
        if i < LANES {
            -size(LANES - 1 - i)
        } else {
            size(i - LANES)
        }
    });
    Grid {
        ln_k,
        k: ln_k.map(libm::exp),
        inverse_deviation: ln_k.map(|ln_k| 1.0 / libm::expm1(ln_k)),
    }
}

/// Whether a rule has two regimes, and how near it is to the other answer.
#[derive(Clone, Copy, Debug)]
pub struct EquilibriumCount {
    /// Whether the rule has two or more regimes.
    pub is_bistable: bool,
    /// Roughly how much the target's slope would have to change to alter the answer. It guides a
    /// search.
    pub margin: f64,
}

impl EquilibriumCount {
    /// Counts the equilibria of a rule that is written as a formula. Returns `None` for the paper's
    /// rule.
    pub fn of(theta: &Theta) -> Option<Self> {
        let mut evaluator = Evaluator::of(theta)?;
        let grid = &*GRID;
        let mut targets = [[0.0; LANES]; 2];
        for (k, targets) in grid.k.as_chunks().0.iter().zip(&mut targets) {
            evaluator.targets(k, targets);
        }
        let targets = targets.as_flattened();
        let break_even = break_even_saving(theta.alpha);
        Some(Self::on_grid(theta, &break_even, |point| targets[point]))
    }

    /// Counts the equilibria in each lane of `evaluator`, whose parameters are `thetas`. They must
    /// share one α.
    pub fn of_lanes(evaluator: &mut Evaluator, thetas: &[Theta; LANES]) -> [Self; LANES] {
        let mut targets: Vec<Row> = vec![[0.0; LANES]; POINTS];
        let break_even = break_even_saving(thetas[0].alpha);
        for (&k, targets) in GRID.k.iter().zip(&mut targets) {
            evaluator.targets(&[k; LANES], targets);
        }
        std::array::from_fn(|lane| {
            Self::on_grid(&thetas[lane], &break_even, |point| targets[point][lane])
        })
    }

    /// Counts the stable equilibria, given the target and the break-even saving rate at each point
    /// of the grid.
    fn on_grid(theta: &Theta, break_even: &[f64; POINTS], target: impl Fn(usize) -> f64) -> Self {
        let grid = &*GRID;
        // The gap over k − 1 is positive where capital moves away from trend.
        let drift: [f64; POINTS] = std::array::from_fn(|point| {
            (target(point) - break_even[point]) * grid.inverse_deviation[point]
        });
        let largest = |side: &[f64]| {
            side.iter().fold(
                f64::MIN,
                |most, &drift| if drift > most { drift } else { most },
            )
        };
        let below = largest(&drift[..LANES]);
        let above = largest(&drift[LANES..]);
        if below.max(above) <= 0.0 {
            return Self {
                is_bistable: false,
                margin: -below.max(above),
            };
        }
        let rises = |point: usize| target(point) > break_even[point];
        let is_held_at = |k: f64| {
            theta
                .saving()
                .is_some_and(|saving| saving.rule.is_held_at(theta, k))
        };
        // An equilibrium beyond the grid is taken to be stable. At a limit of saving it is no regime.
        let mut stable = usize::from(!rises(0) && !is_held_at(lowest_k(theta)))
            + usize::from(rises(POINTS - 1) && !is_held_at(highest_k(theta)));
        for point in (1..POINTS).filter(|&point| rises(point - 1) && !rises(point)) {
            if break_even[point] >= theta.eta() && is_held_at(highest_k(theta)) {
                continue;
            }
            let from = grid.k[point - 1];
            let to = grid.k[point];
            let slope = (target(point) - target(point - 1)) / (to - from);
            let gap_before = target(point - 1) - break_even[point - 1];
            let gap_after = target(point) - break_even[point];
            let root = from + (to - from) * gap_before / (gap_before - gap_after);
            let elasticity = slope * to / break_even[point];
            // The gap falls here, so only an oscillation can make the equilibrium unstable.
            let decays = |in_saving: f64| {
                Characteristic::of_map(
                    theta,
                    TargetSlopes {
                        elasticity,
                        in_saving,
                    },
                )
                .oscillations_decay()
            };
            let is_trap = || {
                theta
                    .saving()
                    .is_some_and(|saving| saving.rule.jumps_down_between(theta, from, to))
            };
            stable += usize::from(
                theta.target_slopes_in_saving(root).into_iter().all(decays) || is_trap(),
            );
        }
        let margin = match (drift[LANES - 1] > 0.0, drift[LANES] > 0.0) {
            (false, false) => below.max(above),
            (true, true) => below.min(above),
            (true, false) => above,
            (false, true) => below,
        };
        Self {
            is_bistable: stable >= 2,
            margin: margin.abs(),
        }
    }
}

/// Returns k^(1−α) on the grid, the saving rate that just maintains capital.
fn break_even_saving(alpha: f64) -> [f64; POINTS] {
    let mut break_even = GRID.ln_k;
    dispatch(
        #[inline(always)]
        || {
            for value in &mut break_even {
                *value = exp((1.0 - alpha) * *value);
            }
        },
    );
    break_even
}
