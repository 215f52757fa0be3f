//! Estimation of the solowell model, by the paper's moment-matching objective J and by maximum
//! likelihood.
//!
//! ```
//! use solowell_detrend::Trend;
//! use solowell_estimate::{Bounds, Likelihood, Sample};
//! use solowell_model::Theta;
//!
//! let cycle = |n: f64| 0.02 * (n / 5.0).sin() + 0.004 * (n * n).sin();
//! let level = |n: f64| (0.005 * n + cycle(n)).exp();
//! let output: Vec<f64> = (0..120).map(f64::from).map(level).collect();
//! let sample = Sample::new(&output, Trend::Linear, 4)?;
//!
//! let likelihood = Likelihood::new(&sample, 0.33, &[])?;
//! let maxima = likelihood.maximise(&Bounds::default())?;
//! assert!(Some(maxima.overall.value) > likelihood.at(&Theta::TABLE_1.check()?));
//! assert!(maxima.monostable.is_some_and(|fit| fit.theta.gamma_ratio() < 1.0 + 1e-9));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bounds;
mod coordinates;

mod error;
mod ldl;
mod levenberg_marquardt;
mod likelihood;
mod moments;
mod quadratic;
mod restriction;
mod sample;
pub mod search;

pub use bounds::{Bounds, P_LIMIT};
pub use error::{EstimateError, MIN_OBSERVATIONS};
pub use likelihood::{Likelihood, Maxima, Maximum, VARIANCE_FLOOR, terms_without};
pub use moments::flatness::Flatness;
pub use moments::results::{Evaluation, Fit, Held, Objective, Start};
pub use moments::settings::Matching;
pub use sample::last_state;

pub use restriction::Restriction;
pub use sample::{BURN_IN_YEARS, Sample};
pub use search::Stop;
