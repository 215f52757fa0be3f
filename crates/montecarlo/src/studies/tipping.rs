//! An ensemble under a ramp of γ or σ, and when each path commits to a regime.

use super::Context;
use crate::kernel::{Kernel, Plan};
use crate::lanes::{LANES, Row};
use crate::tasks::map_tasks;
use crate::variant::Ramp;
use serde::{Deserialize, Serialize};
use solowell_model::stats::{fan, quantile, sorted};
use solowell_model::{Model, Parameter, ParameterError};

const CHECKPOINTS: usize = 160;
const BURN_IN_YEARS: usize = 200;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TippingSettings {
    pub enabled: bool,
    pub parameter: Parameter,
    pub from: f64,
    pub to: f64,
    pub sigma: f64,
    pub ramp_years: Vec<usize>,
    pub hold_years: usize,
    pub paths: usize,
}

impl Default for TippingSettings {
    fn default() -> Self {
        Self {
            enabled: false,
            parameter: Parameter::Gamma,
            from: 10.0,
            to: 30.0,
            sigma: 0.02,
            ramp_years: vec![25, 100, 400],
            hold_years: 50,
            paths: 2048,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tipping {
    pub ramp_years: usize,
    /// When γ passes γ_c, if it does.
    pub crossing_year: Option<f64>,
    pub paths: usize,
    pub committed: usize,
    pub committed_upper: usize,
    /// The 10%, 50% and 90% points of the year of commitment, among the paths that commit.
    pub commitment_year: Option<[f64; 3]>,
    /// The ramped parameter in the median year.
    pub value_at_median: Option<f64>,
    /// Year, and the share of all paths committed by then.
    pub curve: Vec<(f64, f64)>,
    /// Year, and the 5%, 25%, 50%, 75% and 95% points of k.
    pub fan: Vec<(f64, [f64; 5])>,
    /// A few paths, in the fan's years.
    pub samples: Vec<Vec<f64>>,
}

/// A path commits when it leaves the band and then stays on that side of k = 1 for the holding
/// time. Waiting for the other threshold instead would count any stray excursion in a quiet economy.
#[derive(Clone, Copy, Default)]
struct Commitment {
    side: Option<usize>,
    since: usize,
    done: bool,
}

pub fn tipping(context: Context, model: &Model, settings: &TippingSettings) -> Result<Vec<Tipping>, ParameterError> {
    let start = model.with(Parameter::Sigma, settings.sigma).with(settings.parameter, settings.from).check()?;
    Ok(settings.ramp_years.iter().map(|&years| one_speed(context, &start, settings, years)).collect())
}

fn one_speed(context: Context, start: &Model, settings: &TippingSettings, ramp_years: usize) -> Tipping {
    let (per_year, band) = (context.per_year, context.simulation.band());
    let (ramp_steps, hold) = (ramp_years * per_year, settings.hold_years * per_year);
    let kernel =
        Kernel::with_variant(start, Ramp { parameter: settings.parameter, to: settings.to, steps: ramp_steps as f64 });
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
                    let side = band.side(k).or(path.side.filter(|&side| side == usize::from(k > 1.0)));
                    let since = if side == path.side { path.since } else { step };
                    *path = Commitment { side, since, done: side.is_some() && step - since >= hold };
                }
                step += 1;
            }
        });
        (checkpoints, paths)
    });

    let year = |step: usize| step as f64 / per_year as f64;
    let committed: Vec<&Commitment> = batches.iter().flat_map(|batch| &batch.1).filter(|path| path.done).collect();
    let years = sorted(committed.iter().map(|path| year(path.since)));
    let commitment_year = (!years.is_empty()).then(|| [0.1, 0.5, 0.9].map(|probability| quantile(&years, probability)));
    let (paths, span) = (batches.len() * LANES, settings.to - settings.from);
    let checkpoints = (0..batches[0].0.len()).map(|point| (point, year(point * every)));
    let crossing = (start.gamma_c() - settings.from) / span;
    Tipping {
        ramp_years,
        crossing_year: (settings.parameter == Parameter::Gamma && (0.0..=1.0).contains(&crossing))
            .then_some(crossing * ramp_years as f64),
        paths,
        samples: (0..LANES).step_by(11).map(|lane| batches[0].0.iter().map(|row| row[lane]).collect()).collect(),
        committed: committed.len(),
        committed_upper: committed.iter().filter(|path| path.side == Some(1)).count(),
        commitment_year,
        value_at_median: commitment_year
            .map(|[_, median, _]| settings.from + span * (median / ramp_years as f64).min(1.0)),
        curve: checkpoints
            .clone()
            .map(|(_, by)| (by, years.partition_point(|&year| year <= by) as f64 / paths as f64))
            .collect(),
        fan: checkpoints.map(|(point, year)| (year, fan(batches.iter().flat_map(|batch| batch.0[point])))).collect(),
    }
}
