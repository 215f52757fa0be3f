//! A series from FRED, with its credit.

use anyhow::Result;
use solowell_ingest::{Selection, Series};
use solowell_study::Config;
use solowell_study::stages::ingest::Source;

#[cfg(not(target_family = "wasm"))]
pub(crate) fn download(
    config: &Config,
    id: &str,
    selection: &Selection,
    notify: &dyn Fn(&str),
) -> Result<(Series, Source)> {
    use anyhow::Context;
    use solowell_ingest::FRED_NOTICE;
    use solowell_study::sha256;

    let key = std::env::var("FRED_API_KEY")
        .ok()
        .filter(|key| !key.trim().is_empty());
    let vintage = config.data.vintage.as_deref();
    let download = config
        .fred
        .download_with_notices(id, vintage, key.as_deref(), notify)?;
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

/// FRED refuses requests from another site's page.
#[cfg(target_family = "wasm")]
pub(crate) fn download(
    _: &Config,
    id: &str,
    _: &Selection,
    _: &dyn Fn(&str),
) -> Result<(Series, Source)> {
    anyhow::bail!(
        "a browser cannot reach FRED; download the CSV file of {id} there, and choose that"
    )
}
