//! Reading a series, and whole runs on it.

use crate::background::{in_background, warn};
use crate::error::value_error;
use crate::model::Sample;
use pyo3::prelude::*;
use serde_json::json;
use solowell::Period;
use solowell::host::{self, Cell, Data, Host, Request};
use std::path::PathBuf;

#[derive(Clone, FromPyObject, IntoPyObject)]
pub enum Value {
    Text(String),
    Number(f64),
}

#[derive(FromPyObject)]
enum Source {
    File(PathBuf),
    /// A table in memory, with each column's heading first.
    Columns(Vec<Vec<Value>>),
}

/// One command's arguments.
#[pyclass(frozen, module = "solowell._native")]
pub struct Call {
    config: Option<PathBuf>,
    data: Option<Source>,
    settings: serde_json::Value,
    threads: Option<u16>,
    progress: Option<Py<PyAny>>,
}

#[pymethods]
impl Call {
    #[new]
    fn new(
        config: Option<PathBuf>,
        data: Option<Source>,
        settings: &str,
        threads: Option<i64>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let threads = threads
            .map(host::checked_threads)
            .transpose()
            .map_err(value_error)?;
        Ok(Self {
            config,
            data,
            settings: serde_json::from_str(settings).map_err(value_error)?,
            threads,
            progress,
        })
    }

    /// Reads the series, and returns it as JSON.
    fn read(&self, py: Python<'_>) -> PyResult<String> {
        let series = self.run(py, Host::read)?;
        Ok(
            json!({ "series": series, "frequency": series.first.frequency().to_string() })
                .to_string(),
        )
    }

    /// Compares the models, and returns the result as JSON.
    fn evidence(&self, py: Python<'_>) -> PyResult<String> {
        Ok(self.run(py, Host::evidence)?.to_string())
    }

    fn reproduce(&self, py: Python<'_>) -> PyResult<Output> {
        self.run(py, Host::reproduce).map(Output)
    }

    fn panel(&self, py: Python<'_>) -> PyResult<Output> {
        self.run(py, Host::panel).map(Output)
    }

    fn prepare(&self, py: Python<'_>) -> PyResult<Sample> {
        self.run(py, Host::prepare).map(Sample::from)
    }
}

impl Call {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: fn(&Host, Request) -> anyhow::Result<T>,
    ) -> PyResult<T> {
        let cell = |value: &Value| match value {
            Value::Text(text) => Cell::of_text(text),
            Value::Number(number) => Cell::Number(*number),
        };
        let data = self.data.as_ref().map(|source| match source {
            Source::File(path) => Data::File(path.clone()),
            Source::Columns(columns) => Data::Memory(
                columns
                    .iter()
                    .map(|all| all.iter().map(cell).collect())
                    .collect(),
            ),
        });
        let request = Request {
            config: self.config.clone(),
            data,
            settings: self.settings.clone(),
        };
        let progress = self.progress.as_ref().map(|progress| progress.bind(py));
        in_background(py, self.threads, progress, move |host| work(host, request))
    }
}

/// A report's files.
#[pyclass(frozen, module = "solowell._native")]
pub struct Output(host::Output);

#[pymethods]
impl Output {
    fn files(&self) -> std::collections::BTreeMap<&str, &[u8]> {
        self.0
            .files()
            .iter()
            .map(|(path, bytes)| (path.as_str(), bytes.as_slice()))
            .collect()
    }

    fn summary(&self) -> Vec<String> {
        self.0.summary().to_vec()
    }

    /// Reads one table, with each column's heading first. An empty text is a missing value.
    fn table(&self, path: &str) -> PyResult<Vec<Vec<Value>>> {
        let value = |cell: Cell| match cell {
            Cell::Text(text) => Value::Text(text),
            Cell::Number(number) => Value::Number(number),
        };
        Ok(self
            .0
            .table(path)
            .map_err(value_error)?
            .into_iter()
            .map(|all| all.into_iter().map(value).collect())
            .collect())
    }

    /// Writes the files. This is not done in the background, so that an interruption cannot leave
    /// it half done.
    fn save(&self, py: Python<'_>, folder: PathBuf) -> PyResult<()> {
        let host = Host::default();
        let outcome = py.detach(|| host.save(&self.0, &folder));
        warn(py, &host).and_then(|()| outcome.map_err(value_error))
    }
}

/// Lists the series in a file, as JSON.
#[pyfunction]
pub fn list_series(py: Python<'_>, path: PathBuf) -> PyResult<String> {
    let listed = in_background(py, Some(1), None, move |host| host.list(&path))?;
    let rows = listed.iter().map(|series| {
        json!({
            "name": series.name,
            "frequency": series.first.frequency().to_string(),
            "first": series.first,
            "last": series.last,
            "column": series.column,
            "remark": series.remark,
        })
    });
    Ok(rows.collect::<serde_json::Value>().to_string())
}

/// The names of `count` consecutive periods from `first`.
#[pyfunction]
pub fn periods(first: &str, count: usize) -> PyResult<Vec<String>> {
    let first: Period = first.parse().map_err(value_error)?;
    Ok((0..count).map(|at| first.plus(at).to_string()).collect())
}
