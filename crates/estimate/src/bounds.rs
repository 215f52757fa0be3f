//! The bounds within which parameters are estimated.

use crate::EstimateError;
use solowell_model::rule::MOST_OWN;
use solowell_model::{AnyParameter, Parameter, Saving, Theta};

/// An estimate must keep the implied p/η at least this far from 0 and 1.
pub const P_LIMIT: f64 = 0.001;
/// The smallest amplitude d = (s2 − s1)/(s1 + s2) that a search visits.
pub(crate) const SMALLEST_AMPLITUDE: f64 = 1e-4;

/// A range for each parameter. A parameter is fixed by a range of one point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    paper: [(f64, f64); 8],
    /// The saving rule that is estimated, with the values at which a search starts.
    saving: Option<Saving>,
    own: [(f64, f64); MOST_OWN],
    /// The lower bound of the amplitude d.
    pub(crate) least_amplitude: f64,
}

impl Default for Bounds {
    fn default() -> Self {
        let share = (0.01, 0.99);
        let rate = (0.01, 1.0);
        let paper = [
            (0.25, 0.45),
            share,
            share,
            rate,
            (0.1, 100.0),
            rate,
            (0.01, 1.99),
            (0.001, 1.0),
        ];
        Self {
            paper,
            saving: None,
            own: [(0.0, 0.0); MOST_OWN],
            least_amplitude: SMALLEST_AMPLITUDE,
        }
    }
}

impl Bounds {
    /// Replaces one parameter's range.
    pub fn with(
        mut self,
        parameter: Parameter,
        low: f64,
        high: f64,
    ) -> Result<Self, EstimateError> {
        parameter.check(low)?;
        parameter.check(high)?;
        if low > high {
            return Err(EstimateError::ReversedBounds {
                parameter,
                low,
                high,
            });
        }
        self.paper[parameter as usize] = (low, high);
        let s1 = self.range(Parameter::S1).0;
        let s2 = self.range(Parameter::S2).1;
        if s2 - s1 < SMALLEST_AMPLITUDE * (s1 + s2) {
            return Err(EstimateError::SavingBounds { s1, s2 });
        }
        Ok(self)
    }

    /// Returns the bounds for the saving rule of `theta`, with the ranges that the rule declares. γ
    /// is held fixed if the rule does not read it.
    #[must_use]
    pub fn for_rule_of(mut self, theta: &Theta) -> Self {
        let Some(saving) = theta.saving() else {
            return self;
        };
        self.saving = Some(*saving);
        for (range, (own, value)) in self.own.iter_mut().zip(saving.parameters()) {
            *range = own.bounds.unwrap_or((value, value));
        }
        if !saving.rule.reads_gamma() {
            self.paper[Parameter::Gamma as usize] = (theta.gamma, theta.gamma);
        }
        self
    }

    /// Returns the same bounds for the paper's rule.
    pub(crate) fn without_rule(mut self) -> Self {
        self.saving = None;
        self
    }

    /// Returns the saving rule that is estimated, or `None` for the paper's.
    pub fn saving(&self) -> Option<&Saving> {
        self.saving.as_ref()
    }

    /// Returns the bounds with one parameter fixed, or `None` if it cannot have that value.
    pub fn holding(mut self, parameter: AnyParameter, value: f64) -> Option<Self> {
        match parameter {
            AnyParameter::Paper(parameter) => return self.with(parameter, value, value).ok(),
            AnyParameter::Own(name) => self.own[self.saving?.rule.place_of(name)?] = (value, value),
        }
        Some(self)
    }

    /// Returns the bounds with this lower bound on the amplitude d.
    #[must_use]
    pub fn with_least_reach(self, least_amplitude: f64) -> Self {
        Self {
            least_amplitude,
            ..self
        }
    }

    /// Returns the lowest and the highest value of a parameter.
    #[inline]
    pub fn range(&self, parameter: impl Into<AnyParameter>) -> (f64, f64) {
        match parameter.into() {
            AnyParameter::Paper(parameter) => self.paper[parameter as usize],
            AnyParameter::Own(name) => self
                .saving
                .and_then(|saving| saving.rule.place_of(name))
                .map_or((0.0, 0.0), |index| self.own[index]),
        }
    }

    /// Returns the range of each of the rule's own parameters, in order.
    pub(crate) fn own_ranges(&self) -> [(f64, f64); MOST_OWN] {
        self.own
    }

    /// Returns the free parameters of `theta` that are within 0.1% of a bound. The order s1 < s2
    /// counts as a bound. For a rule's own parameters, see [`Saving::at_bounds`].
    pub fn binding(&self, theta: &Theta) -> Vec<Parameter> {
        let binds = |parameter: &Parameter| {
            let value = theta.get(*parameter);
            let (low, high) = self.range(*parameter);
            let rates_meet = [Parameter::S1, Parameter::S2].contains(parameter)
                && theta.reach() <= 1.1 * SMALLEST_AMPLITUDE;
            self.is_free(*parameter)
                && (value <= 1.001 * low || value >= 0.999 * high || rates_meet)
        };
        Parameter::ALL.into_iter().filter(binds).collect()
    }

    /// Lists the parameters that are not fixed, with the rule's own last.
    pub fn free(&self) -> impl Iterator<Item = AnyParameter> {
        Theta::TABLE_1
            .with_saving(self.saving)
            .parameters()
            .filter(|&parameter| self.is_free(parameter))
    }

    /// Returns whether a parameter's range is more than one point.
    #[inline]
    pub fn is_free(&self, parameter: impl Into<AnyParameter>) -> bool {
        let (low, high) = self.range(parameter);
        low < high
    }

    /// Returns whether every parameter of `theta` is within its range.
    pub fn contains(&self, theta: &Theta) -> bool {
        theta
            .parameters()
            .all(|name| (self.range(name).0..=self.range(name).1).contains(&theta.get(name)))
    }

    /// Returns `theta` with the rule that is estimated. `share_of` gives, for the index of each
    /// free parameter of the rule, its position within its range, or `None` to keep its given
    /// value.
    pub(crate) fn with_rule(
        &self,
        theta: Theta,
        mut share_of: impl FnMut(usize) -> Option<f64>,
    ) -> Theta {
        theta.with_saving(self.saving.map(|mut saving| {
            for (index, (low, high)) in saving.free() {
                saving.values[index] = share_of(index)
                    .map_or(saving.values[index], |share| low + share * (high - low));
            }
            saving
        }))
    }

    /// Returns the lowest and the highest γ/γ_c that the bounds allow, under the paper's rule.
    pub fn ratio_range(&self) -> (f64, f64) {
        let (alpha_low, alpha_high) = self.range(Parameter::Alpha);
        let (s1_low, s1_high) = self.range(Parameter::S1);
        let (s2_low, s2_high) = self.range(Parameter::S2);
        let (gamma_low, gamma_high) = self.range(Parameter::Gamma);
        let ratio = |gamma: f64, s1: f64, s2: f64, alpha: f64| {
            gamma * ((s2 - s1) / (s1 + s2)).max(SMALLEST_AMPLITUDE) / (2.0 * (1.0 - alpha))
        };
        (
            ratio(gamma_low, s1_high, s2_low, alpha_low),
            ratio(gamma_high, s1_low, s2_high, alpha_high),
        )
    }

    /// Returns the bounds with α fixed, as it is in the likelihood.
    pub fn holding_alpha(mut self, alpha: f64) -> Self {
        self.paper[Parameter::Alpha as usize] = (alpha, alpha);
        self
    }
}

/// Returns the distance of p/η from the nearer of 0 and 1, which is negative outside them.
#[inline(always)]
pub(crate) fn distance_from_limits(p: f64, inverse_eta: f64) -> f64 {
    0.5 - (p * inverse_eta - 0.5).abs()
}
