//! Removes a trend from log output, and recovers the model's states from the cycle that remains.
//!
//! ```
//! use solowell_detrend::{Detrender, States, Trend};
//! use solowell_model::Theta;
//!
//! let log_output = |n: f64| 9.0 + 0.005 * n + 0.01 * n.sin();
//! let ln_y: Vec<f64> = (1..=80).map(f64::from).map(log_output).collect();
//! let parts = Detrender::new(&Trend::Linear, ln_y.len(), 4)?.split(&ln_y)?;
//! assert!((parts.b1 - 0.02).abs() < 1e-3);
//!
//! let states = States::reconstruct(&Theta::TABLE_1.check()?, &parts.cycle);
//! assert_eq!(states.k.len(), 80);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod hamilton;
mod states;
mod trend;

pub use states::{States, capital};
pub use trend::{Decomposition, Detrender, Trend, TrendError};
