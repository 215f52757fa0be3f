//! Building and running the peers, in a folder and a Python environment of their own.

use super::Timing;
use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use std::path::PathBuf;
use std::process::Command;

pub struct Peers {
    sources: PathBuf,
    work: PathBuf,
}

impl Peers {
    pub fn new() -> Result<Self> {
        let work = std::env::current_exe()?.with_file_name("bench");
        std::fs::create_dir_all(&work)?;
        Ok(Self {
            sources: crate::checkout::root().join("xtask/peers"),
            work,
        })
    }

    /// Writes raw doubles, and returns the file's path.
    pub fn save(&self, name: &str, values: impl IntoIterator<Item = f64>) -> Result<String> {
        let bytes: Vec<u8> = values.into_iter().flat_map(f64::to_ne_bytes).collect();
        self.save_bytes(name, &bytes)
    }

    /// Writes a file, and returns its path.
    pub fn save_bytes(&self, name: &str, bytes: &[u8]) -> Result<String> {
        let path = self.work.join(name);
        std::fs::write(&path, bytes)?;
        Ok(path.display().to_string())
    }

    /// Times the C peer. GCC does not always prefer the widest vectors, so both choices are timed
    /// and the faster counts.
    pub fn c(&self, arguments: &[String], only_avx2: bool) -> Result<Timing> {
        let narrow = if only_avx2 {
            &["-mno-avx512f"][..]
        } else {
            &[]
        };
        let choices = if cfg!(target_arch = "x86_64") && !only_avx2 {
            vec![narrow, &["-mprefer-vector-width=512"]]
        } else {
            vec![narrow]
        };
        let program = self.work.join("peer");
        let time = |flags: &[&str]| {
            let mut compile = Command::new("gcc");
            compile
                .args(["-O3", "-march=native", "-ffast-math", "-fopenmp"])
                .args(flags)
                .arg(self.sources.join("peer.c"));
            output(compile.arg("-o").arg(&program).args(["-lmvec", "-lm"]))?;
            timing(Command::new(&program).args(arguments))
        };
        let timings: Vec<Timing> = choices.into_iter().map(time).collect::<Result<_>>()?;
        Timing::best_of(timings)
    }

    pub fn python(&self, name: &str, arguments: &[String], only_avx2: bool) -> Result<Timing> {
        let package = name.to_lowercase();
        let packages: &[&str] = if name == "SciPy" {
            &["scipy", "numba"]
        } else {
            &[&package]
        };
        self.script(&package, packages, arguments, only_avx2)
    }

    /// Runs `with_<script>.py`, once its `packages` are installed.
    pub fn script<T: DeserializeOwned>(
        &self,
        script: &str,
        packages: &[&str],
        arguments: &[String],
        only_avx2: bool,
    ) -> Result<T> {
        let environment = self.work.join("python");
        let python = environment.join(if cfg!(windows) {
            "Scripts/python.exe"
        } else {
            "bin/python"
        });
        if !python.exists() {
            output(
                Command::new("python3")
                    .args(["-m", "venv"])
                    .arg(&environment),
            )?;
        }
        for package in packages {
            if output(Command::new(&python).args(["-c", &format!("import {package}")])).is_err() {
                output(Command::new(&python).args(["-m", "pip", "install", "--quiet", package]))?;
            }
        }
        let mut command = Command::new(&python);
        command
            .arg("-B")
            .arg(self.sources.join(format!("with_{script}.py")))
            .args(arguments);
        // The peers bring their own threads.
        command.env("OPENBLAS_NUM_THREADS", "1");
        if only_avx2 {
            command.envs([
                ("XLA_FLAGS", "--xla_cpu_max_isa=AVX2"),
                ("NUMBA_CPU_NAME", "haswell"),
                ("NUMBA_CPU_FEATURES", ""),
                ("NPY_DISABLE_CPU_FEATURES", "X86_V4 AVX512_ICL AVX512_SPR"),
            ]);
        }
        timing(&mut command)
    }
}

pub fn timing<T: DeserializeOwned>(command: &mut Command) -> Result<T> {
    serde_json::from_slice(&output(command)?).context("its output is not a timing")
}

fn output(command: &mut Command) -> Result<Vec<u8>> {
    let program = PathBuf::from(command.get_program())
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    let output = command
        .output()
        .with_context(|| format!("{program} could not be started"))?;
    ensure!(
        output.status.success(),
        "{program} failed: {}",
        String::from_utf8_lossy(&output.stderr)
            .lines()
            .last()
            .unwrap_or_default()
    );
    Ok(output.stdout)
}
