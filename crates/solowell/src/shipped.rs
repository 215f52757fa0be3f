//! The configs and series built into the program.

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use solowell_ingest::Period;
use solowell_report::findings::Recession;

macro_rules! embed {
    ($($path:expr),*) => { include_str!(concat!(env!("CARGO_MANIFEST_DIR"), env!("SOLOWELL_ROOT"), "/", $($path),*)) };
}

macro_rules! configs {
    ($($name:literal),*) => { [$(($name, embed!("configs/", $name, ".toml"))),*] };
}

const CONFIGS: [(&str, &str); 11] = configs![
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
    "fred-example"
];
/// The first so many are the offline studies that `compare` runs by default.
const COMPARED: usize = 9;

pub(crate) fn config(name: &str) -> Option<&'static str> {
    CONFIGS.iter().find(|config| config.0 == name).map(|config| config.1)
}

pub(crate) fn config_names() -> [&'static str; 11] {
    CONFIGS.map(|config| config.0)
}

pub(crate) fn compared_names() -> Vec<&'static str> {
    config_names()[..COMPARED].to_vec()
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(crate) enum Embedded {
    Gdpc1,
    Indpro,
    Deu,
    Esp,
    Jpn,
}

pub(crate) struct Dataset {
    pub text: &'static str,
    pub column: &'static str,
    pub title: &'static str,
    pub units: &'static str,
    pub credit: &'static str,
}

impl Embedded {
    pub fn dataset(self) -> Dataset {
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
                credit: "Source: US Bureau of Economic Analysis, as the FRED series GDPC1 stood in mid-2026.",
            },
            Self::Indpro => Dataset {
                text: embed!("data/INDPRO.csv"),
                column: "INDPRO",
                title: "US industrial production",
                units: "Index, 2017 = 100",
                credit: "Source: Board of Governors of the Federal Reserve System, through FRED-MD 2026-08 (McCracken \
                         and Ng 2016).",
            },
            Self::Deu => oecd("DEU", "German real GDP", "Millions of euros"),
            Self::Esp => oecd("ESP", "Spanish real GDP", "Millions of euros"),
            Self::Jpn => oecd("JPN", "Japanese real GDP", "Millions of yen"),
        }
    }
}

/// Two of the NBER's peak quarters do not contain their peak months, so both are stored.
pub(crate) fn recessions() -> Result<Vec<Recession>> {
    let recession = |line: &str| {
        let dates: Vec<Period> = line.split(',').map(str::parse).collect::<Result<_, _>>().ok()?;
        Some(Recession { months: *dates.first_chunk()?, quarters: *dates.last_chunk()? })
    };
    embed!("data/nber_cycles.csv")
        .lines()
        .skip(1)
        .map(recession)
        .collect::<Option<_>>()
        .context("data/nber_cycles.csv is damaged; restore it and build again")
}
