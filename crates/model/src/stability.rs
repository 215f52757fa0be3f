//! Eigenvalues at an equilibrium, of the true Jacobian and of the paper's I + A.

use crate::{Model, Theta};
use libm::{hypot, pow, tanh};
use serde::{Deserialize, Serialize};
use solowell_numerics::stats::bisect;

type Matrix = [[f64; 3]; 3];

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
    /// Whether the saving target at k = 1 is too steep for trend growth to be stable.
    pub fn is_past_threshold(&self) -> bool {
        self.target_slopes(1.0)[1] > 1.0 - self.alpha
    }

    /// Of the target on either side of k, the smaller first. They differ at a kink.
    pub fn target_slopes(&self, k: f64) -> [f64; 2] {
        if let Some(saving) = self.saving() {
            return saving.rule.slopes(self, k);
        }
        let saturation = tanh(self.gamma * (k - 1.0) / 2.0);
        [self.reach() * self.gamma / 2.0 * (1.0 - saturation * saturation); 2]
    }
}

impl Model {
    /// Eigenvalues of the map's Jacobian at the equilibrium `k`, by falling real part. At a
    /// kink, the steeper side counts.
    pub fn eigenvalues(&self, k: f64) -> [Eigenvalue; 3] {
        self.eigenvalues_with(k, self.target_slopes(k)[1])
    }

    fn eigenvalues_with(&self, k: f64, target_slope: f64) -> [Eigenvalue; 3] {
        let [direct_k, direct_s, p_row] = self.simultaneous_jacobian(k, target_slope);
        // s reads the new p, and k the new s.
        let s_row = [0, 1, 2].map(|j| [0.0, direct_s[1], 0.0][j] + direct_s[2] * p_row[j]);
        let k_row = [0, 1, 2].map(|j| [direct_k[0], 0.0, 0.0][j] + direct_k[1] * s_row[j]);
        eigenvalues_of([k_row, s_row, p_row])
    }

    /// Eigenvalues of the paper's I + A, which updates k, s and p at once.
    pub fn eigenvalues_as_printed(&self, k: f64) -> [Eigenvalue; 3] {
        eigenvalues_of(self.simultaneous_jacobian(k, self.target_slopes(k)[1]))
    }

    /// At a kink, both sides must be.
    pub(crate) fn is_stable_at(&self, k: f64) -> bool {
        let is_damped =
            |slope: f64| self.eigenvalues_with(k, slope).iter().all(|value| hypot(value.re, value.im) < 1.0 - 1e-12);
        let [gentler, steeper] = self.target_slopes(k);
        is_damped(steeper) && (gentler == steeper || is_damped(gentler))
    }

    fn simultaneous_jacobian(&self, k: f64, target_slope: f64) -> Matrix {
        [
            [1.0 + self.mu * (self.alpha - 1.0), self.mu * pow(k, self.alpha), 0.0],
            [0.0, 1.0 - self.beta, self.beta],
            [self.a * target_slope, 0.0, 1.0 - self.a],
        ]
    }
}

/// One real root of the characteristic cubic by bisection, then the quadratic that remains.
fn eigenvalues_of(m: Matrix) -> [Eigenvalue; 3] {
    let minor = |i: usize, j: usize, k: usize, l: usize| m[i][k] * m[j][l] - m[i][l] * m[j][k];
    let trace = m[0][0] + m[1][1] + m[2][2];
    let minors = minor(0, 1, 0, 1) + minor(0, 2, 0, 2) + minor(1, 2, 1, 2);
    let determinant = m[0][0] * minor(1, 2, 1, 2) - m[0][1] * minor(1, 2, 0, 2) + m[0][2] * minor(1, 2, 0, 1);
    let bound = 1.0 + trace.abs().max(minors.abs()).max(determinant.abs());
    let root = bisect(-bound, bound, |x| ((x - trace) * x + minors) * x > determinant);

    let centre = (trace - root) / 2.0;
    let discriminant = centre * centre - (minors - root * (trace - root));
    let spread = discriminant.abs().sqrt();
    let (re, im) = if discriminant >= 0.0 { (spread, 0.0) } else { (0.0, spread) };
    let mut values = [(root, 0.0), (centre + re, im), (centre - re, 0.0 - im)].map(|(re, im)| Eigenvalue { re, im });
    values.sort_by(|left, right| right.re.total_cmp(&left.re));
    values
}
