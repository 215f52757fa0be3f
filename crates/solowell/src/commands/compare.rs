//! `compare`: several runs in one folder, with a page that sets them side by side.

use super::output::{Built, Destination, add_pages, findings};
use super::{Options, require_none_failed};
use crate::config::{Job, WrongCall, name_of};
use crate::console::Console;
use crate::folder::{Files, Kind, MANIFEST, Manifest};
use crate::stored::Writer;
use anyhow::{Result, ensure};
use serde_json::json;
use solowell_report::{Compared, Extent, compared_run, comparison};
use solowell_study::{Findings, sha256, shipped};
use std::path::{Path, PathBuf, is_separator};

/// Runs each config, and writes or checks the runs' reports with the page that compares them.
pub(crate) fn compare(
    configs: &[PathBuf],
    only_check: bool,
    options: &Options,
    console: &Console,
) -> Result<()> {
    let entries = load(configs, options);
    // The shipped comparison is kept in version control, so its runs are brief.
    let (folder_name, extent) = if is_shipped(&entries) {
        ("compare".to_owned(), Extent::Brief)
    } else {
        (format!("compare-{}", fingerprint(&entries)), Extent::Full)
    };
    let folder = options
        .out
        .clone()
        .unwrap_or_else(|| Path::new("reports").join(folder_name));
    let destination = Destination::open(&folder, Kind::Comparison, only_check, console)?;

    let mut files = Files::new();
    let mut compared = Vec::new();
    for Entry { name, job } in entries {
        let outcome = job
            .map_err(anyhow::Error::from)
            .and_then(|job| run(&job, &name, extent, &mut files, console));
        let outcome = outcome.map_err(|error| {
            let reason = without_folders(&format!("{error:#}"));
            console.fail(&error.context(name.clone()));
            reason
        });
        compared.push(Compared { name, outcome });
    }
    let failed: Vec<&str> = compared
        .iter()
        .filter(|run| run.outcome.is_err())
        .map(|run| run.name.as_str())
        .collect();
    ensure!(
        failed.len() < compared.len(),
        "no config could be run, so nothing is written; see the errors above"
    );

    let summary = add_pages(comparison(&compared), &mut files)?;
    let names: Vec<&String> = compared.iter().map(|run| &run.name).collect();
    let manifest = Manifest::new(json!({ "runs": names }), &files);
    // A run that failed keeps the report that it had.
    let is_of_a_failed_run = |path: &str| {
        failed
            .iter()
            .any(|name| path.starts_with(&format!("runs/{name}/")))
    };
    destination.deliver(
        Built {
            files,
            manifest,
            summary,
        },
        &is_of_a_failed_run,
        console,
    )?;
    require_none_failed(failed)
}

/// One config of a comparison, under a name that no other has.
struct Entry {
    name: String,
    job: Result<Job, WrongCall>,
}

impl Entry {
    /// The run's name, with its fingerprint if flags changed it.
    fn identity(&self) -> (&str, Option<&str>) {
        let job = self.job.as_ref().ok();
        (&self.name, job.and_then(|job| job.fingerprint.as_deref()))
    }
}

/// Loads the configs, or the shipped ones if none is given. A repeated name gets a number.
fn load(configs: &[PathBuf], options: &Options) -> Vec<Entry> {
    let shipped: Vec<PathBuf> = shipped::compared_names()
        .iter()
        .map(PathBuf::from)
        .collect();
    let configs = if configs.is_empty() {
        &shipped
    } else {
        configs
    };
    let mut entries: Vec<Entry> = Vec::new();
    for config in configs {
        let job = Job::load(Some(config), &options.overrides);
        let own_name = job
            .as_ref()
            .map_or_else(|_| name_of(config), |job| job.name.clone());
        let mut name = own_name.clone();
        let mut copy = 1;
        while entries.iter().any(|entry| entry.name == name) {
            copy += 1;
            name = format!("{own_name}-{copy}");
        }
        entries.push(Entry { name, job });
    }
    entries
}

/// Whether these are the shipped runs, with no flag that changes them.
fn is_shipped(entries: &[Entry]) -> bool {
    let names = shipped::compared_names();
    let is_present = |name: &&str| entries.iter().any(|entry| entry.identity() == (name, None));
    entries.len() == names.len() && names.iter().all(is_present)
}

/// Eight hexadecimal digits that identify this list of runs.
fn fingerprint(entries: &[Entry]) -> String {
    let identities: Vec<_> = entries.iter().map(Entry::identity).collect();
    sha256(json!(identities).to_string().as_bytes())[..8].to_owned()
}

/// Runs one job, and adds its report to `files` under `runs/NAME`.
fn run(
    job: &Job,
    name: &str,
    extent: Extent,
    files: &mut Files,
    console: &Console,
) -> Result<Findings> {
    let findings = findings(job, console)?;
    let stages = match extent {
        Extent::Full => Writer::every_stage(&findings)?,
        Extent::Brief | Extent::Words => Files::new(),
    };
    let mut built = Built::of_pages(compared_run(&findings, extent), &findings, stages)?;
    built
        .files
        .insert(MANIFEST.to_owned(), built.manifest.to_bytes()?);
    for (path, bytes) in built.files {
        files.insert(format!("runs/{name}/{path}"), bytes);
    }
    Ok(findings)
}

/// Shortens each absolute path in an error to its file name, since the error goes on a page that
/// must hold no path of this machine.
fn without_folders(message: &str) -> String {
    let mut shortened = String::new();
    let mut rest = message;
    while let Some(character) = rest.chars().next() {
        let starts_a_word = shortened.is_empty() || shortened.ends_with([' ', '(', '"', '\n']);
        let folder = if starts_a_word {
            folder_length(rest)
        } else {
            0
        };
        if folder == 0 {
            shortened.push(character);
            rest = &rest[character.len_utf8()..];
        } else {
            rest = &rest[folder..];
        }
    }
    shortened
}

/// The length of the absolute folder with which `text` starts, or 0 if it starts with none.
///
/// A folder's name may hold spaces or punctuation. So the path runs through every folder that
/// exists, and from there to the punctuation that ends its phrase.
fn folder_length(text: &str) -> usize {
    let first_word = text.split(' ').next().unwrap_or_default();
    if first_word.len() < 2 || !Path::new(first_word).is_absolute() {
        return 0;
    }
    let mut separators = text.rmatch_indices(is_separator).map(|(at, _)| at);
    let existing = separators
        .find(|&at| Path::new(&text[..at]).is_dir())
        .unwrap_or(0);
    let endings = [": ", ", ", "; ", " (", "\"", "\n"];
    let rest_of_phrase = endings
        .iter()
        .filter_map(|ending| text[existing..].find(ending))
        .min();
    let end = rest_of_phrase.map_or(text.len(), |length| existing + length);
    text[..end].rfind(is_separator).map_or(0, |at| at + 1)
}
