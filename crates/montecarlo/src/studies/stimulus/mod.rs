//! A stimulus: for some years, policy adds some points of output to the saving target.

mod escape;
mod response;
mod settings;

pub use escape::LeastStimulus;
pub use response::{Economy, Response, Shocks};
pub use settings::{SavingLevel, Stimulus, StimulusSettings};

use crate::kernel::Kernel;
use serde::Serialize;
use solowell_model::{Model, Parameter, Side};
use solowell_numerics::stats::significant;
use solowell_numerics::tasks::{Silent, Stream, map_tasks};

/// The pairs behind the response that was asked for. A chance then has an error of 0.001 at most.
pub const PAIRS: usize = 1 << 18;
/// The pairs behind each response that is drawn for contrast.
const PAIRS_FOR_CONTRAST: usize = 1 << 14;
/// The pairs behind each cell of the map.
const PAIRS_IN_A_CELL: usize = 1 << 12;
/// The number of sizes on the map, and of durations.
const MAP_SIDE: usize = 12;
/// The map shows the chance this many years after each stimulus ends.
pub const MAP_YEARS_AFTER: usize = 5;

/// How the response depends on the state and on the size, and what escapes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Contrasts {
    /// The number of the model's regimes.
    pub regimes: usize,
    /// The responses from each regime, and then under constant saving.
    pub cases: Vec<Case>,
    /// The least stimulus that escapes from the chosen regime. It is empty without two regimes.
    pub least: Vec<LeastStimulus>,
    /// The same from the other regime.
    pub least_back: Vec<LeastStimulus>,
    /// The added chance of the upper regime, by duration and size.
    pub map: Vec<MapCell>,
    /// The least stimulus at each duration of the map.
    pub least_on_map: Vec<LeastStimulus>,
}

/// The responses of one economy from one state.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The economy and its state.
    pub origin: Origin,
    /// The responses to a large rise, a small one and a cut.
    pub responses: Vec<SizedResponse>,
}

/// Where a response starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// At rest in one of two regimes.
    Regime(Side),
    /// At rest in a model that has fewer than two regimes.
    OnlyState,
    /// On trend, with the same parameters but a constant saving target.
    ConstantSaving,
}

/// The response to a stimulus of one size.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SizedResponse {
    /// The size.
    pub points: f64,
    /// The response with noise.
    pub response: Response,
    /// The gain in output without noise, in per cent.
    pub output_without_noise: Vec<f64>,
}

/// One stimulus on the map.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct MapCell {
    /// The duration.
    pub years: f64,
    /// The size.
    pub points: f64,
    /// What the stimulus adds to the chance of the upper regime, [`MAP_YEARS_AFTER`] its end.
    pub added_chance: f64,
}

/// Sets `stimulus` among others. `kernel_for` gives a model its noise, and `measured_share` is as
/// in [`SavingLevel::of`].
pub fn contrasts(
    model: &Model,
    kernel_for: &dyn Fn(&Model) -> Kernel,
    measured_share: Option<f64>,
    stimulus: Stimulus,
    stream: Stream,
) -> Contrasts {
    let kernel = kernel_for(model);
    let economy = Economy::new(&kernel, measured_share);
    let has_two_regimes = model.exits().is_some();
    let least_from = |start: Side| {
        if has_two_regimes {
            escape::by_duration(&economy, stimulus, start)
        } else {
            Vec::new()
        }
    };
    let threshold = has_two_regimes
        .then(|| escape::least(&economy, stimulus).points)
        .flatten();
    let sizes = Sizes::about(stimulus.points, threshold, economy.level);

    let mut cases = Vec::new();
    if has_two_regimes {
        for side in Side::BOTH {
            cases.push(Case::of(
                Origin::Regime(side),
                &economy,
                sizes,
                stimulus,
                stream,
            ));
        }
    } else {
        cases.push(Case::of(
            Origin::OnlyState,
            &economy,
            sizes,
            stimulus,
            stream,
        ));
    }
    if let Ok(constant) = model.with_saving(None).with(Parameter::Gamma, 0.0).check() {
        let kernel = kernel_for(&constant);
        let economy = Economy::new(&kernel, measured_share);
        cases.push(Case::of(
            Origin::ConstantSaving,
            &economy,
            sizes,
            stimulus,
            stream,
        ));
    }

    let durations = map_durations(stimulus);
    let least_of = |&steps: &usize| escape::least(&economy, Stimulus { steps, ..stimulus });
    Contrasts {
        regimes: model.regimes(),
        cases,
        least: least_from(stimulus.start),
        least_back: least_from(stimulus.start.other()),
        map: map(&economy, stimulus, &durations, sizes.large, stream),
        least_on_map: durations
            .iter()
            .filter(|_| has_two_regimes)
            .map(least_of)
            .collect(),
    }
}

/// The sizes of a small and a large stimulus, in points. Both are positive.
#[derive(Clone, Copy)]
struct Sizes {
    small: f64,
    large: f64,
}

impl Sizes {
    /// One of the two is the size `asked` for. They lie on either side of the `threshold` of
    /// escape, where there is one.
    fn about(asked: f64, threshold: Option<f64>, level: SavingLevel) -> Self {
        let asked = if asked == 0.0 { 1.0 } else { asked.abs() };
        match threshold.map(f64::abs) {
            Some(least) if asked < least && level.allows(1.6 * least) => Self {
                small: asked,
                large: significant(1.5 * least, 2),
            },
            least => Self {
                small: significant((asked / 3.0).min(0.7 * least.unwrap_or(asked)), 2),
                large: asked,
            },
        }
    }
}

impl Case {
    fn of(
        origin: Origin,
        economy: &Economy,
        sizes: Sizes,
        stimulus: Stimulus,
        stream: Stream,
    ) -> Self {
        let start = match origin {
            Origin::Regime(side) => side,
            Origin::OnlyState | Origin::ConstantSaving => stimulus.start,
        };
        let mut responses = Vec::new();
        for points in [sizes.large, sizes.small, -sizes.large] {
            if economy.level.allows(points) {
                let stimulus = Stimulus {
                    points,
                    start,
                    ..stimulus
                };
                let horizon = stimulus.horizon();
                responses.push(SizedResponse {
                    points,
                    response: economy.response(stimulus, horizon, PAIRS_FOR_CONTRAST, stream),
                    output_without_noise: economy.output_without_noise(stimulus, horizon),
                });
            }
        }
        Self { origin, responses }
    }
}

/// Evenly spaced durations in steps, up to about three times that of `stimulus`.
fn map_durations(stimulus: Stimulus) -> Vec<usize> {
    let spacing = (3 * stimulus.steps).div_ceil(MAP_SIDE);
    (1..=MAP_SIDE).map(|rank| rank * spacing).collect()
}

/// The added chance at each of `durations`, and at sizes up to twice `large` that lead out of the
/// starting regime. Every cell has the same shocks.
fn map(
    economy: &Economy,
    stimulus: Stimulus,
    durations: &[usize],
    large: f64,
    stream: Stream,
) -> Vec<MapCell> {
    let room = economy.level.room(stimulus.start);
    let largest = (2.0 * large).min(0.99 * room.abs()).copysign(room);
    map_tasks(&Silent, "", durations.len() * MAP_SIDE, |cell| {
        let stimulus = Stimulus {
            points: largest * (1 + cell % MAP_SIDE) as f64 / MAP_SIDE as f64,
            steps: durations[cell / MAP_SIDE],
            ..stimulus
        };
        let horizon = stimulus.steps + MAP_YEARS_AFTER * stimulus.per_year;
        let response = economy.response(stimulus, horizon, PAIRS_IN_A_CELL, stream);
        MapCell {
            years: stimulus.years(),
            points: stimulus.points,
            added_chance: response.upper[horizon - 1] - response.upper_without[horizon - 1],
        }
    })
}
