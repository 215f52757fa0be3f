//! The `[observed]` section: where the measured series come from.

use crate::countries::Country;
use serde::{Deserialize, Serialize};

use solowell_numerics::limits::{Limited, Limits};

/// The `[observed]` section.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ObservedSettings {
    /// Whether the implied states are compared with measured ones, where there are any.
    pub enabled: bool,
    /// Gross investment over output, in per cent or as a fraction.
    pub investment_share: Origin,
    /// The real capital stock.
    pub capital: Origin,
    /// A year's output in the units of the capital stock, for the ratio of the two.
    pub output: Origin,
    /// The share of capital that wears out in a year, where capital is built from investment.
    #[serde(default = "usual_depreciation")]
    pub depreciation: f64,
}

/// The BEA's figures imply about 5.5% for the US, and the Penn World Table's average 4.3%.
fn usual_depreciation() -> f64 {
    0.05
}

/// The source of a measured series. If neither a country nor a file is set, the country of an
/// embedded output series is used.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Origin {
    /// A country that is built into the program.
    pub embedded: Option<Country>,
    /// A file's name, without its folder.
    pub file: Option<String>,
    /// The name of the series in the file.
    pub column: Option<String>,
}

/// A quantity for which a measured series can be given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Measure {
    /// Gross investment over output.
    InvestmentShare,
    /// The real capital stock.
    Capital,
    /// A year's output, in the units of the capital stock.
    Output,
}

impl Default for ObservedSettings {
    fn default() -> Self {
        Self {
            enabled: true,
            investment_share: Origin::default(),
            capital: Origin::default(),
            output: Origin::default(),
            depreciation: usual_depreciation(),
        }
    }
}

impl Measure {
    /// Every quantity that can be measured.
    pub const ALL: [Self; 3] = [Self::InvestmentShare, Self::Capital, Self::Output];

    /// The quantity's key in a config.
    pub fn key(self) -> &'static str {
        match self {
            Self::InvestmentShare => "observed.investment_share",
            Self::Capital => "observed.capital",
            Self::Output => "observed.output",
        }
    }
}

impl ObservedSettings {
    /// The source of one measured quantity.
    pub fn origin(&mut self, measure: Measure) -> &mut Origin {
        match measure {
            Measure::InvestmentShare => &mut self.investment_share,
            Measure::Capital => &mut self.capital,
            Measure::Output => &mut self.output,
        }
    }

    /// The source of each measured quantity, in the order of [`Measure::ALL`].
    pub fn origins(&self) -> impl Iterator<Item = (Measure, &Origin)> {
        Measure::ALL
            .into_iter()
            .zip([&self.investment_share, &self.capital, &self.output])
    }
}

impl Limited for ObservedSettings {
    fn limit(&self, limits: &mut Limits) {
        limits.range("observed.depreciation", self.depreciation, 0.001..=4.0);
        for (
            measure,
            Origin {
                embedded,
                file,
                column,
            },
        ) in self.origins()
        {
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
            self.investment_share
                .embedded
                .is_none_or(|country| country.investment_share().is_some()),
            "observed.investment_share is embedded only for USA, DEU, ESP and JPN; give a file \
             and a column",
        );
    }
}
