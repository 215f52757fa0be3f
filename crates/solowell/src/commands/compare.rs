//! `compare`: several runs in one folder, with a page that sets them side by side.

use super::output::{Built, Destination, add_pages, findings};
use super::{Options, require_none_failed};
use crate::config::{Job, WrongCall, name_of};
use crate::console::Console;
use crate::folder::{Files, MANIFEST, Manifest};
use anyhow::{Result, ensure};
use serde_json::json;
use solowell_report::pages::{Compared, Extent, comparison};
use solowell_study::{sha256, shipped};
use std::path::{Path, PathBuf};

pub(crate) fn compare(configs: &[PathBuf], only_check: bool, options: &Options, console: &Console) -> Result<()> {
    let shipped_names = shipped::compared_names();
    let configs = if configs.is_empty() { shipped_names.iter().map(PathBuf::from).collect() } else { configs.to_vec() };
    let mut jobs: Vec<(String, Result<Job, WrongCall>)> = Vec::new();
    for config in &configs {
        let job = Job::load(Some(config), &options.overrides);
        let own = job.as_ref().map_or_else(|_| name_of(config), |job| job.name.clone());
        let mut names = [own.clone()].into_iter().chain((2..).map(|copy| format!("{own}-{copy}")));
        jobs.push((names.find(|name| jobs.iter().all(|taken| taken.0 != *name)).unwrap_or(own), job));
    }
    // The shipped comparison is kept in version control, so its runs are brief.
    let identity: Vec<(&str, Option<&str>)> = jobs
        .iter()
        .map(|(name, job)| (name.as_str(), job.as_ref().ok().and_then(|job| job.fingerprint.as_deref())))
        .collect();
    let is_shipped =
        identity.len() == shipped_names.len() && shipped_names.iter().all(|name| identity.contains(&(name, None)));
    let usual = if is_shipped {
        "compare".to_owned()
    } else {
        format!("compare-{}", &sha256(json!(identity).to_string().as_bytes())[..8])
    };
    let destination = Destination::open(
        &options.out.clone().unwrap_or_else(|| Path::new("reports").join(usual)),
        only_check,
        console,
    )?;

    let (mut files, mut compared) = (Files::new(), Vec::new());
    for (name, job) in jobs {
        let outcome = job.map_err(anyhow::Error::from).and_then(|job| {
            let findings = findings(&job, console)?;
            let mut built = Built::whole_run(&findings, if is_shipped { Extent::Brief } else { Extent::Full })?;
            built.files.insert(MANIFEST.to_owned(), built.manifest.to_bytes()?);
            files.extend(built.files.into_iter().map(|(path, bytes)| (format!("runs/{name}/{path}"), bytes)));
            Ok(findings)
        });
        let outcome = outcome.map_err(|error| {
            let reason = without_folders(&format!("{error:#}"));
            console.fail(&error.context(name.clone()));
            reason
        });
        compared.push(Compared { name, outcome });
    }
    let failed: Vec<&str> = compared.iter().filter(|run| run.outcome.is_err()).map(|run| run.name.as_str()).collect();
    ensure!(failed.len() < compared.len(), "no config could be run, so nothing is written; see the errors above");
    let summary = add_pages(comparison(&compared), &mut files)?;
    let manifest = Manifest::new(json!({ "runs": compared.iter().map(|run| &run.name).collect::<Vec<_>>() }), &files);
    let is_of_a_failed_run = |path: &str| failed.iter().any(|name| path.starts_with(&format!("runs/{name}/")));
    destination.deliver(Built { files, manifest, summary }, &is_of_a_failed_run, console)?;
    require_none_failed(failed)
}

/// An error goes on the page, which must hold no path of this machine.
fn without_folders(message: &str) -> String {
    let shorten = |word: &str| {
        Path::new(word)
            .file_name()
            .filter(|_| Path::new(word).is_absolute())
            .map_or(word.to_owned(), |name| name.to_string_lossy().into_owned())
    };
    message.split(' ').map(shorten).collect::<Vec<String>>().join(" ")
}
