//! A study in the test's own process. A test of a sentence or a number runs only the stages that it
//! reads, and writes no folder.

use crate::Desk;
use serde_json::Value;
use solowell::host::{Host, Request};
use solowell::{Findings, Study};
use solowell_numerics::tasks::Silent;
use solowell_report::{Content, Extent, report};
use solowell_study::Stage;
use solowell_study::stages::Stages;
use solowell_study::stages::ingest::Ingested;
use std::collections::BTreeMap;

/// The files of a report that are text.
pub struct Report {
    files: BTreeMap<String, String>,
    pub results: Value,
    /// The sentences that the command line would print.
    pub summary: String,
}

impl Desk {
    /// The study of a `config` with these `settings`, and its series.
    pub fn open(&self, config: &str, settings: Value) -> (Study, Ingested) {
        let request = Request {
            config: Some(self.path(config)),
            data: None,
            settings,
        };
        Host::default().open(request).unwrap()
    }

    /// The findings from the trend and from these `stages`. The other stages' results are empty.
    /// Without an estimate, `infer` only compares the models.
    pub fn findings(&self, config: &str, settings: Value, stages: &[Stage]) -> Findings {
        let (study, data) = self.open(config, settings);
        let outcome = Host::default().run(Some(1), |_| Ok(run_only(stages, &study, data)));
        outcome.unwrap().unwrap()
    }

    /// The Markdown pages of [`Self::findings`].
    pub fn words(&self, config: &str, settings: Value, stages: &[Stage]) -> Report {
        Report::of(&self.findings(config, settings, stages), Extent::Words)
    }

    /// The HTML pages of [`Self::findings`], with every figure drawn.
    pub fn drawn(&self, config: &str, settings: Value, stages: &[Stage]) -> Report {
        Report::of(&self.findings(config, settings, stages), Extent::Brief)
    }
}

fn run_only(stages: &[Stage], study: &Study, data: Ingested) -> Findings {
    let all = Stages::new(study, &data, &Silent).unwrap();
    let detrended = all.detrend().unwrap();
    let mut estimated = Default::default();
    if stages.contains(&Stage::Estimate) {
        estimated = all.estimate(&detrended).unwrap();
    }
    let mut simulated = Default::default();
    if stages.contains(&Stage::Simulate) {
        simulated = all.simulate(&detrended, &estimated);
    }
    let mut inferred = None;
    if stages.contains(&Stage::Infer) {
        inferred = Some(all.infer(&detrended, &estimated).unwrap());
    }
    Findings::new(study, data, detrended, estimated, simulated, inferred)
}

impl Report {
    pub fn of(findings: &Findings, extent: Extent) -> Self {
        let pages = report(findings, extent);
        let mut files = BTreeMap::new();
        for (path, content) in pages.files {
            if let Content::Text(text) = content {
                files.insert(path, text);
            }
        }
        Self {
            results: files["results.json"].parse().unwrap(),
            summary: pages.summary.join(" "),
            files,
        }
    }

    pub fn file(&self, path: &str) -> &str {
        &self.files[path]
    }

    /// The three pages as Markdown, one after another.
    pub fn markdown(&self) -> String {
        crate::MARKDOWN_PAGES.map(|page| self.file(page)).concat()
    }

    /// The same as HTML.
    pub fn html(&self) -> String {
        crate::HTML_PAGES.map(|page| self.file(page)).concat()
    }
}
