//! Where the data came from, and what the run decided on the way.

use crate::document::{Block, Section};

use solowell_study::Findings;
use solowell_study::stages::ingest::Ingested;

pub(crate) fn source(data: &Ingested) -> String {
    let series = &data.series;
    let source = &data.source;
    format!(
        "{}{}: {} {} observations from {} to {}, read from {}. {}{}",
        source.title,
        source
            .units
            .as_ref()
            .map(|units| format!(" ({units})"))
            .unwrap_or_default(),
        series.values.len(),
        series.first.frequency(),
        series.first,
        series.last(),
        source.origin,
        source.credit.as_deref().unwrap_or_default(),
        if data.nber.is_some() {
            " Recessions are dated by the NBER's Business Cycle Dating Committee."
        } else {
            ""
        }
    )
}

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    Some(notes_and_files(findings.notes(), findings.config.seed))
}

pub(crate) fn notes_and_files(notes: Vec<String>, seed: u64) -> Section {
    let mut section = Section::new("about", "Notes and files");
    section.list(notes);
    section.say(format!(
        "Made by solowell {} with seed {}, independently of the paper's authors. The same config \
         gives the same bytes.",
        env!("CARGO_PKG_VERSION"),
        seed
    ));
    section.blocks.push(Block::Links(vec![
        ("Every number: results.json", "results.json"),
        ("Settings and checksums: manifest.json", "manifest.json"),
    ]));
    section
}
