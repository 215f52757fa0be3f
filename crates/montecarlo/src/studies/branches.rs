//! The equilibria as one parameter moves, and the values at which they change.

use serde::{Deserialize, Serialize};
use solowell_model::{AnyParameter, Eigenvalue, Equilibrium, Fold, Model, OwnName, Parameter};
use solowell_numerics::stats::{bisect, linspace, sorted};

const SLICES: usize = 121;
/// Changes that are nearer than this share of the range count as one.
const SAME_PLACE: f64 = 1e-7;
const MOST_FOLDS: usize = 12;

/// The equilibria, and the eigenvalues at k = 1, for one γ.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Slice {
    /// The gain, or whichever parameter moves in its place.
    pub gamma: f64,
    /// By increasing k.
    pub equilibria: Vec<Equilibrium>,
    /// Of the true Jacobian.
    pub eigenvalues: [Eigenvalue; 3],
    /// Of the paper's I + A.
    pub eigenvalues_as_printed: [Eigenvalue; 3],
}

/// What one of a rule's parameters does across its bounds, with the others as they are.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Thresholds {
    /// Which.
    pub parameter: OwnName,
    /// The number of stable equilibria at its lower bound.
    pub regimes_at_first: usize,
    /// Where that number changes, in increasing order.
    pub regimes: Vec<Change>,
    /// Where k = 1 gains or loses stability.
    pub balanced_growth: Vec<f64>,
}

/// A change in the number of stable equilibria.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Change {
    /// The parameter's value.
    pub at: f64,
    /// The number from there on.
    pub to: usize,
}

fn others(model: &Model) -> Vec<f64> {
    model.equilibria().iter().map(|at| at.k).filter(|&k| k != 1.0).collect()
}

/// A model, with one parameter free to move between two ends.
#[derive(Clone, Copy)]
pub(super) struct Family<'a> {
    pub model: &'a Model,
    pub parameter: AnyParameter,
    pub from: f64,
    pub to: f64,
}

impl<'a> Family<'a> {
    /// From γ = 0 to well past γ_c. For a rule without γ, across its first parameter that has bounds.
    pub fn of(model: &'a Model) -> Self {
        let without_gamma = model.saving().is_some_and(|saving| !saving.rule.reads_gamma());
        Self::of_own(model).next().filter(|_| without_gamma).unwrap_or_else(|| {
            let critical = Some(model.gamma_c()).filter(|gamma| gamma.is_finite()).unwrap_or(model.gamma.max(1.0));
            Self { model, parameter: Parameter::Gamma.into(), from: 0.0, to: (2.0 * critical).max(1.1 * model.gamma) }
        })
    }

    /// For each of the rule's parameters that has bounds.
    pub fn of_own(model: &'a Model) -> impl Iterator<Item = Self> {
        let own = model.saving().into_iter().flat_map(|saving| saving.parameters());
        own.filter_map(move |(own, _)| {
            own.bounds.map(|(from, to)| Self { model, parameter: own.name.into(), from, to })
        })
    }

    pub fn at(&self, value: f64) -> Option<Model> {
        self.model.with(self.parameter, value).check().ok()
    }

    pub fn slice(&self, value: f64) -> Option<Slice> {
        self.at(value).map(|model| Slice {
            gamma: value,
            equilibria: model.equilibria(),
            eigenvalues: model.eigenvalues(1.0),
            eigenvalues_as_printed: model.eigenvalues_as_printed(1.0),
        })
    }

    /// Where the number of equilibria other than k = 1 changes.
    pub fn births(&self) -> Vec<f64> {
        self.changes(|model| others(model).len()).iter().map(|change| change.at).collect()
    }

    /// An even grid, and a finer one about each birth, where the branches turn like a square root.
    pub fn slices(&self, births: &[f64]) -> Vec<Slice> {
        let cell = (self.to - self.from) / (SLICES - 1) as f64;
        let offsets = linspace(-1.0, 1.0, 13).map(|u| cell * u * u.abs()).chain([-1e-5 * cell, 1e-5 * cell]);
        let about = births
            .iter()
            .flat_map(|birth| offsets.clone().filter(|offset| *offset != 0.0).map(move |offset| birth + offset));
        let inside = about.filter(|value| (self.from..=self.to).contains(value));
        sorted(self.grid().chain(inside)).into_iter().filter_map(|value| self.slice(value)).collect()
    }

    /// The births at which two equilibria meet, on one side of k = 1.
    pub fn folds(&self, births: &[f64]) -> Vec<Fold> {
        let fold = |gamma: f64| {
            let [before, after] =
                [-1.0, 1.0].map(|side| self.at(gamma + side * self.hair()).map(|model| others(&model)));
            let (before, after) = (before?, after?);
            let is_a_pair = before.len().abs_diff(after.len()) == 2;
            let richer = if before.len() > after.len() { before } else { after };
            let [low, high] = richer.array_windows().min_by(|[a, b], [c, d]| (*b / *a).total_cmp(&(*d / *c)))?;
            (is_a_pair && high / low < 1.01 && (*low < 1.0) == (*high < 1.0))
                .then(|| Fold::new(gamma, (low + high) / 2.0))
        };
        births.iter().copied().filter_map(fold).take(MOST_FOLDS).collect()
    }

    pub fn thresholds(&self) -> Option<Thresholds> {
        let AnyParameter::Own(parameter) = self.parameter else { return None };
        let stability = self.changes(|model| usize::from(model.equilibria().iter().any(|at| at.k == 1.0 && at.stable)));
        Some(Thresholds {
            parameter,
            regimes_at_first: self.at(self.grid().next()?)?.regimes(),
            regimes: self.changes(Model::regimes),
            balanced_growth: stability.iter().map(|change| change.at).collect(),
        })
    }

    /// Just inside the ends, at which a rule may divide by 0.
    fn grid(&self) -> impl Iterator<Item = f64> + use<> {
        linspace(self.from + self.hair(), self.to - self.hair(), SLICES)
    }

    fn hair(&self) -> f64 {
        SAME_PLACE * (self.to - self.from)
    }

    /// Where `count` changes, but for a change that is undone within one cell of the grid.
    fn changes(&self, count: impl Fn(&Model) -> usize) -> Vec<Change> {
        let count = |value: f64| self.at(value).map_or(0, |model| count(&model));
        let (grid, mut changes): (Vec<f64>, _) = (self.grid().collect(), Vec::new());
        let mut known = count(grid[0]);
        for &[mut from, to] in grid.array_windows() {
            while known != count(to) && changes.len() < 4 * MOST_FOLDS {
                let at = bisect(from, to, |value| count(value) != known);
                from = (at + self.hair()).min(to);
                if count(from) != known {
                    known = count(from);
                    changes.push(Change { at, to: known });
                }
            }
        }
        changes
    }
}
