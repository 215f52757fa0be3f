//! A quick count of a rule's stable equilibria on a fixed grid, for searches and the sampler.
//!
//! Capital rises where the target is above k^(1−α). An equilibrium can be stable only where that gap
//! falls through 0. Two that lie within one cell of the grid are missed.

use super::Evaluator;
use crate::Theta;
use solowell_numerics::lanes::{LANES, Row, dispatch, exp};
use std::sync::LazyLock;

const POINTS: usize = 2 * LANES;
/// The grid is geometric in |ln k|, between these.
const NEAREST: f64 = 5e-4;
const FARTHEST: f64 = 3.0;

struct Grid {
    ln_k: [f64; POINTS],
    k: [f64; POINTS],
    per_deviation: [f64; POINTS],
}

static GRID: LazyLock<Grid> = LazyLock::new(|| {
    let size = |rank: usize| NEAREST * libm::pow(FARTHEST / NEAREST, rank as f64 / (LANES - 1) as f64);
    let ln_k: [f64; POINTS] = std::array::from_fn(|i| if i < LANES { -size(LANES - 1 - i) } else { size(i - LANES) });
    Grid { ln_k, k: ln_k.map(libm::exp), per_deviation: ln_k.map(|ln_k| 1.0 / libm::expm1(ln_k)) }
});

/// Whether a rule has two regimes, and how nearly.
#[derive(Clone, Copy, Debug)]
pub struct Census {
    /// Whether it has two or more stable equilibria.
    pub is_bistable: bool,
    /// About how much the target's slope would have to change to alter that. It guides a search.
    pub margin: f64,
}

impl Census {
    /// `None` for the paper's rule.
    pub fn of(theta: &Theta) -> Option<Self> {
        let (mut evaluator, grid, mut targets) = (Evaluator::of(theta)?, &*GRID, [[0.0; LANES]; 2]);
        for (k, targets) in grid.k.as_chunks().0.iter().zip(&mut targets) {
            evaluator.targets(k, targets);
        }
        let (targets, even) = (targets.as_flattened(), break_even(theta.alpha));
        Some(Self::count(theta, &even, |point| targets[point]))
    }

    /// For each lane of `evaluator`, whose parameters are `thetas`. They share one α.
    pub fn of_lanes(evaluator: &mut Evaluator, thetas: &[Theta; LANES]) -> [Self; LANES] {
        let (mut targets, even): (Vec<Row>, _) = (vec![[0.0; LANES]; POINTS], break_even(thetas[0].alpha));
        for (&k, targets) in GRID.k.iter().zip(&mut targets) {
            evaluator.targets(&[k; LANES], targets);
        }
        std::array::from_fn(|lane| Self::count(&thetas[lane], &even, |point| targets[point][lane]))
    }

    fn count(theta: &Theta, even: &[f64; POINTS], target: impl Fn(usize) -> f64) -> Self {
        let grid = &*GRID;
        // Positive where capital moves away from trend.
        let push: [f64; POINTS] =
            std::array::from_fn(|point| (target(point) - even[point]) * grid.per_deviation[point]);
        let strongest = |side: &[f64]| side.iter().fold(f64::MIN, |most, &push| if push > most { push } else { most });
        let (below, above) = (strongest(&push[..LANES]), strongest(&push[LANES..]));
        if below.max(above) <= 0.0 {
            return Self { is_bistable: false, margin: -below.max(above) };
        }
        let rises = |point: usize| target(point) > even[point];
        // Beyond the grid the target is held, so an equilibrium there is stable.
        let mut stable = usize::from(!rises(0)) + usize::from(rises(POINTS - 1));
        for point in (1..POINTS).filter(|&point| rises(point - 1) && !rises(point)) {
            let slope = (target(point) - target(point - 1)) / (grid.k[point] - grid.k[point - 1]);
            stable += usize::from(is_damped(theta, slope * grid.k[point] / even[point]));
        }
        let margin = match (push[LANES - 1] > 0.0, push[LANES] > 0.0) {
            (false, false) => below.max(above),
            (true, true) => below.min(above),
            (true, false) => above,
            (false, true) => below,
        };
        Self { is_bistable: stable >= 2, margin: margin.abs() }
    }
}

fn break_even(alpha: f64) -> [f64; POINTS] {
    let mut even = GRID.ln_k;
    dispatch(
        #[inline(always)]
        || {
            for value in &mut even {
                *value = exp((1.0 - alpha) * *value);
            }
        },
    );
    even
}

/// Whether oscillations die away where the target has this elasticity: Jury's test of
/// (λ − 1 + a)(λ − 1 + β)(λ − 1 + μ(1 − α)) = aβμ·elasticity·λ², but for its condition at λ = 1.
fn is_damped(theta: &Theta, elasticity: f64) -> bool {
    let (p, s, k) = (1.0 - theta.a, 1.0 - theta.beta, 1.0 - theta.mu * (1.0 - theta.alpha));
    let trace = p + s + k + theta.a * theta.beta * theta.mu * elasticity;
    let (minors, determinant) = (p * s + p * k + s * k, p * s * k);
    1.0 + trace + minors + determinant > 0.0 && 1.0 - determinant * determinant > (minors - determinant * trace).abs()
}
