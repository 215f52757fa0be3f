//! The equilibria as one parameter moves, and the values at which they change.

use serde::{Deserialize, Serialize};
use solowell_model::{
    AnyParameter, Eigenvalue, Equilibrium, Fold, Model, Oscillation, OwnName, Parameter,
};
use solowell_numerics::stats::{bisect, linspace, sorted};

const SLICES: usize = 121;
/// Bifurcations that are closer than this share of the parameter's size count as one.
const RESOLUTION: f64 = 1e-7;
const MOST_FOLDS: usize = 12;
/// The search tries this many values for each doubling of the parameter.
const RUNGS_PER_DOUBLING: i32 = 4;

/// The equilibria, and the eigenvalues at k = 1, for one γ.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Slice {
    /// The gain, or whichever parameter moves in its place.
    pub gamma: f64,
    /// The equilibria, in order of increasing k.
    pub equilibria: Vec<Equilibrium>,
    /// The eigenvalues of the true Jacobian.
    pub eigenvalues: [Eigenvalue; 3],
    /// The eigenvalues of the matrix I + A that the paper prints.
    pub eigenvalues_as_printed: [Eigenvalue; 3],
}

/// The bifurcations along one of a rule's parameters, across its bounds and with the others held.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Thresholds {
    /// The parameter that moves.
    pub parameter: OwnName,
    /// The number of stable equilibria at the parameter's lower bound.
    pub regimes_at_first: usize,
    /// The changes in the number of stable equilibria, in increasing order of the parameter.
    pub regimes: Vec<Change>,
    /// The values at which k = 1 gains or loses stability.
    pub balanced_growth: Vec<f64>,
    /// The values at which an equilibrium starts or stops oscillating.
    #[serde(default)]
    pub onsets: Vec<Onset>,
}

/// A bifurcation at which an equilibrium loses its stability to an oscillation, or regains it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Onset {
    /// The kind of bifurcation.
    pub kind: Oscillation,
    /// The value of the parameter that moves.
    pub at: f64,
    /// Capital at the equilibrium.
    pub k: f64,
    /// Whether the equilibrium is unstable above that value, as opposed to below it.
    pub is_unstable_above: bool,
}

/// A change in the number of stable equilibria.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Change {
    /// The parameter's value at the change.
    pub at: f64,
    /// The number of stable equilibria after the change.
    pub to: usize,
}

/// The capital at each equilibrium other than k = 1.
fn unbalanced_equilibria(model: &Model) -> Vec<f64> {
    model
        .equilibria()
        .iter()
        .map(|at| at.k)
        .filter(|&k| k != 1.0)
        .collect()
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
    /// The family from γ = 0 to well past γ_c. For a rule without γ, it runs across the first
    /// parameter that has bounds.
    pub fn of(model: &'a Model) -> Self {
        let without_gamma = model
            .saving()
            .is_some_and(|saving| !saving.rule.reads_gamma());
        Self::of_own(model)
            .next()
            .filter(|_| without_gamma)
            .unwrap_or_else(|| {
                let critical = Some(model.gamma_c())
                    .filter(|gamma| gamma.is_finite())
                    .unwrap_or(model.gamma.max(1.0));
                Self {
                    model,
                    parameter: Parameter::Gamma.into(),
                    from: 0.0,
                    to: (2.0 * critical).max(1.1 * model.gamma),
                }
            })
    }

    /// One family for each of the rule's parameters that has bounds.
    pub fn of_own(model: &'a Model) -> impl Iterator<Item = Self> {
        let own = model
            .saving()
            .into_iter()
            .flat_map(|saving| saving.parameters());
        own.filter_map(move |(own, _)| {
            own.bounds.map(|(from, to)| Self {
                model,
                parameter: own.name.into(),
                from,
                to,
            })
        })
    }

    /// The model with the moving parameter at `value`, if that is valid.
    pub fn at(&self, value: f64) -> Option<Model> {
        self.model.with(self.parameter, value).check().ok()
    }

    /// The equilibria and eigenvalues with the moving parameter at `value`.
    pub fn slice(&self, value: f64) -> Option<Slice> {
        self.at(value).map(|model| Slice {
            gamma: value,
            equilibria: model.equilibria(),
            eigenvalues: model.eigenvalues(1.0),
            eigenvalues_as_printed: model.eigenvalues_as_printed(1.0),
        })
    }

    /// The values at which the number of equilibria other than k = 1 changes.
    pub fn bifurcations(&self) -> Vec<f64> {
        self.changes(|model| unbalanced_equilibria(model).len())
            .iter()
            .map(|change| change.at)
            .collect()
    }

    /// The equilibria on an even grid, and on a finer grid about each bifurcation, where the
    /// branches turn like a square root.
    pub fn slices(&self, bifurcations: &[f64]) -> Vec<Slice> {
        let cell = (self.to - self.from) / (SLICES - 1) as f64;
        let offsets = linspace(-1.0, 1.0, 13)
            .map(|u| cell * u * u.abs())
            .chain([-1e-5 * cell, 1e-5 * cell]);
        let about = bifurcations.iter().flat_map(|bifurcation| {
            offsets
                .clone()
                .filter(|offset| *offset != 0.0)
                .map(move |offset| bifurcation + offset)
        });
        let inside = about.filter(|value| (self.from..=self.to).contains(value));
        sorted(self.grid().chain(inside))
            .into_iter()
            .filter_map(|value| self.slice(value))
            .collect()
    }

    /// The saddle-node bifurcations, at which two equilibria meet on one side of k = 1.
    pub fn folds(&self, bifurcations: &[f64]) -> Vec<Fold> {
        bifurcations
            .iter()
            .filter_map(|&value| self.fold_at(value))
            .take(MOST_FOLDS)
            .collect()
    }

    /// The fold at `value`, if two equilibria appear or vanish there within 1% of each other.
    fn fold_at(&self, value: f64) -> Option<Fold> {
        let before = unbalanced_equilibria(&self.at(value - self.resolution(value))?);
        let after = unbalanced_equilibria(&self.at(value + self.resolution(value))?);
        let is_a_pair = before.len().abs_diff(after.len()) == 2;
        let with_pair = if before.len() > after.len() {
            before
        } else {
            after
        };
        let gap = |[low, high]: &[f64; 2]| high / low;
        let &[low, high] = with_pair
            .array_windows()
            .min_by(|left, right| gap(left).total_cmp(&gap(right)))?;
        let is_on_one_side = (low < 1.0) == (high < 1.0);
        (is_a_pair && high / low < 1.01 && is_on_one_side)
            .then(|| Fold::new(value, (low + high) / 2.0))
    }

    /// The Neimark-Sacker and flip bifurcations of stable equilibria.
    pub fn onsets(&self) -> Vec<Onset> {
        let changes = self.changes(Model::regimes);
        changes
            .iter()
            .filter_map(|change| self.onsets_at(change.at))
            .flatten()
            .collect()
    }

    /// The equilibria that are stable on one side of `value`, and oscillate on the other.
    fn onsets_at(&self, value: f64) -> Option<Vec<Onset>> {
        let below = self.at(value - self.resolution(value))?;
        let above = self.at(value + self.resolution(value))?;
        let before = below.equilibria();
        let after = Some(above.equilibria()).filter(|after| after.len() == before.len())?;
        let mut onsets = Vec::new();
        for (before, after) in before
            .iter()
            .zip(after)
            .filter(|(before, after)| before.stable != after.stable)
        {
            let kind = if before.stable {
                above.oscillation_at(after.k)
            } else {
                below.oscillation_at(before.k)
            };
            onsets.extend(kind.map(|kind| Onset {
                kind,
                at: value,
                k: after.k,
                is_unstable_above: before.stable,
            }));
        }
        Some(onsets)
    }

    /// The bifurcations along a rule's own parameter. Returns `None` for one of the paper's.
    pub fn thresholds(&self) -> Option<Thresholds> {
        let AnyParameter::Own(parameter) = self.parameter else {
            return None;
        };
        let stability = self.changes(|model| {
            usize::from(model.equilibria().iter().any(|at| at.k == 1.0 && at.stable))
        });
        Some(Thresholds {
            parameter,
            regimes_at_first: self.at(self.grid().next()?)?.regimes(),
            regimes: self.changes(Model::regimes),
            balanced_growth: stability.iter().map(|change| change.at).collect(),
            onsets: self.onsets(),
        })
    }

    /// An even grid that stops just inside the ends, at which a rule may divide by 0.
    fn grid(&self) -> impl Iterator<Item = f64> + use<> {
        linspace(
            self.from + self.resolution(self.from),
            self.to - self.resolution(self.to),
            SLICES,
        )
    }

    /// The distance within which two bifurcations near `value` count as one.
    fn resolution(&self, value: f64) -> f64 {
        let range = self.to - self.from;
        RESOLUTION * value.abs().max(1.0).min(range)
    }

    /// The even grid, with a geometric one from 1/64 upwards wherever that is finer. So wide bounds
    /// hide no change near 0.
    fn search_grid(&self) -> Vec<f64> {
        let cell = (self.to - self.from) / (SLICES - 1) as f64;
        let rung = |number: i32| libm::exp2(f64::from(number) / f64::from(RUNGS_PER_DOUBLING));
        let finer = (-6 * RUNGS_PER_DOUBLING..)
            .map(rung)
            .take_while(|&value| value * (rung(1) - 1.0) < cell);
        let inside = finer
            .flat_map(|value| [-value, value])
            .filter(|&value| self.from < value && value < self.to);
        sorted(self.grid().chain(inside))
    }

    /// Finds by bisection where `count` changes. A change that is undone within one cell of the
    /// grid is missed.
    pub fn changes(&self, count: impl Fn(&Model) -> usize) -> Vec<Change> {
        let count = |value: f64| self.at(value).map_or(0, |model| count(&model));
        let grid = self.search_grid();
        let mut changes = Vec::new();
        let mut known = count(grid[0]);
        for &[mut from, to] in grid.array_windows() {
            let at_end = count(to);
            for _ in 0..MOST_FOLDS {
                if known == at_end || changes.len() >= 4 * MOST_FOLDS {
                    break;
                }
                let at = bisect(from, to, |value| count(value) != known);
                from = (at + self.resolution(at)).min(to);
                if count(from) != known {
                    known = count(from);
                    changes.push(Change { at, to: known });
                }
            }
        }
        changes
    }
}
