//! Maps of dwell time, variance and the number of modes over one or two parameters.

use super::{Context, ENOUGH_SPELLS};
use crate::kernel::{Kernel, Paths, Plan};
use crate::lanes::LANES;
use crate::tasks::map_tasks;
use crate::watch::histogram::Histogram;
use crate::watch::summary::Summary;
use crate::watch::tally::Tally;
use serde::{Deserialize, Serialize};
use solowell_model::stats::{bisect, linspace};
use solowell_model::{Model, Parameter, Theta};

const BURN_IN_YEARS: usize = 150;
const PILOT_STEPS: usize = 256;
const BINS: usize = 40;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SweepSettings {
    pub enabled: bool,
    /// One or two; `from`, `to` and `cells` have an entry for each.
    pub parameters: Vec<Parameter>,
    pub from: Vec<f64>,
    pub to: Vec<f64>,
    pub cells: Vec<usize>,
    pub steps: usize,
}

impl Default for SweepSettings {
    fn default() -> Self {
        Self {
            enabled: false,
            parameters: vec![Parameter::Gamma, Parameter::Sigma],
            from: vec![5.0, 0.02],
            to: vec![40.0, 0.3],
            cells: vec![64, 64],
            steps: 1_000_000,
        }
    }
}

impl SweepSettings {
    /// The values along one axis. A missing second axis has a single, unused value.
    pub fn axis(&self, axis: usize) -> Vec<f64> {
        self.cells.get(axis).map_or(vec![0.0], |&cells| linspace(self.from[axis], self.to[axis], cells).collect())
    }

    pub fn theta_at(&self, base: &Theta, point: [f64; 2]) -> Theta {
        self.parameters.iter().zip(point).fold(*base, |theta, (&parameter, value)| theta.with(parameter, value))
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sweep {
    /// The first parameter varies fastest.
    pub cells: Vec<Cell>,
    /// Points at which γ = γ_c.
    pub threshold: Vec<(f64, f64)>,
    pub cells_invalid: usize,
    pub cells_with_too_few_spells: usize,
    pub cells_with_two_wells: usize,
    /// Two wells, but one mode.
    pub cells_hidden_by_noise: usize,
}

/// Each statistic is `None` where the run cannot give it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Cell {
    pub valid: bool,
    pub bistable: bool,
    /// In years, over both regimes.
    pub median_dwell: Option<f64>,
    pub variance: Option<f64>,
    pub modes: Option<usize>,
}

pub fn sweep(context: Context, model: &Model, settings: &SweepSettings) -> Sweep {
    let (xs, ys) = (settings.axis(0), settings.axis(1));
    let cells = map_tasks(context.progress, "sweep", xs.len() * ys.len(), |index| {
        let theta = settings.theta_at(model, [xs[index % xs.len()], ys[index / xs.len()]]);
        theta.check().map(|model| cell(context, &model, index, settings.steps)).unwrap_or_default()
    });

    let unstable = |x: f64, y: f64| settings.theta_at(model, [x, y]).gamma_ratio() > 1.0;
    let crossing = |values: &[f64], holds: &dyn Fn(f64) -> bool| {
        let (first, last) = (values[0], values[values.len() - 1]);
        (holds(first) != holds(last)).then(|| bisect(first, last, |value| holds(value) == holds(last)))
    };
    let along_rows = ys.iter().filter_map(|&y| Some((crossing(&xs, &|x| unstable(x, y))?, y)));
    let along_columns = xs.iter().filter_map(|&x| Some((x, crossing(&ys, &|y| unstable(x, y))?)));
    let mut threshold: Vec<(f64, f64)> = along_rows.chain(along_columns).collect();
    threshold.sort_by(|left, right| left.0.total_cmp(&right.0).then(left.1.total_cmp(&right.1)));

    let count = |test: fn(&Cell) -> bool| cells.iter().filter(|cell| test(cell)).count();
    Sweep {
        threshold,
        cells_invalid: count(|cell| !cell.valid),
        cells_with_too_few_spells: count(|cell| cell.valid && cell.median_dwell.is_none()),
        cells_with_two_wells: count(|cell| cell.bistable),
        cells_hidden_by_noise: count(|cell| cell.bistable && cell.modes == Some(1)),
        cells,
    }
}

fn cell(context: Context, model: &Model, index: usize, steps: usize) -> Cell {
    let (kernel, stream) = (Kernel::new(model), context.stream("sweep").nth(index));
    let mut pilot = Vec::with_capacity(PILOT_STEPS);
    let warm_up = Plan { stream: stream.named("pilot"), burn_in: BURN_IN_YEARS * context.per_year, steps: PILOT_STEPS };
    let warm: Paths = kernel.run(warm_up, &mut |k, _| pilot.extend_from_slice(k));

    let mut summary = Summary::new(Histogram::covering(&pilot, BINS), context.spells(LANES));
    kernel.run_from(warm, Plan { stream, burn_in: 0, steps: steps.div_ceil(LANES) }, &mut |k, _| summary.add(k));
    let Summary { moments, histogram, spells } = summary;
    let spells = Tally::merged(&spells.groups[0]);
    let (enough, bistable, sd) = (spells.n >= ENOUGH_SPELLS, model.wells().is_some(), moments.moments().sd);
    // Paths that rarely switch keep the share of each well with which they started.
    let mixed = enough || !bistable;
    Cell {
        valid: true,
        bistable,
        median_dwell: spells.quantile(0.5).filter(|_| enough).map(|steps| steps / context.per_year as f64),
        variance: mixed.then_some(sd * sd),
        modes: mixed.then(|| histogram.density().modes.len().max(1)),
    }
}
