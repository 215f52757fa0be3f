//! The three trends; see [`crate::models::parts::trend`].

use crate::inputs::sample::{FIRST_PREDICTED, OutputSample};
use crate::models::parameters::{Name, Parameters};
use solowell_numerics::lanes::{Fma, LANES, Row, confine};

/// The trend in each lane, part of the way through a sample.
#[repr(align(64))]
pub(crate) struct TrendLanes {
    level: Row,
    /// The growth g/f in one step.
    step_growth: Row,
    /// The change δ/f at the break.
    step_break_size: Row,
    break_step: Row,
    pub permanent_share: Row,
    /// The gain h/f.
    step_growth_gain: Row,
    has_break: bool,
    pub is_moving: bool,
}

impl TrendLanes {
    #[inline(always)]
    pub fn new(sample: &OutputSample, parameters: &Parameters<Row>) -> Self {
        let step = sample.step_years();
        let scaled = |name: Name, factor: f64| {
            parameters
                .find(name)
                .map_or([0.0; LANES], |row| row.map(|value| value * factor))
        };
        let mut trend = Self {
            level: scaled(Name::Cycle, -1.0),
            step_growth: scaled(Name::Growth, step),
            step_break_size: scaled(Name::BreakSize, step),
            break_step: scaled(Name::BreakDate, sample.span()),
            permanent_share: scaled(Name::PermanentShare, 1.0),
            step_growth_gain: scaled(Name::GrowthGain, step),
            has_break: parameters.find(Name::BreakSize).is_some(),
            is_moving: parameters.find(Name::PermanentShare).is_some(),
        };
        for i in 0..LANES {
            trend.level[i] -= trend.step_growth[i] * FIRST_PREDICTED as f64;
        }
        trend
    }

    /// Moves on to observation `n` as if there were no surprise, and sets `x` to `y` less the
    /// trend.
    #[inline(always)]
    pub fn advance(&mut self, n: usize, y: f64, x: &mut Row) {
        if self.has_break {
            for i in 0..LANES {
                let share_after_break = confine(n as f64 - self.break_step[i], 0.0, 1.0);
                self.level[i] = self.step_break_size[i].fma(share_after_break, self.level[i]);
            }
        }
        for (i, x) in x.iter_mut().enumerate() {
            self.level[i] += self.step_growth[i];
            *x = y - self.level[i];
        }
    }

    /// Moves the permanent share of the surprise, `x` less its `forecast`, from `x` into the trend.
    #[inline(always)]
    pub fn absorb(&mut self, forecast: &Row, x: &mut Row) {
        for i in 0..LANES {
            let surprise = x[i] - forecast[i];
            let permanent = self.permanent_share[i] * surprise;
            self.level[i] += permanent;
            self.step_growth[i] = self.step_growth_gain[i].fma(surprise, self.step_growth[i]);
            x[i] -= permanent;
        }
    }
}
