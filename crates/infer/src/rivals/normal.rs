//! The normal components of which the rivals' predictive densities are made.

/// One component of a mixture of normal densities.
#[derive(Clone, Copy)]
pub(super) struct Normal {
    pub weight: f64,
    pub mean: f64,
    pub sd: f64,
}

impl Normal {
    /// The logarithm of the weight times the normal density at `x`.
    pub fn ln_density(&self, x: f64) -> f64 {
        let z = (x - self.mean) / self.sd;
        libm::log(self.weight / self.sd) - (z * z + libm::log(std::f64::consts::TAU)) / 2.0
    }
}
