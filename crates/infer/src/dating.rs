//! Business cycles like for like: one dating rule for the data and for simulated output.
//!
//! The rule is Harding and Pagan's (2002) quarterly form of Bry and Boschan's, in years so that it
//! serves any frequency.

use serde::{Deserialize, Serialize};
use solowell_estimate::BURN_IN_YEARS;
use solowell_estimate::Sample;
use solowell_montecarlo::Kernel;
use solowell_montecarlo::engine::Plan;
use solowell_numerics::lanes::LANES;
use solowell_numerics::stats::{Interval, mean, median};
use solowell_numerics::tasks::Stream;

const WINDOW_YEARS: f64 = 0.5;
const SHORTEST_CYCLE_YEARS: f64 = 1.25;
const SIMULATED_YEARS: usize = 1_000;
/// The NBER dates twelve postwar cycles, so a median is judged against medians of twelve.
pub const PHASES_PER_HISTORY: usize = 12;

/// A peak or a trough.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Turn {
    /// The observation, counted from 0.
    pub at: usize,
    /// Whether it is a peak.
    pub peak: bool,
}

/// The lengths of one kind of phase, in months.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Phases {
    /// Finished phases.
    pub n: usize,
    /// Their median length.
    pub median: Option<f64>,
    /// Their mean length.
    pub mean: Option<f64>,
    /// Of the median over [`PHASES_PER_HISTORY`] consecutive phases.
    pub median_range: Option<Interval>,
}

/// The phases between turning points.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Cycles {
    /// From trough to peak.
    pub expansions: Phases,
    /// From peak to trough.
    pub contractions: Phases,
}

impl Cycles {
    /// Over several histories of turning points.
    pub fn of(histories: &[Vec<Turn>], per_year: usize) -> Self {
        let [expansions, contractions] = [false, true].map(|from_peak| {
            let phases =
                histories.iter().flat_map(|turns| turns.array_windows()).filter(|[start, _]| start.peak == from_peak);
            let months: Vec<f64> =
                phases.map(|[start, end]| (12 * (end.at - start.at)) as f64 / per_year as f64).collect();
            let medians = months.chunks_exact(PHASES_PER_HISTORY).filter_map(|history| median(history.iter().copied()));
            Phases {
                n: months.len(),
                median: median(months.iter().copied()),
                mean: (!months.is_empty()).then(|| mean(&months)),
                median_range: Interval::of(medians),
            }
        });
        Self { expansions, contractions }
    }

    /// On ln Y = b0 + b1·t + α ln k.
    pub fn simulated(sample: &Sample, kernel: &Kernel, seed: u64) -> Self {
        let (per_year, stream) = (sample.per_year(), Stream::new(seed).named("cycles"));
        let k = kernel.record(Plan { stream, burn_in: BURN_IN_YEARS * per_year, steps: SIMULATED_YEARS * per_year });
        let history = |lane: usize| turning_points(&sample.output_along(&k, lane, kernel.model().alpha), per_year);
        Self::of(&(0..LANES).map(history).collect::<Vec<_>>(), per_year)
    }
}

/// Peaks and troughs of a level, alternating.
pub fn turning_points(values: &[f64], per_year: usize) -> Vec<Turn> {
    let steps = |years: f64| (years * per_year as f64).ceil() as usize;
    let (window, shortest_cycle) = (steps(WINDOW_YEARS), steps(SHORTEST_CYCLE_YEARS));
    let beyond = |turn: Turn, other: usize| {
        if turn.peak { values[turn.at] > values[other] } else { values[turn.at] < values[other] }
    };
    let is_extreme =
        |turn: &Turn| (turn.at - window..=turn.at + window).all(|other| other == turn.at || beyond(*turn, other));
    let candidates =
        (window..values.len().saturating_sub(window)).flat_map(|at| [true, false].map(|peak| Turn { at, peak }));

    let mut turns: Vec<Turn> = Vec::new();
    for turn in candidates.filter(is_extreme) {
        match turns[..] {
            // Of two peaks in a row the higher stands, and of two troughs the lower.
            [.., last] if last.peak == turn.peak => {
                if beyond(turn, last.at) {
                    turns.pop();
                    turns.push(turn);
                }
            }
            // A phase must be long enough, and must go the right way.
            [.., last] if turn.at - last.at < window || !beyond(turn, last.at) => {}
            // Of a cycle that is too short, only its more extreme end stands.
            [.., before, _] if turn.at - before.at < shortest_cycle => {
                if beyond(turn, before.at) {
                    turns.truncate(turns.len() - 2);
                    turns.push(turn);
                }
            }
            _ => turns.push(turn),
        }
    }
    turns
}
