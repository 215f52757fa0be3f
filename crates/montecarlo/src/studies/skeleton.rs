//! What a parameter set implies without noise: equilibria, stability and the cost of escape.

use super::branches::{Family, Onset, Slice, Thresholds};
use serde::{Deserialize, Serialize};
use solowell_model::{
    AnyParameter, Eigenvalue, Equilibrium, Fold, LimitCycle, Model, Parameter, Side, Sides,
};
use solowell_numerics::stats::{bisect, linspace, sorted};

/// The deterministic structure of one parameter set.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Skeleton {
    /// The gain at which the target at k = 1 becomes steeper than break-even. A rule of the user's
    /// own may have none.
    pub gamma_c: Option<f64>,
    /// The gain relative to its critical value, γ/γ_c.
    pub gamma_ratio: Option<f64>,
    /// The gain at the first fold.
    pub gamma_fold: Option<f64>,
    /// Capital at the fold.
    pub k_fold: Option<f64>,
    /// The equilibria, in order of increasing k.
    pub equilibria: Vec<Equilibrium>,
    /// Whether two or more equilibria are stable.
    pub bistable: bool,
    /// The eigenvalues of the true Jacobian at k = 1.
    pub eigenvalues: [Eigenvalue; 3],
    /// The eigenvalues at k = 1 of the matrix I + A that the paper prints.
    pub eigenvalues_as_printed: [Eigenvalue; 3],
    /// The γ at which the leading eigenvalue of the true Jacobian reaches 1, found numerically.
    pub crossing: Option<f64>,
    /// The γ at which the leading eigenvalue of I + A reaches 1.
    pub crossing_as_printed: Option<f64>,
    /// The barriers between the wells. They are `None` without two wells and a path out of each.
    pub escape: Option<Escapes>,
    /// The equilibria from γ = 0 to well past γ_c.
    pub branches: Vec<Slice>,
    /// The equilibria on a fine grid about the fold.
    pub branches_near_fold: Vec<Slice>,
    /// The bifurcations of a user's own rule.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bifurcations: Option<Bifurcations>,
}

/// Where a rule's equilibria change.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Bifurcations {
    /// The parameter that moves along the branches: γ, if the rule reads it.
    pub along: AnyParameter,
    /// The saddle-node bifurcations, each with the moving parameter's value in the place of γ.
    pub folds: Vec<Fold>,
    /// The bifurcations along each of the rule's parameters that has bounds.
    pub thresholds: Vec<Thresholds>,
    /// The Neimark-Sacker and flip bifurcations along the branches.
    #[serde(default)]
    pub onsets: Vec<Onset>,
    /// The cycle on which the model settles without noise, if it does not come to rest.
    #[serde(default)]
    pub limit_cycle: Option<LimitCycle>,
}

/// The cheapest way out of each well.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Escapes {
    /// The barrier out of the lower well.
    pub lower: Barrier,
    /// The barrier out of the upper well.
    pub upper: Barrier,
}

impl Escapes {
    /// Both barriers, by side.
    pub fn sides(&self) -> Sides<&Barrier> {
        Sides {
            lower: &self.lower,
            upper: &self.upper,
        }
    }
}

/// What it takes to leave one well.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Barrier {
    /// The Freidlin-Wentzell action S. The mean dwell time grows like exp(S/σ²).
    pub action: f64,
    /// The smallest lone σε that flips the regime.
    pub flipping_impulse: Option<f64>,
    /// The values of k along the minimum-action path, without its long, flat ends.
    pub k: Vec<f64>,
}

impl Skeleton {
    /// Analyses `model` without noise, so its σ is not read.
    pub fn of(model: &Model) -> Self {
        let family = Family::of(model);
        let gamma_c = Some(model.gamma_c()).filter(|gamma| gamma.is_finite());
        let is_papers = model.saving().is_none();
        let bifurcations = if is_papers {
            Vec::new()
        } else {
            family.bifurcations()
        };
        let folds = if is_papers {
            vec![model.fold()]
        } else {
            family.folds(&bifurcations)
        };
        let fold = folds
            .first()
            .filter(|_| family.parameter == Parameter::Gamma);
        let crossing = |eigenvalues: fn(&Model, f64) -> [Eigenvalue; 3]| {
            let outside = |gamma: f64| {
                family
                    .at(gamma)
                    .is_some_and(|model| eigenvalues(&model, 1.0)[0].re > 1.0)
            };
            let beyond = gamma_c? * if is_papers { 10.0 } else { 1.01 };
            outside(beyond).then(|| bisect(0.0, beyond, outside))
        };
        let (branches, branches_near_fold) = if is_papers {
            papers_branches(family)
        } else {
            (family.slices(&bifurcations), Vec::new())
        };
        Self {
            gamma_c,
            gamma_ratio: model.known_ratio(),
            gamma_fold: fold.map(|fold| fold.gamma),
            k_fold: fold.map(|fold| fold.k),
            equilibria: model.equilibria(),
            bistable: model.regimes() >= 2,
            eigenvalues: model.eigenvalues(1.0),
            eigenvalues_as_printed: model.eigenvalues_as_printed(1.0),
            crossing: crossing(Model::eigenvalues),
            crossing_as_printed: crossing(Model::eigenvalues_as_printed),
            escape: escapes(model),
            branches,
            branches_near_fold,
            bifurcations: (!is_papers).then(|| Bifurcations {
                along: family.parameter,
                folds,
                onsets: family.onsets(),
                limit_cycle: model.limit_cycle(),
                thresholds: Family::of_own(model)
                    .filter_map(|own| own.thresholds())
                    .collect(),
            }),
        }
    }
}

/// The branches of equilibria under the paper's rule: over the whole range, and closely about the
/// fold.
fn papers_branches(family: Family) -> (Vec<Slice>, Vec<Slice>) {
    let gamma_c = family.model.gamma_c();
    let fold = family.model.fold();
    let width = gamma_c - fold.gamma;
    // The branches leave the fold like a square root, so the grid is even in that root.
    let grid = |from: f64, to: f64| -> Vec<Slice> {
        let after = linspace(1e-3, 1.0, 60).map(|u| fold.gamma + (to - fold.gamma) * u * u);
        let before = linspace(from, fold.gamma, 25).take(24);
        let gammas = sorted(before.chain(after).chain([gamma_c - 1e-3 * width]));
        gammas
            .into_iter()
            .filter_map(|gamma| family.slice(gamma))
            .collect()
    };
    (
        grid(family.from, family.to),
        grid((fold.gamma - width).max(0.0), gamma_c + 1.5 * width),
    )
}

/// The barrier out of each well, if both have one.
fn escapes(model: &Model) -> Option<Escapes> {
    let impulses = Sides::from(model.flipping_impulses());
    let escapes = Sides::from(model.escapes());
    let barrier = |side: Side| {
        let flipping_impulse = impulses[side];
        let escape = escapes[side].clone()?;
        let well = *escape.k.first()?;
        let saddle = *escape.k.last()?;
        let under_way = |k: &f64| (0.002..0.998).contains(&((k - well) / (saddle - well)));
        Some(Barrier {
            action: escape.action,
            flipping_impulse,
            k: escape.k.into_iter().filter(under_way).collect(),
        })
    };
    Some(Escapes {
        lower: barrier(Side::Lower)?,
        upper: barrier(Side::Upper)?,
    })
}
