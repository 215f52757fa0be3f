//! What the sampler needs to know about a model.

use super::prior::Prior;
use crate::lanes::Row;

/// A model and its data, as the sampler sees them.
pub trait Target: Sync {
    /// Returns the prior of each parameter.
    fn priors(&self) -> &[Prior];
    /// Evaluates the likelihood and the constraints for 64 particles. `values` has a row for each
    /// parameter.
    fn fit(&self, values: &[Row]) -> Fit;
    /// Turns the sampled values into the model's parameters, for a target that is reparameterised.
    /// It is applied to the final draws.
    fn to_parameters(&self, _values: &mut [Row]) {}
}

/// The log-likelihood and the constraint violation of 64 particles.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub struct Fit {
    /// The log-likelihood of each particle. It is not read where a constraint is violated.
    pub log_likelihood: Row,
    /// The constraint violation: 0 if the particle can have produced the data, and otherwise how
    /// far it is from that.
    pub violation: Row,
}
