//! Stage 1: one checked series, and where it came from.

pub use crate::config::data::{DataSettings, Decimal, SampleDates};
use crate::config::observed::Measure;
use crate::shipped::recessions;
pub use crate::source::{Contraction, Recession, Source};
use crate::{Config, sha256};
use serde::{Deserialize, Serialize};
use solowell_ingest::{Frequency, IngestError, Series};
use std::collections::BTreeMap;

/// FRED's ids for US output, which get the NBER's recessions unless `data.nber` says otherwise.
const US_SERIES: [&str; 9] = [
    "GDPC1",
    "GDP",
    "GDPCA",
    "GNPC96",
    "A939RX0Q048SBEA",
    "A261RX1Q020SBEA",
    "INDPRO",
    "IPMAN",
    "PAYEMS",
];

/// The series of a study.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Ingested {
    /// The series, cut to the sample.
    pub series: Series,
    /// The series' origin, title and credit.
    pub source: Source,
    /// Postwar recessions, for a US series.
    pub nber: Option<Vec<Recession>>,
    /// The measured series that `[observed]` read from files.
    #[serde(default, skip_serializing_if = "Measurements::is_empty")]
    pub measured: Measurements,
}

/// A measured series.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Measured {
    /// The longest unbroken run of the series.
    pub series: Series,
    /// The source of the series, as one or two sentences.
    pub credit: String,
    /// The checksum of the series' file, unless it is embedded.
    pub sha256: Option<String>,
}

/// The series that were read from files.
pub type Measurements = BTreeMap<Measure, Measured>;

impl Ingested {
    /// Whether the series is the paper's, of any vintage and over any dates.
    pub fn is_us_real_gdp(&self) -> bool {
        self.series.name.to_uppercase().starts_with("GDPC1")
            && self.series.first.frequency().per_year() == 4
    }

    /// Whether the series is US real GDP over the paper's dates.
    pub fn is_the_papers_sample(&self) -> bool {
        self.is_us_real_gdp()
            && [self.series.first, self.series.last()].map(String::from) == ["1990Q1", "2025Q4"]
    }

    /// Wraps a series that is already cut to the sample.
    pub fn new(config: &Config, series: Series, source: Source) -> Self {
        let id = series
            .name
            .split('_')
            .next()
            .unwrap_or_default()
            .to_uppercase();
        // Any country's file may have a column called GDP.
        let is_us =
            US_SERIES.contains(&id.as_str()) && (id != "GDP" || config.data.series.is_some());
        Self {
            nber: config.data.nber.unwrap_or(is_us).then(recessions),
            series,
            source,
            measured: Measurements::new(),
        }
    }

    /// Cuts a series that no file holds to the sample.
    pub fn from_memory(config: &Config, series: &Series) -> Result<Self, IngestError> {
        let bytes: Vec<u8> = series
            .values
            .iter()
            .flat_map(|value| value.to_le_bytes())
            .collect();
        let source = Source {
            origin: "a series in memory".to_owned(),
            title: series.name.clone(),
            units: None,
            credit: None,
            sha256: sha256(&bytes),
        };
        Ok(Self::new(
            config,
            series.select(&config.selection())?,
            source,
        ))
    }

    /// The change in the logarithm of the series from each period to the next.
    pub fn growth(&self) -> Vec<f64> {
        let pairs = self.series.values.array_windows();
        pairs.map(|[before, now]| libm::log(now / before)).collect()
    }

    /// The NBER's recessions, in quarters for a quarterly series and otherwise in months.
    pub fn recessions(&self) -> impl Iterator<Item = Contraction> {
        let is_quarterly = self.series.first.frequency() == Frequency::Quarterly;
        self.nber.iter().flatten().map(move |dates| {
            if is_quarterly {
                dates.quarters
            } else {
                dates.months
            }
        })
    }
}
