//! A run's output: built in memory, then written to its folder or checked against it.

use super::check::check;
use crate::config::Job;
use crate::console::Console;
use crate::folder::{Files, Folder, Kind, MANIFEST, Manifest};
use crate::stored::Writer;
use crate::{parquet, source};
use anyhow::{Result, ensure};
use serde_json::json;
use solowell_numerics::tasks::Progress;
use solowell_report::{Content, Extent, Pages, report};
use solowell_study::stages::ingest::Ingested;
use solowell_study::{Config, Findings};
use std::path::{Path, PathBuf};

/// Checked before the work starts, since a folder of the user's own is most likely to have these.
const FRONT_FILES: [&str; 4] = [MANIFEST, "README.md", "index.html", "results.json"];

/// What the progress line says once all is computed.
pub(crate) const WRITING: &str = "writing the report";

/// A run's output, not yet on disk.
#[derive(Clone)]
pub(crate) struct Built {
    pub files: Files,
    pub manifest: Manifest,
    pub summary: Vec<String>,
}

/// Reads a job's series, and runs every stage on it.
pub(crate) fn findings(job: &Job, console: &Console) -> Result<Findings> {
    let data = source::read(job, console)?;
    super::describe::ingested(&data, console);
    let findings = job.study.run_on(data, console)?;
    console.begin(WRITING, 0);
    Ok(findings)
}

impl Built {
    /// Builds a report, with every stage's files.
    pub fn whole_run(findings: &Findings) -> Result<Self> {
        Self::of_pages(
            report(findings, Extent::Full),
            findings,
            Writer::every_stage(findings)?,
        )
    }

    /// Adds the `pages` of a run to `files`.
    pub fn of_pages(pages: Pages, findings: &Findings, mut files: Files) -> Result<Self> {
        let summary = add_pages(pages, &mut files)?;
        Ok(Self {
            manifest: manifest("report", &findings.config, &findings.data, &files),
            files,
            summary,
        })
    }
}

/// Describes a run's folder. `last_stage` is "report" once the pages describe these settings.
pub(super) fn manifest(
    last_stage: &str,
    config: &Config,
    data: &Ingested,
    files: &Files,
) -> Manifest {
    Manifest::new(
        json!({
            "last_stage": last_stage,
            "seed": config.seed,
            "data": data.source,
            "config": config,
        }),
        files,
    )
}

/// Adds the pages to `files`, and returns their summary.
pub(crate) fn add_pages(pages: Pages, files: &mut Files) -> Result<Vec<String>> {
    for (path, content) in pages.files {
        let bytes = match content {
            Content::Text(text) => text.into_bytes(),
            Content::Frame(columns) => parquet::write(columns)?,
        };
        files.insert(path, bytes);
    }
    Ok(pages.summary)
}

/// Where output goes: into a locked folder, or only into a comparison with what is there.
pub(crate) enum Destination {
    Write(Folder),
    Check(PathBuf),
}

impl Destination {
    /// Locks the folder, or with `only_check` requires that it exists.
    pub fn open(path: &Path, kind: Kind, only_check: bool, console: &Console) -> Result<Self> {
        if only_check {
            ensure!(
                path.is_dir(),
                "there is no report in {} to check; run once without --check, or name its folder \
                 with --out",
                path.display()
            );
            return Ok(Self::Check(path.to_owned()));
        }
        let folder = Folder::open(path, kind, console)?;
        folder.require_ours(FRONT_FILES)?;
        Ok(Self::Write(folder))
    }

    /// Writes or checks the output. `keep` says which files of an earlier run stay.
    pub fn deliver(
        self,
        built: Built,
        keep: &dyn Fn(&str) -> bool,
        console: &Console,
    ) -> Result<()> {
        match self {
            Self::Check(path) => check(&path, built.files, &built.manifest, console),
            Self::Write(folder) => {
                folder.commit(built.files, built.manifest, keep)?;
                for sentence in built.summary.iter() {
                    console.item(sentence);
                }
                console.say(format!(
                    "Report: {}",
                    folder.path.join("index.html").display()
                ));
                Ok(())
            }
        }
    }
}
