//! Reading a series, and whole runs on it.

use crate::background::{in_background, warn};
use crate::error::value_error;
use crate::model::Sample;
use pyo3::prelude::*;
use serde_json::json;
use solowell::Period;
use solowell::host::{self, Cell, Data, FigureFormat, FigureStyle, Host, Output, Request};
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
        self.run(py, Host::reproduce)
    }

    fn panel(&self, py: Python<'_>) -> PyResult<Output> {
        self.run(py, Host::panel)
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

/// Reads the files of a saved report.
#[pyfunction]
pub fn load(py: Python<'_>, folder: PathBuf) -> PyResult<Output> {
    in_background(py, Some(1), None, move |host| host.load(&folder))
}

/// Writes a report's files. This is not done in the background, so that an interruption cannot
/// leave it half done.
#[pyfunction]
pub fn save(py: Python<'_>, files: Output, folder: PathBuf) -> PyResult<()> {
    let host = Host::default();
    let outcome = py.detach(|| host.save(files, &folder));
    warn(py, &host).and_then(|()| outcome.map_err(value_error))
}

/// Reads a Parquet table, with each column's heading first. An empty text is a missing value.
#[pyfunction]
pub fn read_table(parquet: &[u8]) -> PyResult<Vec<Vec<Value>>> {
    let value = |cell: Cell| match cell {
        Cell::Text(text) => Value::Text(text),
        Cell::Number(number) => Value::Number(number),
    };
    let columns = host::read_table(parquet).map_err(value_error)?;
    Ok(columns
        .into_iter()
        .map(|cells| cells.into_iter().map(value).collect())
        .collect())
}

/// Writes a file whole before it replaces any other.
#[pyfunction]
pub fn replace_file(path: PathBuf, content: &[u8]) -> PyResult<()> {
    Ok(solowell::host::replace_file(&path, content)?)
}

/// Converts a figure to PDF, or else to PNG, with any warning about its fonts.
#[pyfunction]
pub fn convert_figure(
    py: Python<'_>,
    svg: &str,
    to_pdf: bool,
) -> PyResult<(Vec<u8>, Option<String>)> {
    let format = if to_pdf {
        FigureFormat::Pdf
    } else {
        FigureFormat::Png
    };
    py.detach(|| format.convert(svg)).map_err(value_error)
}

/// Lays a stored figure out again, and returns its SVG.
#[pyfunction]
pub fn redraw_figure(
    layout: Option<&[u8]>,
    table: &[u8],
    width: Option<&str>,
    grey: bool,
) -> PyResult<String> {
    let width = width.map(str::parse).transpose().map_err(value_error)?;
    let drawing = FigureStyle { width, grey }.drawing(layout, table);
    Ok(drawing.map_err(value_error)?.svg(width))
}

/// A stored figure as plain shapes, in JSON.
#[pyfunction]
pub fn plan_figure(layout: Option<&[u8]>, table: &[u8], grey: bool) -> PyResult<String> {
    let drawing = FigureStyle { width: None, grey }.drawing(layout, table);
    Ok(drawing.map_err(value_error)?.plan().to_string())
}

/// Lists the series in a file, as JSON.
#[pyfunction]
pub fn list_series(py: Python<'_>, path: PathBuf) -> PyResult<String> {
    Ok(in_background(py, Some(1), None, move |host| host.list(&path))?.to_string())
}

/// The names of `count` consecutive periods from `first`.
#[pyfunction]
pub fn periods(first: &str, count: usize) -> PyResult<Vec<String>> {
    let first: Period = first.parse().map_err(value_error)?;
    Ok((0..count).map(|at| first.plus(at).to_string()).collect())
}
