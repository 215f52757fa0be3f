//! The configs and series built into the program.

use crate::source::{Contraction, Recession, Source, sha256};
use serde::{Deserialize, Serialize};
use solowell_ingest::{IngestError, Period, Selection, Series};

macro_rules! embed {
    ($($path:expr),*) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), env!("SOLOWELL_ROOT"), "/", $($path),*))
    };
}

pub(crate) use embed;

macro_rules! configs {
    ($($name:literal),*) => { [$(($name, embed!("configs/", $name, ".toml"))),*] };
}

const CONFIGS: [(&str, &str); 16] = configs![
    "paper",
    "pre-2020",
    "postwar",
    "great-moderation",
    "hp-trend",
    "industrial-production",
    "germany",
    "spain",
    "japan",
    "extended",
    "fred-example",
    "policy",
    "asymmetric",
    "linked",
    "expectations",
    "stimulus"
];
/// The number of configs, from the first, that `compare` runs by default.
const COMPARED: usize = 9;

/// The TOML of a shipped config.
pub fn config(name: &str) -> Option<&'static str> {
    CONFIGS
        .iter()
        .find(|config| config.0 == name)
        .map(|config| config.1)
}

/// The name of every shipped config.
pub fn config_names() -> [&'static str; 16] {
    CONFIGS.map(|config| config.0)
}

/// The offline studies that `compare` runs by default.
pub fn compared_names() -> Vec<&'static str> {
    config_names()[..COMPARED].to_vec()
}

/// A series built into the program. `data/SOURCES.md` gives its publisher and terms.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Embedded {
    /// US real GDP, quarterly from 1947.
    Gdpc1,
    /// US industrial production, monthly from 1959.
    Indpro,
    /// German real GDP, quarterly from 1995.
    Deu,
    /// Spanish real GDP, quarterly from 1995.
    Esp,
    /// Japanese real GDP, quarterly from 1995.
    Jpn,
}

struct Dataset {
    text: &'static str,
    column: &'static str,
    title: &'static str,
    units: &'static str,
    credit: &'static str,
}

impl Embedded {
    /// Every embedded series.
    pub const ALL: [Self; 5] = [Self::Gdpc1, Self::Indpro, Self::Deu, Self::Esp, Self::Jpn];

    /// The whole series.
    pub fn series(self) -> Series {
        self.read(Selection::default())
            .expect("a test reads every embedded series")
    }

    /// Reads a part of the series. The selection's column is not read.
    pub fn read(self, mut selection: Selection) -> Result<Series, IngestError> {
        let dataset = self.dataset();
        selection.column = Some(dataset.column.to_owned());
        solowell_ingest::read(dataset.text.as_bytes(), &selection)
    }

    /// The series' title, units and credit.
    pub fn source(self) -> Source {
        let Dataset {
            text,
            column,
            title,
            units,
            credit,
        } = self.dataset();
        source_of(
            format!("the embedded series {column}"),
            title.to_owned(),
            units,
            credit,
            text,
        )
    }

    fn dataset(self) -> Dataset {
        let oecd = |column: &'static str, title: &'static str, units: &'static str| Dataset {
            text: embed!("data/oecd_real_gdp.csv"),
            column,
            title,
            units,
            credit: "Source: OECD, Quarterly National Accounts.",
        };
        match self {
            Self::Gdpc1 => Dataset {
                text: embed!("data/GDPC1.csv"),
                column: "GDPC1",
                title: "US real GDP",
                units: "Billions of chained 2017 dollars",
                credit: "Source: US Bureau of Economic Analysis, as the FRED series GDPC1 stood \
                         in mid-2026.",
            },
            Self::Indpro => Dataset {
                text: embed!("data/INDPRO.csv"),
                column: "INDPRO",
                title: "US industrial production",
                units: "Index, 2017 = 100",
                credit: "Source: Board of Governors of the Federal Reserve System, through \
                         FRED-MD 2026-08 (McCracken and Ng 2016).",
            },
            Self::Deu => oecd("DEU", "German real GDP", "Millions of euros"),
            Self::Esp => oecd("ESP", "Spanish real GDP", "Millions of euros"),
            Self::Jpn => oecd("JPN", "Japanese real GDP", "Millions of yen"),
        }
    }
}

/// Describes the source of an embedded `text`.
pub fn source_of(origin: String, title: String, units: &str, credit: &str, text: &str) -> Source {
    // A checkout may have changed the line endings.
    let sha256 = sha256(text.replace('\r', "").as_bytes());
    Source {
        origin,
        title,
        units: Some(units.to_owned()),
        credit: Some(credit.to_owned()),
        sha256,
    }
}

/// The NBER's postwar recessions.
pub(crate) fn recessions() -> Vec<Recession> {
    let recession = |line: &str| {
        let mut dates = line.split(',').map(|date| date.parse::<Period>().ok());
        let mut next = || {
            Some(Contraction {
                peak: dates.next()??,
                trough: dates.next()??,
            })
        };
        Some(Recession {
            months: next()?,
            quarters: next()?,
        })
    };
    let lines = embed!("data/nber_cycles.csv").lines().skip(1);
    lines
        .map(recession)
        .collect::<Option<_>>()
        .expect("a test reads the NBER's dates")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn everything_embedded_can_be_read() {
        let all = [
            Embedded::Gdpc1,
            Embedded::Indpro,
            Embedded::Deu,
            Embedded::Esp,
            Embedded::Jpn,
        ];
        assert_eq!(
            all.map(|which| which.series().values.len()),
            [317, 811, 126, 126, 126]
        );
        let last = recessions()[11];
        assert_eq!(
            [last.months.peak, last.quarters.peak].map(String::from),
            ["2020-02", "2019Q4"]
        );
    }
}
