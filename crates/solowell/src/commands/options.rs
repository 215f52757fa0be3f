//! The flags that every command shares.

use crate::config::{Overrides, WrongCall};
use crate::console::Console;
use anyhow::{Result, anyhow, bail, ensure};
use clap::Args;
use solowell_numerics::lanes::Width;
use solowell_numerics::work::Stop;
use std::path::PathBuf;

const MOST_THREADS: i64 = 1024;

#[derive(Args)]
pub(crate) struct Options {
    #[command(flatten)]
    pub overrides: Overrides,
    /// The folder to write [default: reports/NAME, with a suffix if flags change the run]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Threads to use; the output does not depend on it [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MOST_THREADS))]
    threads: Option<u16>,
    /// Print only warnings and errors
    #[arg(long)]
    quiet: bool,
}

impl Options {
    /// Runs `work` on the threads and at the vector width that were asked for.
    pub fn apply(&self, work: impl FnOnce(&Console) -> Result<()> + Send) -> Result<()> {
        self.apply_for(false, work)
    }

    /// Does as [`Self::apply`] does. With `json`, stdout is kept free of all but the result.
    pub fn apply_for(
        &self,
        json: bool,
        work: impl FnOnce(&Console) -> Result<()> + Send,
    ) -> Result<()> {
        let mut console = Console::new(self.quiet);
        console.is_for_a_program = json;
        thread_pool(self.threads, None)?.install(|| work(&console))
    }
}

/// Checks a number of threads against the limits of `--threads`.
pub fn checked_threads(threads: i64) -> Result<u16> {
    ensure!(
        (1..=MOST_THREADS).contains(&threads),
        "threads is {threads}, but must be between 1 and {MOST_THREADS}"
    );
    Ok(threads as u16)
}

pub(crate) fn thread_pool(threads: Option<u16>, stop: Option<Stop>) -> Result<rayon::ThreadPool> {
    let width = match std::env::var("SOLOWELL_VECTORS")
        .unwrap_or_default()
        .as_str()
    {
        "" | "avx512" => Width::Avx512,
        "avx2" => Width::Avx2,
        "portable" => Width::Portable,
        other => bail!(WrongCall(format!(
            "SOLOWELL_VECTORS is \"{other}\", but must be avx512, avx2 or portable"
        ))),
    };
    width.limit();
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from));
    let pool = builder
        .start_handler(move |_| stop.iter().for_each(Stop::obey))
        .build();
    pool.map_err(|error| anyhow!("the threads could not be started ({error}); lower --threads"))
}
