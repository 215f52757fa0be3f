//! An ensemble under a ramp of γ, σ or a rule's own parameter, and when each path commits to a regime.

use super::Context;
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
    /// γ, σ, or one of the rule's own.
    pub parameter: AnyParameter,
    /// Where the ramp starts.
    pub from: f64,
    /// Where it ends.
    pub to: f64,
    /// The noise, unless that is what moves.
    pub sigma: f64,
    /// One ensemble for each.
    pub ramp_years: Vec<usize>,
    /// The time on one side of trend that counts as commitment.
    pub hold_years: usize,
    /// In each ensemble.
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
                    "tipping.parameter is {parameter}, but must be gamma or sigma, or one of the saving rule's own"
                ),
            );
        }
        limits
            .accept("tipping.from and tipping.to", self.parameter.check(self.from).and(self.parameter.check(self.to)));
        limits.require(!self.ramp_years.is_empty(), "tipping.ramp_years is empty; list at least one length");
        let years: usize = self.ramp_years.iter().map(|years| years + 2 * self.hold_years).sum();
        limits.steps("tipping.paths, ramp_years and hold_years", &[MOST_STEPS_A_YEAR, self.paths, years], MAX_STEPS);
    }
}

/// One ensemble.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tipping {
    /// The length of its ramp.
    pub ramp_years: usize,
    /// When k = 1 loses or gains stability, if it does.
    pub crossing_year: Option<f64>,
    /// Its size, rounded up to a multiple of 64.
    pub paths: usize,
    /// The paths that commit to a regime.
    pub committed: usize,
    /// Those that commit to the upper one.
    pub committed_upper: usize,
    /// Among the paths that commit.
    pub commitment_year: Option<CommitmentYear>,
    /// The ramped parameter in the median year.
    pub value_at_median: Option<f64>,
    /// Year, and the share of all paths committed by then.
    pub curve: Vec<(f64, f64)>,
    /// Year, and the spread of k.
    pub fan: Vec<(f64, Fan)>,
    /// A few paths, in the fan's years.
    pub samples: Vec<Vec<f64>>,
}

/// The years by which shares of the paths have committed.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct CommitmentYear {
    /// A tenth of them.
    pub p10: f64,
    /// Half of them.
    pub median: f64,
    /// Nine tenths of them.
    pub p90: f64,
}

solowell_numerics::stored_as_list!(CommitmentYear: p10, median, p90);

/// One batch of paths.
struct Batch {
    checkpoints: Vec<Row>,
    paths: [Commitment; LANES],
}

/// A path commits when it leaves the band and then stays on that side of k = 1 for the holding
/// time. Waiting for the other threshold instead would count any stray excursion in a quiet economy.
#[derive(Clone, Copy, Default)]
struct Commitment {
    side: Option<Side>,
    since: usize,
    done: bool,
}

/// One ensemble for each length of ramp.
pub fn tipping(context: Context, model: &Model, settings: &TippingSettings) -> Result<Vec<Tipping>, ParameterError> {
    let start = model.with(Parameter::Sigma, settings.sigma).with(settings.parameter, settings.from).check()?;
    Ok(settings.ramp_years.iter().map(|&years| one_speed(context, &start, settings, years)).collect())
}

/// The share of the ramp after which the threshold is passed.
fn crossing(start: &Model, settings: &TippingSettings) -> Option<f64> {
    let is_past = |share: f64| {
        let theta = start.with(settings.parameter, settings.from + share * (settings.to - settings.from));
        theta.is_past_threshold()
    };
    (is_past(0.0) != is_past(1.0)).then(|| bisect(0.0, 1.0, |share| is_past(share) != is_past(0.0)))
}

fn one_speed(context: Context, start: &Model, settings: &TippingSettings, ramp_years: usize) -> Tipping {
    let (per_year, band) = (context.per_year, context.simulation.band());
    let (ramp_steps, hold) = (ramp_years * per_year, settings.hold_years * per_year);
    let kernel =
        Kernel::ramped(start, Ramp { parameter: settings.parameter, to: settings.to, steps: ramp_steps as f64 });
    // Paths are shown to one holding time past the ramp, and followed for one more to confirm.
    let shown = ramp_steps + hold;
    let every = shown.div_ceil(CHECKPOINTS);
    let batches = map_tasks(context.progress, "tipping", settings.paths.div_ceil(LANES), |index| {
        let (mut step, mut checkpoints, mut paths) = (0, Vec::<Row>::new(), [Commitment::default(); LANES]);
        let plan = Plan {
            stream: context.stream("tipping").nth(index),
            burn_in: BURN_IN_YEARS * per_year,
            steps: shown + hold + 1,
        };
        kernel.run(plan, &mut |rows, _| {
            for row in rows {
                if step <= shown && step % every == 0 {
                    checkpoints.push(*row);
                }
                for (path, &k) in paths.iter_mut().zip(row).filter(|(path, _)| !path.done) {
                    let side = band.side(k).or(path.side.filter(|&side| side == Side::upper_if(k > 1.0)));
                    let since = if side == path.side { path.since } else { step };
                    *path = Commitment { side, since, done: side.is_some() && step - since >= hold };
                }
                step += 1;
            }
        });
        Batch { checkpoints, paths }
    });

    let year = |step: usize| step as f64 / per_year as f64;
    let committed: Vec<&Commitment> = batches.iter().flat_map(|batch| &batch.paths).filter(|path| path.done).collect();
    let years = sorted(committed.iter().map(|path| year(path.since)));
    let commitment_year = (!years.is_empty()).then(|| CommitmentYear {
        p10: quantile(&years, 0.1),
        median: quantile(&years, 0.5),
        p90: quantile(&years, 0.9),
    });
    let (paths, span) = (batches.len() * LANES, settings.to - settings.from);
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
        committed_upper: committed.iter().filter(|path| path.side == Some(Side::Upper)).count(),
        commitment_year,
        value_at_median: commitment_year
            .map(|CommitmentYear { median, .. }| settings.from + span * (median / ramp_years as f64).min(1.0)),
        curve: checkpoints
            .clone()
            .map(|(_, by)| (by, years.partition_point(|&year| year <= by) as f64 / paths as f64))
            .collect(),
        fan: checkpoints
            .map(|(point, year)| (year, Fan::of(batches.iter().flat_map(|batch| batch.checkpoints[point]))))
            .collect(),
    }
}
