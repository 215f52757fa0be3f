//! Whole runs and the first build, in processor time, beside those of another commit.

use super::{Timing, verdict};
use crate::checkout::{building_command, root};
use anyhow::{Context, Result, ensure};
use solowell::{Kernel, Parameter, State, Theta};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const STAGES: [&str; 6] = [
    "ingest", "detrend", "estimate", "simulate", "infer", "report",
];
/// The two sides take turns, and the best time of each counts.
const ROUNDS: usize = 3;
/// Two answers agree within this, which is about three standard errors of their difference.
const SAME_PROBABILITY: f64 = 0.05;
const TICKS_A_SECOND: f64 = 100.0;

/// A tree of sources, and the program built from it.
struct Side {
    name: String,
    sources: PathBuf,
    program: PathBuf,
}

#[derive(Clone, Copy)]
struct Times {
    processor: f64,
    wall: f64,
}

pub(super) struct Runs {
    scratch: PathBuf,
    sides: Vec<Side>,
}

impl Runs {
    /// Prepares to time this checkout, and the commit `against`, which is unpacked under `target/`.
    pub fn new(against: Option<&str>) -> Result<Self> {
        let scratch = std::path::absolute(root().join("target/bench-runs"))?;
        std::fs::create_dir_all(&scratch)?;
        let mut sides = vec![Side {
            name: "now".to_owned(),
            sources: root(),
            program: std::env::current_exe()?,
        }];
        if let Some(commit) = against {
            let name = git(&[
                "rev-parse",
                "--short",
                "--verify",
                "--end-of-options",
                &format!("{commit}^{{commit}}"),
            ])
            .with_context(|| format!("--against {commit} names no commit of this repository"))?;
            let sources = scratch.join(&name);
            let archive = scratch.join("sources.tar");
            if !sources.is_dir() {
                git(&[
                    "archive",
                    &format!("--prefix={name}/"),
                    &format!("--output={}", archive.display()),
                    &name,
                ])?;
                timed(
                    Command::new("tar")
                        .arg("-xf")
                        .arg(&archive)
                        .current_dir(&scratch),
                )?;
            }
            let program = sources.join(format!(
                "target/debug/xtask{}",
                std::env::consts::EXE_SUFFIX
            ));
            sides.push(Side {
                name,
                sources,
                program,
            });
        }
        Ok(Self { scratch, sides })
    }

    /// Times each side's build from an empty target folder. The other commit's build is kept, for
    /// its runs.
    pub fn first_build(&self) -> Result<()> {
        self.heading("The first build");
        self.line("cargo xtask", 1, None, &|side| {
            let is_ours = side.sources == root();
            let target = if is_ours {
                self.scratch.join("first-build")
            } else {
                side.sources.join("target")
            };
            remove(&target)?;
            let times = build(side, &target)?;
            if is_ours {
                remove(&target)?;
            }
            Ok(times)
        })
    }

    pub fn default_run(&self) -> Result<()> {
        self.prepare("The default run")?;
        for stage in STAGES {
            self.line(stage, ROUNDS, None, &|side| self.run(side, stage))?;
        }
        self.line("evidence", 3 * ROUNDS, Some(0.6), &|side| {
            self.run(side, "evidence")
        })?;
        self.line("reproduce", ROUNDS, Some(1.2), &|side| {
            self.run(side, "reproduce")
        })?;
        self.line("countries", ROUNDS, Some(0.6), &|side| {
            self.run(side, "panel")
        })?;
        self.variations()
    }

    /// Times the default run with its rule as a formula, and on ten times the observations.
    fn variations(&self) -> Result<()> {
        let ours = &self.sides[0];
        println!("\nA changed run over the default one, in processor time");
        let formula = self.run(ours, "reproduce --set saving.rule=1+d*tanh(gamma*(k-1)/2)")?;
        let usual = self.run(ours, "reproduce")?;
        println!(
            "  as a formula           {}",
            verdict(formula.processor / usual.processor, Some(1.5), false)
        );
        let mut times = Vec::new();
        for quarters in [144, 1_440] {
            std::fs::write(
                self.folder(ours).join("own.csv"),
                simulated_output(quarters)?,
            )?;
            times.push(self.run(ours, "reproduce --data own.csv")?.processor);
        }
        println!(
            "  ten times the quarters {}",
            verdict(times[1] / times[0], Some(10.0), false)
        );
        Ok(())
    }

    /// Times the answer in Chromium against `solowell evidence` on AVX2, and returns whether the
    /// two agree.
    pub fn browser(&self) -> Result<bool> {
        crate::web::build()?;
        println!("\nThe answer in a browser: seconds of processor time");
        let mut native = Vec::new();
        let mut in_browser = Vec::new();
        for _ in 0..ROUNDS {
            let before = childrens_seconds()?;
            let mut evidence = Command::new(&self.sides[0].program);
            evidence
                .args(["evidence", "--json", "--quiet"])
                .env("SOLOWELL_VECTORS", "avx2");
            let results: serde_json::Value = printed_json(&mut evidence)?;
            native.push(Timing {
                seconds: childrens_seconds()? - before,
                statistics: Vec::from_iter(results["evidence"]["answer"]["two_regimes"].as_f64()),
                peak_kilobytes: None,
            });
            let script = root().join("xtask/browser/answer_time.mjs");
            in_browser.push(printed_json(Command::new("node").arg(script))?);
        }
        let native = Timing::best_of(native)?;
        let in_browser = Timing::best_of(in_browser)?;
        let ratio = verdict(in_browser.seconds / native.seconds, Some(3.0), false);
        println!("  native     {:9.2}", native.seconds);
        println!("  Chromium   {:9.2}  {ratio}", in_browser.seconds);
        Ok((in_browser.statistics[0] - native.statistics[0]).abs() < SAME_PROBABILITY)
    }

    pub fn studies(&self) -> Result<()> {
        self.prepare("The larger studies")?;
        for (name, command) in [
            ("monthly", "reproduce industrial-production"),
            ("comparison", "compare"),
            ("extended", "reproduce extended"),
        ] {
            self.line(name, 1, None, &|side| self.run(side, command))?;
        }
        Ok(())
    }

    fn prepare(&self, title: &str) -> Result<()> {
        for side in &self.sides[1..] {
            build(side, &side.sources.join("target"))?;
        }
        self.sides
            .iter()
            .try_for_each(|side| remove(&self.folder(side)))?;
        self.heading(title);
        Ok(())
    }

    fn heading(&self, title: &str) {
        let names: Vec<&str> = self.sides.iter().map(|side| side.name.as_str()).collect();
        println!(
            "\n{title}: seconds of processor time, and on the clock; {}",
            names.join(" against ")
        );
    }

    fn folder(&self, side: &Side) -> PathBuf {
        self.scratch.join(format!("runs-{}", side.name))
    }

    /// Times one command on AVX2, away from any checkout, so that each side reads its own shipped configs.
    fn run(&self, side: &Side, command: &str) -> Result<Times> {
        std::fs::create_dir_all(self.folder(side))?;
        timed(
            Command::new(&side.program)
                .args(command.split(' '))
                .arg("--quiet")
                .env("SOLOWELL_VECTORS", "avx2")
                .current_dir(self.folder(side)),
        )
    }

    fn line(
        &self,
        name: &str,
        rounds: usize,
        target: Option<f64>,
        measure: &dyn Fn(&Side) -> Result<Times>,
    ) -> Result<()> {
        let mut best = vec![
            Times {
                processor: f64::INFINITY,
                wall: f64::INFINITY
            };
            self.sides.len()
        ];
        for _ in 0..rounds {
            for (side, best) in self.sides.iter().zip(&mut best) {
                let times = measure(side)?;
                *best = Times {
                    processor: best.processor.min(times.processor),
                    wall: best.wall.min(times.wall),
                };
            }
        }
        let times: String = best
            .iter()
            .map(|times| format!("{:9.2} ({:6.2})", times.processor, times.wall))
            .collect();
        // The system counts in hundredths of a second.
        let other = best.get(1).filter(|other| other.processor >= 0.1);
        let ratio = other.map(|other| verdict(best[0].processor / other.processor, target, false));
        println!("  {name:11}{times}  {}", ratio.unwrap_or_default());
        Ok(())
    }
}

/// A CSV file of output that is simulated from the paper's model, with a quarter of its noise.
fn simulated_output(quarters: usize) -> Result<String> {
    let model = Theta::TABLE_1.with(Parameter::Sigma, 0.05).check()?;
    let path = Kernel::new(&model)
        .trace(State::BALANCED, quarters, 1, 1)
        .concat();
    let row = |(n, state): (usize, &State)| {
        let level = 1000.0 * (0.005 * n as f64).exp() * state.k.powf(model.alpha);
        format!("{}Q{},{level}\n", 1600 + n / 4, 1 + n % 4)
    };
    Ok("date,output\n".to_owned() + &path.iter().enumerate().map(row).collect::<String>())
}

fn build(side: &Side, target: &Path) -> Result<Times> {
    let mut cargo = building_command("cargo");
    cargo
        .args(["build", "--quiet", "--locked", "--package", "xtask"])
        .env("CARGO_TARGET_DIR", target);
    timed(cargo.current_dir(&side.sources))
}

fn remove(folder: &Path) -> Result<()> {
    if folder.exists() {
        std::fs::remove_dir_all(folder)?;
    }
    Ok(())
}

fn git(arguments: &[&str]) -> Result<String> {
    let output = Command::new("git")
        .args(arguments)
        .current_dir(root())
        .output()
        .context("git cannot be run")?;
    ensure!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr).trim()
    );
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

fn printed_json<T: serde::de::DeserializeOwned>(command: &mut Command) -> Result<T> {
    let output = command.stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(serde_json::from_slice(&output.stdout)?)
}

fn timed(command: &mut Command) -> Result<Times> {
    let before = childrens_seconds()?;
    let start = Instant::now();
    ensure!(
        command.stdout(Stdio::null()).status()?.success(),
        "{command:?} failed"
    );
    Ok(Times {
        wall: start.elapsed().as_secs_f64(),
        processor: childrens_seconds()? - before,
    })
}

/// The user and system time of all finished children. They are the 16th and 17th fields of
/// `/proc/self/stat`, whose second field is a name in brackets.
fn childrens_seconds() -> Result<f64> {
    let stat = std::fs::read_to_string("/proc/self/stat")
        .context("processor time is measured only on Linux")?;
    let fields = stat
        .rsplit(')')
        .next()
        .unwrap_or_default()
        .split_whitespace();
    Ok(fields
        .skip(13)
        .take(2)
        .map(str::parse::<f64>)
        .sum::<Result<f64, _>>()?
        / TICKS_A_SECOND)
}
