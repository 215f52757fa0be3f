//! The Fisher information in the logarithms of the parameters, which shows the combinations of them
//! that the data identify. A rule's own parameter may be 0 or negative, so it is scaled by the
//! width of its bounds instead.

use nalgebra::{DMatrix, DVector, Dyn, SymmetricEigen};
use serde::{Deserialize, Serialize};
use solowell_estimate::{Bounds, Likelihood, Maximum};
use solowell_model::{AnyParameter, Model};

/// A direction is flat if its information is below this, so that one standard error spans a factor
/// of e or more.
const FLAT: f64 = 1.0;
/// An eigenvalue below this share of the largest is lost in the error of the finite differences.
const SINGULAR: f64 = 1e-8;
/// The relative step of the finite differences.
const STEP: f64 = 1e-6;
/// A smaller loading than this is left out of a direction.
const SMALLEST_LOADING: f64 = 0.2;

/// The Fisher information at the maximum.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Curvature {
    /// Whether some direction carries no information at all.
    pub singular: bool,
    /// The eigenvectors of the information, with the smallest eigenvalue first.
    pub directions: Vec<Direction>,
    /// The asymptotic standard errors. They are absent if the information is singular or a bound
    /// binds.
    pub standard_errors: Option<Vec<(AnyParameter, f64)>>,
}

/// One eigenvector of the information.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Direction {
    /// The eigenvalue, which is the information along this direction.
    pub information: f64,
    /// Whether one standard error along this direction spans a factor of e or more.
    pub flat: bool,
    /// The eigenvector's main loadings, largest first. Each is a parameter's power in the product
    /// that this direction measures.
    pub powers: Vec<(AnyParameter, f64)>,
}

/// Decomposes the Fisher information at `maximum`. Returns `None` if no parameter is free.
pub fn curvature(likelihood: &Likelihood, bounds: &Bounds, maximum: &Maximum) -> Option<Curvature> {
    let model = maximum.theta;
    let free: Vec<AnyParameter> = bounds.holding_alpha(model.alpha).free().collect();
    if free.is_empty() {
        return None;
    }
    let perturbations: Vec<Perturbation> = free
        .iter()
        .map(|&parameter| perturb(&model, bounds, parameter))
        .collect::<Option<_>>()?;
    let information = fisher_information(likelihood, &model, &perturbations);
    if !information.iter().all(|entry| entry.is_finite()) {
        return None;
    }
    let eigen = information.try_symmetric_eigen(1e-14, 1_000)?;

    let mut directions: Vec<Direction> = (0..free.len())
        .map(|column| direction(&free, &eigen, column))
        .collect();
    directions.sort_by(|left, right| left.information.total_cmp(&right.information));

    let singular = eigen.eigenvalues.min() <= SINGULAR * eigen.eigenvalues.max();
    let is_interior = maximum.at_bounds.is_empty()
        && model
            .saving()
            .is_none_or(|saving| saving.at_bounds().is_empty());
    let standard_error = |(row, &parameter): (usize, &AnyParameter)| {
        let error = unit(&model, bounds, parameter) * inverse_diagonal(&eigen, row).sqrt();
        (parameter, error)
    };
    let standard_errors =
        (!singular && is_interior).then(|| free.iter().enumerate().map(standard_error).collect());
    Some(Curvature {
        singular,
        directions,
        standard_errors,
    })
}

/// The scale on which a change in `parameter` is measured.
fn unit(model: &Model, bounds: &Bounds, parameter: AnyParameter) -> f64 {
    match parameter {
        AnyParameter::Paper(_) => model.get(parameter),
        AnyParameter::Own(_) => {
            let (low, high) = bounds.range(parameter);
            high - low
        }
    }
}

/// A model with one parameter moved by `step` units, for a finite difference.
struct Perturbation {
    model: Model,
    step: f64,
}

/// Steps `parameter` down, since a rate may be at 1, or up if that leaves the valid range.
fn perturb(model: &Model, bounds: &Bounds, parameter: AnyParameter) -> Option<Perturbation> {
    for step in [-STEP, STEP] {
        let value = model.get(parameter) + unit(model, bounds, parameter) * step;
        if let Ok(model) = model.with(parameter, value).check() {
            return Some(Perturbation { model, step });
        }
    }
    None
}

/// Sums the information of the likelihood's terms. A Gaussian term with mean m and standard
/// deviation sd carries (∇m ∇mᵀ + 2 ∇sd ∇sdᵀ)/sd².
fn fisher_information(
    likelihood: &Likelihood,
    model: &Model,
    perturbations: &[Perturbation],
) -> DMatrix<f64> {
    let size = perturbations.len();
    let k = likelihood.k();
    let mut information = DMatrix::zeros(size, size);
    for &n in likelihood.targets() {
        let history = [k[n - 3], k[n - 2], k[n - 1]];
        let state = model.state_after(history);
        let mean = model.forecast(state);
        let sd = model.forecast_sd(state);
        let mut mean_gradient = DVector::zeros(size);
        let mut sd_gradient = DVector::zeros(size);
        for (row, Perturbation { model, step }) in perturbations.iter().enumerate() {
            let state = model.state_after(history);
            mean_gradient[row] = (model.forecast(state) - mean) / step / sd;
            sd_gradient[row] = (model.forecast_sd(state) - sd) / step / sd;
        }
        information.ger(1.0, &mean_gradient, &mean_gradient, 1.0);
        information.ger(2.0, &sd_gradient, &sd_gradient, 1.0);
    }
    information
}

/// Describes the eigenvector in `column`, with the sign that makes its largest loading positive.
fn direction(free: &[AnyParameter], eigen: &SymmetricEigen<f64, Dyn>, column: usize) -> Direction {
    let loadings = eigen.eigenvectors.column(column);
    let mut powers: Vec<(AnyParameter, f64)> =
        free.iter().copied().zip(loadings.iter().copied()).collect();
    powers.sort_by(|(_, left), (_, right)| right.abs().total_cmp(&left.abs()));
    let sign = powers[0].1.signum();
    powers.retain(|(_, power)| power.abs() >= SMALLEST_LOADING);
    for (_, power) in &mut powers {
        *power *= sign;
    }
    let information = eigen.eigenvalues[column];
    Direction {
        information: information.max(0.0),
        flat: information < FLAT,
        powers,
    }
}

/// One diagonal entry of the inverse information, Σⱼ vᵢⱼ²/λⱼ for eigenvectors v and eigenvalues λ.
fn inverse_diagonal(eigen: &SymmetricEigen<f64, Dyn>, row: usize) -> f64 {
    let loadings = eigen.eigenvectors.row(row);
    loadings
        .iter()
        .zip(&eigen.eigenvalues)
        .map(|(loading, eigenvalue)| loading * loading / eigenvalue)
        .sum()
}
