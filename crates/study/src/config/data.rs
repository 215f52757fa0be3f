//! The `[data]` and `[sample]` sections: which series to read, and over which dates.

use crate::countries::Country;
use crate::shipped::Embedded;
use serde::{Deserialize, Serialize};
use solowell_ingest::{Period, Selection, Span};
use solowell_numerics::limits::{Limited, Limits};

/// The `[data]` section. With no source set, the series is the embedded US real GDP.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DataSettings {
    /// A series built into the program.
    pub embedded: Option<Embedded>,
    /// One of the Penn World Table's countries that are built into the program.
    #[serde(default)]
    pub country: Option<Country>,
    /// A file's name, without its folder, so that no output holds a path.
    pub file: Option<String>,
    /// The id of a series to download from FRED.
    pub series: Option<String>,
    /// The day as of which to download.
    pub vintage: Option<String>,
    /// The name of the series in the file.
    pub column: Option<String>,
    /// The name of the file's series by which to divide, such as population.
    #[serde(default)]
    pub per: Option<String>,
    /// The file's decimal mark, if the numbers should not decide.
    pub decimal: Option<Decimal>,
    /// Whether to average months into whole quarters.
    pub average_to_quarters: bool,
    /// Whether to show the NBER's recessions. By default the series' name decides.
    pub nber: Option<bool>,
}

/// A decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Decimal {
    /// A point, as in 1.5.
    Point,
    /// A comma, as in 1,5.
    Comma,
}

impl DataSettings {
    pub(crate) fn selection(&self) -> Selection {
        let mut selection = Selection::default();
        selection.column = self.column.clone();
        selection.per = self.per.clone();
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
            "--column and data.column apply only to a file; add --data, or choose an embedded \
             series with data.embedded",
        );
        limits.require(
            self.per.is_none() || self.file.is_some(),
            "--per and data.per name a column of a file; add --data",
        );
    }
}

/// The `[sample]` section.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SampleDates {
    /// The first period. By default it is the data's first.
    pub from: Option<Period>,
    /// The last period. By default it is the data's last.
    pub to: Option<Period>,
}

impl Limited for SampleDates {
    fn limit(&self, limits: &mut Limits) {
        if let (Some(from), Some(to)) = (self.from, self.to) {
            limits.accept("sample.from and sample.to", Span::new(from, to));
        }
    }
}
