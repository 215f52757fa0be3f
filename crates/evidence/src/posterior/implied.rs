//! What the paper's model implies over its posterior draws, each with its own trend and noise.

use crate::inputs::sample::OutputSample;
use crate::models::noise::NoiseFilter;
use crate::posterior::map_draw::MapDraw;
use crate::posterior::outlook::{DrawnOutlook, outlook};
use crate::posterior::trend_band::band_of;
use crate::sampling::draws::Draw;
use crate::sampling::runs::SamplerRuns;
use serde::{Deserialize, Serialize};
use solowell_model::{Side, Sides, State};
use solowell_montecarlo::Kernel;
use solowell_montecarlo::engine::{Band, Histogram, Modes, Paths, Pooled};
use solowell_montecarlo::studies::Context;
use solowell_numerics::lanes::{LANES, Normals, Row, Rows};
use solowell_numerics::stats::{Fan, Moments, quantile, sorted};
use solowell_numerics::tasks::{Stream, map_tasks};

/// The number of posterior draws behind the trend and the regime at each date.
const FILTERED: usize = 1_000;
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
    /// The probability at each observation that the last threshold crossed was the lower one.
    /// Until either is crossed, being below trend counts. An excluded observation changes nothing.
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

struct LongRun {
    median_dwell: Sides<f64>,
    modes: Modes,
}

/// Simulates posterior `draws` of the map. Returns `None` if there are none.
pub(crate) fn implied(context: Context, runs: &SamplerRuns, draws: &[Draw]) -> Option<Implied> {
    let draws = MapDraw::of_each(runs, &draws[..FILTERED.min(draws.len())]);
    if draws.is_empty() {
        return None;
    }
    let simulated = &draws[..SIMULATED.min(draws.len())];
    let stream = context.stream("posterior");
    let long_runs = map_tasks(
        context.progress,
        "posterior draws",
        simulated.len(),
        |index| long_run(context, &simulated[index], stream.nth(index)),
    );
    let share = |test: fn(Modes) -> bool| {
        long_runs.iter().filter(|run| test(run.modes)).count() as f64 / long_runs.len() as f64
    };
    let trends: Vec<&[f64]> = draws.iter().map(|draw| &draw.trend[..]).collect();
    Some(Implied {
        trend: band_of(runs.sample, &trends),
        lower_regime: lower_regime(runs.sample, &draws, context.simulation.band()),
        simulated_draws: simulated.len(),
        median_dwell: Sides::from_fn(|side| {
            DwellSpread::of(long_runs.iter().map(|run| run.median_dwell[side]))
        }),
        modes: ModeShares {
            two: share(|modes| matches!(modes, Modes::Several(_))),
            one: share(|modes| modes == Modes::One),
            undecided: share(|modes| modes == Modes::Undecided),
        },
        outlook: outlook(context, runs.sample, simulated, stream.named("outlook")),
    })
}

/// The last value of [`Implied::lower_regime`], with nothing simulated.
pub(crate) fn lower_regime_at_end(runs: &SamplerRuns, draws: &[Draw], band: Band) -> Option<f64> {
    let draws = MapDraw::of_each(runs, &draws[..FILTERED.min(draws.len())]);
    draws.first()?;
    lower_regime(runs.sample, &draws, band).pop()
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
fn lower_regime(sample: &OutputSample, draws: &[MapDraw], band: Band) -> Vec<f64> {
    let mut counts = vec![0usize; draws[0].k.len()];
    for draw in draws {
        let mut side = None;
        let mut is_lower = false;
        for (n, &k) in draw.k.iter().enumerate() {
            if !sample.excluded.contains(&n) {
                side = band.side(k).or(side);
                is_lower = side.map_or(k < 1.0, |side| side == Side::Lower);
            }
            counts[n] += usize::from(is_lower);
        }
    }
    counts
        .into_iter()
        .map(|count| count as f64 / draws.len() as f64)
        .collect()
}

/// Simulates one draw's long run, with shocks scaled as in mid-sample. Paths start between the
/// regimes, so that each begins a spell however rarely they switch.
fn long_run(context: Context, draw: &MapDraw, stream: Stream) -> LongRun {
    let mut paths = OwnNoisePaths::new(draw, stream);
    let mut pilot = Pooled::new(0);
    let mut spells = context.spells(LANES).from_the_middle();
    paths.run(BURN_IN_YEARS * context.per_year, &mut |k| {
        pilot.add(k);
        spells.add(k);
    });
    let Moments { mean, sd, .. } = pilot.moments();
    let mut histogram =
        Histogram::new(mean - HALF_WIDTH_SDS * sd, mean + HALF_WIDTH_SDS * sd, BINS);
    paths.run(YEARS * context.per_year, &mut |k| {
        histogram.add(k);
        spells.add(k);
    });
    LongRun {
        median_dwell: context
            .median_years(&spells)
            .map(|years| years.unwrap_or(f64::INFINITY)),
        modes: histogram.modes(),
    }
}

/// 64 paths of one draw's map, under that draw's noise.
struct OwnNoisePaths {
    kernel: Kernel,
    paths: Paths,
    normals: Normals,
    noise: NoiseFilter,
    log_volatility: Row,
}

impl OwnNoisePaths {
    fn new(draw: &MapDraw, stream: Stream) -> Self {
        Self {
            kernel: Kernel::new(&draw.model),
            paths: Paths::new(stream, |_| State::BALANCED),
            normals: Normals::new(stream),
            noise: draw.noise,
            log_volatility: [0.0; LANES],
        }
    }

    /// Takes this many `steps`, and passes each block of k to `observe`.
    fn run(&mut self, steps: usize, observe: &mut dyn FnMut(&[Row])) {
        let mut shocks = Rows::zeroed(BLOCK);
        let mut k = Rows::zeroed(BLOCK);
        for done in (0..steps).step_by(BLOCK) {
            let shocks = &mut shocks[..BLOCK.min(steps - done)];
            self.normals.fill(shocks);
            self.noise.to_own_shocks(shocks, &mut self.log_volatility);
            self.kernel
                .advance(&mut self.paths, shocks, &mut k, &mut []);
            observe(&k[..shocks.len()]);
        }
    }
}
