//! `reproduce`: every stage of one or several configs.

use super::output::{Built, Destination, findings};
use super::{Options, require_none_failed};
use crate::config::{Job, WrongCall};
use crate::console::Console;
use crate::folder::Kind;
use anyhow::Result;
use std::path::PathBuf;

pub(crate) fn reproduce(
    configs: &[PathBuf],
    only_check: bool,
    options: &Options,
    console: &Console,
) -> Result<()> {
    let mut jobs = Vec::new();
    for config in configs {
        jobs.push(Job::load(Some(config), &options.overrides)?);
    }
    if jobs.is_empty() {
        jobs.push(Job::load(None, &options.overrides)?);
    }
    let folder_of = |job: &Job| match &options.out {
        Some(out) if jobs.len() > 1 => out.join(&job.name),
        Some(out) => out.clone(),
        None => job.default_folder(),
    };
    for (at, job) in jobs.iter().enumerate() {
        if jobs[..at]
            .iter()
            .any(|earlier| folder_of(earlier) == folder_of(job))
        {
            return Err(WrongCall(format!(
                "two configs would both write to {}; give one of them another `name`",
                folder_of(job).display()
            ))
            .into());
        }
    }

    let run = |job: &Job| {
        let destination = Destination::open(&folder_of(job), Kind::Run, only_check, console)?;
        destination.deliver(
            Built::whole_run(&findings(job, console)?)?,
            &|_| false,
            console,
        )
    };
    if let [job] = &jobs[..] {
        return run(job);
    }
    let mut failed = Vec::new();
    for job in &jobs {
        if let Err(error) = run(job) {
            console.fail(&error.context(job.name.clone()));
            failed.push(job.name.as_str());
        }
    }
    require_none_failed(failed)
}
