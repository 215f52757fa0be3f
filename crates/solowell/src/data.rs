//! A user's own data, in a file or in memory, as cells for the one reader.

use crate::parquet;
use anyhow::{Context, Result, anyhow, ensure};
use solowell_ingest::{
    Cell, Listed, MAX_BYTES, PanelSeries, Selection, Series, Sheets, SquareTable, unpacked,
};
use solowell_montecarlo::MOST_ECONOMIES;
use solowell_numerics::tasks::Progress;
use solowell_study::sha256;
use solowell_study::stages::ingest::Source;
use std::fs::File;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Once;

/// What the progress line says while a file is read.
pub(crate) const READING: &str = "reading the data";

/// A table. Each column has its heading first.
pub type Columns = Vec<Vec<Cell>>;

/// Where a user's data is.
pub enum Data {
    /// A file in any format that can be read.
    File(PathBuf),
    /// The contents of a file, where there is no disk to read it from.
    Contents {
        /// The file's name.
        name: PathBuf,
        /// The file's bytes.
        bytes: Vec<u8>,
    },
    /// A table in memory, which is read as the cells of a file would be.
    Memory(Columns),
}

impl Data {
    /// The name that `--data` would give this source.
    pub(crate) fn name(&self) -> String {
        self.path().map_or("memory".to_owned(), |path| {
            path.to_string_lossy().into_owned()
        })
    }

    pub(crate) fn path(&self) -> Option<&PathBuf> {
        match self {
            Self::File(path) | Self::Contents { name: path, .. } => Some(path),
            Self::Memory(_) => None,
        }
    }

    /// Names the file in an error.
    pub(crate) fn in_context(&self, error: anyhow::Error) -> anyhow::Error {
        if self.path().is_some() {
            error.context(self.name())
        } else {
            error
        }
    }

    /// Reads the one series that `selection` chooses.
    pub(crate) fn series(&self, selection: &Selection) -> Result<(Series, Source)> {
        let (sheets, mut source) = self.open()?;
        let series = sheets.read(selection)?;
        let is_generic = ["value", "obs_value", "values"]
            .contains(&series.name.to_lowercase().as_str())
            || series.name.starts_with("column ");
        if !is_generic {
            source.title.clone_from(&series.name);
        }
        Ok((series, source))
    }

    /// Reads every series that `selection` chooses, for a panel.
    pub(crate) fn all_series(&self, selection: &Selection) -> Result<(Vec<PanelSeries>, Source)> {
        let (sheets, source) = self.open()?;
        Ok((sheets.read_all(selection)?, source))
    }

    /// Lists the series that `selection` names in whole or in part.
    pub(crate) fn list(&self, selection: &Selection) -> Result<Vec<Listed>> {
        let listed = || anyhow::Ok(self.open()?.0.list(selection)?);
        listed().map_err(|error| self.in_context(error))
    }

    fn open(&self) -> Result<(Sheets, Source)> {
        let source = |origin: String, title: String, bytes: &[u8]| Source {
            origin,
            title,
            units: None,
            credit: None,
            sha256: sha256(bytes),
        };
        let of_file = |path: &Path, bytes: &[u8]| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let source = source(format!("the file {name}"), stem.into_owned(), bytes);
            Ok((sheets(bytes)?, source))
        };
        match self {
            Self::File(path) => of_file(path, &contents(path)?),
            Self::Contents { name, bytes } => of_file(name, bytes),
            Self::Memory(columns) => {
                let mut sheets = Sheets::default();
                for (column, cells) in columns.iter().enumerate() {
                    cells
                        .iter()
                        .enumerate()
                        .try_for_each(|(row, cell)| sheets.put(row, column, cell.clone()))?;
                }
                let bytes = format!("{columns:?}").into_bytes();
                Ok((
                    sheets,
                    source("a table in memory".to_owned(), "Output".to_owned(), &bytes),
                ))
            }
        }
    }
}

pub(crate) fn list(
    path: &Path,
    selection: &Selection,
    progress: &dyn Progress,
) -> Result<Vec<Listed>> {
    progress.begin(READING, 0);
    Data::File(path.to_owned()).list(selection)
}

/// Reads the table of shares that links economies.
pub(crate) fn square_table(path: &Path) -> Result<SquareTable> {
    Ok(sheets(&contents(path)?)?.square_table(MOST_ECONOMIES)?)
}

/// Reads a file that is within the limit on size.
pub(crate) fn contents(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error: std::io::Error| {
        anyhow!(
            "the file cannot be read ({error}); check its path, which in a config is relative to \
             the config"
        )
    };
    let file = File::open(path).map_err(unreadable)?;
    let mut bytes = Vec::new();
    // A pipe has no size, so the reading is capped as well.
    let fits = file.metadata().map_err(unreadable)?.len() <= MAX_BYTES as u64
        && file
            .take(MAX_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?
            <= MAX_BYTES;
    ensure!(
        fits,
        "the file is larger than 64 MiB; save only the series you need"
    );
    Ok(bytes)
}

/// Unpacks and decodes a file of any format into cells.
fn sheets(bytes: &[u8]) -> Result<Sheets> {
    let bytes = unpacked(bytes)?;
    let decode = || {
        if bytes.starts_with(parquet::MAGIC) {
            parquet::read(&bytes)
        } else {
            Ok(Sheets::decode(&bytes)?)
        }
    };
    catching_panics(decode).context("the file is damaged; write it again, or save it as CSV")?
}

/// Runs a decoder of other people's files, which may panic on a damaged one, without printing the
/// panic.
fn catching_panics<T>(decode: impl FnOnce() -> T) -> Option<T> {
    thread_local! {
        static IS_DECODING: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
    }
    // Other threads may be at work, and their panics must still be seen.
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !IS_DECODING.get() {
                usual(panic);
            }
        }));
    });
    IS_DECODING.set(true);
    let outcome = catch_unwind(AssertUnwindSafe(decode));
    IS_DECODING.set(false);
    outcome.ok()
}
