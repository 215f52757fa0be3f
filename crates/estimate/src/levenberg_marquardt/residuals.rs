//! The residuals of a cost that is a sum of norms, and the merit function that adds its
//! constraints.

use nalgebra::DVector;
use std::ops::Range;

/// The penalty for each unit by which a constraint is violated. It is far above what a violation
/// could gain, so the penalised minimum is the constrained one.
pub(super) const PENALTY: f64 = 5.0;

/// The values that define a problem of the form
///
/// ```text
/// minimise f + Σⱼ ‖rⱼ‖  subject to  cᵢ ≤ 0
/// ```
///
/// where the scalar f, the vectors rⱼ and the constraints cᵢ are all smooth in the parameters.
#[derive(Clone)]
pub(crate) struct Residuals {
    /// The term f, then each vector rⱼ, then the constraints cᵢ. They share one vector so that one
    /// Jacobian serves them all.
    pub(super) values: DVector<f64>,
    /// The indices in `values` of each vector rⱼ.
    pub(super) norms: Vec<Range<usize>>,
    /// The indices in `values` of the constraints.
    pub(super) constraints: Range<usize>,
}

impl Residuals {
    /// The index in `values` of the term f.
    pub(super) const SMOOTH: usize = 0;

    /// Stacks the term f, the vectors whose norms are added to it, and the constraints.
    pub fn new(
        smooth: f64,
        vectors: impl IntoIterator<Item = Vec<f64>>,
        constraints: Vec<f64>,
    ) -> Self {
        let mut values = vec![smooth];
        let mut norms = Vec::new();
        for vector in vectors {
            norms.push(values.len()..values.len() + vector.len());
            values.extend(vector);
        }
        let first_constraint = values.len();
        values.extend(constraints);
        Self {
            norms,
            constraints: first_constraint..values.len(),
            values: DVector::from_vec(values),
        }
    }

    /// Returns ‖rⱼ‖² for the vector at these indices.
    pub(super) fn squared_norm(&self, indices: &Range<usize>) -> f64 {
        self.values.as_slice()[indices.clone()]
            .iter()
            .map(|value| value * value)
            .sum()
    }

    /// Returns the cost, f + Σⱼ ‖rⱼ‖.
    pub fn cost(&self) -> f64 {
        let norms = self
            .norms
            .iter()
            .map(|indices| self.squared_norm(indices).sqrt());
        self.values[Self::SMOOTH] + norms.sum::<f64>()
    }

    /// Returns the total constraint violation, Σᵢ max(cᵢ, 0).
    pub fn violation(&self) -> f64 {
        self.constraints
            .clone()
            .map(|index| self.values[index].max(0.0))
            .sum()
    }

    /// Returns the ℓ₁ merit function, the cost plus the penalised violation (Nocedal and Wright
    /// 2006, section 17.2).
    pub(super) fn merit(&self) -> f64 {
        self.cost() + PENALTY * self.violation()
    }

    pub(super) fn are_finite(&self) -> bool {
        self.values.iter().all(|value| value.is_finite())
    }
}
