//! Which combinations of parameters the data pin down: the Fisher information in logarithms.
//! A rule's own parameter may be 0 or negative, so its unit is the width of its bounds instead.

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};
use solowell_estimate::{Bounds, Likelihood, Maximum};
use solowell_model::{AnyParameter, Model};

/// Along a flat direction, a standard error spans a factor e or more.
const FLAT: f64 = 1.0;
/// An eigenvalue this far below the largest is lost in the error of the derivatives.
const SINGULAR: f64 = 1e-8;
const STEP: f64 = 1e-6;

/// The Fisher information at the maximum.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Curvature {
    /// Whether some direction carries no information at all.
    pub singular: bool,
    /// Flattest first.
    pub directions: Vec<Direction>,
    /// Absent where the information is singular or a bound binds.
    pub standard_errors: Option<Vec<(AnyParameter, f64)>>,
}

/// One eigenvector of the information.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Direction {
    /// Its eigenvalue.
    pub information: f64,
    /// Whether a standard error along it spans a factor e or more.
    pub flat: bool,
    /// The power of each parameter that takes part, largest first.
    pub powers: Vec<(AnyParameter, f64)>,
}

/// `None` with nothing free.
pub fn curvature(likelihood: &Likelihood, bounds: &Bounds, maximum: &Maximum) -> Option<Curvature> {
    let model = maximum.theta;
    let free: Vec<AnyParameter> = bounds.holding_alpha(model.alpha).free().collect();
    free.first()?;
    let unit = |parameter: AnyParameter| match parameter {
        AnyParameter::Paper(_) => model.get(parameter),
        AnyParameter::Own(_) => bounds.range(parameter).1 - bounds.range(parameter).0,
    };
    // Step down, since a rate may be at 1, unless that leaves the valid range.
    let nudge = |&parameter: &AnyParameter| {
        [-STEP, STEP].into_iter().find_map(|step| {
            Some((model.with(parameter, model.get(parameter) + unit(parameter) * step).check().ok()?, step))
        })
    };
    let nudged: Vec<(Model, f64)> = free.iter().map(nudge).collect::<Option<_>>()?;

    let mut information = DMatrix::<f64>::zeros(free.len(), free.len());
    for &n in likelihood.targets() {
        let predictive = |model: &Model| {
            let state = model.state_after([likelihood.k()[n - 3], likelihood.k()[n - 2], likelihood.k()[n - 1]]);
            [model.forecast(state), model.forecast_sd(state)]
        };
        let here = predictive(&model);
        // A Gaussian term carries (∇m ∇mᵀ + 2 ∇sd ∇sdᵀ)/sd².
        for (moment, weight) in [(0, 1.0), (1, 2.0)] {
            let slopes = nudged.iter().map(|(model, step)| (predictive(model)[moment] - here[moment]) / step / here[1]);
            let gradient = DVector::from_iterator(free.len(), slopes);
            information.ger(weight, &gradient, &gradient, 1.0);
        }
    }
    let eigen =
        Some(information).filter(|matrix| matrix.iter().all(|x| x.is_finite()))?.try_symmetric_eigen(1e-14, 1_000)?;

    let direction = |(column, &information): (usize, &f64)| {
        let mut powers: Vec<(AnyParameter, f64)> =
            free.iter().copied().zip(eigen.eigenvectors.column(column).iter().copied()).collect();
        powers.sort_by(|left, right| right.1.abs().total_cmp(&left.1.abs()));
        let sign = powers[0].1.signum();
        let powers =
            powers.into_iter().filter(|power| power.1.abs() >= 0.2).map(|(parameter, power)| (parameter, sign * power));
        Direction { information: information.max(0.0), flat: information < FLAT, powers: powers.collect() }
    };
    let mut directions: Vec<Direction> = eigen.eigenvalues.iter().enumerate().map(direction).collect();
    directions.sort_by(|left, right| left.information.total_cmp(&right.information));
    let singular = eigen.eigenvalues.min() <= SINGULAR * eigen.eigenvalues.max();
    let standard_error = |(row, &parameter): (usize, &AnyParameter)| {
        let loadings = eigen.eigenvectors.row(row);
        let variance: f64 =
            loadings.iter().zip(&eigen.eigenvalues).map(|(loading, value)| loading * loading / value).sum();
        (parameter, unit(parameter) * variance.sqrt())
    };
    let is_inside = maximum.at_bounds.is_empty() && model.saving().is_none_or(|saving| saving.at_bounds().is_empty());
    let standard_errors = (!singular && is_inside).then(|| free.iter().enumerate().map(standard_error).collect());
    Some(Curvature { singular, directions, standard_errors })
}
