//! Finding a job's series: in the program itself, in a file, or at FRED.

use crate::config::Job;
use crate::console::Console;
use crate::parquet;
use anyhow::{Context, Result, anyhow, ensure};
use solowell_ingest::{FRED_NOTICE, Listed, MAX_BYTES, Selection, Series, Sheets, unpacked};
use solowell_study::shipped::Embedded;
use solowell_study::stages::ingest::{Ingested, Source};
use solowell_study::{Config, sha256};
use std::fs::File;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

pub(crate) fn read(job: &Job, console: &Console) -> Result<Ingested> {
    let config = job.study.config();
    let selection = config.selection();
    let (series, source) = if let Some(path) = &job.data_path {
        from_file(path, &selection).with_context(|| path.display().to_string())?
    } else if let Some(id) = &config.data.series {
        from_fred(config, id, &selection, console)?
    } else {
        let embedded = config.data.embedded.unwrap_or(Embedded::Gdpc1);
        (embedded.read(selection).context(embedded.source().origin)?, embedded.source())
    };
    Ok(Ingested::new(config, series, source))
}

fn from_file(path: &Path, selection: &Selection) -> Result<(Series, Source)> {
    let bytes = contents(path)?;
    let series = sheets(&bytes)?.read(selection)?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_generic = ["value", "obs_value", "values"].contains(&series.name.to_lowercase().as_str())
        || series.name.starts_with("column ");
    let title = if is_generic {
        path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    } else {
        series.name.clone()
    };
    Ok((
        series,
        Source { origin: format!("the file {name}"), title, units: None, credit: None, sha256: sha256(&bytes) },
    ))
}

pub(crate) fn list(path: &Path, selection: &Selection) -> Result<Vec<Listed>> {
    Ok(sheets(&contents(path)?)?.list(selection)?)
}

fn sheets(bytes: &[u8]) -> Result<Sheets> {
    let bytes = unpacked(bytes)?;
    let decode = || if bytes.starts_with(parquet::MAGIC) { parquet::read(&bytes) } else { Ok(Sheets::decode(&bytes)?) };
    quietly(decode).context("the file is damaged; write it again, or save it as CSV")?
}

fn from_fred(config: &Config, id: &str, selection: &Selection, console: &Console) -> Result<(Series, Source)> {
    let (key, vintage) =
        (std::env::var("FRED_API_KEY").ok().filter(|key| !key.trim().is_empty()), config.data.vintage.as_deref());
    let download = config.fred.download_telling(id, vintage, key.as_deref(), &|notice| console.warn(notice))?;
    let origin = format!("the FRED series {id}{}", vintage.map(|day| format!(" as of {day}")).unwrap_or_default());
    let mut series = solowell_ingest::read(&download.csv, selection).context(origin.clone())?;
    if download.seasonal_adjustment.is_some_and(|adjustment| adjustment.starts_with("Not"))
        && series.first.frequency().per_year() > 1
    {
        series.warnings.push("FRED lists this series as not seasonally adjusted.".to_owned());
    }
    let notice = if key.is_some() { format!(" {FRED_NOTICE}") } else { String::new() };
    let credit = format!(
        "Retrieved from FRED, Federal Reserve Bank of St. Louis, whose page for the series names its originator and \
         terms.{notice}"
    );
    Ok((
        series,
        Source {
            origin,
            title: download.title.unwrap_or_else(|| id.to_owned()),
            units: download.units,
            credit: Some(credit),
            sha256: sha256(&download.csv),
        },
    ))
}

fn contents(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error: std::io::Error| {
        anyhow!("the file cannot be read ({error}); check its path, which in a config is relative to the config")
    };
    let (file, mut bytes) = (File::open(path).map_err(unreadable)?, Vec::new());
    // A pipe has no size, so the reading is capped as well.
    let fits = file.metadata().map_err(unreadable)?.len() <= MAX_BYTES as u64
        && file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)? <= MAX_BYTES;
    ensure!(fits, "the file is larger than 64 MiB; save only the series you need");
    Ok(bytes)
}

/// The later stages do not need the data file, but if it is there it must be the one that was read.
pub(crate) fn require_unchanged(job: &Job, data: &Ingested) -> Result<()> {
    if let Some(path) = job.data_path.as_ref().filter(|path| path.is_file()) {
        ensure!(
            sha256(&contents(path)?) == data.source.sha256,
            "{} has changed, so stages/ingest.json is stale; run `ingest` again",
            path.display()
        );
    }
    Ok(())
}

/// Runs a decoder of other people's files, which may panic on a damaged one, without printing the panic.
fn quietly<T>(decode: impl FnOnce() -> T) -> Option<T> {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let outcome = catch_unwind(AssertUnwindSafe(decode));
    std::panic::set_hook(usual);
    outcome.ok()
}
