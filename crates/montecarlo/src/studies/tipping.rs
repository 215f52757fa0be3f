//! An ensemble under a ramp of γ, σ or a rule's own parameter, and when each path commits to a
//! regime.

use super::Context;
use crate::accumulators::spells::Band;
use crate::kernel::{Kernel, Plan};
use crate::ramp::Ramp;
use serde::{Deserialize, Serialize};
use solowell_model::{AnyParameter, Model, Parameter, ParameterError, Side};
use solowell_numerics::lanes::{LANES, Row};
use solowell_numerics::limits::{Limited, Limits, MAX_STEPS, MOST_STEPS_A_YEAR};
use solowell_numerics::stats::{Fan, bisect, quantile, sorted};
use solowell_numerics::tasks::map_tasks;

const CHECKPOINTS: usize = 160;
const BURN_IN_YEARS: usize = 200;

/// The `[tipping]` section.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TippingSettings {
    /// Whether the study runs.
    pub enabled: bool,
    /// The parameter that moves: γ, σ, or one of the rule's own.
    pub parameter: AnyParameter,
    /// The parameter's value at the start of the ramp.
    pub from: f64,
    /// The parameter's value at the end of the ramp.
    pub to: f64,
    /// The noise intensity, unless that is what moves.
    pub sigma: f64,
    /// The lengths of the ramps. Each has its own ensemble.
    pub ramp_years: Vec<usize>,
    /// The time on one side of trend that counts as commitment.
    pub hold_years: usize,
    /// The number of paths in each ensemble.
    pub paths: usize,
}

impl Default for TippingSettings {
    fn default() -> Self {
        Self {
            enabled: false,
            parameter: Parameter::Gamma.into(),
            from: 10.0,
            to: 30.0,
            sigma: 0.02,
            ramp_years: vec![25, 100, 400],
            hold_years: 50,
            paths: 2048,
        }
    }
}

impl Limited for TippingSettings {
    fn limit(&self, limits: &mut Limits) {
        limits.range("tipping.sigma", self.sigma, 0.0..=100.0);
        limits.each("tipping.ramp_years", &self.ramp_years, 1.0..=1e5);
        limits.range("tipping.hold_years", self.hold_years, 1.0..=1e4);
        limits.range("tipping.paths", self.paths, 1.0..=65_536.0);
        if !self.enabled || limits.fault.is_some() {
            return;
        }
        if let AnyParameter::Paper(parameter) = self.parameter {
            limits.require(
                [Parameter::Gamma, Parameter::Sigma].contains(&parameter),
                format!(
                    "tipping.parameter is {parameter}, but must be gamma or sigma, or one of the \
                     saving rule's own"
                ),
            );
        }
        limits.accept(
            "tipping.from and tipping.to",
            self.parameter
                .check(self.from)
                .and(self.parameter.check(self.to)),
        );
        limits.require(
            !self.ramp_years.is_empty(),
            "tipping.ramp_years is empty; list at least one length",
        );
        let years: usize = self
            .ramp_years
            .iter()
            .map(|years| years + 2 * self.hold_years)
            .sum();
        limits.steps(
            "tipping.paths, ramp_years and hold_years",
            &[MOST_STEPS_A_YEAR, self.paths, years],
            MAX_STEPS,
        );
    }
}

/// The results of one ensemble.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tipping {
    /// The length of the ensemble's ramp.
    pub ramp_years: usize,
    /// The year in which k = 1 loses or gains stability, if it does.
    pub crossing_year: Option<f64>,
    /// The number of paths, rounded up to a multiple of 64.
    pub paths: usize,
    /// The number of paths that commit to a regime.
    pub committed: usize,
    /// The number of paths that commit to the upper regime.
    pub committed_upper: usize,
    /// The quantiles of the year of commitment, among the paths that commit.
    pub commitment_year: Option<CommitmentYear>,
    /// The ramped parameter in the median year.
    pub value_at_median: Option<f64>,
    /// Pairs of a year and the share of all paths that have committed by then.
    pub curve: Vec<(f64, f64)>,
    /// Pairs of a year and the quantiles of k.
    pub fan: Vec<(f64, Fan)>,
    /// A few paths, in the fan's years.
    pub samples: Vec<Vec<f64>>,
}

/// The years by which shares of the paths have committed.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct CommitmentYear {
    /// The year by which a tenth have committed.
    pub p10: f64,
    /// The year by which half have committed.
    pub median: f64,
    /// The year by which nine tenths have committed.
    pub p90: f64,
}

solowell_numerics::stored_as_list!(CommitmentYear: p10, median, p90);

/// One batch of paths.
struct Batch {
    checkpoints: Vec<Row>,
    paths: [Commitment; LANES],
}

/// A path commits when it leaves the band and then stays on that side of k = 1 for the holding
/// time. Waiting for the other threshold instead would count any stray excursion in a quiet
/// economy.
#[derive(Clone, Copy, Default)]
struct Commitment {
    side: Option<Side>,
    since: usize,
    done: bool,
}

/// Simulates one ensemble for each length of ramp.
pub fn tipping(
    context: Context,
    model: &Model,
    settings: &TippingSettings,
) -> Result<Vec<Tipping>, ParameterError> {
    let start = model
        .with(Parameter::Sigma, settings.sigma)
        .with(settings.parameter, settings.from)
        .check()?;
    Ok(settings
        .ramp_years
        .iter()
        .map(|&years| ensemble(context, &start, settings, years))
        .collect())
}

/// The share of the ramp after which the threshold is passed.
fn crossing(start: &Model, settings: &TippingSettings) -> Option<f64> {
    let is_past = |share: f64| {
        let theta = start.with(
            settings.parameter,
            settings.from + share * (settings.to - settings.from),
        );
        theta.is_past_threshold()
    };
    (is_past(0.0) != is_past(1.0)).then(|| bisect(0.0, 1.0, |share| is_past(share) != is_past(0.0)))
}

/// Simulates one ensemble under a ramp of `ramp_years`.
fn ensemble(
    context: Context,
    start: &Model,
    settings: &TippingSettings,
    ramp_years: usize,
) -> Tipping {
    let per_year = context.per_year;
    let band = context.simulation.band();
    let ramp_steps = ramp_years * per_year;
    let hold = settings.hold_years * per_year;
    let kernel = Kernel::ramped(
        start,
        Ramp {
            parameter: settings.parameter,
            to: settings.to,
            steps: ramp_steps as f64,
        },
    );
    // Paths are shown to one holding time past the ramp, and followed for one more to confirm.
    let shown = ramp_steps + hold;
    let every = shown.div_ceil(CHECKPOINTS);
    let batches = map_tasks(
        context.progress,
        "tipping",
        settings.paths.div_ceil(LANES),
        |index| {
            let plan = Plan {
                stream: context.stream("tipping").nth(index),
                burn_in: BURN_IN_YEARS * per_year,
                steps: shown + hold + 1,
            };
            Batch::run(&kernel, plan, band, Schedule { shown, every, hold })
        },
    );

    let year = |step: usize| step as f64 / per_year as f64;
    let committed: Vec<&Commitment> = batches
        .iter()
        .flat_map(|batch| &batch.paths)
        .filter(|path| path.done)
        .collect();
    let years = sorted(committed.iter().map(|path| year(path.since)));
    let commitment_year = (!years.is_empty()).then(|| CommitmentYear {
        p10: quantile(&years, 0.1),
        median: quantile(&years, 0.5),
        p90: quantile(&years, 0.9),
    });
    let paths = batches.len() * LANES;
    let span = settings.to - settings.from;
    let checkpoints = (0..batches[0].checkpoints.len()).map(|point| (point, year(point * every)));

    Tipping {
        ramp_years,
        crossing_year: crossing(start, settings).map(|share| share * ramp_years as f64),
        paths,
        samples: (0..LANES)
            .step_by(11)
            .map(|lane| batches[0].checkpoints.iter().map(|row| row[lane]).collect())
            .collect(),
        committed: committed.len(),
        committed_upper: committed
            .iter()
            .filter(|path| path.side == Some(Side::Upper))
            .count(),
        commitment_year,
        value_at_median: commitment_year.map(|CommitmentYear { median, .. }| {
            settings.from + span * (median / ramp_years as f64).min(1.0)
        }),
        curve: checkpoints
            .clone()
            .map(|(_, by)| {
                (
                    by,
                    years.partition_point(|&year| year <= by) as f64 / paths as f64,
                )
            })
            .collect(),
        fan: checkpoints
            .map(|(point, year)| {
                (
                    year,
                    Fan::of(batches.iter().flat_map(|batch| batch.checkpoints[point])),
                )
            })
            .collect(),
    }
}

/// The timing of an ensemble, in steps.
#[derive(Clone, Copy)]
struct Schedule {
    /// The last step that a figure shows.
    shown: usize,
    /// The interval between checkpoints.
    every: usize,
    /// The time on one side of trend that counts as commitment.
    hold: usize,
}

impl Batch {
    /// Simulates 64 paths, keeping k at each checkpoint and following each path's commitment.
    fn run(kernel: &Kernel, plan: Plan, band: Band, schedule: Schedule) -> Self {
        let mut batch = Self {
            checkpoints: Vec::new(),
            paths: [Commitment::default(); LANES],
        };
        let mut step = 0;
        kernel.run(plan, &mut |rows, _| {
            for row in rows {
                if step <= schedule.shown && step % schedule.every == 0 {
                    batch.checkpoints.push(*row);
                }
                for (path, &k) in batch.paths.iter_mut().zip(row) {
                    path.update(k, step, band, schedule.hold);
                }
                step += 1;
            }
        });
        batch
    }
}

impl Commitment {
    /// Takes account of the path's `k` at `step`, unless the path has already committed.
    fn update(&mut self, k: f64, step: usize, band: Band, hold: usize) {
        if self.done {
            return;
        }
        let unbroken = self.side.filter(|&side| side == Side::upper_if(k > 1.0));
        let side = band.side(k).or(unbroken);
        if side != self.side {
            self.side = side;
            self.since = step;
        }
        self.done = side.is_some() && step - self.since >= hold;
    }
}
