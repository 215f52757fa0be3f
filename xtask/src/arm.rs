//! `cargo xtask arm`: checks that an ARM processor gives the committed report, under emulation.

use crate::checkout::{building_command, root};
use anyhow::{Context, Result, ensure};
use std::process::Command;

const TARGET: &str = "aarch64-unknown-linux-gnu";
const COMPILER: &str = "aarch64-linux-gnu-gcc";
const EMULATOR: &str = "qemu-aarch64";
/// Where Debian and Ubuntu keep the C library for ARM.
const LIBRARIES: &str = "/usr/aarch64-linux-gnu";

/// Builds the program for 64-bit ARM, and runs `reproduce --check` with it.
pub fn check() -> Result<()> {
    for program in [COMPILER, EMULATOR] {
        Command::new(program)
            .arg("--version")
            .output()
            .with_context(|| {
                format!(
                    "cannot run {program}; on Debian or Ubuntu, run `apt install \
                     gcc-aarch64-linux-gnu qemu-user` and `rustup target add {TARGET}`"
                )
            })?;
    }
    let status = building_command(env!("CARGO"))
        .current_dir(root())
        .args(["run", "--locked", "--package", "xtask", "--target", TARGET])
        // This compiler has just built xtask, so its version has been accepted or waived already.
        .arg("--ignore-rust-version")
        .args(["--", "reproduce", "--check"])
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", COMPILER)
        .env(
            "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER",
            format!("{EMULATOR} -L {LIBRARIES}"),
        )
        .status()?;
    ensure!(status.success(), "the check on ARM failed; see above");
    Ok(())
}
