//! `evidence`: the comparison of models alone, which is the quickest way to the answer.

use super::Options;
use super::output::{Built, Destination, add_pages};
use crate::config::Job;
use crate::console::Console;
use crate::folder::{Files, Kind};
use crate::source;
use anyhow::{Context, Result};
use solowell_evidence::Evidence;
use solowell_report::QuickAnswer;
use solowell_study::stages::Stages;
use solowell_study::stages::ingest::Ingested;
use std::path::Path;

/// The comparison of models on one series, with the notes on how it was made.
pub(crate) struct Compared {
    pub data: Ingested,
    pub evidence: Evidence,
    pub notes: Vec<String>,
}

/// Reads a job's series, and compares the models on it.
pub(crate) fn compare_models(job: &Job, console: &Console) -> Result<Compared> {
    let data = source::read(job, console)?;
    super::describe::ingested(&data, console);
    let mut notes = Vec::new();
    let evidence = Stages::new(&job.study, &data, console)?.evidence(&mut notes);
    let evidence = evidence.with_context(|| notes.join(" "))?;
    Ok(Compared {
        data,
        evidence,
        notes,
    })
}

/// Prints the answer and the table of models, or with `json` the results. With `--out`, it also
/// writes a short report.
pub(crate) fn evidence(
    config: Option<&Path>,
    json: bool,
    options: &Options,
    console: &Console,
) -> Result<()> {
    let job = Job::load(config, &options.overrides)?;
    let destination = options
        .out
        .as_deref()
        .map(|folder| Destination::open(folder, Kind::Answer, false, console))
        .transpose()?;
    let Compared {
        data,
        evidence,
        notes,
    } = compare_models(&job, console)?;
    let config = job.study.config();
    let answer = QuickAnswer {
        config,
        data: &data,
        evidence: &evidence,
        notes: &notes,
    };
    if json {
        console.print_json(&answer.results());
    } else {
        console.notes(&notes);
        for sentence in answer.sentences() {
            console.item(&sentence);
        }
        console.say(format!("\n{}", answer.table_as_text()));
        if let Some(outlook) = answer.outlook_as_text() {
            console.say(format!("\n{outlook}"));
        }
    }
    let Some(destination) = destination else {
        return Ok(());
    };
    let mut files = Files::new();
    add_pages(answer.pages(), &mut files)?;
    let manifest = super::output::manifest(Kind::Answer.command(), config, &data, &files);
    destination.deliver(
        Built {
            files,
            manifest,
            summary: Vec::new(),
        },
        &|_| false,
        console,
    )
}
