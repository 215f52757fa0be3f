//! Stage 1: one checked series, from the program itself, a file or FRED.

use super::{dates, numbers};
use crate::config::{Config, Decimal, Study};
use crate::console::Console;
use crate::folder::{Files, sha256};
use crate::parquet;
use crate::shipped::{Embedded, recessions};
use anyhow::{Context, Result, anyhow, ensure};
use solowell_estimate::engine::MIN_OBSERVATIONS;
use solowell_ingest::{FRED_NOTICE, MAX_BYTES, Selection, Series};
use solowell_report::findings::{Ingested, Source};
use std::fs::File;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

/// FRED's ids for US output, which get the NBER's recessions unless `data.nber` says otherwise.
const US_SERIES: [&str; 9] =
    ["GDPC1", "GDP", "GDPCA", "GNPC96", "A939RX0Q048SBEA", "A261RX1Q020SBEA", "INDPRO", "IPMAN", "PAYEMS"];

pub(crate) fn run(study: &Study, files: &mut Files) -> Result<Ingested> {
    let Config { data, sample, .. } = &study.config;
    let mut selection = Selection::default();
    (selection.from, selection.to, selection.column) = (sample.from, sample.to, data.column.clone());
    selection.average_to_quarters = data.average_to_quarters;
    selection.decimal_comma = data.decimal.map(|decimal| decimal == Decimal::Comma);

    let (series, source) = match (&study.data_path, &data.series) {
        (Some(path), _) => from_file(path, &selection).with_context(|| path.display().to_string())?,
        (_, Some(id)) => from_fred(&study.config, id, &selection)?,
        _ => embedded(data.embedded.unwrap_or(Embedded::Gdpc1), selection)?,
    };
    // Any country's file may have a column called GDP.
    let id = series.name.split('_').next().unwrap_or_default().to_uppercase();
    let is_us = data.nber.unwrap_or(US_SERIES.contains(&id.as_str()) && (id != "GDP" || data.series.is_some()));
    files.insert(
        "tables/series.parquet".to_owned(),
        parquet::write(vec![dates(series.first, series.values.len()), ("value", numbers(&series.values))])?,
    );
    Ok(Ingested { series, source, nber: is_us.then(recessions).transpose()? })
}

fn embedded(which: Embedded, mut selection: Selection) -> Result<(Series, Source)> {
    let dataset = which.dataset();
    selection.column = Some(dataset.column.to_owned());
    let origin = format!("the embedded series {}", dataset.column);
    // A checkout may have changed the line endings.
    let text = dataset.text.replace('\r', "");
    let series = solowell_ingest::read(text.as_bytes(), &selection).context(origin.clone())?;
    let (units, credit) = (Some(dataset.units.to_owned()), Some(dataset.credit.to_owned()));
    Ok((series, Source { origin, title: dataset.title.to_owned(), units, credit, sha256: sha256(text.as_bytes()) }))
}

fn from_file(path: &Path, selection: &Selection) -> Result<(Series, Source)> {
    let bytes = read(path)?;
    let decode = || {
        if bytes.starts_with(parquet::MAGIC) {
            from_parquet(&bytes, selection)
        } else {
            Ok(solowell_ingest::read(&bytes, selection)?)
        }
    };
    let series = quietly(decode).context("the file is damaged; write it again, or save it as CSV")??;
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

fn from_parquet(bytes: &[u8], selection: &Selection) -> Result<Series> {
    let (columns, skipped) = parquet::read(bytes)?;
    let warning = (!skipped.is_empty()).then(|| {
        format!(
            "Columns that cannot be decoded are left out: {}. If they matter, store them as dates, text, or 32- or \
             64-bit numbers.",
            skipped.join(", ")
        )
    });
    match (solowell_ingest::read_columns(columns, selection), warning) {
        (Ok(mut series), warning) => {
            series.warnings.extend(warning);
            Ok(series)
        }
        (Err(error), Some(warning)) => Err(anyhow!("{error}. {warning}")),
        (Err(error), None) => Err(error.into()),
    }
}

fn from_fred(config: &Config, id: &str, selection: &Selection) -> Result<(Series, Source)> {
    let (key, vintage) =
        (std::env::var("FRED_API_KEY").ok().filter(|key| !key.trim().is_empty()), config.data.vintage.as_deref());
    let download = config.fred.download(id, vintage, key.as_deref())?;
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

fn read(path: &Path) -> Result<Vec<u8>> {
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
pub(crate) fn require_unchanged(study: &Study, data: &Ingested) -> Result<()> {
    if let Some(path) = study.data_path.as_ref().filter(|path| path.is_file()) {
        ensure!(
            sha256(&read(path)?) == data.source.sha256,
            "{} has changed, so stages/ingest.json is stale; run `ingest` again",
            path.display()
        );
    }
    Ok(())
}

pub(crate) fn describe(Ingested { series, source, .. }: &Ingested, is_alone: bool, console: &Console) {
    let (n, frequency) = (series.values.len(), series.first.frequency());
    console.say(format!(
        "Read column \"{}\" of {}: {frequency}, {} to {}, {n} observations.",
        series.name,
        source.origin,
        series.first,
        series.last()
    ));
    console.notes(&series.notes);
    if source.credit.as_ref().is_some_and(|credit| credit.contains(FRED_NOTICE)) {
        console.say(FRED_NOTICE);
    }
    series.warnings.iter().for_each(|warning| console.warn(warning));
    if is_alone && n < MIN_OBSERVATIONS {
        console.warn(format!(
            "{n} observations are too short to estimate on; the later stages need at least {MIN_OBSERVATIONS}"
        ));
    }
}

/// Runs a decoder of other people's files, which may panic on a damaged one, without printing the panic.
fn quietly<T>(decode: impl FnOnce() -> T) -> Option<T> {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let outcome = catch_unwind(AssertUnwindSafe(decode));
    std::panic::set_hook(usual);
    outcome.ok()
}
