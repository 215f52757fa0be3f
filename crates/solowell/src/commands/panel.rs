//! `panel`: the model comparison for every series in a file, or for the embedded countries.

use super::Options;
use super::output::{Built, Destination, WRITING, add_pages};
use crate::config::Job;
use crate::console::Console;
use crate::data::READING;
use crate::folder::{Files, Kind, Manifest};
use crate::source;
use anyhow::{Result, bail};
use serde_json::{Value, json};
use solowell_numerics::tasks::Progress;
use std::path::Path;

const REASONS_SHOWN: usize = 5;

pub(crate) fn panel(
    config: Option<&Path>,
    only_check: bool,
    json: bool,
    options: &Options,
    console: &Console,
) -> Result<()> {
    let job = Job::load_panel(config, &options.overrides)?;
    let destination = Destination::open(
        &options.out.clone().unwrap_or_else(|| job.default_folder()),
        Kind::Panel,
        only_check,
        console,
    )?;
    let built = build_panel(&job, console)?;
    let results: Value = serde_json::from_slice(&built.files["results.json"])?;
    destination.deliver(built, &|_| false, console)?;
    if json {
        console.print_json(&results);
    }
    Ok(())
}

pub(crate) fn build_panel(job: &Job, console: &Console) -> Result<Built> {
    console.begin(READING, 0);
    let (panel_inputs, source) = source::panel_inputs(job)?;
    console.say(format!(
        "Found {} series in {}.",
        panel_inputs.len(),
        source.origin
    ));
    for input in &panel_inputs {
        for warning in input.series.iter().flat_map(|series| &series.warnings) {
            console.warn(format!("{}: {warning}", input.title));
        }
    }
    let panel = job.study.panel(panel_inputs, source, console);
    if panel.compared.is_empty() {
        let reasons = panel
            .skipped
            .iter()
            .take(REASONS_SHOWN)
            .map(|skipped| format!("\n  {}: {}", skipped.name, skipped.reason));
        bail!(
            "the models could be compared on no series, so nothing is written:{}",
            reasons.collect::<String>()
        );
    }
    console.begin(WRITING, 0);
    let mut files = Files::new();
    let summary = add_pages(solowell_report::panel(&panel), &mut files)?;
    let about = json!({
        "seed": panel.config.seed,
        "data": panel.source,
        "column": job.panel_column,
        "config": panel.config,
    });
    Ok(Built {
        manifest: Manifest::new(about, &files),
        files,
        summary,
    })
}
