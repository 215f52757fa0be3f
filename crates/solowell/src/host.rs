//! The command line's work for another program, such as the Python package: the same configs,
//! messages and bytes, with nothing printed. It is no promise to users.

use crate::commands::{
    Built, Compared, Destination, build_panel, compare_models, findings, listing_as_json,
    thread_pool,
};
use crate::config::{Job, Overrides};
use crate::console::Console;
use crate::folder::{Files, MANIFEST, Manifest};
use crate::{parquet, source};
use anyhow::{Context, Result};
use serde_json::{Value, json};
use solowell_estimate::Sample;
use solowell_ingest::Series;
use solowell_numerics::work::{self, Stop};
use solowell_report::QuickAnswer;
use solowell_study::stages::ingest::Ingested;
use solowell_study::{Findings, Study, sha256};
use std::path::{Path, PathBuf};

pub use crate::commands::{FigureFormat, FigureStyle, checked_threads};
pub use crate::data::{Columns, Data};
pub use crate::folder::replace_file;
pub use solowell_evidence::StoredDraws;
pub use solowell_ingest::Cell;
pub use solowell_study::stimulus::stream as stimulus_stream;

/// The arguments of a command, as another program gives them.
#[derive(Default)]
pub struct Request {
    /// A config file, or the name of a shipped config.
    pub config: Option<PathBuf>,
    /// The data to use in place of the config's own.
    pub data: Option<Data>,
    /// The config keys to set, dotted or nested.
    pub settings: Value,
}

/// One piece of work, which another thread may watch and stop.
pub struct Host {
    console: Console,
    stop: Stop,
}

/// The files of a report with its manifest, by their paths within the folder.
pub type Output = Files;

/// A series about its trend, ready for the likelihood.
pub struct Prepared {
    /// The series, decomposed into its trend and cycle.
    pub sample: Sample,
    /// The observations that the likelihood leaves out.
    pub excluded: Vec<usize>,
}

impl Default for Host {
    fn default() -> Self {
        Self {
            console: Console::collecting(),
            stop: Stop::default(),
        }
    }
}

impl Host {
    /// Runs `work` on threads of its own. Returns `None` if the work was stopped.
    pub fn run<T: Send>(
        &self,
        threads: Option<u16>,
        work: impl FnOnce(&Self) -> Result<T> + Send,
    ) -> Option<Result<T>> {
        match thread_pool(threads, Some(self.stop.clone())) {
            Ok(pool) => work::unless_stopped(|| pool.install(|| work(self))),
            Err(error) => Some(Err(error)),
        }
    }

    /// Asks the work to end as soon as it can.
    pub fn stop(&self) {
        self.stop.request();
    }

    /// The label of the current work, the number of its tasks that are done, and their total.
    pub fn progress(&self) -> (String, u64, u64) {
        self.console.progress()
    }

    /// Returns the warnings since the last call.
    pub fn take_warnings(&self) -> Vec<String> {
        self.console.take_warnings()
    }

    /// Reads the series that a run would use.
    pub fn read(&self, request: Request) -> Result<Series> {
        let (_, data) = self.open(request)?;
        Ok(data.series)
    }

    /// Lists the series in a file.
    pub fn list(&self, path: &Path) -> Result<Value> {
        Ok(listing_as_json(&crate::data::list(
            path,
            &Default::default(),
            &self.console,
        )?))
    }

    /// Checks the settings and reads the series, so that the caller can run any of the stages.
    pub fn open(&self, request: Request) -> Result<(Study, Ingested)> {
        let job = request.job(Job::load)?;
        let data = source::read(&job, &self.console)?;
        for warning in data.series.warnings.iter() {
            self.console.warn(warning);
        }
        Ok((job.study, data))
    }

    /// Builds the report that the `reproduce` command would write.
    pub fn reproduce(&self, request: Request) -> Result<Output> {
        let findings = findings(&request.job(Job::load)?, &self.console)?;
        files_of(&findings)
    }

    /// Builds the page that the `panel` command would write.
    pub fn panel(&self, request: Request) -> Result<Output> {
        with_manifest(build_panel(&request.job(Job::load_panel)?, &self.console)?)
    }

    /// Compares the models. It returns the `results` that `evidence --json` prints, and the
    /// comparison in full as a stage would have `stored` it.
    pub fn evidence(&self, request: Request) -> Result<Value> {
        let job = request.job(Job::load)?;
        let Compared {
            data,
            evidence,
            notes,
        } = compare_models(&job, &self.console)?;
        let answer = QuickAnswer {
            config: job.study.config(),
            data: &data,
            evidence: &evidence,
            notes: &notes,
        };
        Ok(json!({ "results": answer.results(), "stored": evidence }))
    }

    /// Reads the files that a folder's manifest lists, and warns of any that are changed or gone.
    pub fn load(&self, folder: &Path) -> Result<Output> {
        let mut manifest = Manifest::read(folder).with_context(|| {
            format!(
                "{} has no readable {MANIFEST} of solowell's; name the folder of a run or a panel",
                folder.display()
            )
        })?;
        let mut files = Files::new();
        let mut altered = Vec::new();
        for (path, checksum) in &manifest.files {
            let bytes = std::fs::read(folder.join(path)).ok();
            if bytes
                .as_ref()
                .is_none_or(|bytes| sha256(bytes) != *checksum)
            {
                altered.push(path.as_str());
            }
            files.extend(bytes.map(|bytes| (path.clone(), bytes)));
        }
        if !altered.is_empty() {
            self.console.warn(format!(
                "These files in {} are changed or gone since they were written: {}.",
                folder.display(),
                altered.join(", ")
            ));
        }
        manifest.files.retain(|path, _| files.contains_key(path));
        with_manifest(Built {
            files,
            manifest,
            summary: Vec::new(),
        })
    }

    /// Reads and detrends the series as a run would.
    pub fn prepare(&self, request: Request) -> Result<Prepared> {
        let (study, data) = self.open(request)?;
        let config = study.config();
        Ok(Prepared {
            sample: config.trend.sample(&data.series)?,
            excluded: config.likelihood.excluded(&data.series),
        })
    }

    /// Writes a run's folder, all at once.
    pub fn save(&self, mut files: Output, folder: &Path) -> Result<()> {
        let manifest = files
            .remove(MANIFEST)
            .context("the report has no manifest")?;
        let built = Built {
            files,
            manifest: serde_json::from_slice(&manifest)?,
            summary: Vec::new(),
        };
        Destination::open(folder, built.manifest.kind(), false, &self.console)?.deliver(
            built,
            &|_| false,
            &self.console,
        )
    }
}

impl Request {
    pub(crate) fn job<E: Into<anyhow::Error>>(
        self,
        load: fn(Option<&Path>, &Overrides) -> Result<Job, E>,
    ) -> Result<Job> {
        let overrides = Overrides::of(self.data.as_ref().map(Data::name), &self.settings);
        let mut job = load(self.config.as_deref(), &overrides).map_err(Into::into)?;
        job.data = self.data.or(job.data);
        Ok(job)
    }
}

/// Builds the report on a run's `findings`, with the files of its stages.
pub fn files_of(findings: &Findings) -> Result<Output> {
    with_manifest(Built::whole_run(findings)?)
}

/// Reads one of a report's Parquet files.
pub fn read_table(bytes: &[u8]) -> Result<Columns> {
    parquet::columns(bytes)
}

pub(crate) fn with_manifest(mut built: Built) -> Result<Output> {
    built
        .files
        .insert(MANIFEST.to_owned(), built.manifest.to_bytes()?);
    Ok(built.files)
}
