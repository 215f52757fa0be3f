//! What a parameter set implies without noise: equilibria, stability and the cost of escape.

use serde::{Deserialize, Serialize};
use solowell_model::{Eigenvalue, Equilibrium, Model, Parameter, Side, Sides};
use solowell_numerics::stats::{bisect, linspace};

/// The deterministic structure of one parameter set.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Skeleton {
    /// The gain at which k = 1 loses stability.
    pub gamma_c: f64,
    /// γ/γ_c.
    pub gamma_ratio: f64,
    /// The gain at the fold.
    pub gamma_fold: f64,
    /// Capital at the fold.
    pub k_fold: f64,
    /// By increasing k.
    pub equilibria: Vec<Equilibrium>,
    /// Whether two of them are stable.
    pub bistable: bool,
    /// At k = 1, of the true Jacobian.
    pub eigenvalues: [Eigenvalue; 3],
    /// At k = 1, of the paper's I + A.
    pub eigenvalues_as_printed: [Eigenvalue; 3],
    /// The γ at which the leading eigenvalue of the true Jacobian reaches 1, found numerically.
    pub crossing: Option<f64>,
    /// The γ at which the leading eigenvalue of I + A reaches 1.
    pub crossing_as_printed: Option<f64>,
    /// `None` without two wells and a path out of each.
    pub escape: Option<Escapes>,
    /// From γ = 0 to well past γ_c.
    pub branches: Vec<Slice>,
    /// The same, closely about the fold.
    pub branches_near_fold: Vec<Slice>,
}

/// The cheapest way out of each well.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Escapes {
    /// Out of the lower.
    pub lower: Barrier,
    /// Out of the upper.
    pub upper: Barrier,
}

impl Escapes {
    /// Both barriers.
    pub fn sides(&self) -> Sides<&Barrier> {
        Sides { lower: &self.lower, upper: &self.upper }
    }
}

/// What it takes to leave one well.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Barrier {
    /// S: the mean dwell time grows like exp(S/σ²).
    pub action: f64,
    /// The smallest lone σε that flips the regime.
    pub flipping_impulse: Option<f64>,
    /// k along the minimum-action path, without its long, flat ends.
    pub k: Vec<f64>,
}

/// The equilibria, and the eigenvalues at k = 1, for one γ.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Slice {
    /// The gain.
    pub gamma: f64,
    /// By increasing k.
    pub equilibria: Vec<Equilibrium>,
    /// Of the true Jacobian.
    pub eigenvalues: [Eigenvalue; 3],
    /// Of the paper's I + A.
    pub eigenvalues_as_printed: [Eigenvalue; 3],
}

impl Skeleton {
    /// Of `model`, whose σ is not read.
    pub fn of(model: &Model) -> Self {
        let (gamma_c, fold) = (model.gamma_c(), model.fold());
        let at = |gamma: f64| model.with(Parameter::Gamma, gamma).check().ok();
        let slice = |gamma: f64| {
            at(gamma).map(|model| Slice {
                gamma,
                equilibria: model.equilibria(),
                eigenvalues: model.eigenvalues(1.0),
                eigenvalues_as_printed: model.eigenvalues_as_printed(1.0),
            })
        };
        // The branches leave the fold like a square root, so the grid is even in that root.
        let grid = |from: f64, to: f64| -> Vec<Slice> {
            let after = linspace(1e-3, 1.0, 60).map(|u| fold.gamma + (to - fold.gamma) * u * u);
            let before = linspace(from, fold.gamma, 25).take(24);
            solowell_numerics::stats::sorted(before.chain(after).chain([gamma_c - 1e-3 * (gamma_c - fold.gamma)]))
                .into_iter()
                .filter_map(slice)
                .collect()
        };
        let crossing = |eigenvalues: fn(&Model, f64) -> [Eigenvalue; 3]| {
            let outside = |gamma: f64| at(gamma).is_some_and(|model| eigenvalues(&model, 1.0)[0].re > 1.0);
            outside(10.0 * gamma_c).then(|| bisect(0.0, 10.0 * gamma_c, outside))
        };
        let width = gamma_c - fold.gamma;
        Self {
            gamma_c,
            gamma_ratio: model.gamma_ratio(),
            gamma_fold: fold.gamma,
            k_fold: fold.k,
            equilibria: model.equilibria(),
            bistable: model.wells().is_some(),
            eigenvalues: model.eigenvalues(1.0),
            eigenvalues_as_printed: model.eigenvalues_as_printed(1.0),
            crossing: crossing(Model::eigenvalues),
            crossing_as_printed: crossing(Model::eigenvalues_as_printed),
            escape: escapes(model),
            branches: grid(0.0, (2.0 * gamma_c).max(1.1 * model.gamma)),
            branches_near_fold: grid((fold.gamma - width).max(0.0), gamma_c + 1.5 * width),
        }
    }
}

fn escapes(model: &Model) -> Option<Escapes> {
    let (impulses, escapes) = (Sides::from(model.flipping_impulses()), Sides::from(model.escapes()));
    let barrier = |side: Side| {
        let (flipping_impulse, escape) = (impulses[side], escapes[side].clone()?);
        let (well, saddle) = (*escape.k.first()?, *escape.k.last()?);
        let under_way = |k: &f64| (0.002..0.998).contains(&((k - well) / (saddle - well)));
        Some(Barrier { action: escape.action, flipping_impulse, k: escape.k.into_iter().filter(under_way).collect() })
    };
    Some(Escapes { lower: barrier(Side::Lower)?, upper: barrier(Side::Upper)? })
}
