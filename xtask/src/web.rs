//! `cargo xtask web`: compiles the engine to WebAssembly, and packs it into one page.

use crate::checkout::{building_command, root};
use anyhow::{Result, ensure};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

const TARGET: &str = "wasm32-unknown-unknown";
/// The variable that names another rustc for the engine, where the usual one cannot get the target.
const OTHER_RUSTC: &str = "WASM_RUSTC";
/// The variable in which the cc crate looks for the engine's C compiler.
const OTHER_CC: &str = "CC_wasm32_unknown_unknown";

/// Writes the page.
pub fn build() -> Result<()> {
    let other_rustc = std::env::var_os(OTHER_RUSTC);
    require_toolchain(other_rustc.clone().unwrap_or("rustc".into()))?;
    let target = std::env::var_os("CARGO_TARGET_DIR").map_or(root().join("target"), PathBuf::from);
    let target = std::path::absolute(target)?;

    let mut compile = cargo("build", &target);
    compile.args([
        "--lib",
        "--features",
        "engine",
        "--target",
        TARGET,
        "--profile",
        "wasm",
    ]);
    if let Some(rustc) = other_rustc {
        // conda-forge's rustc links build scripts with a compiler that lies beside it.
        let mut path: Vec<PathBuf> =
            std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect();
        path.extend(Path::new(&rustc).parent().map(Path::to_owned));
        compile
            .env("PATH", std::env::join_paths(path)?)
            .env("RUSTC", rustc);
    }
    ensure!(
        compile.status()?.success(),
        "the engine did not compile; see above"
    );

    std::fs::create_dir_all(target.join("web"))?;
    let page = target.join("web").canonicalize()?.join("solowell.html");
    let mut pack = cargo("run", &target);
    pack.args(["--features", "pack", "--"])
        .arg(target.join(TARGET).join("wasm/solowell_web.wasm"))
        .arg(&page);
    ensure!(
        pack.status()?.success(),
        "the page was not packed; see above"
    );
    Ok(())
}

fn cargo(action: &str, target: &Path) -> Command {
    let mut cargo = building_command(env!("CARGO"));
    cargo
        .current_dir(root())
        .args([
            action,
            "--locked",
            "--package",
            "solowell-web",
            "--target-dir",
        ])
        .arg(target);
    cargo
}

/// Names everything that is missing at once, before any of the minutes that the build takes.
fn require_toolchain(rustc: OsString) -> Result<()> {
    let mut missing = Vec::new();
    let libraries =
        printed(Command::new(rustc).args(["--print", "target-libdir", "--target", TARGET]));
    if !Path::new(libraries.trim()).is_dir() {
        missing.push(format!(
            "Rust's library for WebAssembly: run `rustup target add {TARGET}`. Or install \
             conda-forge's rust and rust-std-{TARGET}, and set {OTHER_RUSTC} to the path of that \
             rustc."
        ));
    }
    let compiler = std::env::var_os(OTHER_CC).unwrap_or("clang".into());
    if !printed(Command::new(compiler).arg("--print-targets")).contains("wasm32") {
        missing.push(format!(
            "A clang that compiles to WebAssembly, for Parquet's compression: run `apt install \
             clang llvm`. On macOS run `brew install llvm`, and put its bin folder first on the \
             PATH. {OTHER_CC} can name another."
        ));
    }
    ensure!(
        missing.is_empty(),
        "the page needs:\n- {}",
        missing.join("\n- ")
    );
    Ok(())
}

/// What a command prints, which is nothing if it cannot be run.
fn printed(command: &mut Command) -> String {
    let output = command.output().map(|output| output.stdout);
    String::from_utf8_lossy(&output.unwrap_or_default()).into_owned()
}
