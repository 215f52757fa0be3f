//! Business cycles like for like: one dating rule for the data and for simulated output.
//!
//! The rule is Harding and Pagan's (2002) quarterly form of Bry and Boschan's, in years so that it
//! serves any frequency.

#[doc(hidden)]
pub use TurningPoint as Turn;
use serde::{Deserialize, Serialize};
use solowell_estimate::BURN_IN_YEARS;
use solowell_estimate::Sample;
use solowell_montecarlo::Kernel;
use solowell_montecarlo::engine::Plan;
use solowell_numerics::lanes::LANES;
use solowell_numerics::stats::{Interval, mean, median};
use solowell_numerics::tasks::Stream;

/// A turning point is the extreme of this many years on each side. It is also the shortest phase.
const WINDOW_YEARS: f64 = 0.5;
const SHORTEST_CYCLE_YEARS: f64 = 1.25;
/// Each of 64 paths is simulated for about this many years, and is then cut into histories as long
/// as the data.
const SIMULATED_YEARS: usize = 1_000;

/// A peak or a trough.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TurningPoint {
    /// The observation, counted from 0.
    pub at: usize,
    /// Whether this is a peak and not a trough.
    pub peak: bool,
}

/// The lengths of one kind of phase, in months.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Phases {
    /// The number of completed phases.
    pub n: usize,
    /// The median length of a phase.
    pub median: Option<f64>,
    /// The mean length of a phase.
    pub mean: Option<f64>,
    /// The 95% range of one history's median, if there are several histories.
    pub median_range: Option<Interval>,
}

/// The phases between turning points.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Cycles {
    /// The phases that run from a trough to a peak.
    pub expansions: Phases,
    /// The phases that run from a peak to a trough.
    pub contractions: Phases,
    /// The length of each history in years, if the histories are simulated.
    #[serde(default)]
    pub history_years: Option<f64>,
}

impl Phases {
    /// Summarises the phases that start at a peak if `from_peak` is set, and otherwise at a trough.
    fn of(histories: &[Vec<TurningPoint>], from_peak: bool, per_year: usize) -> Self {
        let months_in = |turns: &Vec<TurningPoint>| -> Vec<f64> {
            let phases = turns
                .array_windows()
                .filter(|[start, _]| start.peak == from_peak);
            phases
                .map(|[start, end]| (12 * (end.at - start.at)) as f64 / per_year as f64)
                .collect()
        };
        let months: Vec<f64> = histories.iter().flat_map(months_in).collect();
        let medians = histories
            .iter()
            .filter_map(|turns| median(months_in(turns)));
        Self {
            n: months.len(),
            median: median(months.iter().copied()),
            mean: (!months.is_empty()).then(|| mean(&months)),
            median_range: Interval::of(medians),
        }
    }
}

impl Cycles {
    /// Summarises the phases of several histories, each given by its turning points.
    pub fn of(histories: &[Vec<TurningPoint>], per_year: usize) -> Self {
        Self {
            expansions: Phases::of(histories, false, per_year),
            contractions: Phases::of(histories, true, per_year),
            history_years: None,
        }
    }

    /// Dates the cycles of simulated output, ln Y = b0 + b1·t + α ln k, in histories with the
    /// sample's length and growth.
    pub fn simulated(sample: &Sample, kernel: &Kernel, seed: u64) -> Self {
        let per_year = sample.per_year();
        let length = sample.ln_y().len();
        let stream = Stream::new(seed).named("cycles");
        let steps = (SIMULATED_YEARS * per_year).next_multiple_of(length);
        let mut histories = Vec::new();
        for k in kernel
            .record(Plan {
                stream,
                burn_in: BURN_IN_YEARS * per_year,
                steps,
            })
            .chunks(length)
        {
            let output = |lane: usize| sample.output_along(k, lane, kernel.model().alpha);
            histories.extend((0..LANES).map(|lane| turning_points(&output(lane), per_year)));
        }
        Self {
            history_years: Some(length as f64 / per_year as f64),
            ..Self::of(&histories, per_year)
        }
    }
}

/// Finds the alternating peaks and troughs of a series in levels.
pub fn turning_points(values: &[f64], per_year: usize) -> Vec<TurningPoint> {
    let steps = |years: f64| (years * per_year as f64).ceil() as usize;
    let window = steps(WINDOW_YEARS);
    let shortest_cycle = steps(SHORTEST_CYCLE_YEARS);
    let is_more_extreme = |turn: TurningPoint, other: usize| {
        if turn.peak {
            values[turn.at] > values[other]
        } else {
            values[turn.at] < values[other]
        }
    };
    let is_extreme = |turn: &TurningPoint| {
        (turn.at - window..=turn.at + window)
            .all(|other| other == turn.at || is_more_extreme(*turn, other))
    };
    let candidates = (window..values.len().saturating_sub(window))
        .flat_map(|at| [true, false].map(|peak| TurningPoint { at, peak }));

    let mut turns: Vec<TurningPoint> = Vec::new();
    for turn in candidates.filter(is_extreme) {
        match turns[..] {
            // Of two peaks in a row the higher stands, and of two troughs the lower.
            [.., last] if last.peak == turn.peak => {
                if is_more_extreme(turn, last.at) {
                    turns.pop();
                    turns.push(turn);
                }
            }
            // A phase must be long enough, and must go the right way.
            [.., last] if turn.at - last.at < window || !is_more_extreme(turn, last.at) => {}
            // Of a cycle that is too short, only its more extreme end stands.
            [.., before, _] if turn.at - before.at < shortest_cycle => {
                if is_more_extreme(turn, before.at) {
                    turns.truncate(turns.len() - 2);
                    turns.push(turn);
                }
            }
            _ => turns.push(turn),
        }
    }
    // A turn at either end stands only if nothing between it and that end goes further.
    while turns
        .last()
        .is_some_and(|&last| !(last.at + 1..values.len()).all(|later| is_more_extreme(last, later)))
    {
        turns.pop();
    }
    while turns
        .first()
        .is_some_and(|&first| !(0..first.at).all(|earlier| is_more_extreme(first, earlier)))
    {
        turns.remove(0);
    }
    turns
}
