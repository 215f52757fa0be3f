//! `panel`: the model comparison for every series in a file, for the embedded countries, or for
//! windows of one series.

use super::Options;
use super::output::{Built, Destination, WRITING, add_pages};
use crate::config::Job;
use crate::console::Console;
use crate::data::READING;
use crate::folder::{Files, Kind, Manifest};
use crate::source::{self, Members};
use anyhow::{Result, anyhow, bail};
use serde_json::{Value, json};
use solowell_numerics::tasks::Progress;
use solowell_study::panel::{Panel, windows_of};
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
    let panel = if job.study.config().panel.has_windows() {
        over_windows(job, console)?
    } else {
        over_series(job, console)?
    };
    if panel.compared.is_empty() {
        let reasons = panel
            .skipped
            .iter()
            .take(REASONS_SHOWN)
            .map(|skipped| format!("\n  {}: {}", skipped.title, skipped.reason));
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

fn over_series(job: &Job, console: &Console) -> Result<Panel> {
    console.begin(READING, 0);
    let Members {
        inputs,
        source,
        groups,
    } = source::panel_members(job)?;
    console.say(format!(
        "Found {} series in {}.",
        inputs.len(),
        source.origin
    ));
    for input in &inputs {
        for warning in input.series.iter().flat_map(|series| &series.warnings) {
            console.warn(format!("{}: {warning}", input.title));
        }
        if let Some(Err(cause)) = groups.get(&input.name) {
            console.warn(format!("{} is in no group, since {cause}.", input.title));
        }
    }
    let mut panel = job.study.panel(inputs, source, console);
    if job.study.config().panel.group_by.is_some() {
        panel.sort_into(&groups);
    }
    Ok(panel)
}

fn over_windows(job: &Job, console: &Console) -> Result<Panel> {
    let data = source::read(job, console)?;
    super::describe::ingested(&data, console);
    let windows =
        windows_of(&data.series, &job.study.config().panel).map_err(|fault| anyhow!(fault))?;
    console.say(format!("There are {} windows.", windows.len()));
    Ok(job.study.panel_of_windows(windows, data, console))
}
