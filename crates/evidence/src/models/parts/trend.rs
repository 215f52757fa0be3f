//! The three trends, as cases of one recursion. With f dates a year,
//!
//! ```text
//! T′ = T + (g + δ·b)/f + w·v
//! g′ = g + h·v
//! ```
//!
//! where b is the share of the step that follows the break, and v is the surprise: output less its
//! expected trend and its expected cycle. A steady trend has δ = w = h = 0, and a break has w = h =
//! 0. A moving trend has δ = 0. It is a local linear trend with a single source of error (Anderson,
//! Low and Snyder 2006).

use crate::inputs::kinds::TrendModel;
use crate::inputs::priors::{Priors, log_uniform, uniform};
use crate::inputs::sample::{FIRST_PREDICTED, OutputSample};
use crate::models::parameters::{Name, NamedPrior, Parameters};

impl TrendModel {
    /// The priors of the parameters that only this trend has.
    pub(crate) fn priors(self, priors: &Priors) -> Vec<NamedPrior> {
        match self {
            Self::Steady => Vec::new(),
            Self::Break => vec![
                NamedPrior::new(Name::BreakSize, priors.break_size.prior()),
                NamedPrior::new(Name::BreakDate, uniform(priors.break_date)),
            ],
            Self::Moving => vec![
                NamedPrior::new(Name::PermanentShare, uniform(priors.permanent_share)),
                NamedPrior::new(Name::GrowthGain, log_uniform(priors.growth_gain)),
            ],
        }
    }
}

/// A trend at one set of parameters, part of the way through a sample.
#[derive(Clone, Copy)]
pub(crate) struct Trend {
    /// The trend T at the last date.
    pub level: f64,
    /// The annual growth g.
    growth: f64,
    step_years: f64,
    /// The change δ in growth at the break.
    break_size: f64,
    /// The number of steps from the first observation to the break.
    break_step: f64,
    /// The share w of a surprise that is permanent.
    pub permanent_share: f64,
    /// The change h in growth for each unit of surprise.
    growth_gain: f64,
    /// Whether surprises move the trend.
    pub is_moving: bool,
}

impl Trend {
    /// The trend one step before the first observation. At the third it is −c, where c is the
    /// parameter `cycle`.
    pub fn new(sample: &OutputSample, parameters: &Parameters<f64>) -> Self {
        let or_zero = |name: Name| parameters.find(name).copied().unwrap_or(0.0);
        let growth = *parameters.get(Name::Growth);
        let step_years = sample.step_years();
        Self {
            level: -parameters.get(Name::Cycle) - growth * step_years * FIRST_PREDICTED as f64,
            growth,
            step_years,
            break_size: or_zero(Name::BreakSize),
            break_step: or_zero(Name::BreakDate) * sample.span(),
            permanent_share: or_zero(Name::PermanentShare),
            growth_gain: or_zero(Name::GrowthGain),
            is_moving: parameters.find(Name::PermanentShare).is_some(),
        }
    }

    /// The trend at observation `n` if there is no surprise.
    pub fn expected(&self, n: usize) -> f64 {
        let share_after_break = (n as f64 - self.break_step).clamp(0.0, 1.0);
        self.level + (self.growth + self.break_size * share_after_break) * self.step_years
    }

    /// Moves on to observation `n`, which brought this `surprise`.
    pub fn advance(&mut self, n: usize, surprise: f64) {
        self.level = self.expected(n) + self.permanent_share * surprise;
        self.growth += self.growth_gain * surprise;
    }
}
