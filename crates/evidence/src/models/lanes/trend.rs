//! The three trends; see [`crate::models::parts::trend`].

use crate::inputs::sample::{FIRST_PREDICTED, OutputSample};
use crate::models::parameters::{Name, Parameters};
use solowell_numerics::lanes::{LANES, Real, Row, confine};

/// The trend in each lane, part of the way through a sample.
#[repr(align(64))]
pub(crate) struct TrendLanes<T> {
    /// The cycle x = y − T. It is kept in place of the trend's level, since a difference of two large
    /// numbers would lose its last digits.
    pub x: [T; LANES],
    /// The growth g/f in one step.
    step_growth: [T; LANES],
    /// The change δ/f at the break.
    step_break_size: [T; LANES],
    break_step: [T; LANES],
    permanent_share: [T; LANES],
    /// The gain h/f.
    step_growth_gain: [T; LANES],
    has_break: bool,
    pub is_moving: bool,
}

impl<T: Real> TrendLanes<T> {
    /// The trend one step before the first observation, where y counts as 0.
    #[inline(always)]
    pub fn new(sample: &OutputSample, parameters: &Parameters<Row>) -> Self {
        let step = sample.step_years();
        let growth = parameters.get(Name::Growth);
        let mut x = *parameters.get(Name::Cycle);
        for i in 0..LANES {
            x[i] += growth[i] * step * FIRST_PREDICTED as f64;
        }
        Self {
            x: T::row_of(&x),
            step_growth: scaled(Some(growth), step),
            step_break_size: scaled(parameters.find(Name::BreakSize), step),
            break_step: scaled(parameters.find(Name::BreakDate), sample.span()),
            permanent_share: scaled(parameters.find(Name::PermanentShare), 1.0),
            step_growth_gain: scaled(parameters.find(Name::GrowthGain), step),
            has_break: parameters.find(Name::BreakSize).is_some(),
            is_moving: parameters.find(Name::PermanentShare).is_some(),
        }
    }

    /// Moves on to observation `n`, at which y has made this `change`, as if there were no surprise.
    #[inline(always)]
    pub fn advance(&mut self, n: usize, change: f64) {
        let change = T::of(change);
        if !self.has_break {
            for i in 0..LANES {
                self.x[i] += change - self.step_growth[i];
            }
            return;
        }
        let date = T::of(n as f64);
        for i in 0..LANES {
            let share_after_break = confine(date - self.break_step[i], T::ZERO, T::ONE);
            let growth = self.step_break_size[i].fma(share_after_break, self.step_growth[i]);
            self.x[i] += change - growth;
        }
    }

    /// Moves the permanent share of the surprise, x less its `forecast`, from x into the trend.
    #[inline(always)]
    pub fn absorb(&mut self, forecast: &[T; LANES]) {
        for (i, &forecast) in forecast.iter().enumerate() {
            let surprise = self.x[i] - forecast;
            self.x[i] = self.permanent_share[i].fma(-surprise, self.x[i]);
            self.step_growth[i] = self.step_growth_gain[i].fma(surprise, self.step_growth[i]);
        }
    }
}

/// A parameter times `factor`, or 0 if the trend does not have it.
#[inline(always)]
fn scaled<T: Real>(parameter: Option<&Row>, factor: f64) -> [T; LANES] {
    let mut scaled = [T::ZERO; LANES];
    if let Some(parameter) = parameter {
        for i in 0..LANES {
            scaled[i] = T::of(parameter[i] * factor);
        }
    }
    scaled
}
