//! Eigenvalues at an equilibrium, of the true Jacobian and of the paper's I + A.

use crate::{Model, Theta};
use libm::{hypot, pow, tanh};
use nalgebra::Matrix3;
use serde::{Deserialize, Serialize};
use solowell_numerics::stats::bisect;

/// A complex eigenvalue.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Eigenvalue {
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
}

impl Theta {
    /// Returns whether the saving target at k = 1 is steeper than 1 − α, which makes balanced
    /// growth unstable.
    pub fn is_past_threshold(&self) -> bool {
        self.target_slopes(1.0)[1] > 1.0 - self.alpha
    }

    /// Returns the slopes of the target at rest to either side of k, the smaller first.
    pub fn target_slopes(&self, k: f64) -> [f64; 2] {
        if let Some(saving) = self.saving() {
            return saving.rule.slopes(self, k);
        }
        [self.target_and_slope(k).1; 2]
    }

    /// Returns the target at rest at k, and its slope just above k.
    pub(crate) fn target_and_slope(&self, k: f64) -> (f64, f64) {
        if let Some(saving) = self.saving() {
            return saving.rule.target_and_slope(self, k);
        }
        let saturation = tanh(self.gamma * (k - 1.0) / 2.0);
        let slope = self.reach() * self.gamma / 2.0 * (1.0 - saturation * saturation);
        (1.0 + self.reach() * saturation, slope)
    }

    /// Returns the target's slopes in s to either side of rest at k, the smaller first.
    pub(crate) fn target_slopes_in_saving(&self, k: f64) -> [f64; 2] {
        self.saving()
            .map_or([0.0; 2], |saving| saving.rule.slopes_in_saving(self, k))
    }
}

/// The slopes of the saving target G at an equilibrium.
#[derive(Clone, Copy, PartialEq)]
struct TargetSlopes {
    /// The slope in k when s moves with k so as to stay at rest, G_k + (1 − α)k^−α·G_s.
    at_rest: f64,
    /// The partial derivative G_s.
    in_saving: f64,
}

impl Model {
    /// Returns the eigenvalues of the map's Jacobian at the equilibrium `k`, by falling real part.
    /// At a kink, the steeper side counts.
    pub fn eigenvalues(&self, k: f64) -> [Eigenvalue; 3] {
        self.eigenvalues_with(k, self.steeper_slopes(k))
    }

    fn steeper_slopes(&self, k: f64) -> TargetSlopes {
        TargetSlopes {
            at_rest: self.target_slopes(k)[1],
            in_saving: self.target_slopes_in_saving(k)[1],
        }
    }

    fn eigenvalues_with(&self, k: f64, slopes: TargetSlopes) -> [Eigenvalue; 3] {
        let mut jacobian = self.simultaneous_jacobian(k, slopes);
        // In the map s reads the new p, and k the new s, so the chain rule replaces each of those
        // entries by a multiple of the next row.
        for row in [1, 0] {
            let on_next = std::mem::take(&mut jacobian[(row, row + 1)]);
            let chained = jacobian.row(row) + on_next * jacobian.row(row + 1);
            jacobian.set_row(row, &chained);
        }
        eigenvalues_of(jacobian)
    }

    /// Returns the eigenvalues of the paper's matrix I + A, which updates k, s and p
    /// simultaneously.
    pub fn eigenvalues_as_printed(&self, k: f64) -> [Eigenvalue; 3] {
        eigenvalues_of(self.simultaneous_jacobian(k, self.steeper_slopes(k)))
    }

    /// Returns whether every eigenvalue at the equilibrium `k` is inside the unit circle. At a
    /// kink, that must hold on both sides.
    pub(crate) fn is_stable_at(&self, k: f64) -> bool {
        let mut sides = Vec::new();
        for at_rest in self.target_slopes(k) {
            for in_saving in self.target_slopes_in_saving(k) {
                let slopes = TargetSlopes { at_rest, in_saving };
                if !sides.contains(&slopes) {
                    sides.push(slopes);
                }
            }
        }
        sides
            .into_iter()
            .flat_map(|slopes| self.eigenvalues_with(k, slopes))
            .all(|value| hypot(value.re, value.im) < 1.0 - 1e-12)
    }

    /// Returns the paper's I + A at the equilibrium `k`, with rows and columns in the order k, s,
    /// p.
    fn simultaneous_jacobian(&self, k: f64, slopes: TargetSlopes) -> Matrix3<f64> {
        let output = pow(k, self.alpha);
        let in_capital = slopes.at_rest - slopes.in_saving * (1.0 - self.alpha) / output;
        Matrix3::from_rows(&[
            [1.0 + self.mu * (self.alpha - 1.0), self.mu * output, 0.0].into(),
            [0.0, 1.0 - self.beta, self.beta].into(),
            [self.a * in_capital, self.a * slopes.in_saving, 1.0 - self.a].into(),
        ])
    }
}

/// Returns the roots of λ³ − trace·λ² + minors·λ − determinant, where `minors` is the sum of the
/// principal 2×2 minors. One real root is found by bisection within Cauchy's bound, and the other
/// two from the quadratic that remains.
fn eigenvalues_of(matrix: Matrix3<f64>) -> [Eigenvalue; 3] {
    let minor =
        |i: usize, j: usize| matrix[(i, i)] * matrix[(j, j)] - matrix[(i, j)] * matrix[(j, i)];
    let trace = matrix.trace();
    let minors = minor(0, 1) + minor(0, 2) + minor(1, 2);
    let determinant = matrix.determinant();
    let bound = 1.0 + trace.abs().max(minors.abs()).max(determinant.abs());
    let root = bisect(-bound, bound, |x| {
        ((x - trace) * x + minors) * x > determinant
    });

    let centre = (trace - root) / 2.0;
    let discriminant = centre * centre - (minors - root * (trace - root));
    let spread = discriminant.abs().sqrt();
    let (re, im) = if discriminant >= 0.0 {
        (spread, 0.0)
    } else {
        (0.0, spread)
    };
    let mut values = [(root, 0.0), (centre + re, im), (centre - re, 0.0 - im)]
        .map(|(re, im)| Eigenvalue { re, im });
    values.sort_by(|left, right| right.re.total_cmp(&left.re));
    values
}
