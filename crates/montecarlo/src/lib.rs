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
//! A model brings its saving rule with it. To change the equations in Rust, implement [`Variant`].

mod accumulators;
mod floors;
mod kernel;
mod links;
mod long_run;
mod ramp;
mod tracer;
mod variant;

pub mod studies;

pub use accumulators::spells::DwellRule;
pub use kernel::Kernel;
pub use links::{Links, MOST_ECONOMIES};
pub use long_run::{Dwell, DwellTimes, LongRun, PooledDwell, Simulation, Stationary};
pub use solowell_numerics::lanes::{exp, half_tanh};
pub use tracer::Tracer;
pub use variant::{Now, Variant};

/// The kernel's batches and accumulators, for building a study.
pub mod engine {
    pub use crate::accumulators::histogram::{Density, Histogram, Modes};
    pub use crate::accumulators::moments::Pooled;
    pub use crate::accumulators::spells::{Band, Spells};
    pub use crate::accumulators::summary::Summary;
    pub use crate::accumulators::switches::Switches;
    pub use crate::accumulators::tally::Tally;
    pub use crate::floors::Floors;
    pub use crate::kernel::{Economies, Paths, Plan};
}
