//! A whole study in memory: a checked [`Config`] and a series in, [`Findings`] out.
//! It touches neither the disk nor the terminal.

mod config;
pub mod countries;
mod error;
mod findings;
mod growth;
pub mod linked;
pub mod observed;
pub mod overlap;
pub mod panel;
mod run;
mod sets;
pub mod shipped;
mod source;
pub mod stages;
pub mod stimulus;
mod study;

pub use config::{Config, Stage};
pub use error::{ConfigError, StudyError};
pub use findings::Findings;
pub use sets::{Set, Sets};

pub use source::sha256;
pub use study::Study;
