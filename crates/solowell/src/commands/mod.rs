//! What each command does with its configs and folders.

mod check;
mod compare;

pub(crate) use compare::compare;

use crate::cli::Options;
use crate::config::{Study, WrongCall};
use crate::console::Console;
use crate::folder::{Files, Folder, MANIFEST, Manifest};
use crate::pipeline::{Run, Stage, store};
use crate::shipped;
use anyhow::{Context, Result, anyhow, ensure};
use check::check;
use solowell_report::findings::Findings;
use solowell_report::pages::{Extent, report};
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

/// Checked before the work starts, since a folder of the user's own is most likely to have these.
const FRONT_FILES: [&str; 4] = [MANIFEST, "README.md", "index.html", "results.json"];

/// A run's output, not yet on disk.
struct Built {
    files: Files,
    manifest: Manifest,
    summary: Vec<String>,
    findings: Option<Findings>,
}

fn build(mut run: Run, extent: Extent) -> Result<Built> {
    let findings = run.findings()?;
    if extent == Extent::Brief {
        run.files.clear();
    }
    let summary = findings
        .as_ref()
        .map(|findings| store(report(findings, extent), &mut run.files))
        .transpose()?
        .unwrap_or_default();
    Ok(Built { manifest: run.manifest(), files: run.files, summary, findings })
}

/// Where output goes: into a locked folder, or only into a comparison with what is there.
enum Destination {
    Write(Folder),
    Check(PathBuf),
}

impl Destination {
    fn open(path: &Path, only_check: bool) -> Result<Self> {
        if only_check {
            ensure!(
                path.is_dir(),
                "there is no report in {} to check; run once without --check, or name its folder with --out",
                path.display()
            );
            return Ok(Self::Check(path.to_owned()));
        }
        let folder = Folder::open(path)?;
        folder.require_ours(FRONT_FILES)?;
        Ok(Self::Write(folder))
    }

    fn deliver(self, built: Built, keep: &dyn Fn(&str) -> bool, console: &Console) -> Result<()> {
        match self {
            Self::Check(path) => check(&path, built.files, &built.manifest, console),
            Self::Write(folder) => {
                folder.commit(built.files, built.manifest, keep)?;
                built.summary.iter().for_each(|sentence| console.say(format!("- {sentence}")));
                console.say(format!("Report: {}", folder.path.join("index.html").display()));
                Ok(())
            }
        }
    }
}

pub(crate) fn reproduce(configs: &[PathBuf], only_check: bool, options: &Options, console: &Console) -> Result<()> {
    let asked: Vec<Option<&Path>> =
        if configs.is_empty() { vec![None] } else { configs.iter().map(|config| Some(config.as_path())).collect() };
    let studies: Vec<Study> =
        asked.into_iter().map(|config| Study::load(config, &options.overrides)).collect::<Result<_, _>>()?;
    let folder_of = |study: &Study| match &options.out {
        Some(out) if studies.len() > 1 => out.join(&study.name),
        out => out.clone().unwrap_or_else(|| study.default_folder()),
    };
    for (at, study) in studies.iter().enumerate() {
        if studies[..at].iter().any(|earlier| folder_of(earlier) == folder_of(study)) {
            return Err(WrongCall(format!(
                "two configs would both write to {}; give one of them another `name`",
                folder_of(study).display()
            ))
            .into());
        }
    }
    let one = |study: &Study| {
        let destination = Destination::open(&folder_of(study), only_check)?;
        destination.deliver(build(Run::new(study, console, None), Extent::Full)?, &|_| false, console)
    };
    if let [study] = &studies[..] {
        return one(study);
    }
    let failed = studies
        .iter()
        .filter(|study| one(study).context(study.name.clone()).inspect_err(|error| console.fail(error)).is_err());
    require_none_failed(failed.map(|study| study.name.as_str()).collect())
}

pub(crate) fn one_stage(stage: Stage, config: Option<&Path>, options: &Options, console: &Console) -> Result<()> {
    let study = Study::load(config, &options.overrides)?;
    if stage == Stage::Infer && !study.config.infer.enabled {
        return Err(WrongCall(format!("{}: infer is switched off; set infer.enabled = true", study.name)).into());
    }
    let folder = Folder::open(&options.out.clone().unwrap_or_else(|| study.default_folder()))?;
    let built = build(Run::new(&study, console, Some((stage, &folder.path))), Extent::Full)?;
    if stage == Stage::Report {
        let is_a_stages =
            |path: &str| path.starts_with("stages/") || (path.starts_with("tables/") && path.ends_with(".parquet"));
        return Destination::Write(folder).deliver(built, &is_a_stages, console);
    }
    let earlier = folder.listed();
    let is_repeat = built.files.iter().all(|(path, bytes)| earlier.contains_key(path) && folder.holds(path, bytes));
    if !is_repeat {
        folder.commit(built.files, built.manifest, &|_| true)?;
        if earlier.contains_key("index.html") {
            console.warn(
                "the report in this folder is from before this stage; run the later stages and `report` to renew it",
            );
        }
    }
    console.say(format!("Saved in {}", folder.path.display()));
    Ok(())
}

fn require_none_failed(failed: Vec<&str>) -> Result<()> {
    ensure!(failed.is_empty(), "the other configs ran, but these failed: {}; see the errors above", failed.join(", "));
    Ok(())
}

pub(crate) fn init(path: &Path) -> Result<()> {
    let paper = shipped::config("paper").context("the paper's config is not built in")?;
    let settings =
        paper.lines().skip_while(|line| line.starts_with('#')).map(|line| format!("{line}\n")).collect::<String>();
    let heading = "# A study of your own, starting from the paper's settings. Any key may be left out.\n# Run it with \
                   `solowell reproduce THIS_FILE`.\n";
    File::create_new(path)
        .and_then(|mut file| file.write_all(format!("{heading}{settings}").as_bytes()))
        .map_err(|error| anyhow!("cannot create {} ({error}); choose another name", path.display()))?;
    Console::new(false).say(format!("Wrote {0}. Edit it, then run: solowell reproduce {0}", path.display()));
    Ok(())
}
