//! Stage 1: one checked series, and where it came from.

use crate::countries::Country;
use crate::observed::Measurements;
use crate::shipped::{Embedded, recessions};
use crate::{Config, sha256};
use serde::{Deserialize, Serialize};
use solowell_ingest::{Frequency, IngestError, Period, Selection, Series, Span};
use solowell_numerics::limits::{Limited, Limits};

/// FRED's ids for US output, which get the NBER's recessions unless `data.nber` says otherwise.
const US_SERIES: [&str; 9] =
    ["GDPC1", "GDP", "GDPCA", "GNPC96", "A939RX0Q048SBEA", "A261RX1Q020SBEA", "INDPRO", "IPMAN", "PAYEMS"];

/// The `[data]` section. With no source set, the series is the embedded US real GDP.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DataSettings {
    /// A series built into the program.
    pub embedded: Option<Embedded>,
    /// One of the Penn World Table's countries that are built into it.
    #[serde(default)]
    pub country: Option<Country>,
    /// A file's name, without its folder, so that no output holds a path.
    pub file: Option<String>,
    /// A FRED id.
    pub series: Option<String>,
    /// The day as of which to download.
    pub vintage: Option<String>,
    /// Which series in the file.
    pub column: Option<String>,
    /// The file's decimal mark, if the numbers should not decide.
    pub decimal: Option<Decimal>,
    /// Average months to whole quarters.
    pub average_to_quarters: bool,
    /// Whether to show the NBER's recessions. Otherwise the series' name decides.
    pub nber: Option<bool>,
}

/// A decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Decimal {
    /// As in 1.5.
    Point,
    /// As in 1,5.
    Comma,
}

impl DataSettings {
    pub(crate) fn selection(&self) -> Selection {
        let mut selection = Selection::default();
        selection.column = self.column.clone();
        selection.average_to_quarters = self.average_to_quarters;
        selection.decimal_comma = self.decimal.map(|decimal| decimal == Decimal::Comma);
        selection
    }
}

impl Limited for DataSettings {
    fn limit(&self, limits: &mut Limits) {
        limits.require(
            self.vintage.is_none() || self.series.is_some(),
            "data.vintage applies only to a download; set data.series, or remove it",
        );
        limits.require(
            self.column.is_none() || self.file.is_some(),
            "--column and data.column apply only to a file; add --data, or choose an embedded series with \
             data.embedded",
        );
    }
}

/// The `[sample]` section.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SampleDates {
    /// The first period. Otherwise the data's.
    pub from: Option<Period>,
    /// The last period. Otherwise the data's.
    pub to: Option<Period>,
}

impl Limited for SampleDates {
    fn limit(&self, limits: &mut Limits) {
        if let (Some(from), Some(to)) = (self.from, self.to) {
            limits.accept("sample.from and sample.to", Span::new(from, to));
        }
    }
}

/// The series of a study.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Ingested {
    /// Cut to the sample.
    pub series: Series,
    /// Where it came from.
    pub source: Source,
    /// Postwar recessions, for a US series.
    pub nber: Option<Vec<Recession>>,
    /// What `[observed]` read from files.
    #[serde(default, skip_serializing_if = "Measurements::is_empty")]
    pub measured: Measurements,
}

/// Where a series came from.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Source {
    /// A phrase such as "the file gdp.csv".
    pub origin: String,
    /// What to call the series.
    pub title: String,
    /// Its units, where the source gives them.
    pub units: Option<String>,
    /// A sentence that credits the publisher.
    pub credit: Option<String>,
    /// The checksum of what was read.
    pub sha256: String,
}

/// One of the NBER's recessions. Two of its peak quarters do not hold their peak months, so both are kept.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Recession {
    /// Dated by month.
    pub months: Contraction,
    /// Dated by quarter.
    pub quarters: Contraction,
}

/// A fall in output.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Contraction {
    /// The last period before the fall.
    pub peak: Period,
    /// The last period of the fall.
    pub trough: Period,
}

solowell_numerics::stored_as_list!(Contraction: peak, trough);

impl Ingested {
    /// Whether the series is the paper's, of any vintage and over any dates.
    pub fn is_us_real_gdp(&self) -> bool {
        self.series.name.to_uppercase().starts_with("GDPC1") && self.series.first.frequency().per_year() == 4
    }

    /// A series that is already cut to the sample.
    pub fn new(config: &Config, series: Series, source: Source) -> Self {
        let id = series.name.split('_').next().unwrap_or_default().to_uppercase();
        // Any country's file may have a column called GDP.
        let is_us = US_SERIES.contains(&id.as_str()) && (id != "GDP" || config.data.series.is_some());
        Self { nber: config.data.nber.unwrap_or(is_us).then(recessions), series, source, measured: Measurements::new() }
    }

    /// A series that no file holds, cut to the sample.
    pub fn from_memory(config: &Config, series: &Series) -> Result<Self, IngestError> {
        let bytes: Vec<u8> = series.values.iter().flat_map(|value| value.to_le_bytes()).collect();
        let source = Source {
            origin: "a series in memory".to_owned(),
            title: series.name.clone(),
            units: None,
            credit: None,
            sha256: sha256(&bytes),
        };
        Ok(Self::new(config, series.select(&config.selection())?, source))
    }

    /// The NBER's recessions, in quarters for a quarterly series and otherwise in months.
    pub fn recessions(&self) -> impl Iterator<Item = Contraction> {
        let is_quarterly = self.series.first.frequency() == Frequency::Quarterly;
        self.nber.iter().flatten().map(move |dates| if is_quarterly { dates.quarters } else { dates.months })
    }
}
