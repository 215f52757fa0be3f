//! `cargo xtask`: solowell's own commands, plus `web`, `ci`, `bench` and `arm`.

mod arm;
mod bench;
mod checkout;
mod web;

use anyhow::{Result, ensure};
use checkout::{building_command, root};
use clap::Parser;
use std::process::ExitCode;

const OWN_COMMANDS: &str = "
Only in a checkout:
  web    Write the web page, target/web/solowell.html
  ci     Run every check that CI runs
  bench  Time solowell against its peers, and against another commit
  arm    Check the paper's report on an emulated ARM processor";

fn main() -> ExitCode {
    let command = std::env::args_os().nth(1).unwrap_or_default();
    let outcome = match command.to_str() {
        Some("ci") => ci(),
        Some("web") => web::build(),
        Some("arm") => arm::check(),
        Some("figures") => return with_figures(),
        Some("bench") => bench::run(&bench::Options::parse_from(std::env::args_os().skip(1))),
        other => {
            let status = solowell::run(std::env::args_os());
            if matches!(other, Some("" | "help" | "-h" | "--help")) {
                eprintln!("{OWN_COMMANDS}");
            }
            return status;
        }
    };
    outcome
        .inspect_err(|error| eprintln!("error: {error:#}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

/// Passes the command on to the `solowell` program. Its converter of figures would add a tenth to
/// the first build, so it is built only when it is asked for.
fn with_figures() -> ExitCode {
    let status = building_command(env!("CARGO"))
        .args(["run", "--package", "solowell", "--manifest-path"])
        .arg(root().join("Cargo.toml"))
        .arg("--")
        .args(std::env::args_os().skip(1))
        .status();
    let code = status
        .inspect_err(|error| eprintln!("error: cannot run cargo ({error})"))
        .ok()
        .and_then(|status| status.code());
    ExitCode::from(code.and_then(|code| u8::try_from(code).ok()).unwrap_or(1))
}

fn ci() -> Result<()> {
    ensure!(
        building_command("bash")
            .arg(root().join(".ci/run"))
            .status()?
            .success(),
        "a check failed; see above"
    );
    Ok(())
}
