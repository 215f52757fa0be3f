//! The `solowell` command line: configs, the stages in order, and the run's folder.
//!
//! ```
//! let folder = tempfile::tempdir()?;
//! let out = folder.path().to_str().unwrap();
//! let status = solowell::run(["solowell", "ingest", "pre-2020", "--quiet", "--out", out]);
//! assert_eq!(status, std::process::ExitCode::SUCCESS);
//! assert!(folder.path().join("tables/series.parquet").exists());
//! # Ok::<(), std::io::Error>(())
//! ```

mod cli;
mod commands;
mod config;
mod console;
mod folder;
mod parquet;
mod pipeline;
mod shipped;
mod stages;

pub use cli::run;
