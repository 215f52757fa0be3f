//! The default run, which is made once for all the tests that read it.
//!
//! Its stages run in this process, where their work can be counted. The command line then reports
//! on their folder. `.ci/run` checks every byte of a plain `reproduce`.

use crate::{Desk, Snapshot};
use solowell::host::{Host, Request, files_of};
use solowell::{Findings, Study};
use solowell_numerics::tasks::Silent;
use solowell_numerics::work::Work;
use solowell_study::stages::Stages;
use solowell_study::stages::ingest::Ingested;
use std::sync::LazyLock;

const DEFAULT_FOLDER: &str = "reports/paper";

pub const KINDS: [Work; 4] = [
    Work::Steps,
    Work::Objectives,
    Work::Likelihoods,
    Work::Particles,
];

/// How much work of each of [`KINDS`] was done.
type Counts = [u64; 4];

#[derive(Default)]
pub struct WorkByStage {
    pub estimate: Counts,
    pub simulate: Counts,
    pub infer: Counts,
}

pub struct PapersRun {
    pub files: Snapshot,
    /// What `report` printed.
    pub printed: String,
    pub work: WorkByStage,
}

pub static OF_THE_PAPER: LazyLock<PapersRun> = LazyLock::new(|| {
    let host = Host::default();
    let (study, data) = host.open(Request::default()).unwrap();
    // On threads of its own, the run is not charged with the work of other tests.
    let outcome = host.run(None, |_| Ok(run_counting(&study, data)));
    let (findings, work) = outcome.unwrap().unwrap();

    let desk = Desk::new();
    host.save(files_of(&findings).unwrap(), &desk.path(DEFAULT_FOLDER))
        .unwrap();
    let files = desk.snapshot(DEFAULT_FOLDER);
    let printed = desk.ok("report");
    desk.assert_holds(DEFAULT_FOLDER, &files);
    PapersRun {
        files,
        printed,
        work,
    }
});

fn run_counting(study: &Study, data: Ingested) -> (Findings, WorkByStage) {
    let mut work = WorkByStage::default();
    let stages = Stages::new(study, &data, &Silent).unwrap();
    let detrended = stages.detrend().unwrap();
    let estimated = counting(&mut work.estimate, || stages.estimate(&detrended).unwrap());
    let simulated = counting(&mut work.simulate, || {
        stages.simulate(&detrended, &estimated)
    });
    let inferred = counting(&mut work.infer, || {
        stages.infer(&detrended, &estimated).unwrap()
    });
    let findings = Findings::new(study, data, detrended, estimated, simulated, Some(inferred));
    (findings, work)
}

/// Runs a `stage`, and sets `counts` to the work that it did.
fn counting<T>(counts: &mut Counts, stage: impl FnOnce() -> T) -> T {
    let before = KINDS.map(Work::done);
    let result = stage();
    *counts = std::array::from_fn(|kind| KINDS[kind].done() - before[kind]);
    result
}
