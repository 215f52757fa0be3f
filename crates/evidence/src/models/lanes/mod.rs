//! The parts of [`crate::models::parts`] for 64 particles at once, which the sampler uses. The tests
//! compare each model's likelihood here with its plain one.
//!
//! Every method is a short loop over the lanes, and is inlined into one
//! [`dispatch`](solowell_numerics::lanes::dispatch). The type `T` is the precision of the recursions.
//! What is computed once from the parameters, and every sum over the sample, is in double precision.

pub(crate) mod autoregression;
pub(crate) mod cycle;
pub(crate) mod map;
pub(crate) mod mean_growth;
pub(crate) mod noise;
pub(crate) mod regression;
pub(crate) mod sums;
pub(crate) mod trend;
