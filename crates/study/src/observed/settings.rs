//! The `[observed]` section, and the measured series that it names.

use crate::Config;
use crate::countries::{CREDIT, Country};
use crate::shipped::Embedded;
use crate::stages::ingest::Ingested;
use serde::{Deserialize, Serialize};
use solowell_ingest::Series;
use solowell_numerics::limits::{Limited, Limits};
use std::collections::BTreeMap;

const OECD: &str = "Gross capital formation over GDP, at current prices. Source: OECD, Quarterly National Accounts.";

/// The `[observed]` section.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ObservedSettings {
    /// Whether the implied states are set against measured ones, where there are any.
    pub enabled: bool,
    /// Gross investment over output, in per cent or as a fraction.
    pub investment_share: Origin,
    /// The real capital stock.
    pub capital: Origin,
    /// A year's output in the units of that, for their ratio.
    pub output: Origin,
}

/// Where a measured series comes from. With neither set, the country of an embedded series.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Origin {
    /// A country that is built into the program.
    pub embedded: Option<Country>,
    /// A file's name, without its folder.
    pub file: Option<String>,
    /// Which series in the file.
    pub column: Option<String>,
}

/// What can be measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Measure {
    /// See [`ObservedSettings::investment_share`].
    InvestmentShare,
    /// See [`ObservedSettings::capital`].
    Capital,
    /// See [`ObservedSettings::output`].
    Output,
}

/// A measured series.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Measured {
    /// Its longest unbroken run.
    pub series: Series,
    /// Where it came from, as one or two sentences.
    pub credit: String,
    /// Of its file, unless it is embedded.
    pub sha256: Option<String>,
}

/// The series that were read from files.
pub type Measurements = BTreeMap<Measure, Measured>;

impl Default for ObservedSettings {
    fn default() -> Self {
        Self {
            enabled: true,
            investment_share: Origin::default(),
            capital: Origin::default(),
            output: Origin::default(),
        }
    }
}

impl Measure {
    /// All three.
    pub const ALL: [Self; 3] = [Self::InvestmentShare, Self::Capital, Self::Output];

    /// In a config.
    pub fn key(self) -> &'static str {
        match self {
            Self::InvestmentShare => "observed.investment_share",
            Self::Capital => "observed.capital",
            Self::Output => "observed.output",
        }
    }
}

impl ObservedSettings {
    /// Of one measure.
    pub fn origin(&mut self, measure: Measure) -> &mut Origin {
        match measure {
            Measure::InvestmentShare => &mut self.investment_share,
            Measure::Capital => &mut self.capital,
            Measure::Output => &mut self.output,
        }
    }

    /// Of each, in the order of [`Measure::ALL`].
    pub fn origins(&self) -> impl Iterator<Item = (Measure, &Origin)> {
        Measure::ALL.into_iter().zip([&self.investment_share, &self.capital, &self.output])
    }
}

impl Limited for ObservedSettings {
    fn limit(&self, limits: &mut Limits) {
        for (measure, Origin { embedded, file, column }) in self.origins() {
            let key = measure.key();
            limits.require(
                embedded.is_none() || file.is_none(),
                format!("{key} has both a country and a file; remove one"),
            );
            limits.require(
                column.is_none() || file.is_some(),
                format!("{key}.column applies only to a file; set {key}.file"),
            );
        }
        limits.require(
            self.investment_share.embedded.is_none_or(|country| country.investment_share().is_some()),
            "observed.investment_share is embedded only for USA, DEU, ESP and JPN; give a file and a column",
        );
    }
}

/// Those read from files, and the embedded ones that the config or the series itself implies.
pub(super) fn measurements(config: &Config, data: &Ingested) -> Measurements {
    let (mut all, settings) = (data.measured.clone(), &config.observed);
    let country_for =
        |origin: &Origin| origin.embedded.or_else(|| country_of(config, data)).filter(|_| origin.file.is_none());
    let mut embed = |measure: Measure, country: Option<Country>, read: fn(Country) -> Option<Series>, credit: &str| {
        if let Some((country, series)) = country.and_then(|country| Some((country, read(country)?))) {
            all.entry(measure).or_insert(Measured {
                series,
                credit: format!("{}. {credit}", country.name()),
                sha256: None,
            });
        }
    };
    embed(Measure::InvestmentShare, country_for(&settings.investment_share), Country::investment_share, OECD);
    let capitals = country_for(&settings.capital);
    embed(Measure::Capital, capitals, Country::capital, CREDIT);
    // Embedded output has the units of embedded capital alone.
    embed(
        Measure::Output,
        settings.output.embedded.or(capitals),
        |country| country.real_gdp(Default::default()).ok(),
        CREDIT,
    );
    all
}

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
