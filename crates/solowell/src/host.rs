//! The command line's work for another program, such as the Python package: the same configs,
//! messages and bytes, with nothing printed. It is no promise to users.

use crate::commands::{Built, Destination, build_panel, findings, thread_pool};
use crate::config::{Job, Overrides};
use crate::console::Console;
use crate::{parquet, source};
use anyhow::{Context, Result};
use serde_json::{Value, json};
use solowell_estimate::Sample;
use solowell_ingest::{Listed, Series};

use solowell_numerics::work::{self, Stop};
use solowell_report::pages::{Extent, evidence_results};
use solowell_study::stages::Stages;
use std::path::{Path, PathBuf};

pub use crate::commands::checked_threads;
pub use crate::data::{Columns, Data};
pub use solowell_ingest::Cell;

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

/// The files of a report, in memory.
pub struct Output(Built);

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
        Ok(source::read(&request.job(Job::load)?, &self.console)?.series)
            .inspect(|series| self.warn_of(series))
    }

    /// Lists the series in a file.
    pub fn list(&self, path: &Path) -> Result<Vec<Listed>> {
        crate::data::list(path, &Default::default())
    }

    /// Builds the report that the `reproduce` command would write.
    pub fn reproduce(&self, request: Request) -> Result<Output> {
        Built::whole_run(
            &findings(&request.job(Job::load)?, &self.console)?,
            Extent::Full,
        )
        .map(Output)
    }

    /// Builds the page that the `panel` command would write.
    pub fn panel(&self, request: Request) -> Result<Output> {
        build_panel(&request.job(Job::load_panel)?, &self.console).map(Output)
    }

    /// Compares the models, and returns the `evidence` of a run's `results.json` beside its `draws`
    /// and its `notes`.
    pub fn evidence(&self, request: Request) -> Result<Value> {
        let job = request.job(Job::load)?;
        let data = source::read(&job, &self.console)?;
        let mut notes = Vec::new();
        self.warn_of(&data.series);
        let found = Stages::new(&job.study, &data, &self.console)?.evidence(&mut notes);
        let found = found.with_context(|| notes.join(" "))?;
        let notes = [data.series.notes.clone(), notes].concat();
        Ok(json!({
            "results": evidence_results(&found, data.series.first),
            "draws": found.draws,
            "trend_draws": found.trend_draws,
            "notes": notes,
        }))
    }

    /// Reads and detrends the series as a run would.
    pub fn prepare(&self, request: Request) -> Result<Prepared> {
        let job = request.job(Job::load)?;
        let series = source::read(&job, &self.console)?.series;
        let config = job.study.config();
        self.warn_of(&series);
        Ok(Prepared {
            sample: config.trend.sample(&series)?,
            excluded: config.likelihood.excluded(&series),
        })
    }

    /// Writes a run's folder, all at once.
    pub fn save(&self, output: &Output, folder: &Path) -> Result<()> {
        Destination::open(folder, false, &self.console)?.deliver(
            output.0.clone(),
            &|_| false,
            &self.console,
        )
    }

    fn warn_of(&self, series: &Series) {
        for warning in series.warnings.iter() {
            self.console.warn(warning);
        }
    }
}

impl Request {
    fn job<E: Into<anyhow::Error>>(
        self,
        load: fn(Option<&Path>, &Overrides) -> Result<Job, E>,
    ) -> Result<Job> {
        let overrides = Overrides::of(self.data.as_ref().map(Data::name), &self.settings);
        let mut job = load(self.config.as_deref(), &overrides).map_err(Into::into)?;
        job.data = self.data.or(job.data);
        Ok(job)
    }
}

impl Output {
    /// The report's files, by their paths within the folder. The manifest is added when they are
    /// saved.
    pub fn files(&self) -> &std::collections::BTreeMap<String, Vec<u8>> {
        &self.0.files
    }

    /// The findings, in a few sentences.
    pub fn summary(&self) -> &[String] {
        &self.0.summary
    }

    /// Reads one of the report's Parquet files.
    pub fn table(&self, path: &str) -> Result<Columns> {
        parquet::columns(
            self.files()
                .get(path)
                .with_context(|| format!("there is no {path}"))?,
        )
    }
}
