//! The embedded measurements that go with a series of output.

use crate::Config;
use crate::config::observed::{Measure, Origin};
use crate::countries::{CREDIT, Country};
use crate::shipped::Embedded;
use crate::stages::ingest::{Ingested, Measured, Measurements};
use solowell_ingest::Series;

const OECD: &str = "Gross capital formation over GDP, at current prices. Source: OECD, Quarterly \
                    National Accounts.";

/// The measured series that were read from files, and the embedded ones that the config or the
/// output series implies.
pub(super) fn measurements(config: &Config, data: &Ingested) -> Measurements {
    let mut all = data.measured.clone();
    let settings = &config.observed;
    let country_for = |origin: &Origin| {
        origin
            .embedded
            .or_else(|| country_of(config, data))
            .filter(|_| origin.file.is_none())
    };
    let mut embed = |measure: Measure,
                     country: Option<Country>,
                     read: fn(Country) -> Option<Series>,
                     credit: &str| {
        if let Some((country, series)) = country.and_then(|country| Some((country, read(country)?)))
        {
            all.entry(measure).or_insert(Measured {
                series,
                credit: format!("{}. {credit}", country.name()),
                sha256: None,
            });
        }
    };
    embed(
        Measure::InvestmentShare,
        country_for(&settings.investment_share),
        Country::investment_share,
        OECD,
    );
    let capitals = country_for(&settings.capital);
    embed(Measure::Capital, capitals, Country::capital, CREDIT);
    // Embedded output has the units of embedded capital, and of no other capital series.
    embed(
        Measure::Output,
        settings.output.embedded.or(capitals),
        |country| country.real_gdp(Default::default()).ok(),
        CREDIT,
    );
    all
}

/// The country of the output series, if it is US real GDP or embedded.
fn country_of(config: &Config, data: &Ingested) -> Option<Country> {
    if data.is_us_real_gdp() {
        return Country::named("USA");
    }
    let country = match config.data.embedded {
        Some(Embedded::Indpro) => Country::named("USA"),
        Some(embedded) => Country::named(&embedded.series().name),
        None => config.data.country,
    };
    country.filter(|_| data.source.origin.starts_with("the embedded"))
}
