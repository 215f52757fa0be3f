//! A run in steps, for a host that has processes in place of threads, such as a browser. No step
//! keeps any state, so each may go to any process. It is no promise to users.

use crate::commands::{Built, WRITING, add_pages, listing_as_json};
use crate::config::Job;
use crate::folder::Files;
use crate::host::{Data, Output, Request, with_manifest};
use crate::source;
use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use solowell_numerics::tasks::Silent;
use solowell_report::{Pages, QuickAnswer, excerpts};
use solowell_study::countries::Country;
use solowell_study::shipped::Embedded;
use solowell_study::stages::Stages;
use solowell_study::stages::ingest::Ingested;
use solowell_study::{Config, Study};

pub use solowell_evidence::{FinishedTask, Task};
pub use solowell_ingest::MAX_BYTES;
pub use solowell_numerics::tasks::Progress;

/// A series that has been read, with its settings.
#[derive(Serialize, Deserialize)]
pub struct Opened {
    /// The name that the command line would give the run's folder.
    pub folder: String,
    config: Config,
    data: Ingested,
}

/// The series that are built into the program, each with the setting that chooses it, and the
/// dates that a run has if nothing is set.
pub fn embedded_series() -> Value {
    let mut series = Vec::new();
    for embedded in Embedded::ALL {
        let frequency = embedded.series().first.frequency();
        let label = format!("{}, {frequency}", embedded.source().title);
        series.push(json!({ "label": label, "key": "data.embedded", "value": embedded }));
    }
    let mut countries: Vec<Country> = Country::all().collect();
    countries.sort_by_key(|country| country.name());
    for country in countries {
        let label = format!("{}, annual", country.name());
        series.push(json!({ "label": label, "key": "data.country", "value": country }));
    }
    json!({ "series": series, "usual": Config::papers().sample })
}

/// Lists the series in `data`, as `list --json` does.
pub fn list(request: Request) -> Result<Value> {
    let job = request.job(Job::load)?;
    let data: Data = job.data.context("there is no file to list")?;
    Ok(listing_as_json(
        &data.list(&job.study.config().selection())?,
    ))
}

impl Opened {
    /// Checks the settings, and reads the series.
    pub fn read(request: Request) -> Result<Self> {
        let job = request.job(Job::load)?;
        let folder = job.default_folder();
        Ok(Self {
            folder: folder
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            data: source::read_with_notices(&job, &|_| {})?,
            config: job.study.config().clone(),
        })
    }

    /// A page that shows the series.
    pub fn series(&self) -> Result<Output> {
        files_of(excerpts::series(&self.data))
    }

    /// A page with the checks of growth and capital. See [`Study::checks`].
    pub fn checks(&self, is_fitted: bool) -> Result<Output> {
        files_of(excerpts::checks(
            &self.study()?.checks(self.data.clone(), is_fitted)?,
        ))
    }

    /// The runs of the sampler that the answer needs next. At the end there are none.
    pub fn next_tasks(&self, finished: &[FinishedTask]) -> Result<Vec<Task>> {
        Ok(Stages::new(&self.study()?, &self.data, &Silent)?
            .after(finished)
            .next_tasks())
    }

    /// Makes one run of the sampler.
    pub fn finish_task(&self, task: &Task) -> Result<FinishedTask> {
        Ok(Stages::new(&self.study()?, &self.data, &Silent)?.finish_task(task)?)
    }

    /// A page with the answer on regimes.
    pub fn answer(&self, finished: &[FinishedTask], progress: &dyn Progress) -> Result<Output> {
        let mut notes = Vec::new();
        let evidence = Stages::new(&self.study()?, &self.data, progress)?
            .after(finished)
            .evidence(&mut notes)
            .with_context(|| notes.join(" "))?;
        files_of(excerpts::answer(&QuickAnswer {
            config: &self.config,
            data: &self.data,
            evidence: &evidence,
            notes: &notes,
        }))
    }

    /// The folder that the `reproduce` command would write.
    pub fn report(&self, finished: &[FinishedTask], progress: &dyn Progress) -> Result<Output> {
        let findings = self
            .study()?
            .run_after(self.data.clone(), finished, progress)?;
        progress.begin(WRITING, 0);
        with_manifest(Built::whole_run(&findings)?)
    }

    fn study(&self) -> Result<Study> {
        Ok(self.config.clone().check()?)
    }
}

fn files_of(pages: Pages) -> Result<Output> {
    let mut files = Files::new();
    add_pages(pages, &mut files)?;
    Ok(files)
}
