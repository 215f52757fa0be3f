//! Each stage's files: its result, which later stages read back, and its tables.

use crate::config::{LATER_KEYS, holds_former_default, leaves, remove_key, value_at};
use crate::folder::Files;
use crate::parquet;
use crate::tables::{self, Frames};
use anyhow::{Context, Result, ensure};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use solowell_ingest::{Period, excerpt};

use solowell_study::stages::detrend::Detrended;
use solowell_study::stages::estimate::Estimated;
use solowell_study::stages::infer::Inferred;
use solowell_study::stages::ingest::Ingested;
use solowell_study::{Config, Findings, Stage, sha256};
use std::path::Path;

const FORMAT: u64 = 1;
/// The key of the data's checksum among a later stage's settings. It is kept since a download can
/// change while the config stays the same.
const CHECKSUM: &str = "the data's checksum";

fn path_of(stage: Stage) -> String {
    format!("stages/{}.json", stage.name())
}

/// Whether a stage writes this file, as opposed to the report.
pub(crate) fn is_stage_file(path: &str) -> bool {
    path.starts_with("stages/") || (path.starts_with("tables/") && path.ends_with(".parquet"))
}

/// Whether this is a table that the stage writes only for some settings, so that an earlier one
/// must go.
pub(crate) fn is_table_of(stage: Stage, path: &str) -> bool {
    let name = match stage {
        Stage::Detrend => "states",
        Stage::Estimate => "states_fitted",
        Stage::Infer => "posterior",
        Stage::Ingest | Stage::Simulate => return false,
    };
    path == format!("tables/{name}.parquet")
}

/// All that a stage's result depends on.
fn settings(stage: Stage, config: &Config, checksum: Option<&str>) -> Value {
    let config = json!(config);
    let mut settings: Value = stage
        .sections()
        .into_iter()
        .map(|section| (section, config[section].clone()))
        .collect();
    settings[CHECKSUM] = json!(checksum.filter(|_| stage != Stage::Ingest));
    settings
}

/// Collects the files of the stages that have run. Nothing is on disk yet.
pub(crate) struct Writer<'a> {
    config: &'a Config,
    data: &'a Ingested,
    pub files: Files,
}

impl<'a> Writer<'a> {
    pub fn new(config: &'a Config, data: &'a Ingested) -> Self {
        Self {
            config,
            data,
            files: Files::new(),
        }
    }

    pub fn every_stage(findings: &Findings) -> Result<Files> {
        let mut writer = Writer::new(&findings.config, &findings.data);
        writer.ingested()?;
        writer.detrended(&findings.detrended)?;
        writer.estimated(&findings.estimated, findings.detrended.first)?;
        writer.result(Stage::Simulate, &findings.simulated)?;
        if let Some(inferred) = &findings.inferred {
            writer.inferred(inferred)?;
        }
        Ok(writer.files)
    }

    pub fn ingested(&mut self) -> Result<()> {
        let series = &self.data.series;
        self.tables(tables::of_series(series))?;
        self.result(Stage::Ingest, self.data)
    }

    pub fn detrended(&mut self, detrended: &Detrended) -> Result<()> {
        self.tables(tables::of_cycle(detrended))?;
        self.result(Stage::Detrend, detrended)
    }

    pub fn estimated(&mut self, estimated: &Estimated, first: Period) -> Result<()> {
        self.tables(tables::of_estimate(estimated, first))?;
        self.result(Stage::Estimate, estimated)
    }

    pub fn inferred(&mut self, inferred: &Inferred) -> Result<()> {
        self.tables(tables::of_posterior(inferred.evidence.as_ref()))?;
        self.result(Stage::Infer, inferred)
    }

    /// Stores a stage's result, with its checksum and the settings that it depends on.
    pub fn result(&mut self, stage: Stage, result: &impl Serialize) -> Result<()> {
        let result = serde_json::to_value(result)?;
        let mut file = json!({
            "format": FORMAT,
            "settings": settings(stage, self.config, Some(&self.data.source.sha256)),
            "sha256": sha256(result.to_string().as_bytes()),
        });
        // Inside `json!`, the result would be copied.
        file["result"] = result;
        self.files
            .insert(path_of(stage), format!("{file}\n").into_bytes());
        Ok(())
    }

    fn tables(&mut self, tables: Frames) -> Result<()> {
        for (name, frame) in tables {
            self.files
                .insert(format!("tables/{name}.parquet"), parquet::write(frame)?);
        }
        Ok(())
    }
}

/// Reads back the results of earlier stages, which any release may have written.
pub(crate) struct Reader<'a> {
    folder: &'a Path,
    config: &'a Config,
    checksum: Option<String>,
    /// Notes on what this version would have computed, but the files lack.
    pub absent: Vec<String>,
}

impl<'a> Reader<'a> {
    /// Opens the folder and reads the series, which every later stage needs.
    pub fn open(folder: &'a Path, config: &'a Config) -> Result<(Self, Ingested)> {
        let mut reader = Self {
            folder,
            config,
            checksum: None,
            absent: Vec::new(),
        };
        let data: Ingested = reader.result(Stage::Ingest)?;
        reader.checksum = Some(data.source.sha256.clone());
        Ok((reader, data))
    }

    /// Reads a stage's result, and notes any parts that the release which wrote it did not have.
    pub fn result<T: Serialize + DeserializeOwned>(&mut self, stage: Stage) -> Result<T> {
        let path = self.folder.join(path_of(stage));
        let advice = || {
            format!(
                "{}: run `{}` first, with the same config and flags",
                path.display(),
                stage.name()
            )
        };
        let stored = self.current_result(stage, &path).with_context(advice)?;
        let result = T::deserialize(&stored)
            .context("it is damaged")
            .with_context(advice)?;

        let config = json!(self.config);
        let mut lacking = lacking(&stored, &json!(result));
        lacking.retain(|place| {
            config[place.rsplit('.').next().unwrap_or_default()]["enabled"] != false
        });
        if !lacking.is_empty() {
            self.absent.push(format!(
                "An earlier version wrote {} without these results, so they are absent: {}. Run \
                 `{}` again to add them.",
                path_of(stage),
                lacking.join(", "),
                stage.name()
            ));
        }
        Ok(result)
    }

    /// Reads the result from a stage's file, provided that the file is whole and was made from the
    /// current settings.
    fn current_result(&self, stage: Stage, path: &Path) -> Result<Value> {
        let bytes = std::fs::read(path).context("it cannot be read")?;
        let text = String::from_utf8(bytes).context("it is damaged")?;
        // `parse` is compiled in serde_json, which is optimised. `from_str` would be compiled here.
        let mut file: Value = text.parse().context("it is damaged")?;
        ensure!(
            file["sha256"] == sha256(file["result"].to_string().as_bytes()),
            "it is damaged: its checksum does not match"
        );
        ensure!(
            file["format"] == FORMAT,
            "it has format {}, and this version reads format {FORMAT}",
            file["format"]
        );

        // A key that did not exist when the file was written had its default, or moved nothing in
        // it.
        let defaults = leaves("", &json!(Config::default()));
        let known = [leaves("", &file["settings"]), defaults.clone()].concat();
        let mut current = settings(stage, self.config, self.checksum.as_deref());
        for key in LATER_KEYS
            .into_iter()
            .filter(|key| value_at(&file["settings"], key).is_none())
        {
            remove_key(&mut current, key);
        }
        for (key, now) in leaves("", &current) {
            let then = known
                .iter()
                .find(|(known, _)| *known == key)
                .map_or(&Value::Null, |(_, value)| value);
            let was_default = holds_former_default(&file["settings"], &key);
            let are_defaults = was_default && defaults.contains(&(key.clone(), now.clone()));
            ensure!(
                *then == now || are_defaults,
                "it is stale, made from other settings: {key} was {} and is now {}",
                excerpt(&then.to_string(), 200),
                excerpt(&now.to_string(), 200)
            );
        }
        Ok(file["result"].take())
    }
}

/// The dotted places in `complete` that `stored` does not have.
fn lacking(stored: &Value, complete: &Value) -> Vec<String> {
    let mut names = Vec::new();
    for (name, value) in complete.as_object().into_iter().flatten() {
        match stored.get(name) {
            Some(stored) => names.extend(
                lacking(stored, value)
                    .iter()
                    .map(|inside| format!("{name}.{inside}")),
            ),
            None => names.push(name.clone()),
        }
    }
    names
}
