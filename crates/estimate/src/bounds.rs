//! Where an estimate may lie.

use crate::EstimateError;
use solowell_model::{Parameter, Theta};

/// An estimate must keep the implied p/η this far from 0 and 1.
pub const P_LIMIT: f64 = 0.001;
/// The smallest d = (s2 − s1)/(s1 + s2) that the search visits.
pub(crate) const SMALLEST_REACH: f64 = 1e-4;

/// A range for each parameter. A parameter is fixed by a range of one point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds([(f64, f64); 8]);

impl Default for Bounds {
    fn default() -> Self {
        let (share, rate) = ((0.01, 0.99), (0.01, 1.0));
        Self([(0.25, 0.45), share, share, rate, (0.1, 100.0), rate, (0.01, 1.99), (0.001, 1.0)])
    }
}

impl Bounds {
    /// Replaces one parameter's range.
    pub fn with(mut self, parameter: Parameter, low: f64, high: f64) -> Result<Self, EstimateError> {
        parameter.check(low)?;
        parameter.check(high)?;
        if low > high {
            return Err(EstimateError::ReversedBounds { parameter, low, high });
        }
        self.0[parameter as usize] = (low, high);
        let (s1, s2) = (self.range(Parameter::S1).0, self.range(Parameter::S2).1);
        if s2 - s1 < SMALLEST_REACH * (s1 + s2) {
            return Err(EstimateError::SavingBounds { s1, s2 });
        }
        Ok(self)
    }

    /// The lowest and the highest value.
    pub fn range(&self, parameter: Parameter) -> (f64, f64) {
        self.0[parameter as usize]
    }

    /// The free parameters of `theta` that are within 0.1% of a bound, of which s1 < s2 is one.
    pub fn binding(&self, theta: &Theta) -> Vec<Parameter> {
        let binds = |parameter: &Parameter| {
            let (value, (low, high)) = (theta.get(*parameter), self.range(*parameter));
            let rates_meet =
                [Parameter::S1, Parameter::S2].contains(parameter) && theta.reach() <= 1.1 * SMALLEST_REACH;
            value <= 1.001 * low || value >= 0.999 * high || rates_meet
        };
        self.free().filter(binds).collect()
    }

    /// The parameters that are not fixed.
    pub fn free(&self) -> impl Iterator<Item = Parameter> {
        Parameter::ALL.into_iter().filter(|&parameter| self.is_free(parameter))
    }

    /// Whether its range is more than one point.
    pub fn is_free(&self, parameter: Parameter) -> bool {
        self.range(parameter).0 < self.range(parameter).1
    }

    /// Whether every parameter of `theta` is within its range.
    pub fn contains(&self, theta: &Theta) -> bool {
        Parameter::ALL.into_iter().all(|name| (self.range(name).0..=self.range(name).1).contains(&theta.get(name)))
    }

    /// The lowest and the highest γ/γ_c that they allow.
    pub fn ratio_range(&self) -> (f64, f64) {
        let [alpha, s1, s2, gamma] =
            [Parameter::Alpha, Parameter::S1, Parameter::S2, Parameter::Gamma].map(|name| self.range(name));
        let ratio = |gamma: f64, s1: f64, s2: f64, alpha: f64| {
            gamma * ((s2 - s1) / (s1 + s2)).max(SMALLEST_REACH) / (2.0 * (1.0 - alpha))
        };
        (ratio(gamma.0, s1.1, s2.0, alpha.0), ratio(gamma.1, s1.0, s2.1, alpha.1))
    }

    /// With α fixed, as the likelihood has it.
    pub fn holding_alpha(mut self, alpha: f64) -> Self {
        self.0[Parameter::Alpha as usize] = (alpha, alpha);
        self
    }
}

/// How far p/η is from the nearer of 0 and 1; negative outside.
#[inline(always)]
pub(crate) fn room(p: f64, inverse_eta: f64) -> f64 {
    0.5 - (p * inverse_eta - 0.5).abs()
}
