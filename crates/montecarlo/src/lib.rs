//! Monte Carlo for the solowell model: a vector kernel that advances 64 paths at once, and the
//! accumulators that it streams into. Results depend on the seed alone, never on the number of
//! threads or the vector width.
//!
//! ```
//! use solowell_model::Theta;
//! use solowell_montecarlo::{Kernel, Simulation};
//!
//! let mut simulation = Simulation::default();
//! simulation.years = 5_000;
//! let run = simulation.run(&Kernel::new(&Theta::TABLE_1.check()?), 4, 1);
//! assert!((run.stationary.sd - 0.145).abs() < 0.002);
//! assert!(run.dwell.lower.median.is_some_and(|years| years > 4.0));
//! # Ok::<(), solowell_model::ParameterError>(())
//! ```
//!
//! To change the saving rule or the noise, implement [`Variant`].

#![allow(missing_docs, reason = "the lint cannot tell `engine` from the documented interface")]

mod kernel;
mod lanes;
mod long_run;
mod tasks;
mod variant;
mod watch;

#[doc(hidden)]
pub mod studies;

pub use kernel::Kernel;
pub use lanes::math::{exp, half_tanh};
pub use long_run::{Dwell, DwellTimes, LongRun, Simulation, Stationary};
pub use variant::{Now, Variant};
pub use watch::spells::DwellRule;

/// What the other solowell crates build on. Not part of the stable interface.
#[doc(hidden)]
pub mod engine {
    pub use crate::kernel::{Paths, Plan};
    pub use crate::lanes::floors::floors;
    pub use crate::lanes::math::{half_tanh_fraction, ln};
    pub use crate::lanes::normals::Normals;
    pub use crate::lanes::{LANES, Row, Rows, Width, dispatch};
    pub use crate::long_run::PooledDwell;
    pub use crate::tasks::{Progress, Silent, Stream, map_tasks};
    pub use crate::variant::{Asymmetric, Volatility};
    pub use crate::watch::histogram::{Density, Histogram};
    pub use crate::watch::moments::Pooled;
    pub use crate::watch::spells::{Band, Spells};
    pub use crate::watch::summary::Summary;
    pub use crate::watch::tally::Tally;
}
