//! The trends and cycles of which the models are made, in plain scalar form.
//! [`crate::models::lanes`] has the same parts for 64 particles at once.

pub(crate) mod autoregression;
pub(crate) mod cycle;
pub(crate) mod map;

pub(crate) mod trend;
