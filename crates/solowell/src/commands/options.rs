//! The flags that every command shares.

use crate::config::{Overrides, WrongCall};
use crate::console::Console;
use anyhow::{Result, anyhow};
use clap::Args;
use solowell_numerics::lanes::Width;
use std::path::PathBuf;

#[derive(Args)]
pub(crate) struct Options {
    #[command(flatten)]
    pub overrides: Overrides,
    /// The run's folder [default: reports/NAME, with a suffix if flags change the run]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Threads to use; the output does not depend on it [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print only warnings and errors
    #[arg(long)]
    quiet: bool,
}

impl Options {
    /// Runs `work` on the threads and at the vector width that were asked for.
    pub fn apply(&self, work: impl FnOnce(&Console) -> Result<()> + Send) -> Result<()> {
        match std::env::var("SOLOWELL_VECTORS").unwrap_or_default().as_str() {
            "" | "avx512" => Width::Avx512.limit(),
            "avx2" => Width::Avx2.limit(),
            "portable" => Width::Portable.limit(),
            other => {
                return Err(WrongCall(format!(
                    "SOLOWELL_VECTORS is \"{other}\", but must be avx512, avx2 or portable"
                ))
                .into());
            }
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from)).build();
        let pool = pool.map_err(|error| anyhow!("the threads could not be started ({error}); lower --threads"))?;
        pool.install(|| work(&Console::new(self.quiet)))
    }
}
