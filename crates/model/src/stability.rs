//! Eigenvalues at an equilibrium, of the true Jacobian and of the paper's I + A.

use crate::characteristic::{Characteristic, Eigenvalue, TargetSlopes};
use crate::{Model, Theta};
use libm::{pow, tanh};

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

impl Model {
    /// Returns the eigenvalues of the map's Jacobian at the equilibrium `k`, by falling real part.
    /// At a kink, the steeper side counts.
    pub fn eigenvalues(&self, k: f64) -> [Eigenvalue; 3] {
        Characteristic::of_map(self, self.steeper_slopes(k)).eigenvalues()
    }

    /// Returns the eigenvalues of the paper's matrix I + A, which updates k, s and p
    /// simultaneously.
    pub fn eigenvalues_as_printed(&self, k: f64) -> [Eigenvalue; 3] {
        Characteristic::as_printed(self, self.steeper_slopes(k)).eigenvalues()
    }

    fn steeper_slopes(&self, k: f64) -> TargetSlopes {
        TargetSlopes {
            elasticity: self.target_slopes(k)[1] * pow(k, self.alpha),
            in_saving: self.target_slopes_in_saving(k)[1],
        }
    }

    /// Returns whether every eigenvalue at the equilibrium `k` is inside the unit circle. At a
    /// kink, that must hold on both sides.
    pub(crate) fn is_stable_at(&self, k: f64) -> bool {
        let slopes_in_saving = self.target_slopes_in_saving(k);
        self.target_slopes(k).into_iter().all(|at_rest| {
            let elasticity = at_rest * pow(k, self.alpha);
            let is_stable = |in_saving| {
                Characteristic::of_map(
                    self,
                    TargetSlopes {
                        elasticity,
                        in_saving,
                    },
                )
                .is_stable()
            };
            slopes_in_saving.into_iter().all(is_stable)
        })
    }
}
