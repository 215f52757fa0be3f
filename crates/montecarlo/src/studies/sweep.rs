//! Maps of dwell time, variance and the number of modes over one or two parameters.

use super::exit_times::formula_years;
use super::{Context, ENOUGH_SPELLS};
use crate::accumulators::histogram::{Histogram, Modes};
use crate::accumulators::spells::DwellRule;
use crate::accumulators::summary::Summary;
use crate::accumulators::tally::Tally;
use crate::kernel::{Kernel, Paths, Plan};
use serde::{Deserialize, Serialize};
use solowell_model::{AnyParameter, Diffusion, Model, Parameter, Theta};
use solowell_numerics::lanes::LANES;
use solowell_numerics::limits::{Limited, Limits, MAX_STEPS};
use solowell_numerics::stats::{bisect, linspace, quantile, significant, sorted};
use solowell_numerics::tasks::map_tasks;

const BURN_IN_YEARS: usize = 150;
const PILOT_STEPS: usize = 256;
const BINS: usize = 40;
const MAX_CELLS: f64 = 16_384.0;
/// The digits that are kept of a cell's mean spell and of its ratio, which is more than either
/// merits.
const DIGITS: usize = 4;

/// The `[sweep]` section.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SweepSettings {
    /// Whether the study runs.
    pub enabled: bool,
    /// The one or two parameters that are swept. `from`, `to` and `cells` have an entry for each.
    pub parameters: Vec<AnyParameter>,
    /// The lowest value of each parameter.
    pub from: Vec<f64>,
    /// The highest value of each parameter.
    pub to: Vec<f64>,
    /// The number of cells along each parameter.
    pub cells: Vec<usize>,
    /// The number of steps that are simulated in each cell.
    pub steps: usize,
}

impl Default for SweepSettings {
    fn default() -> Self {
        Self {
            enabled: false,
            parameters: vec![Parameter::Gamma.into(), Parameter::Sigma.into()],
            from: vec![5.0, 0.02],
            to: vec![40.0, 0.3],
            cells: vec![64, 64],
            steps: 1_000_000,
        }
    }
}

impl Limited for SweepSettings {
    fn limit(&self, limits: &mut Limits) {
        limits.each("sweep.from", &self.from, -1e9..=1e9);
        limits.each("sweep.to", &self.to, -1e9..=1e9);
        limits.each("sweep.cells", &self.cells, 2.0..=MAX_CELLS);
        limits.range("sweep.steps", self.steps, 1e3..=1e10);
        if !self.enabled {
            return;
        }
        let axes = self.parameters.len();
        limits.require(
            axes == 1 || (axes == 2 && self.parameters[0] != self.parameters[1]),
            "sweep.parameters must name one parameter, or two different ones",
        );
        limits.require(
            [self.from.len(), self.to.len(), self.cells.len()] == [axes; 3],
            format!(
                "sweep.from, sweep.to and sweep.cells each need one entry for each of \
                 sweep.parameters, so {axes}"
            ),
        );
        for ((parameter, &from), &to) in self.parameters.iter().zip(&self.from).zip(&self.to) {
            limits.accept(
                "sweep.from and sweep.to",
                parameter.check(from).and(parameter.check(to)),
            );
            limits.require(
                from < to,
                format!(
                    "sweep.from is {from} and sweep.to is {to} for {parameter}; put the smaller \
                     one first"
                ),
            );
        }
        let cells: f64 = self.cells.iter().map(|&cells| cells as f64).product();
        limits.require(
            cells <= MAX_CELLS,
            format!(
                "sweep.cells asks for {cells} cells, but the limit is {MAX_CELLS}; use a coarser \
                 grid"
            ),
        );
        limits.steps(
            "sweep.cells and sweep.steps",
            &[cells as usize, self.steps],
            MAX_STEPS,
        );
    }
}

impl SweepSettings {
    /// The values along one axis. A missing second axis has a single, unused value.
    pub fn axis(&self, axis: usize) -> Vec<f64> {
        self.cells.get(axis).map_or(vec![0.0], |&cells| {
            linspace(self.from[axis], self.to[axis], cells).collect()
        })
    }

    /// Returns `base` with the swept parameters at `point`.
    pub fn theta_at(&self, base: &Theta, point: [f64; 2]) -> Theta {
        self.parameters
            .iter()
            .zip(point)
            .fold(*base, |theta, (&parameter, value)| {
                theta.with(parameter, value)
            })
    }
}

/// The grid of cells, and how many there are of each kind.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sweep {
    /// The cells, in which the first parameter varies fastest.
    pub cells: Vec<Cell>,
    /// Points at which k = 1 loses stability: under the paper's rule, where γ = γ_c.
    pub threshold: Vec<(f64, f64)>,
    /// The number of cells with parameters outside their ranges.
    pub cells_invalid: usize,
    /// The number of valid cells that have too few spells for a median.
    pub cells_with_too_few_spells: usize,
    /// The number of cells with two stable equilibria.
    pub cells_with_two_wells: usize,
    /// The number of cells with two wells but one mode.
    pub cells_hidden_by_noise: usize,
    /// The number of cells with two wells and a density too flat to count its modes.
    #[serde(default)]
    pub cells_undecided: usize,
    /// The formula against simulation, in the cells where [`Diffusion::is_trusted`] holds.
    #[serde(default)]
    pub formula_where_trusted: Option<Agreement>,
    /// The formula against simulation in the other cells.
    #[serde(default)]
    pub formula_elsewhere: Option<Agreement>,
}

/// The ratio of the formula's mean spell to the simulated one, over some cells that have both.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Agreement {
    /// The number of such cells.
    pub n: usize,
    /// The 5% point of the ratio.
    pub low: f64,
    /// The 95% point of the ratio.
    pub high: f64,
    /// The ratio that is farthest from 1, in its logarithm.
    pub worst: f64,
    /// The values of the swept parameters in that cell.
    pub worst_at: Vec<f64>,
}

impl Agreement {
    /// Summarises ratios, each with its cell's point on the first `axes` axes.
    fn of(ratios: &[(f64, [f64; 2])], axes: usize) -> Option<Self> {
        let distance = |ratio: f64| ratio.max(1.0 / ratio);
        let (worst, worst_at) = ratios
            .iter()
            .max_by(|left, right| distance(left.0).total_cmp(&distance(right.0)))?;
        let ordered = sorted(ratios.iter().map(|(ratio, _)| *ratio));
        Some(Self {
            n: ratios.len(),
            low: quantile(&ordered, 0.05),
            high: quantile(&ordered, 0.95),
            worst: *worst,
            worst_at: worst_at[..axes].to_vec(),
        })
    }
}

/// The statistics of one cell. Each is `None` if the simulation cannot give it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Cell {
    /// Whether the cell's parameters are within their ranges.
    pub valid: bool,
    /// Whether the cell has two stable equilibria.
    pub bistable: bool,
    /// The median spell in years, over both regimes.
    pub median_dwell: Option<f64>,
    /// The variance of k.
    pub variance: Option<f64>,
    /// The number of modes in the density of k.
    pub modes: Option<usize>,
    /// Whether `modes` is absent because a second could be too faint to see.
    #[serde(default)]
    pub undecided: bool,
    /// The formula's mean spell in years, over both regimes. It follows the hysteresis rule.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub formula: Option<f64>,
    /// The ratio of `formula` to the simulated mean spell, if that follows the same rule.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub formula_ratio: Option<f64>,
}

/// Simulates every cell, keeping the other parameters at `model`.
pub fn sweep(context: Context, model: &Model, settings: &SweepSettings) -> Sweep {
    let xs = settings.axis(0);
    let ys = settings.axis(1);
    let point_of = |index: usize| [xs[index % xs.len()], ys[index / xs.len()]];
    let model_of = |index: usize| settings.theta_at(model, point_of(index)).check().ok();
    let cells = map_tasks(context.progress, "sweep", xs.len() * ys.len(), |index| {
        model_of(index)
            .filter(|model| model.check_rule().is_ok())
            .map(|model| cell(context, &model, index, settings.steps))
            .unwrap_or_default()
    });
    let agreement = |is_trusted: bool| {
        let ratio_in = |index: usize| {
            let ratio = cells[index].formula_ratio?;
            let diffusion = Diffusion::of(&model_of(index)?)?;
            (diffusion.is_trusted() == is_trusted).then(|| (ratio, point_of(index)))
        };
        let ratios: Vec<(f64, [f64; 2])> = (0..cells.len()).filter_map(ratio_in).collect();
        Agreement::of(&ratios, settings.parameters.len())
    };
    let unstable = |x: f64, y: f64| settings.theta_at(model, [x, y]).is_past_threshold();
    let crossing = |values: &[f64], holds: &dyn Fn(f64) -> bool| {
        let first = values[0];
        let last = values[values.len() - 1];
        (holds(first) != holds(last))
            .then(|| bisect(first, last, |value| holds(value) == holds(last)))
    };
    let along_rows = ys
        .iter()
        .filter_map(|&y| Some((crossing(&xs, &|x| unstable(x, y))?, y)));
    let along_columns = xs
        .iter()
        .filter_map(|&x| Some((x, crossing(&ys, &|y| unstable(x, y))?)));
    let mut threshold: Vec<(f64, f64)> = along_rows.chain(along_columns).collect();
    threshold.sort_by(|left, right| left.0.total_cmp(&right.0).then(left.1.total_cmp(&right.1)));

    let count = |test: fn(&Cell) -> bool| cells.iter().filter(|cell| test(cell)).count();
    Sweep {
        threshold,
        cells_invalid: count(|cell| !cell.valid),
        cells_with_too_few_spells: count(|cell| cell.valid && cell.median_dwell.is_none()),
        cells_with_two_wells: count(|cell| cell.bistable),
        cells_hidden_by_noise: count(|cell| cell.bistable && cell.modes == Some(1)),
        cells_undecided: count(|cell| cell.bistable && cell.undecided),
        formula_where_trusted: agreement(true),
        formula_elsewhere: agreement(false),
        cells,
    }
}

/// Simulates one cell, on bins from a pilot run that also serves as its burn-in.
fn cell(context: Context, model: &Model, index: usize, steps: usize) -> Cell {
    let kernel = Kernel::new(model);
    let stream = context.stream("sweep").nth(index);
    let mut pilot = Vec::with_capacity(PILOT_STEPS);
    let warm_up = Plan {
        stream: stream.named("pilot"),
        burn_in: BURN_IN_YEARS * context.per_year,
        steps: PILOT_STEPS,
    };
    let warm: Paths = kernel.run(warm_up, &mut |k, _| pilot.extend_from_slice(k));

    let mut summary = Summary::new(Histogram::covering(&pilot, BINS), context.spells(LANES));
    kernel.run_from(
        warm,
        Plan {
            stream,
            burn_in: 0,
            steps: steps.div_ceil(LANES),
        },
        &mut |k, _| summary.add(k),
    );
    let Summary {
        moments,
        histogram,
        spells,
    } = summary;
    let follows_formula = context.simulation.dwell_rule == DwellRule::Hysteresis;
    let simulated = context
        .mean_years([&spells].into_iter())
        .filter(|_| follows_formula);
    let formula = formula_years(context, model, model.sigma, context.simulation.band())
        .map(|years| (years.lower + years.upper) / 2.0);
    let spells = Tally::merged(spells.groups[0].as_ref());
    let enough = spells.n >= ENOUGH_SPELLS;
    let bistable = model.regimes() >= 2;
    let sd = moments.moments().sd;
    // Paths that rarely switch keep the share of each well with which they started.
    let mixed = enough || !bistable;
    let modes = mixed.then(|| histogram.modes());
    Cell {
        valid: true,
        bistable,
        median_dwell: spells
            .quantile(0.5)
            .filter(|_| enough)
            .map(|steps| steps / context.per_year as f64),
        variance: mixed.then_some(sd * sd),
        modes: modes.and_then(Modes::count),
        undecided: modes == Some(Modes::Undecided),
        formula: formula.map(|years| significant(years, DIGITS)),
        formula_ratio: formula
            .zip(simulated)
            .map(|(formula, simulated)| significant(formula / simulated, DIGITS)),
    }
}
