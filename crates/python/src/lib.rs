//! `solowell._native`: what the Python package calls. `python/solowell/_native.pyi` has its types.
#![cfg(feature = "extension")]

mod background;
mod error;
mod model;
mod runs;

use pyo3::prelude::*;
use std::ffi::OsString;
use std::process::ExitCode;

/// Runs the command line, and returns its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    let status = py.detach(|| solowell::run(arguments));
    (0..=u8::MAX)
        .find(|&code| ExitCode::from(code) == status)
        .unwrap_or(1)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::background::SolowellWarning;
    #[pymodule_export]
    use super::command;
    #[pymodule_export]
    use super::model::{Model, Sample};
    #[pymodule_export]
    use super::runs::{
        Call, convert_figure, list_series, load, periods, plan_figure, read_table, redraw_figure,
        replace_file, save,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
