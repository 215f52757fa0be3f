//! Long work on threads of its own, while Python's thread waits for it, for Ctrl-C and to report
//! progress.

use crate::error::value_error;
use pyo3::exceptions::{PyRuntimeError, PyUserWarning};
use pyo3::prelude::*;
use solowell::host::Host;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

const POLL: Duration = Duration::from_millis(50);

pyo3::create_exception!(
    solowell,
    SolowellWarning,
    PyUserWarning,
    "A reason to doubt a series, or a result."
);

/// Runs `work` on other threads, and waits for it. After an interruption the work ends by itself,
/// and nothing waits for that.
pub fn in_background<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<u16>,
    progress: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(&Host) -> anyhow::Result<T> + Send + 'static,
) -> PyResult<T> {
    let host = Arc::new(Host::default());
    let (sender, mut receiver) = channel();
    let working = Arc::clone(&host);
    std::thread::Builder::new().spawn(move || _ = sender.send(working.run(threads, work)))?;
    loop {
        let receiving = &mut receiver;
        match py.detach(move || receiving.recv_timeout(POLL)) {
            Ok(Some(outcome)) => {
                return warn(py, &host).and_then(|()| outcome.map_err(value_error));
            }
            Err(RecvTimeoutError::Timeout) => {
                poll(py, &host, progress).inspect_err(|_| host.stop())?
            }
            Ok(None) | Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err(
                    "solowell met a fault of its own; please report it",
                ));
            }
        }
    }
}

/// Checks for Ctrl-C, passes on any warnings, and reports progress.
fn poll(py: Python<'_>, host: &Host, progress: Option<&Bound<'_, PyAny>>) -> PyResult<()> {
    py.check_signals()?;
    warn(py, host)?;
    match (progress, host.progress()) {
        (Some(progress), state) if !state.0.is_empty() => progress.call1(state).map(drop),
        _ => Ok(()),
    }
}

pub fn warn(py: Python<'_>, host: &Host) -> PyResult<()> {
    for warning in host.take_warnings() {
        py.import("solowell._inputs")?
            .call_method1("warn", (warning,))?;
    }
    Ok(())
}
