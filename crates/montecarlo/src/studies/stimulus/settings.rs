//! The `[stimulus]` section, and a stimulus in the model's own units.

use serde::{Deserialize, Serialize};
use solowell_model::{Model, Side};
use solowell_numerics::limits::{Limited, Limits};

/// A response is followed for at least this many years.
const SHORTEST_HORIZON_YEARS: usize = 20;
/// A response is followed for at least this many years after the stimulus ends.
const YEARS_AFTER: usize = 10;

/// The `[stimulus]` section.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StimulusSettings {
    /// Whether the study runs.
    pub enabled: bool,
    /// The rise in the saving target, in points of output. A cut is negative.
    pub points: f64,
    /// How long the stimulus lasts.
    pub years: f64,
    /// The regime in which the economy is at rest when the stimulus begins.
    pub start: Side,
}

impl Default for StimulusSettings {
    fn default() -> Self {
        Self {
            enabled: false,
            points: 3.0,
            years: 2.0,
            start: Side::Lower,
        }
    }
}

impl Limited for StimulusSettings {
    fn limit(&self, limits: &mut Limits) {
        limits.range("stimulus.points", self.points, -100.0..=100.0);
        limits.range("stimulus.years", self.years, 0.0..=100.0);
    }
}

/// A stimulus on a calendar of steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stimulus {
    /// The rise in the saving target, in points of output.
    pub points: f64,
    /// The number of steps for which it lasts.
    pub steps: usize,
    /// The regime in which the economy starts.
    pub start: Side,
    /// The number of steps in a year.
    pub per_year: usize,
}

impl Stimulus {
    /// Rounds the duration to whole steps. The error names the setting, the cause and the way out.
    pub fn new(settings: &StimulusSettings, per_year: usize) -> Result<Self, String> {
        if let Some(fault) = Limits::of(settings).fault {
            return Err(fault);
        }
        let steps = settings.years * per_year as f64;
        // A month is 0.083 years to most who type it.
        if steps < 0.99 {
            return Err(format!(
                "stimulus.years is {}, which is less than one step of this model; give at least {}",
                settings.years,
                (1e4 / per_year as f64).ceil() / 1e4
            ));
        }
        Ok(Self {
            points: settings.points,
            steps: steps.round() as usize,
            start: settings.start,
            per_year,
        })
    }

    /// How long the stimulus lasts.
    pub fn years(&self) -> f64 {
        self.steps as f64 / self.per_year as f64
    }

    /// The number of steps for which a response is followed.
    pub fn horizon(&self) -> usize {
        (self.steps + YEARS_AFTER * self.per_year).max(SHORTEST_HORIZON_YEARS * self.per_year)
    }

    /// Refuses a stimulus that would take the saving rate outside 0 to 1.
    pub fn check(&self, level: SavingLevel) -> Result<(), String> {
        if level.allows(self.points) {
            return Ok(());
        }
        let reached = if self.points > 0.0 {
            level.highest
        } else {
            level.lowest
        };
        Err(format!(
            "stimulus.points is {}, which would take a saving rate of {:.1}% to {:.1}%; keep it \
             between {:.1} and {:.1}",
            self.points,
            100.0 * reached,
            100.0 * reached + self.points,
            (-1000.0 * level.lowest).floor() / 10.0 + 0.1,
            (1000.0 * (1.0 - level.highest)).ceil() / 10.0 - 0.1
        ))
    }
}

/// The saving rates, as shares of output, against which a point is measured.
#[derive(Clone, Copy, Debug)]
pub struct SavingLevel {
    /// The rate on trend.
    pub middle: f64,
    /// The lowest rate at which savers aim.
    pub lowest: f64,
    /// The highest rate at which savers aim.
    pub highest: f64,
}

impl SavingLevel {
    /// The rates of `model`, whose rate on trend is 1/η unless a `measured` one replaces it. A rule
    /// of the user's own may have no bounds, so its rates are those of its regimes.
    pub fn of(model: &Model, measured: Option<f64>) -> Self {
        let middle = measured.unwrap_or(1.0 / model.eta());
        let (low_target, high_target) = match model.saving() {
            None => (1.0 - model.reach(), 1.0 + model.reach()),
            Some(_) => {
                let regimes = model.outermost();
                (model.target(regimes.lower), model.target(regimes.upper))
            }
        };
        Self {
            middle,
            lowest: middle * low_target,
            highest: middle * high_target,
        }
    }

    /// What this many `points` add to the target, which is 1 on trend: η·points/100.
    pub fn push(&self, points: f64) -> f64 {
        points / 100.0 / self.middle
    }

    /// The largest change, in points, that carries saving away from the regime `start`.
    pub fn room(&self, start: Side) -> f64 {
        match start {
            Side::Lower => 100.0 * (1.0 - self.highest),
            Side::Upper => -100.0 * self.lowest,
        }
    }

    /// Whether saving stays between 0 and 1 under this many `points`.
    pub fn allows(&self, points: f64) -> bool {
        points == 0.0 || (self.room(Side::Upper) < points && points < self.room(Side::Lower))
    }
}
