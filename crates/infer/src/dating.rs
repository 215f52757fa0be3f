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
/// Each of 64 paths is cut into histories as long as the data, until it has about so many years.
const SIMULATED_YEARS: usize = 1_000;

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
    /// Of the median in one history, if there are several.
    pub median_range: Option<Interval>,
}

/// The phases between turning points.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Cycles {
    /// From trough to peak.
    pub expansions: Phases,
    /// From peak to trough.
    pub contractions: Phases,
    /// The length of each history, if they are simulated.
    #[serde(default)]
    pub history_years: Option<f64>,
}

impl Cycles {
    /// Over several histories of turning points.
    pub fn of(histories: &[Vec<Turn>], per_year: usize) -> Self {
        let [expansions, contractions] = [false, true].map(|from_peak| {
            let months_in = |turns: &Vec<Turn>| -> Vec<f64> {
                let phases = turns.array_windows().filter(|[start, _]| start.peak == from_peak);
                phases.map(|[start, end]| (12 * (end.at - start.at)) as f64 / per_year as f64).collect()
            };
            let months: Vec<f64> = histories.iter().flat_map(months_in).collect();
            let medians = histories.iter().filter_map(|turns| median(months_in(turns)));
            Phases {
                n: months.len(),
                median: median(months.iter().copied()),
                mean: (!months.is_empty()).then(|| mean(&months)),
                median_range: Interval::of(medians),
            }
        });
        Self { expansions, contractions, history_years: None }
    }

    /// On ln Y = b0 + b1·t + α ln k, in histories with the sample's length and growth.
    pub fn simulated(sample: &Sample, kernel: &Kernel, seed: u64) -> Self {
        let (per_year, length, stream) = (sample.per_year(), sample.ln_y().len(), Stream::new(seed).named("cycles"));
        let steps = (SIMULATED_YEARS * per_year).next_multiple_of(length);
        let mut histories = Vec::new();
        for k in kernel.record(Plan { stream, burn_in: BURN_IN_YEARS * per_year, steps }).chunks(length) {
            let output = |lane: usize| sample.output_along(k, lane, kernel.model().alpha);
            histories.extend((0..LANES).map(|lane| turning_points(&output(lane), per_year)));
        }
        Self { history_years: Some(length as f64 / per_year as f64), ..Self::of(&histories, per_year) }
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
    // A turn at either end stands only if nothing between it and that end goes further.
    while turns.last().is_some_and(|&last| !(last.at + 1..values.len()).all(|later| beyond(last, later))) {
        turns.pop();
    }
    while turns.first().is_some_and(|&first| !(0..first.at).all(|earlier| beyond(first, earlier))) {
        turns.remove(0);
    }
    turns
}
