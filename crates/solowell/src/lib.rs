//! Reproduces, tests and extends a stochastic Solow model of business cycles (arXiv:2606.17946).
//!
//! Build a [`Config`], check it, and run it on a [`Series`]. Nothing touches the disk.
//!
//! ```
#![doc = include_str!("../examples/own_series.rs")]
//! ```
//!
//! [`tables`] and [`figure_tables`] give a run's tables as data frames of the re-exported
//! [`polars`].
//!
//! The model can also be used alone.
//! ```
//! use solowell::{Kernel, State, Theta};
//!
//! let model = Theta::TABLE_1.check()?;
//! assert_eq!(model.equilibria().len(), 3);
//! let paths = Kernel::new(&model).trace(State::BALANCED, 400, 10, 1);
//! assert!(paths.len() == 10 && paths[0].len() == 400 && paths[0][399].k > 0.0);
//! # Ok::<(), solowell::ParameterError>(())
//! ```
//!
//! [`run`] is the command line, which adds config files, the run's folder and the report.

mod cli;
mod commands;
mod config;
mod console;
mod data;
#[cfg(not(target_family = "wasm"))]
mod data_frames;
mod folder;
mod fred;
pub mod host;
mod parquet;
mod progress;
mod source;
pub mod stepwise;
mod stored;
mod tables;

pub use cli::run;
#[cfg(not(target_family = "wasm"))]
pub use data_frames::{Tables, figure_tables, tables};
#[cfg(not(target_family = "wasm"))]
pub use polars;
#[doc(hidden)]
pub use solowell_evidence::Story;
pub use solowell_evidence::{Answer, Evidence, ModelId, ModelKind, Noise, Quantity, TrendModel};
pub use solowell_ingest::{Frequency, IngestError, Period, Selection, Series, Span, read};
pub use solowell_model::{
    AnyParameter, Diffusion, Kramers, Model, Parameter, ParameterError, RuleError, Saving,
    SavingSettings, Side, Sides, State, Theta,
};
pub use solowell_montecarlo::studies::variants::VariantKind;
pub use solowell_montecarlo::{DwellRule, Kernel, Now, Simulation, Variant};
pub use solowell_study::countries::Country;
pub use solowell_study::shipped::Embedded;
pub use solowell_study::stages::detrend::TrendKind;
pub use solowell_study::stages::estimate::Method;
pub use solowell_study::{Config, ConfigError, Findings, Set, Sets, Study, StudyError};
