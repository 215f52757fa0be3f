//! The first-order model of the residuals about one point.

use super::residuals::Residuals;
use nalgebra::{DMatrix, DVector};

/// The steps that one coordinate can take without leaving its bounds.
#[derive(Clone, Copy)]
pub(super) struct StepRange {
    /// The furthest step down, which is 0 or negative.
    pub low: f64,
    /// The furthest step up, which is 0 or positive.
    pub high: f64,
}

/// The model r(x + step) ≈ r(x) + J·step, with the bounds on the step.
pub(super) struct Linearisation {
    /// The Jacobian J, with a row for each residual and a column for each coordinate.
    pub jacobian: DMatrix<f64>,
    /// The range of each coordinate's step.
    pub ranges: Vec<StepRange>,
    /// The coordinates that can move. The Jacobian's other columns are 0.
    pub free: Vec<usize>,
}

impl Linearisation {
    /// Returns the residuals that the model predicts after `step`.
    pub fn predict(&self, residuals: &Residuals, step: &DVector<f64>) -> Residuals {
        let mut predicted = residuals.clone();
        predicted.values += &self.jacobian * step;
        predicted
    }

    /// Returns the model and the residuals with only the `count` constraints that are nearest to
    /// being violated.
    pub fn with_nearest_constraints(
        &self,
        residuals: &Residuals,
        count: usize,
    ) -> (Self, Residuals) {
        let values = &residuals.values;
        let mut nearest: Vec<usize> = residuals.constraints.clone().collect();
        nearest.sort_by(|&left, &right| values[right].total_cmp(&values[left]));
        nearest.truncate(count);

        let first_constraint = residuals.constraints.start;
        let rows: Vec<usize> = (0..first_constraint).chain(nearest).collect();
        let model = Self {
            jacobian: self.jacobian.select_rows(&rows),
            ranges: self.ranges.clone(),
            free: self.free.clone(),
        };
        let residuals = Residuals {
            values: values.select_rows(&rows),
            norms: residuals.norms.clone(),
            constraints: first_constraint..rows.len(),
        };
        (model, residuals)
    }
}
