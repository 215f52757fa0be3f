//! Both ends of each setting's range give a report or a clear error.

use crate::Desk;
use std::process::Stdio;
use std::time::{Duration, Instant};

const REFERENCE: &str = include_str!("../../../../docs/config.md");
/// A run that takes this long has hung.
const PATIENCE: Duration = Duration::from_secs(300);

/// The flags that put each documented range at its ends. The upper end of a count only asks for
/// more of the same work, so it is left out.
fn ends_of_ranges() -> Vec<String> {
    let mut flags = Vec::new();
    for row in REFERENCE.lines().filter(|line| line.starts_with("| `")) {
        let cells: Vec<&str> = row
            .split('|')
            .map(|cell| cell.trim().trim_matches('`'))
            .collect();
        let (key, default) = (cells[1], cells[2]);
        let Some((low, high)) = cells[3].split_once(" to ") else {
            continue;
        };
        let is_count =
            (!default.contains('.') && default != "none") || key.ends_with("density_years");
        let values = if default.starts_with('[') && key.starts_with("evidence.priors") {
            vec![format!("[{low},{high}]")]
        } else if is_count {
            vec![low.to_owned()]
        } else {
            vec![low.to_owned(), high.to_owned()]
        };
        flags.extend(values.iter().map(|value| format!("{key}={value}")));
    }
    flags.push("simulate.lower_threshold=1 --set simulate.upper_threshold=1".to_owned());
    flags.push(
        "simulate.lower_threshold=1 --set simulate.upper_threshold=1 --set model.a=1.9".to_owned(),
    );
    flags
}

/// The least work that reads the setting.
fn command_for(flag: &str) -> String {
    let section = flag.split('.').next().unwrap();
    let alone = "--set estimate.enabled=false --set infer.enabled=false --out run";
    match section {
        "evidence" => "evidence small.toml --country FRA --from 1975 --to 2019".to_owned(),
        "data" | "fred" => "ingest small.toml --out run".to_owned(),
        "estimate" | "infer" | "trend" => {
            "reproduce small.toml --set evidence.enabled=false --out run".to_owned()
        }
        "simulate" => "reproduce small.toml --out run".to_owned(),
        "expectations" => format!(
            "reproduce expectations --set expectations.years=10 --set simulate.density_years=10000 --set simulate.years=100 {alone}"
        ),
        _ => format!("reproduce all.toml {alone}"),
    }
}

#[test]
#[ignore = "takes a minute or two; .ci/run runs it"]
fn no_end_of_a_range_crashes_or_hangs() {
    let flags = ends_of_ranges();
    assert!(flags.len() > 100);
    let mut accepted = 0;
    for flag in &flags {
        let desk = Desk::new();
        desk.write(
            "small.toml",
            "extends = 'quick.toml'\nsample.from = 2008\ninfer.replicates = 2\nobserved.enabled = true",
        );
        let mut command = desk.command(&format!(
            "{} --quiet --threads 2 --set {flag}",
            command_for(flag)
        ));
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        let start = Instant::now();
        while child.try_wait().unwrap().is_none() {
            if start.elapsed() > PATIENCE {
                child.kill().unwrap();
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        let output = child.wait_with_output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        let is_clean = output.status.success()
            || (matches!(output.status.code(), Some(1 | 2)) && said.contains("error: "));
        assert!(is_clean, "{flag}: {} {said}", output.status);
        accepted += usize::from(output.status.success());
    }
    assert!(4 * accepted > 3 * flags.len(), "only {accepted} ran");
}
