//! Repeating a measurement, and judging a ratio against its target.

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use std::time::{Duration, Instant};

/// The best of at least this many runs counts. The peers do the same.
const REPEATS: usize = 3;

/// Runs are repeated for at least this long, so that a busy moment on a shared machine cannot cover
/// them all.
const LEAST_DURATION: Duration = Duration::from_secs(4);

/// Larger work is not repeated after this long, by when a busy moment hardly shows in it.
const PATIENCE: Duration = Duration::from_secs(30);

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Timing {
    pub seconds: f64,
    /// The results by which two sides are seen to have done the same work.
    pub statistics: Vec<f64>,
    #[serde(default)]
    pub peak_kilobytes: Option<f64>,
}

impl Timing {
    pub fn best_of(timings: Vec<Self>) -> Result<Self> {
        timings
            .into_iter()
            .min_by(|left, right| left.seconds.total_cmp(&right.seconds))
            .context("nothing was timed")
    }
}

/// Formats a ratio, and says whether it meets a `target` that is a minimum if `at_least` is set,
/// and otherwise a maximum.
pub fn verdict(ratio: f64, target: Option<f64>, at_least: bool) -> String {
    let judged = target.map(|target| {
        format!(
            " (target {target}: {})",
            if (ratio >= target) == at_least {
                "met"
            } else {
                "MISSED"
            }
        )
    });
    format!("{ratio:6.2}×{}", judged.unwrap_or_default())
}

/// The best of repeated timings.
pub fn fastest(measure: impl Fn() -> Result<Timing>) -> Result<Timing> {
    let start = Instant::now();
    let mut timings = Vec::new();
    while timings.len() < REPEATS || start.elapsed() < LEAST_DURATION {
        timings.push(measure()?);
    }
    Timing::best_of(timings)
}

/// The best of a few timings, for work that takes a peer many seconds.
pub fn fastest_of_few(measure: impl Fn() -> Result<Timing>) -> Result<Timing> {
    let start = Instant::now();
    let mut timings = Vec::new();
    while timings.len() < REPEATS && start.elapsed() < PATIENCE {
        timings.push(measure()?);
    }
    Timing::best_of(timings)
}
