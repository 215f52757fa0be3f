//! The characteristic polynomial of a Jacobian of the map, with its roots and its stability.
//!
//! It is written in z = λ − 1. At slow rates all three eigenvalues λ are close to 1, so a
//! polynomial in λ would lose them to rounding.

use crate::Theta;
use serde::{Deserialize, Serialize};
use solowell_numerics::stats::bisect;

/// A slope within this share of break-even's counts as equal to it, and so as not stable.
const ROUNDING_ERROR: f64 = 1e-11;

/// A complex eigenvalue.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Eigenvalue {
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
}

/// The slopes of the saving target G at an equilibrium.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct TargetSlopes {
    /// The elasticity e of G in k, when s moves with k so as to stay at rest.
    pub elasticity: f64,
    /// The partial derivative G_s.
    pub in_saving: f64,
}

/// The polynomial z³ + c2·z² + c1·z + c0.
#[derive(Clone, Copy)]
pub(crate) struct Characteristic {
    c2: f64,
    c1: f64,
    c0: f64,
}

impl Characteristic {
    /// The polynomial of the map's own Jacobian. With m = μ(1 − α), its equation is
    ///
    /// ```text
    /// (z + a)(z + β)(z + m) = aβ(μe·λ² + (1 − m)·G_s·λz)
    /// ```
    pub fn of_map(theta: &Theta, slopes: TargetSlopes) -> Self {
        let common = Self::common_part(theta, slopes);
        let from_capital = theta.a * theta.beta * theta.mu * slopes.elasticity;
        let from_saving =
            theta.a * theta.beta * (1.0 - theta.mu * (1.0 - theta.alpha)) * slopes.in_saving;
        Self {
            c2: common.c2 - from_capital - from_saving,
            c1: common.c1 - 2.0 * from_capital - from_saving,
            c0: common.c0,
        }
    }

    /// The polynomial of the paper's I + A, which updates k, s and p simultaneously:
    /// (z + a)(z + β)(z + m) = aβ(μe + G_s·z).
    pub fn as_printed(theta: &Theta, slopes: TargetSlopes) -> Self {
        let common = Self::common_part(theta, slopes);
        Self {
            c1: common.c1 - theta.a * theta.beta * slopes.in_saving,
            ..common
        }
    }

    /// The polynomial (z + a)(z + β)(z + m) − aβμe, which both Jacobians share.
    fn common_part(theta: &Theta, slopes: TargetSlopes) -> Self {
        let Theta {
            alpha, mu, beta, a, ..
        } = *theta;
        let m = mu * (1.0 - alpha);
        let below_break_even = 1.0 - alpha - slopes.elasticity;
        let is_neutral = below_break_even.abs() < ROUNDING_ERROR;
        Self {
            c2: a + beta + m,
            c1: a * beta + a * m + beta * m,
            c0: if is_neutral {
                0.0
            } else {
                a * beta * mu * below_break_even
            },
        }
    }

    /// Whether every eigenvalue is inside the unit circle.
    pub fn is_stable(self) -> bool {
        self.c0 > 0.0 && self.oscillations_decay()
    }

    /// Whether no eigenvalue leaves the unit circle at −1 or as one of a complex pair.
    ///
    /// The bilinear transform z = 2w/(1 − w) takes the inside of the circle to Re w < 0. The
    /// Routh-Hurwitz criterion then applies to the cubic b3·w³ + b2·w² + b1·w + c0.
    pub fn oscillations_decay(self) -> bool {
        let Self { c2, c1, c0 } = self;
        let b3 = 8.0 - 4.0 * c2 + 2.0 * c1 - c0;
        let b2 = 4.0 * c2 - 4.0 * c1 + 3.0 * c0;
        let b1 = 2.0 * c1 - 3.0 * c0;
        b3 > 0.0 && b2 > 0.0 && b2 * b1 > b3 * c0
    }

    /// The eigenvalues λ = 1 + z, by falling real part. One real root is found by bisection within
    /// Cauchy's bound, and the other two from the quadratic z² + pz + q that remains.
    pub fn eigenvalues(self) -> [Eigenvalue; 3] {
        let Self { c2, c1, c0 } = self;
        let bound = 1.0 + c2.abs().max(c1.abs()).max(c0.abs());
        let root = bisect(-bound, bound, |z| ((z + c2) * z + c1) * z + c0 > 0.0);
        // Dividing out a large root from the leading term would cancel the small ones away.
        let is_large = root.abs().powi(3) > c0.abs() && root.abs() > 1.0;
        let (p, q) = if is_large {
            let q = -c0 / root;
            ((q - c1) / root, q)
        } else {
            let p = c2 + root;
            (p, c1 + root * p)
        };
        let centre = -p / 2.0;
        let discriminant = centre * centre - q;
        let spread = discriminant.abs().sqrt();
        let (re, im) = if discriminant >= 0.0 {
            (spread, 0.0)
        } else {
            (0.0, spread)
        };
        let mut values = [(root, 0.0), (centre + re, im), (centre - re, 0.0 - im)]
            .map(|(re, im)| Eigenvalue { re: 1.0 + re, im });
        values.sort_by(|left, right| right.re.total_cmp(&left.re));
        values
    }
}
