//! Finding a job's series: in the program itself, in a file, or at FRED.

use crate::config::Job;
use crate::console::Console;
use crate::data::{Data, READING, contents};
use crate::fred::download;
use anyhow::{Context, Result, anyhow, bail, ensure};
use solowell_ingest::{PanelSeries, Selection, Sheets};
use solowell_numerics::tasks::Progress;
use solowell_study::countries::{self, Country};
use solowell_study::observed::{Measure, Measured};
use solowell_study::panel::PanelInput;
use solowell_study::sha256;
use solowell_study::shipped::{Embedded, source_of};
use solowell_study::stages::ingest::{Ingested, Source};
use std::collections::BTreeMap;

/// Reads a job's series, with any measured series that it names.
pub(crate) fn read(job: &Job, console: &Console) -> Result<Ingested> {
    console.begin(READING, 0);
    read_with_notices(job, &|notice| console.warn(notice))
}

/// Reads as [`read`] does, and passes `notify` a sentence before a download is tried again.
pub(crate) fn read_with_notices(job: &Job, notify: &dyn Fn(&str)) -> Result<Ingested> {
    let config = job.study.config();
    let selection = config.selection();
    let (series, source) = if let Some(data) = &job.data {
        data.series(&selection)
            .map_err(|error| data.in_context(error))?
    } else if let Some(id) = &config.data.series {
        download(config, id, &selection, notify)?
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
            // The file of output may hold this series too, and may be on no disk.
            let own_file = Data::File(path.clone());
            let of_output = job.data.as_ref().filter(|data| data.path() == Some(path));
            let file = of_output.unwrap_or(&own_file);
            let read = measured(measure, file, origin.column.clone()).map_err(|error| {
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
fn measured(measure: Measure, file: &Data, column: Option<String>) -> Result<Measured> {
    let mut selection = Selection::default();
    selection.column = column;
    selection.longest_run = true;
    selection.is_share = measure == Measure::InvestmentShare;
    let (series, source) = file.series(&selection)?;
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

/// The series of a panel, as they were read.
pub(crate) struct Members {
    pub inputs: Vec<PanelInput>,
    pub source: Source,
    /// For each series' name, its group or why it has none. It is empty without `panel.group_by`.
    pub groups: BTreeMap<String, Result<String, String>>,
}

impl Members {
    fn of(all_series: Vec<PanelSeries>, source: Source) -> Self {
        let names: Vec<&str> = all_series.iter().map(|one| one.name.as_str()).collect();
        let titles = countries::spelt_out(&names);
        let mut inputs = Vec::new();
        let mut groups = BTreeMap::new();
        for (
            PanelSeries {
                name,
                series,
                group,
                ..
            },
            title,
        ) in all_series.into_iter().zip(titles)
        {
            if let Some(group) = group {
                groups.insert(name.clone(), group.map_err(|error| error.to_string()));
            }
            inputs.push(PanelInput {
                name,
                title,
                series: series.map_err(|error| error.to_string()),
            });
        }
        Self {
            inputs,
            source,
            groups,
        }
    }
}

/// Reads the series of a panel.
pub(crate) fn panel_members(job: &Job) -> Result<Members> {
    let config = job.study.config();
    let mut selection = config.selection();
    selection.column = job.panel_column.clone();
    selection.group_by = config.panel.group_by.clone();
    if let Some(data) = &job.data {
        let (all_series, source) = data
            .all_series(&selection)
            .map_err(|error| data.in_context(error))?;
        return Ok(Members::of(all_series, source));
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
    let source = source_of(
        origin.to_owned(),
        "Real GDP by country".to_owned(),
        "Millions of 2017 US dollars",
        countries::CREDIT,
        text,
    );
    Ok(Members::of(all_series, source))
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
