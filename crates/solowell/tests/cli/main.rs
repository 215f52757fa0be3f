//! The command line, end to end, as a user runs it, and the reports that it writes.

mod bad_input;
mod browser;
mod checks;
mod evidence;
mod files;
mod first_steps;
mod fred;
mod in_memory;
mod journal;
mod library;
mod observed;
mod outlook;
mod panel;
mod papers_run;
mod ranges;
mod released;
mod rules;
mod runs;
mod sentences;
mod shared_runs;
mod stimulus;
mod survival;
mod tables;
mod windows_and_groups;
mod work;

use serde_json::Value;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Every stage, with just enough work to give a whole report. The measured series are left out.
const QUICK: &str = r#"
extends = "paper"
estimate = { starts = 1, evaluations = 20, search_years = 200, fresh_steps = 100_000 }
simulate = { years = 1000, burn_in_years = 50, paths = 64, density_years = 10_000 }
infer.replicates = 3
evidence = { particles = 64, runs = 2, assumptions = false }
observed.enabled = false
"#;

/// The same without the comparison of models, which takes half of a quick run's time.
const BARE: &str = "extends = 'quick.toml'\nevidence.enabled = false";

/// The given parameters alone, beside the measured series.
const GIVEN: &str = r#"
extends = "quick.toml"
estimate.enabled = false
infer.enabled = false
observed.enabled = true
"#;

/// The same on a short sample and without measured series, for a test that needs any report.
const LEAST: &str = r#"
extends = "given.toml"
sample.from = 2015
simulate.years = 200
observed.enabled = false
"#;

/// The same with an estimate and its inference, for a test that needs a file of every stage.
const STAGED: &str = r#"
extends = "least.toml"
estimate.enabled = true
infer.enabled = true
evidence.enabled = false
"#;

/// Every optional study but the stimulus.
const EVERY_STUDY: &str = r#"
extends = "quick.toml"
estimate.starts = 2
observed.enabled = true
infer = { trials = 20, power_lengths = [1], recovery_trials = 2, recovery_years = 50, out_of_sample = true }
evidence = { assumptions = true, sensitivity = true, variations = ["low_alpha"], trials = 1, trial_years = [10] }
continuous = { enabled = true, years = 100, substeps = 2 }
escape = { enabled = true, steps = 1_000_000 }
sweep = { enabled = true, cells = [4, 3], steps = 100_000 }
tipping = { enabled = true, paths = 64, ramp_years = [20, 50] }
linked = { enabled = true, names = ["USA", "CAN", "<b>&"], shares = [[0, 0.1, 0], [0.2, 0, 0], [0, 0.1, 0]], years = 200, contagion_paths = 64 }
asymmetric = { enabled = true, gain_above = 2 }
volatility = { enabled = true, sd = 0.3 }
"#;

const MARKDOWN_PAGES: [&str; 3] = ["README.md", "replication.md", "appendix.md"];
const HTML_PAGES: [&str; 3] = ["index.html", "replication.html", "appendix.html"];

/// Every file under a folder, by its path there.
type Snapshot = BTreeMap<PathBuf, Vec<u8>>;

/// An empty folder with the shared configs in it, in which commands run.
struct Desk(tempfile::TempDir);

struct Outcome {
    status: Option<i32>,
    /// stdout, then stderr.
    text: String,
}

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.write("quick.toml", QUICK);
        desk.write("bare.toml", BARE);
        desk.write("given.toml", GIVEN);
        desk.write("least.toml", LEAST);
        desk.write("staged.toml", STAGED);
        desk.write("all.toml", EVERY_STUDY);
        desk
    }

    fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    fn write(&self, path: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        fs::write(self.path(path), contents).unwrap();
    }

    fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap()
    }

    /// The three pages of the run in `folder` as Markdown, one after another.
    fn markdown(&self, folder: &str) -> String {
        MARKDOWN_PAGES
            .map(|page| self.read(&format!("{folder}/{page}")))
            .concat()
    }

    /// The same as HTML.
    fn html(&self, folder: &str) -> String {
        HTML_PAGES
            .map(|page| self.read(&format!("{folder}/{page}")))
            .concat()
    }

    fn json(&self, path: &str) -> Value {
        self.read(path).parse().unwrap()
    }

    /// Arguments are split at spaces. Tests run side by side, so a command gets one thread unless it
    /// asks for more.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_solowell"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .env("RAYON_NUM_THREADS", "1")
            .env_remove("FRED_API_KEY");
        command
    }

    fn run(&self, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    #[track_caller]
    fn ok(&self, arguments: &str) -> String {
        self.run(arguments).has(0, &[])
    }

    fn snapshot(&self, folder: &str) -> Snapshot {
        fn walk(folder: &Path) -> Vec<PathBuf> {
            let entries = fs::read_dir(folder)
                .unwrap()
                .map(|entry| entry.unwrap().path());
            entries
                .flat_map(|path| {
                    if path.is_dir() {
                        walk(&path)
                    } else {
                        vec![path]
                    }
                })
                .collect()
        }
        let root = self.path(folder);
        walk(&root)
            .into_iter()
            .map(|path| {
                (
                    path.strip_prefix(&root).unwrap().to_owned(),
                    fs::read(path).unwrap(),
                )
            })
            .collect()
    }

    #[track_caller]
    fn assert_holds(&self, folder: &str, expected: &Snapshot) {
        let found = self.snapshot(folder);
        let differing: Vec<_> = found
            .keys()
            .chain(expected.keys())
            .filter(|path| found.get(*path) != expected.get(*path))
            .collect();
        assert!(differing.is_empty(), "{differing:?}");
    }
}

impl Outcome {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            status: output.status.code(),
            text: String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned(),
        }
    }

    #[track_caller]
    fn has(self, status: i32, words: &[&str]) -> String {
        assert!(
            self.status == Some(status)
                && words
                    .iter()
                    .all(|word| self.text.replace("\n  ", " ").contains(word)),
            "{:?}: {}",
            self.status,
            self.text
        );
        self.text
    }
}

/// A made-up series with a trend and a cycle, from 1950.
fn made_up(per_year: usize, count: usize) -> String {
    let row = |n: usize| {
        let years = n as f64 / per_year as f64;
        let level =
            100.0 * (0.02 * years + 0.03 * years.sin() + 0.004 * ((n * n) as f64).sin()).exp();
        format!(
            "{}-{:02}-01,{level:.4}\n",
            1950 + n / per_year,
            1 + n % per_year * 12 / per_year
        )
    };
    "date,output\n".to_owned() + &(0..count).map(row).collect::<String>()
}
