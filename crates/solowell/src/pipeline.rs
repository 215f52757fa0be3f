//! The stages in order. Each is computed, or read from the file that an earlier run of it left.

use crate::config::{Config, Method, Study, VariantKind, leaves};
use crate::console::Console;
use crate::folder::{Files, Manifest, sha256};
use crate::parquet;
use crate::stages::{detrend, estimate, infer, ingest, simulate};
use anyhow::{Context as _, Result, bail, ensure};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use solowell_montecarlo::studies::Context;
use solowell_report::findings::{Findings, Ingested, Setup};
use solowell_report::pages::{Content, Pages};
use std::path::Path;

const FORMAT: u64 = 1;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    Ingest,
    Detrend,
    Estimate,
    Simulate,
    Infer,
    Report,
}

impl Stage {
    pub fn name(self) -> &'static str {
        ["ingest", "detrend", "estimate", "simulate", "infer", "report"][self as usize]
    }

    /// The config's sections that its result depends on.
    fn sections(self) -> Vec<&'static str> {
        let (from, own): (Option<Self>, &[&str]) = match self {
            Self::Ingest => (None, &["data", "sample"]),
            Self::Detrend => (Some(Self::Ingest), &["trend", "model"]),
            Self::Estimate => (Some(Self::Detrend), &["seed", "estimate", "likelihood", "asymmetric", "volatility"]),
            Self::Simulate => (Some(Self::Estimate), &["simulate", "continuous", "escape", "sweep", "tipping"]),
            Self::Infer => (Some(Self::Estimate), &["simulate", "infer"]),
            Self::Report => (None, &[]),
        };
        from.map(Self::sections).unwrap_or_default().into_iter().chain(own.iter().copied()).collect()
    }
}

pub(crate) struct Run<'a> {
    study: &'a Study,
    console: &'a Console,
    /// To run one stage alone: which, and the folder that has the earlier ones.
    alone: Option<(Stage, &'a Path)>,
    data: Option<Ingested>,
    /// What has been made so far. Nothing is on disk yet.
    pub files: Files,
}

impl<'a> Run<'a> {
    pub fn new(study: &'a Study, console: &'a Console, alone: Option<(Stage, &'a Path)>) -> Self {
        Self { study, console, alone, data: None, files: Files::new() }
    }

    /// `None` if the run was for one stage before the report.
    pub fn findings(&mut self) -> Result<Option<Findings>> {
        let (study, config, console) = (self.study, &self.study.config, self.console);
        let only = self.alone.map(|(stage, _)| stage);

        let data = self.stage(Stage::Ingest, |files| ingest::run(study, files))?;
        self.data = Some(data.clone());
        if only.is_none_or(|stage| stage == Stage::Ingest) {
            ingest::describe(&data, only.is_some(), console);
        } else {
            ingest::require_unchanged(study, &data)?;
        }
        if only == Some(Stage::Ingest) {
            return Ok(None);
        }

        let sample = detrend::sample(config, &data.series)?;
        let detrended = self.stage(Stage::Detrend, |files| detrend::run(config, &data.series, &sample, files))?;
        if only == Some(Stage::Detrend) {
            detrend::describe(&detrended, console);
            return Ok(None);
        }

        let per_year = data.series.first.frequency().per_year();
        let context =
            Context { simulation: &config.simulate.simulation, per_year, seed: config.seed.0, progress: console };
        let inputs = crate::stages::Inputs { config, context, data: &data, sample: &sample, detrended: &detrended };
        let estimated = self.stage(Stage::Estimate, |files| estimate::run(inputs, files))?;
        if only == Some(Stage::Estimate) {
            estimate::describe(&estimated, console);
            return Ok(None);
        }
        if only == Some(Stage::Infer) {
            infer::describe(&self.stage(Stage::Infer, |_| infer::run(inputs, &estimated))?, console);
            return Ok(None);
        }

        let simulated = self.stage(Stage::Simulate, |_| Ok(simulate::run(inputs, &estimated)))?;
        if only == Some(Stage::Simulate) {
            simulate::describe(&simulated, console);
            return Ok(None);
        }
        let inferred =
            config.infer.enabled.then(|| self.stage(Stage::Infer, |_| infer::run(inputs, &estimated))).transpose()?;
        Ok(Some(Findings { setup: setup(config), data, detrended, estimated, simulated, inferred }))
    }

    /// `last_stage` is "report" once the pages describe these settings.
    pub fn manifest(&self) -> Manifest {
        let (config, last) = (&self.study.config, self.alone.map_or(Stage::Report, |(stage, _)| stage));
        let about = json!({
            "last_stage": last.name(),
            "seed": config.seed,
            "data": self.data.as_ref().map(|data| &data.source),
            "config": config,
        });
        Manifest::new(about, &self.files)
    }

    fn stage<T: Serialize + DeserializeOwned>(
        &mut self,
        stage: Stage,
        compute: impl FnOnce(&mut Files) -> Result<T>,
    ) -> Result<T> {
        let config = json!(self.study.config);
        let mut settings: Value =
            stage.sections().into_iter().map(|section| (section, config[section].clone())).collect();
        // A download can change while the config stays the same.
        settings["the data's checksum"] = json!(self.data.as_ref().map(|data| &data.source.sha256));
        let path = format!("stages/{}.json", stage.name());

        if let Some((_, folder)) = self.alone.filter(|(only, _)| *only != stage) {
            let result = read(&folder.join(&path), &settings);
            return result.with_context(|| {
                format!(
                    "{}: run `{}` first, with the same config and flags",
                    folder.join(&path).display(),
                    stage.name()
                )
            });
        }
        let result = compute(&mut self.files)?;
        let stored = serde_json::to_value(&result)?;
        let file = json!({
            "format": FORMAT,
            "settings": settings,
            "sha256": sha256(stored.to_string().as_bytes()),
            "result": stored,
        });
        self.files.insert(path, format!("{file}\n").into_bytes());
        Ok(result)
    }
}

fn read<T: DeserializeOwned>(path: &Path, settings: &Value) -> Result<T> {
    let bytes = std::fs::read(path).context("it cannot be read")?;
    let file: Value = serde_json::from_slice(&bytes).context("it is damaged")?;
    ensure!(
        file["sha256"] == sha256(file["result"].to_string().as_bytes()),
        "it is damaged: its checksum does not match"
    );
    ensure!(file["format"] == FORMAT, "it has format {}, and this version reads format {FORMAT}", file["format"]);
    let saved = leaves("", &file["settings"]);
    for (key, now) in leaves("", settings) {
        let then = saved.iter().find(|saved| saved.0 == key).map_or(&Value::Null, |saved| &saved.1);
        if *then != now {
            bail!("it is stale, made from other settings: {key} was {then} and is now {now}");
        }
    }
    T::deserialize(&file["result"]).context("it is damaged")
}

fn setup(config: &Config) -> Setup {
    Setup {
        title: config.title.clone(),
        seed: config.seed.0,
        by_likelihood: config.estimate.method == Method::Likelihood,
        matching: config.estimate.matching.clone(),
        variant: config.model.variant.map(VariantKind::name),
        simulation: config.simulate.simulation.clone(),
        continuous: config.continuous.clone(),
        sweep: config.sweep.clone(),
        tipping: config.tipping.clone(),
        asymmetric: config.asymmetric.settings,
        volatility: config.volatility.settings,
    }
}

/// Adds the pages to `files`, and returns their summary.
pub(crate) fn store(pages: Pages, files: &mut Files) -> Result<Vec<String>> {
    for (path, content) in pages.files {
        let bytes = match content {
            Content::Text(text) => text.into_bytes(),
            Content::Frame(columns) => parquet::write(columns)?,
        };
        files.insert(path, bytes);
    }
    Ok(pages.summary)
}
