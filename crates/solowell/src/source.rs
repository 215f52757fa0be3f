//! Finding a job's series: in the program itself, in a file, or at FRED.

use crate::config::Job;
use crate::console::Console;
use crate::data::{Data, READING, contents};
use anyhow::{Context, Result, anyhow, bail, ensure};
use solowell_ingest::{FRED_NOTICE, PanelSeries, Selection, Series, Sheets};
use solowell_numerics::tasks::Progress;
use solowell_study::countries::{self, Country};
use solowell_study::observed::{Measure, Measured};
use solowell_study::panel::PanelInput;
use solowell_study::shipped::{Embedded, source_of};
use solowell_study::stages::ingest::{Ingested, Source};
use solowell_study::{Config, sha256};
use std::path::Path;

/// Reads a job's series, with any measured series that it names.
pub(crate) fn read(job: &Job, console: &Console) -> Result<Ingested> {
    let config = job.study.config();
    console.begin(READING, 0);
    let selection = config.selection();
    let (series, source) = if let Some(data) = &job.data {
        data.series(&selection)
            .map_err(|error| data.in_context(error))?
    } else if let Some(id) = &config.data.series {
        from_fred(config, id, &selection, console)?
    } else if let Some(country) = config.data.country {
        (
            country
                .real_gdp(selection)
                .context(country.source().origin)?,
            country.source(),
        )
    } else {
        let embedded = config.data.embedded.unwrap_or(Embedded::Gdpc1);
        (
            embedded.read(selection).context(embedded.source().origin)?,
            embedded.source(),
        )
    };
    let mut data = Ingested::new(config, series, source);
    for (measure, origin) in config
        .observed
        .origins()
        .filter(|_| config.observed.enabled)
    {
        if let Some(path) = job.measured_paths.get(&measure) {
            let read = measured(measure, path, origin.column.clone()).map_err(|error| {
                let advice =
                    format!("{error:#}").replace("--column", &format!("{}.column", measure.key()));
                anyhow!("{}: {}: {advice}", measure.key(), path.display())
            });
            data.measured.insert(measure, read?);
        }
    }
    Ok(data)
}

/// Reads the longest unbroken run of one measured series from a file.
fn measured(measure: Measure, path: &Path, column: Option<String>) -> Result<Measured> {
    let mut selection = Selection::default();
    selection.column = column;
    selection.longest_run = true;
    selection.is_share = measure == Measure::InvestmentShare;
    let (series, source) = Data::File(path.to_owned()).series(&selection)?;
    if let Some(at) = series
        .values
        .iter()
        .position(|value| !(0.0..=100.0).contains(value))
        .filter(|_| selection.is_share)
    {
        bail!(
            "the value for {} is {}, which is no share; give gross investment over output, in per \
             cent or as a fraction",
            series.first.plus(at),
            series.values[at]
        );
    }
    Ok(Measured {
        credit: format!("\"{}\" in {}.", series.name, source.origin),
        series,
        sha256: Some(source.sha256),
    })
}

/// Reads the series of a panel.
pub(crate) fn panel_inputs(job: &Job) -> Result<(Vec<PanelInput>, Source)> {
    let mut selection = job.study.config().selection();
    selection.column = job.panel_column.clone();
    let input = |PanelSeries { name, series, .. }: PanelSeries, title: Option<&str>| PanelInput {
        title: title.map_or(name.clone(), str::to_owned),
        name,
        series: series.map_err(|error| error.to_string()),
    };
    if let Some(data) = &job.data {
        let (all_series, source) = data
            .all_series(&selection)
            .map_err(|error| data.in_context(error))?;
        return Ok((
            all_series.into_iter().map(|one| input(one, None)).collect(),
            source,
        ));
    }
    let code = |name: &str| Country::named(name.trim()).map_or(name.to_owned(), String::from);
    selection.column = selection.column.map(|names| {
        names
            .split(',')
            .map(code)
            .collect::<Vec<String>>()
            .join(",")
    });
    let origin = "the embedded Penn World Table";
    let text = countries::REAL_GDP;
    let all_series = Sheets::decode(text.as_bytes())?
        .read_all(&selection)
        .context(origin)?;
    let titled = |one: PanelSeries| {
        let title = Country::named(&one.name).map(Country::name);
        input(one, title)
    };
    let source = source_of(
        origin.to_owned(),
        "real GDP by country".to_owned(),
        "Millions of 2017 US dollars",
        countries::CREDIT,
        text,
    );
    Ok((all_series.into_iter().map(titled).collect(), source))
}

fn from_fred(
    config: &Config,
    id: &str,
    selection: &Selection,
    console: &Console,
) -> Result<(Series, Source)> {
    let key = std::env::var("FRED_API_KEY")
        .ok()
        .filter(|key| !key.trim().is_empty());
    let vintage = config.data.vintage.as_deref();
    let download = config
        .fred
        .download_with_notices(id, vintage, key.as_deref(), &|notice| console.warn(notice))?;
    let origin = format!(
        "the FRED series {id}{}",
        vintage
            .map(|day| format!(" as of {day}"))
            .unwrap_or_default()
    );
    let mut series = solowell_ingest::read(&download.csv, selection).context(origin.clone())?;
    if download
        .seasonal_adjustment
        .is_some_and(|adjustment| adjustment.starts_with("Not"))
        && series.first.frequency().per_year() > 1
    {
        series
            .warnings
            .push("FRED lists this series as not seasonally adjusted.".to_owned());
    }
    let notice = if key.is_some() {
        format!(" {FRED_NOTICE}")
    } else {
        String::new()
    };
    let credit = format!(
        "Retrieved from FRED, Federal Reserve Bank of St. Louis, whose page for the series names \
         its originator and terms.{notice}"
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

/// Refuses a data file that has changed since it was read. The later stages do not need the file,
/// so it may be absent.
pub(crate) fn require_unchanged(job: &Job, data: &Ingested) -> Result<()> {
    let measured = data
        .measured
        .iter()
        .filter_map(|(measure, read)| job.measured_paths.get(measure).zip(read.sha256.as_ref()));
    let files = job
        .data
        .iter()
        .filter_map(Data::path)
        .map(|path| (path, &data.source.sha256))
        .chain(measured);
    for (path, checksum) in files.filter(|(path, _)| path.is_file()) {
        ensure!(
            sha256(&contents(path)?) == *checksum,
            "{} has changed, so stages/ingest.json is stale; run `ingest` again",
            path.display()
        );
    }
    Ok(())
}
