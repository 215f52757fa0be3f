//! Runs that several tests start from. Each is made once, and copied to a test's own desk.

use crate::{Desk, Snapshot};
use std::sync::LazyLock;

pub const WITH_STIMULUS: &str = "all.toml --from 2007 --set stimulus.enabled=true";
pub const WITH_EVIDENCE: &str = "quick.toml --from 2010";

/// The run of every study and a stimulus, on three threads.
pub static OF_EVERY_STUDY: LazyLock<Snapshot> =
    LazyLock::new(|| made(&format!("{WITH_STIMULUS} --threads 3")));
pub static OF_EVIDENCE: LazyLock<Snapshot> = LazyLock::new(|| made(WITH_EVIDENCE));
pub static OF_EVERY_STAGE: LazyLock<Snapshot> = LazyLock::new(|| made("staged.toml"));
pub static OF_LEAST: LazyLock<Snapshot> = LazyLock::new(|| made("least.toml"));

fn made(arguments: &str) -> Snapshot {
    let desk = Desk::new();
    desk.ok(&format!("reproduce {arguments} --out run"));
    desk.snapshot("run")
}

impl Desk {
    /// A desk with a copy of a run in its folder `run`.
    pub fn with_run(run: &Snapshot) -> Self {
        let desk = Self::new();
        for (path, bytes) in run {
            desk.write(&format!("run/{}", path.display()), bytes);
        }
        desk
    }
}
