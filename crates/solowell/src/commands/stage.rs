//! One stage alone, from the files that the earlier ones left.

use super::output::{Built, Destination, manifest};
use super::{Options, describe};
use crate::config::{Job, WrongCall};
use crate::console::Console;
use crate::folder::{Files, Folder, Kind};
use crate::source;
use crate::stored::{Reader, Writer, is_stage_file, is_table_of};
use anyhow::Result;
use solowell_report::Extent;
use solowell_study::stages::Stages;
use solowell_study::stages::ingest::Ingested;
use solowell_study::stages::simulate::Simulated;
use solowell_study::{Findings, Stage};
use std::path::Path;

/// Runs one stage, and saves its files unless the folder already has exactly those.
pub(crate) fn one_stage(
    stage: Stage,
    config: Option<&Path>,
    options: &Options,
    console: &Console,
) -> Result<()> {
    let job = Job::load(config, &options.overrides)?;
    let config = job.study.config();
    if stage == Stage::Infer && !config.infer.enabled {
        return Err(WrongCall(format!(
            "{}: infer is switched off; set infer.enabled = true",
            job.name
        ))
        .into());
    }
    let folder = open(&job, options, console)?;
    let (data, files) = compute(stage, &job, &folder, console)?;

    let earlier = folder.listed();
    let is_repeat = files
        .iter()
        .all(|(path, bytes)| earlier.contains_key(path) && folder.holds(path, bytes));
    if !is_repeat {
        let manifest = manifest(stage.name(), config, &data, &files);
        folder.commit(files, manifest, &|path| !is_table_of(stage, path))?;
        if earlier.contains_key("index.html") {
            console.warn(
                "the report in this folder is from before this stage; run the later stages and \
                 `report` to renew it",
            );
        }
    }
    console.say(format!("Saved in {}", folder.path.display()));
    Ok(())
}

/// Writes the report from the results that the stages saved.
pub(crate) fn report(config: Option<&Path>, options: &Options, console: &Console) -> Result<()> {
    let job = Job::load(config, &options.overrides)?;
    let folder = open(&job, options, console)?;
    let (mut saved, data) = saved(&job, &folder)?;
    let stages = Stages::new(&job.study, &data, console)?;
    let detrended = stages.renewed_detrended(saved.result(Stage::Detrend)?)?;
    let mut estimated = saved.result(Stage::Estimate)?;
    let mut simulated: Simulated = saved.result(Stage::Simulate)?;
    if stages.lacks_the_rule(simulated.sets.given.as_ref().map(|set| set.theta)) {
        estimated = stages.estimate(&detrended)?;
        simulated = stages.simulate(&detrended, &estimated);
    }
    let inferred = if job.study.config().infer.enabled {
        Some(saved.result(Stage::Infer)?)
    } else {
        None
    };

    let mut findings = Findings::new(&job.study, data, detrended, estimated, simulated, inferred);
    findings.absent = saved.absent;
    for note in findings.absent.iter() {
        console.warn(note);
    }
    Destination::Write(folder).deliver(
        Built::of_pages(
            solowell_report::report(&findings, Extent::Full),
            &findings,
            Files::new(),
        )?,
        &is_stage_file,
        console,
    )
}

fn open(job: &Job, options: &Options, console: &Console) -> Result<Folder> {
    Folder::open(
        &options.out.clone().unwrap_or_else(|| job.default_folder()),
        Kind::Run,
        console,
    )
}

/// Opens the saved stages, and reads their series.
fn saved<'a>(job: &'a Job, folder: &'a Folder) -> Result<(Reader<'a>, Ingested)> {
    let (reader, data) = Reader::open(&folder.path, job.study.config())?;
    source::require_unchanged(job, &data)?;
    Ok((reader, data))
}

/// Runs `stage` on the earlier stages' results, and returns the series with the stage's files.
fn compute(
    stage: Stage,
    job: &Job,
    folder: &Folder,
    console: &Console,
) -> Result<(Ingested, Files)> {
    if stage == Stage::Ingest {
        let data = source::read(job, console)?;
        describe::ingested(&data, console);
        describe::warn_if_short(&data, console);
        let mut writer = Writer::new(job.study.config(), &data);
        writer.ingested()?;
        return Ok((data.clone(), writer.files));
    }

    let (mut saved, data) = saved(job, folder)?;
    let stages = Stages::new(&job.study, &data, console)?;
    let mut writer = Writer::new(job.study.config(), &data);
    match stage {
        Stage::Ingest | Stage::Detrend => {
            let detrended = stages.detrend()?;
            describe::detrended(&detrended, console);
            writer.detrended(&detrended)?;
        }
        Stage::Estimate => {
            let detrended = stages.renewed_detrended(saved.result(Stage::Detrend)?)?;
            let estimated = stages.estimate(&detrended)?;
            describe::estimated(&estimated, console);
            writer.estimated(&estimated, detrended.first)?;
        }
        Stage::Simulate => {
            let detrended = stages.renewed_detrended(saved.result(Stage::Detrend)?)?;
            let simulated = stages.simulate(&detrended, &saved.result(Stage::Estimate)?);
            describe::simulated(&simulated, console);
            writer.result(stage, &simulated)?;
        }
        Stage::Infer => {
            let detrended = stages.renewed_detrended(saved.result(Stage::Detrend)?)?;
            let inferred = stages.infer(&detrended, &saved.result(Stage::Estimate)?)?;
            describe::inferred(&inferred, console);
            writer.inferred(&inferred)?;
        }
    }
    Ok((data.clone(), writer.files))
}
