//! The Penn World Table's countries that are built into the program.

use crate::shipped::{embed, source_of};
use crate::source::Source;
use serde::{Deserialize, Serialize};
use solowell_ingest::{IngestError, Selection, Series};
use std::collections::BTreeSet;

/// Real GDP, with a column for each country.
pub const REAL_GDP: &str = embed!("data/pwt_real_gdp.csv");
const CAPITAL: &str = embed!("data/pwt_capital.csv");
const INVESTMENT_SHARE: &str = embed!("data/oecd_investment_share.csv");
/// The credit to print wherever the Penn World Table's series are used.
pub const CREDIT: &str =
    "Source: Penn World Table 10.0 (Feenstra, Inklaar and Timmer 2015), under CC BY 4.0.";
const NAMES: &str = embed!("data/country_names.csv");
const COUNTRIES: [&str; 22] = [
    "AUS", "AUT", "BEL", "CAN", "CHE", "CHL", "DEU", "DNK", "ESP", "FIN", "FRA", "GBR", "GRC",
    "IRL", "ISL", "ITA", "JPN", "NLD", "NOR", "PRT", "SWE", "USA",
];

/// The English name of the country with this three-letter code of ISO 3166-1.
fn name_of(code: &str) -> Option<&'static str> {
    NAMES
        .lines()
        .skip(1)
        .find_map(|line| line.strip_prefix(code)?.strip_prefix(','))
}

/// The `names` of some economies, with each country's code replaced by its name. A name may list
/// several details, such as "AGO, gdp". Unless most have such a code, they are not countries, and
/// stay as they are.
pub fn spelt_out(names: &[&str]) -> Vec<String> {
    let country_in = |name: &str| name.split(", ").find_map(name_of);
    let countries: Vec<Option<&str>> = names.iter().map(|name| country_in(name)).collect();
    let known: Vec<&str> = countries.iter().copied().flatten().collect();
    if 3 * known.len() < 2 * names.len() {
        return names.iter().map(|&name| name.to_owned()).collect();
    }
    let is_each_once = known.iter().collect::<BTreeSet<_>>().len() == known.len();
    let spelt = |(name, country): (&&str, Option<&str>)| match country {
        Some(country) if is_each_once => country.to_owned(),
        _ => {
            let details = name
                .split(", ")
                .map(|detail| name_of(detail).unwrap_or(detail));
            let mut details: Vec<&str> = details.collect();
            details.dedup();
            details.join(", ")
        }
    };
    names.iter().zip(countries).map(spelt).collect()
}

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
        let is_called = |own: &str| own.eq_ignore_ascii_case(name);
        Self::all().find(|country| is_called(country.code()) || is_called(country.name()))
    }

    /// The country's three-letter code.
    pub fn code(self) -> &'static str {
        COUNTRIES[self.0]
    }

    /// The country's name in English.
    pub fn name(self) -> &'static str {
        name_of(self.code()).unwrap_or(self.code())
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
    for code in COUNTRIES {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_are_spelt_out_only_among_countries() {
        assert_eq!(
            spelt_out(&["AGO, Angola", "MEX", "EU27"]),
            ["Angola", "Mexico", "EU27"]
        );
        assert_eq!(
            spelt_out(&["MEX, gdp", "MEX, gnp"]),
            ["Mexico, gdp", "Mexico, gnp"]
        );
        assert_eq!(spelt_out(&["IND", "SVC", "AGR"]), ["IND", "SVC", "AGR"]);
        assert!(Country::all().all(|country| country.name() != country.code()));
    }
}
