//! solowell's side of each benchmark.

use super::timing::Timing;
use anyhow::Result;
use solowell_detrend::Trend;
use solowell_estimate::{Bounds, Matching, Sample};
use solowell_ingest::{Selection, Series};
use solowell_model::{Parameter, SavingSettings, Sides, State, Theta};
use solowell_montecarlo::engine::{
    Economies, Floors, Histogram, Paths, Plan, Spells, Summary, Tally,
};
use solowell_montecarlo::{DwellRule, Kernel, Links, Simulation};
use solowell_numerics::lanes::{LANES, Normals, Rows};
use solowell_numerics::stats::Moments;
use solowell_numerics::tasks::{Silent, Stream, map_tasks};
use std::time::Instant;

pub fn proc_field(file: &str, name: &str) -> Option<String> {
    let text = std::fs::read_to_string(format!("/proc/{file}")).ok()?;
    Some(
        text.lines()
            .find(|line| line.starts_with(name))?
            .split_once(':')?
            .1
            .trim()
            .to_owned(),
    )
}

pub fn ready_shocks() -> Vec<Rows> {
    let batch = |index: usize| {
        let mut rows = Rows::zeroed(STEP_ROWS);
        Normals::new(Stream::new(1).nth(index)).fill(&mut rows);
        rows
    };
    (0..STEP_PATHS / LANES).map(batch).collect()
}

/// Times the bare step, with the paper's rule built in or written as a `formula`.
pub fn steps(shocks: &[Rows], passes: usize, formula: bool) -> Result<Timing> {
    let saving = SavingSettings::new("1 + d*tanh(gamma*(k-1)/2)")
        .parse()?
        .filter(|_| formula);
    let kernel = Kernel::new(&Theta::TABLE_1.with_saving(saving).check()?);
    let mut batches = vec![Paths::new(Stream::new(1), |_| State::BALANCED); shocks.len()];
    let start = Instant::now();
    for _ in 0..passes {
        for (paths, shocks) in batches.iter_mut().zip(shocks) {
            kernel.advance(paths, shocks, &mut [], &mut []);
        }
    }
    let seconds = start.elapsed().as_secs_f64();
    let moments = Moments::of(
        &batches
            .iter()
            .flat_map(|paths| paths.k)
            .collect::<Vec<f64>>(),
        0,
    );
    Ok(Timing {
        seconds,
        statistics: vec![moments.mean, moments.sd],
        peak_kilobytes: None,
    })
}

/// Times the bare step of linked economies, on one batch of 64 paths.
pub fn linked_steps(links: &Links, passes: usize) -> Result<Timing> {
    let size = links.names().len();
    let stream = Stream::new(1);
    let mut shocks = Rows::zeroed(STEP_ROWS * size);
    Normals::new(stream).fill(&mut shocks);
    let mut economies = Economies::new(&Theta::TABLE_1.check()?, links, 1.0, |_| {
        Paths::new(stream, |_| State::BALANCED)
    });
    let start = Instant::now();
    for _ in 0..passes {
        for shocks in shocks.chunks(size) {
            economies.step(shocks);
        }
    }
    Ok(Timing {
        seconds: start.elapsed().as_secs_f64(),
        ..Timing::default()
    })
}

/// Nanoseconds a step for the step's multiplications, and for its root and divisions, each alone.
pub fn floors() -> (f64, f64) {
    const ROWS: usize = 200_000;
    let nanoseconds = |work: fn(usize)| {
        let start = Instant::now();
        work(ROWS);
        1e9 * start.elapsed().as_secs_f64() / (ROWS * LANES) as f64
    };
    (nanoseconds(Floors::multiply), nanoseconds(Floors::divide))
}

pub fn job(steps: usize) -> Result<Timing> {
    let kernel = Kernel::new(&Theta::TABLE_1.check()?);
    let band = Simulation::default().band();
    let start = Instant::now();
    let Summary {
        moments,
        histogram,
        spells,
    } = Summary::merged(map_tasks(&Silent, "", JOB_PATHS / LANES, |index| {
        let mut summary = Summary::new(
            Histogram::new(0.0, 2.0, 200),
            Spells::new(band, DwellRule::Hysteresis, LANES),
        );
        kernel.run(
            Plan {
                stream: Stream::new(1).nth(index),
                burn_in: 0,
                steps: steps / JOB_PATHS,
            },
            &mut |k, _| summary.add(k),
        );
        summary
    }));
    let dwell = Sides::from_fn(|side| {
        Tally::merged(spells.groups.iter().map(|group| &group[side]))
            .mean()
            .unwrap_or(f64::NAN)
    });
    let moments = moments.moments();
    let in_band = histogram.density().curve[95..105]
        .iter()
        .map(|point| point.1 / 100.0)
        .sum();
    let seconds = start.elapsed().as_secs_f64();
    let peak_kilobytes = proc_field("self/status", "VmHWM")
        .and_then(|peak| peak.trim_end_matches(" kB").parse().ok());
    Ok(Timing {
        seconds,
        statistics: vec![moments.mean, moments.sd, in_band, dwell.lower, dwell.upper],
        peak_kilobytes,
    })
}

pub fn papers_series() -> Result<Series> {
    let mut selection = Selection::default();
    selection.from = Some("1990Q1".parse()?);
    selection.to = Some("2025Q4".parse()?);
    Ok(solowell_ingest::read(
        &std::fs::read(crate::checkout::root().join("data/GDPC1.csv"))?,
        &selection,
    )?)
}

pub struct Estimation {
    sample: Sample,
}

impl Estimation {
    pub fn new() -> Result<Self> {
        Ok(Self {
            sample: Sample::new(&papers_series()?.values, Trend::Linear, 4)?,
        })
    }

    pub fn cycle(&self) -> Vec<f64> {
        self.sample.decomposition().cycle.clone()
    }

    fn search(&self, evaluations: usize) -> Result<solowell_estimate::Fit> {
        let mut matching = Matching::default();
        matching.evaluations = evaluations;
        matching.fresh_steps = 4_000_000;
        Ok(matching.fit(&self.sample, &Bounds::default(), &Theta::TABLE_1, 1)?)
    }

    pub fn starts(&self) -> Result<Vec<f64>> {
        Ok(self
            .search(10)?
            .starts
            .iter()
            .flat_map(|start| Parameter::ALL.map(|parameter| start.from.get(parameter)))
            .collect())
    }

    pub fn fit(&self, evaluations: usize) -> Result<Timing> {
        let start = Instant::now();
        let fit = self.search(evaluations)?;
        Ok(Timing {
            seconds: start.elapsed().as_secs_f64(),
            statistics: Parameter::ALL
                .map(|parameter| fit.theta.get(parameter))
                .into(),
            peak_kilobytes: None,
        })
    }

    /// J at either side's estimate, on shocks that neither has seen.
    pub fn judge(&self, estimate: &[f64]) -> Result<f64> {
        let theta = Theta::from_fn(|parameter| {
            estimate
                .get(parameter as usize)
                .copied()
                .unwrap_or(f64::NAN)
        });
        Ok(Matching::default()
            .objective(&self.sample, &theta.check()?, 2)?
            .total)
    }
}

/// The number of paths in the timing of the bare step.
pub const STEP_PATHS: usize = 1024;

/// The number of rows of ready shocks in the timing of the bare step.
pub const STEP_ROWS: usize = 256;

pub const JOB_PATHS: usize = 4096;
