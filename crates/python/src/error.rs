//! Errors as Python sees them.

use pyo3::PyErr;
use pyo3::exceptions::PyValueError;

/// A `ValueError` with the error's message and its causes.
pub fn value_error(error: impl std::fmt::Display) -> PyErr {
    PyValueError::new_err(format!("{error:#}"))
}
