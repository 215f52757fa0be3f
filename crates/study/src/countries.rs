//! The Penn World Table's countries that are built into the program.

use crate::shipped::{embed, source_of};
use crate::source::Source;
use serde::{Deserialize, Serialize};
use solowell_ingest::{IngestError, Selection, Series};

/// Real GDP, with a column for each country.
pub const REAL_GDP: &str = embed!("data/pwt_real_gdp.csv");
const CAPITAL: &str = embed!("data/pwt_capital.csv");
const INVESTMENT_SHARE: &str = embed!("data/oecd_investment_share.csv");
/// The credit to print wherever the Penn World Table's series are used.
pub const CREDIT: &str =
    "Source: Penn World Table 10.0 (Feenstra, Inklaar and Timmer 2015), under CC BY 4.0.";
const COUNTRIES: [(&str, &str); 22] = [
    ("AUS", "Australia"),
    ("AUT", "Austria"),
    ("BEL", "Belgium"),
    ("CAN", "Canada"),
    ("CHE", "Switzerland"),
    ("CHL", "Chile"),
    ("DEU", "Germany"),
    ("DNK", "Denmark"),
    ("ESP", "Spain"),
    ("FIN", "Finland"),
    ("FRA", "France"),
    ("GBR", "United Kingdom"),
    ("GRC", "Greece"),
    ("IRL", "Ireland"),
    ("ISL", "Iceland"),
    ("ITA", "Italy"),
    ("JPN", "Japan"),
    ("NLD", "Netherlands"),
    ("NOR", "Norway"),
    ("PRT", "Portugal"),
    ("SWE", "Sweden"),
    ("USA", "United States"),
];

/// One of the embedded countries. It is read from its code or its name, and written as its code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Country(usize);

impl Country {
    /// Every embedded country, in the order of their codes.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..COUNTRIES.len()).map(Self)
    }

    /// Finds a country by its code or its name, in upper or lower case.
    pub fn named(name: &str) -> Option<Self> {
        COUNTRIES
            .iter()
            .position(|known| {
                [known.0, known.1]
                    .iter()
                    .any(|own| own.eq_ignore_ascii_case(name))
            })
            .map(Self)
    }

    /// The country's three-letter code.
    pub fn code(self) -> &'static str {
        COUNTRIES[self.0].0
    }

    /// The country's name in English.
    pub fn name(self) -> &'static str {
        COUNTRIES[self.0].1
    }

    /// The country's annual real GDP, from 1950 or 1951 to 2019. The selection's column is not
    /// read.
    pub fn real_gdp(self, selection: Selection) -> Result<Series, IngestError> {
        self.column_of(REAL_GDP, selection)
    }

    /// The title, units and credit of the country's real GDP.
    pub fn source(self) -> Source {
        let origin = format!("the embedded Penn World Table, {}", self.code());
        let title = format!("Real GDP of {}", self.name());
        source_of(
            origin,
            title,
            "Millions of 2017 US dollars",
            CREDIT,
            REAL_GDP,
        )
    }

    /// The country's capital stock, in the units of its real GDP.
    pub(crate) fn capital(self) -> Option<Series> {
        self.column_of(CAPITAL, Selection::default()).ok()
    }

    /// The country's investment in per cent of GDP, quarterly from 1995. Only the US, Germany,
    /// Spain and Japan have it.
    pub(crate) fn investment_share(self) -> Option<Series> {
        self.column_of(INVESTMENT_SHARE, Selection::default()).ok()
    }

    fn column_of(self, table: &str, mut selection: Selection) -> Result<Series, IngestError> {
        selection.column = Some(self.code().to_owned());
        solowell_ingest::read(table.as_bytes(), &selection)
    }
}

impl TryFrom<String> for Country {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        Self::named(&name).ok_or_else(|| format!("the countries are {}", all_codes()))
    }
}

/// Lists the countries' codes. It does not use `join`, whose checked sum of 22 lengths LLVM unrolls
/// and then studies for half an hour in its constraint elimination pass.
fn all_codes() -> String {
    let mut list = String::new();
    for (code, _) in COUNTRIES {
        if !list.is_empty() {
            list.push_str(", ");
        }
        list.push_str(code);
    }
    list
}

impl From<Country> for String {
    fn from(country: Country) -> Self {
        country.code().to_owned()
    }
}
