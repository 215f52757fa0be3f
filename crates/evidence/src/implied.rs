//! What the paper's model implies over its posterior draws, each with its own trend and noise.

use crate::sample::OutputSample;
use crate::settings::Noise;
use crate::stories::regimes::Map;
use crate::values::Values;
use serde::{Deserialize, Serialize};
use solowell_estimate::last_state;
use solowell_model::{Side, Sides, State};
use solowell_montecarlo::Kernel;
use solowell_montecarlo::engine::{Band, Histogram, Modes, Paths, Pooled};
use solowell_montecarlo::studies::Context;
use solowell_montecarlo::studies::HORIZON_YEARS;
use solowell_numerics::lanes::{LANES, Normals, Row, Rows};
use solowell_numerics::stats::{Fan, Moments, quantile, sorted};
use solowell_numerics::tasks::{Stream, map_tasks};

/// The number of posterior draws that are simulated, each on 64 paths.
const SIMULATED: usize = 200;
const BURN_IN_YEARS: usize = 100;
const YEARS: usize = 1_000;
/// The number of bins in the histogram of k.
const BINS: usize = 32;
/// The histogram of k spans this many standard deviations on each side of the mean.
const HALF_WIDTH_SDS: f64 = 4.0;
const BLOCK: usize = 16;

/// What the posterior implies, on the condition that the paper's model is right.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Implied {
    /// The trend of output at each observation.
    pub trend: Vec<Fan>,
    /// The probability at each observation that the last threshold crossed was the lower one. Until
    /// either is crossed, being below trend counts.
    pub lower_regime: Vec<f64>,
    /// The number of draws behind the dwell times, the modes and the outlook.
    pub simulated_draws: usize,
    /// The distribution over the draws of the median spell, in years.
    pub median_dwell: Sides<DwellSpread>,
    /// The shares of draws by the number of modes in the density of k.
    pub modes: ModeShares,
    /// The forecast for the next five years.
    pub outlook: DrawnOutlook,
}

/// The middle 90% of a dwell time over the draws. `None` stands for one longer than the
/// thousand years simulated.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct DwellSpread {
    /// The 5% point.
    pub low: Option<f64>,
    /// The 50% point.
    pub median: Option<f64>,
    /// The 95% point.
    pub high: Option<f64>,
}

/// The shares of posterior draws by the number of modes in the density of k. The shares add up to
/// 1.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct ModeShares {
    /// The share in which two or more modes stand out from sampling error.
    pub two: f64,
    /// The share in which the density falls away from one peak, beyond sampling error.
    pub one: f64,
    /// The share in which a second mode would be too faint to see.
    pub undecided: f64,
}

/// The posterior predictive outlook, in which the parameters, the trend and the present regime are
/// all uncertain.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DrawnOutlook {
    /// The median of capital at the last observation.
    pub k: f64,
    /// The probability of crossing the other regime's threshold within each of the horizons.
    pub switch_probability: [f64; 3],
    /// The spread of output at each step ahead.
    pub fan: Vec<Fan>,
}

/// One posterior draw, with the map and the path of capital that it implies.
struct Draw<'a> {
    values: Values<'a, f64>,
    map: Map<'a>,
    /// The implied capital at each observation.
    k: Vec<f64>,
}

struct LongRun {
    median_dwell: Sides<f64>,
    modes: Modes,
}

/// Simulates the posterior draws. Returns `None` if there are none.
pub(crate) fn implied(
    context: Context,
    sample: &OutputSample,
    noise: Noise,
    draws: &[Vec<f64>],
) -> Option<Implied> {
    let draws: Vec<Draw> = draws
        .iter()
        .filter_map(|draw| Draw::new(sample, Values::of(draw, noise)))
        .collect();
    if draws.is_empty() {
        return None;
    }
    let simulated = &draws[..SIMULATED.min(draws.len())];
    let stream = context.stream("posterior");
    let runs = map_tasks(
        context.progress,
        "posterior draws",
        simulated.len(),
        |index| simulated[index].long_run(context, stream.nth(index)),
    );
    let share = |test: fn(Modes) -> bool| {
        runs.iter().filter(|run| test(run.modes)).count() as f64 / runs.len() as f64
    };
    let trend = |n: usize| Fan::of(draws.iter().map(|draw| draw.map.trend(n))).map(libm::exp);
    Some(Implied {
        trend: (0..sample.ln_y.len()).map(trend).collect(),
        lower_regime: lower_regime(&draws, context.simulation.band()),
        simulated_draws: simulated.len(),
        median_dwell: Sides::from_fn(|side| {
            DwellSpread::of(runs.iter().map(|run| run.median_dwell[side]))
        }),
        modes: ModeShares {
            two: share(|modes| matches!(modes, Modes::Several(_))),
            one: share(|modes| modes == Modes::One),
            undecided: share(|modes| modes == Modes::Undecided),
        },
        outlook: outlook(context, simulated, stream.named("outlook")),
    })
}

impl DwellSpread {
    fn of(years: impl Iterator<Item = f64>) -> Self {
        let years = sorted(years);
        let at = |probability: f64| {
            Some(quantile(&years, probability)).filter(|years| years.is_finite())
        };
        Self {
            low: at(0.05),
            median: at(0.5),
            high: at(0.95),
        }
    }
}

/// The share of the draws that put each observation in the lower regime.
fn lower_regime(draws: &[Draw], band: Band) -> Vec<f64> {
    let mut counts = vec![0usize; draws[0].k.len()];
    for draw in draws {
        let mut side = None;
        for (count, &k) in counts.iter_mut().zip(&draw.k) {
            side = band.side(k).or(side);
            *count += usize::from(side.map_or(k < 1.0, |side| side == Side::Lower));
        }
    }
    counts
        .into_iter()
        .map(|count| count as f64 / draws.len() as f64)
        .collect()
}

/// Simulates each draw forward from its own state at the last observation.
fn outlook(context: Context, draws: &[Draw], stream: Stream) -> DrawnOutlook {
    let band = context.simulation.band();
    let steps = HORIZON_YEARS[2] * context.per_year;
    let mut switches = [0; 3];
    let mut ln_y = vec![Vec::new(); steps];
    for (index, draw) in draws.iter().enumerate() {
        let start = last_state(&draw.map.model, &draw.k);
        let mut paths = Paths::new(stream.nth(index), |_| start);
        let mut k = Vec::new();
        // The shocks keep the scale that they had at the end of the sample.
        draw.run(&mut paths, steps, 0.5, stream.nth(index), &mut |rows| {
            k.extend_from_slice(rows)
        });
        let side = draw.k.iter().rev().find_map(|&k| band.side(k));
        for (count, years) in switches.iter_mut().zip(HORIZON_YEARS) {
            *count += band.count_switches(&k[..years * context.per_year], side);
        }
        for (step, row) in k.iter().enumerate() {
            let trend = draw.map.trend(draw.k.len() + step);
            ln_y[step].extend(row.map(|k| trend + draw.map.model.alpha * libm::log(k)));
        }
    }
    DrawnOutlook {
        k: Fan::of(draws.iter().map(|draw| draw.k[draw.k.len() - 1])).median,
        switch_probability: switches.map(|count| count as f64 / (draws.len() * LANES) as f64),
        fan: ln_y
            .into_iter()
            .map(|values| Fan::of(values).map(libm::exp))
            .collect(),
    }
}

impl<'a> Draw<'a> {
    fn new(sample: &'a OutputSample, values: Values<'a, f64>) -> Option<Self> {
        let map = Map::of(sample, &values)?;
        Some(Self {
            k: (0..sample.ln_y.len()).map(|n| map.k(n)).collect(),
            values,
            map,
        })
    }

    /// Advances `paths`, with shocks scaled as at `position` in the sample, and passes each block
    /// of k to `observe`.
    fn run(
        &self,
        paths: &mut Paths,
        steps: usize,
        position: f64,
        stream: Stream,
        observe: &mut dyn FnMut(&[Row]),
    ) {
        let kernel = Kernel::new(&self.map.model);
        let mut normals = Normals::new(stream);
        let mut shocks = Rows::zeroed(BLOCK);
        let mut k = Rows::zeroed(BLOCK);
        for done in (0..steps).step_by(BLOCK) {
            let rows = BLOCK.min(steps - done);
            normals.fill(&mut shocks[..rows]);
            self.values.shape(&mut shocks[..rows], position);
            kernel.advance(paths, &shocks[..rows], &mut k, &mut []);
            observe(&k[..rows]);
        }
    }

    /// Simulates the long run, with shocks scaled as in mid-sample. Paths start between the
    /// regimes, so that each begins a spell however rarely they switch.
    fn long_run(&self, context: Context, stream: Stream) -> LongRun {
        let mut paths = Paths::new(stream, |_| State::BALANCED);
        let mut pilot = Pooled::new(0);
        let mut spells = context.spells(LANES).from_the_middle();
        self.run(
            &mut paths,
            BURN_IN_YEARS * context.per_year,
            0.0,
            stream.named("pilot"),
            &mut |k| {
                pilot.add(k);
                spells.add(k);
            },
        );
        let Moments { mean, sd, .. } = pilot.moments();
        let mut histogram =
            Histogram::new(mean - HALF_WIDTH_SDS * sd, mean + HALF_WIDTH_SDS * sd, BINS);
        self.run(
            &mut paths,
            YEARS * context.per_year,
            0.0,
            stream,
            &mut |k| {
                histogram.add(k);
                spells.add(k);
            },
        );
        let median_dwell = context
            .median_years(&spells)
            .map(|years| years.unwrap_or(f64::INFINITY));
        LongRun {
            median_dwell,
            modes: histogram.modes(),
        }
    }
}
