//! The flags that override a config.

use super::size::require_within_limits;
use super::tree::{Layer, from_toml, leaves};
use clap::Args;
use serde_json::{Value, json};
use solowell_ingest::excerpt;

#[derive(Args, Default)]
pub(crate) struct Overrides {
    /// Your own series: text, a workbook, JSON, Parquet or Stata, perhaps in a .gz or .zip
    #[arg(long, value_name = "FILE", conflicts_with = "series")]
    data: Option<String>,
    /// Which series of the file; `solowell list` shows the choices
    #[arg(long, value_name = "NAME")]
    column: Option<String>,
    /// Divide by this series of the file, such as population
    #[arg(long, value_name = "COLUMN")]
    per: Option<String>,
    /// One of the 22 embedded countries, such as FRA or France: annual GDP from 1950
    #[arg(long, value_name = "NAME", conflicts_with_all = ["data", "series"])]
    country: Option<String>,
    /// Download this series from FRED, with FRED_API_KEY if it is set
    #[arg(long, value_name = "FRED_ID")]
    series: Option<String>,
    /// The first period of the sample, like 1990Q1, 1990-01 or 1990
    #[arg(long, value_name = "DATE")]
    from: Option<String>,
    /// The last period of the sample
    #[arg(long, value_name = "DATE")]
    to: Option<String>,
    /// Set any config key; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The values that another program sets, in place of flags.
    #[arg(skip)]
    values: Layer,
    /// Whether a program gave these, as opposed to a command line.
    #[arg(skip)]
    is_from_a_program: bool,
}

/// The flags that only a panel has.
#[derive(Args)]
pub(crate) struct PanelFlags {
    /// Make the members windows from the start of one series, of which the first ends at DATE
    #[arg(long, value_name = "DATE", conflicts_with = "rolling")]
    expanding: Option<String>,
    /// Make the members windows of one series, each this long
    #[arg(long, value_name = "YEARS")]
    rolling: Option<usize>,
    /// The periods from the end of one window to the end of the next [default: 1]
    #[arg(long, value_name = "PERIODS")]
    every: Option<usize>,
    /// Pool the series by this column of the file, such as a region
    #[arg(long, value_name = "COLUMN")]
    group_by: Option<String>,
}

impl Overrides {
    /// Adds the keys that a panel's own flags set.
    pub fn add(&mut self, flags: PanelFlags) {
        let keys = [
            ("panel.expanding", json!(flags.expanding)),
            ("panel.rolling", json!(flags.rolling)),
            ("panel.every", json!(flags.every)),
            ("panel.group_by", json!(flags.group_by)),
        ];
        for (key, value) in keys.into_iter().filter(|(_, value)| !value.is_null()) {
            self.values.push((key.to_owned(), value));
        }
    }

    /// The overrides of another program: the name of its data, and config keys that are dotted or
    /// nested.
    pub fn of(data: Option<String>, settings: &Value) -> Self {
        let values = if settings.is_null() {
            Layer::new()
        } else {
            leaves("", settings)
        };
        Self {
            data,
            values,
            is_from_a_program: true,
            ..Self::default()
        }
    }

    /// Where an error says that these came from.
    pub(super) fn place(&self) -> &'static str {
        if self.is_from_a_program {
            "in the settings"
        } else {
            "on the command line"
        }
    }

    /// What an error calls these.
    pub(super) fn name(&self) -> &'static str {
        if self.is_from_a_program {
            "the settings"
        } else {
            "the flags"
        }
    }

    /// The config keys that the flags set, in the order in which they apply.
    pub(super) fn layer(&self) -> Result<Layer, String> {
        let flags = [
            ("data.file", &self.data),
            ("data.series", &self.series),
            ("data.country", &self.country),
            ("data.column", &self.column),
            ("data.per", &self.per),
            ("sample.from", &self.from),
            ("sample.to", &self.to),
        ];
        let mut layer = Layer::new();
        for (key, value) in flags {
            let Some(value) = value else { continue };
            if value.trim().is_empty() {
                return Err(format!(
                    "the flag for {key} is empty; give it a value or leave it out"
                ));
            }
            layer.push((key.to_owned(), json!(value)));
        }
        for assignment in &self.set {
            layer.extend(parse_assignment(assignment)?);
        }
        layer.extend_from_slice(&self.values);
        Ok(layer)
    }
}

/// Parses the `KEY=VALUE` of a `--set`. A value that is not valid TOML is taken as text.
fn parse_assignment(assignment: &str) -> Result<Layer, String> {
    let Some((key, text)) = assignment.split_once('=') else {
        return Err(format!(
            "--set {assignment} has no value; write it like --set model.sigma=0.1"
        ));
    };
    require_within_limits(text).map_err(|fault| format!("--set {}: {fault}", excerpt(key, 60)))?;
    let value = match text.trim().parse() {
        Ok(value) => from_toml(&value),
        Err(_) => json!(text),
    };
    Ok(leaves(key.trim(), &value))
}
