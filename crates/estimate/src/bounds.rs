//! Where an estimate may lie.

use crate::EstimateError;
use solowell_model::rule::MOST_OWN;
use solowell_model::{AnyParameter, Parameter, Saving, Theta};

/// An estimate must keep the implied p/η this far from 0 and 1.
pub const P_LIMIT: f64 = 0.001;
/// The smallest d = (s2 − s1)/(s1 + s2) that the search visits.
pub(crate) const SMALLEST_REACH: f64 = 1e-4;

/// A range for each parameter. A parameter is fixed by a range of one point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    eight: [(f64, f64); 8],
    /// The rule that is estimated, with the values at which a search starts.
    saving: Option<Saving>,
    own: [(f64, f64); MOST_OWN],
    /// Of d.
    pub(crate) least_reach: f64,
}

impl Default for Bounds {
    fn default() -> Self {
        let (share, rate) = ((0.01, 0.99), (0.01, 1.0));
        let eight = [(0.25, 0.45), share, share, rate, (0.1, 100.0), rate, (0.01, 1.99), (0.001, 1.0)];
        Self { eight, saving: None, own: [(0.0, 0.0); MOST_OWN], least_reach: SMALLEST_REACH }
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
        self.eight[parameter as usize] = (low, high);
        let (s1, s2) = (self.range(Parameter::S1).0, self.range(Parameter::S2).1);
        if s2 - s1 < SMALLEST_REACH * (s1 + s2) {
            return Err(EstimateError::SavingBounds { s1, s2 });
        }
        Ok(self)
    }

    /// For the saving rule of `theta`, with the bounds that it declares. γ is held if the rule does not read it.
    #[must_use]
    pub fn for_rule_of(mut self, theta: &Theta) -> Self {
        let Some(saving) = theta.saving() else { return self };
        self.saving = Some(*saving);
        for (range, (own, value)) in self.own.iter_mut().zip(saving.parameters()) {
            *range = own.bounds.unwrap_or((value, value));
        }
        if !saving.rule.reads_gamma() {
            self.eight[Parameter::Gamma as usize] = (theta.gamma, theta.gamma);
        }
        self
    }

    /// The rule that is estimated, unless it is the paper's.
    pub fn saving(&self) -> Option<&Saving> {
        self.saving.as_ref()
    }

    /// With any one parameter fixed. `None` if it cannot have that value.
    pub fn holding(mut self, parameter: AnyParameter, value: f64) -> Option<Self> {
        match parameter {
            AnyParameter::Paper(parameter) => return self.with(parameter, value, value).ok(),
            AnyParameter::Own(name) => self.own[self.saving?.rule.place_of(name)?] = (value, value),
        }
        Some(self)
    }

    /// With d no smaller than this.
    #[must_use]
    pub fn with_least_reach(self, least_reach: f64) -> Self {
        Self { least_reach, ..self }
    }

    /// The lowest and the highest value.
    #[inline]
    pub fn range(&self, parameter: impl Into<AnyParameter>) -> (f64, f64) {
        match parameter.into() {
            AnyParameter::Paper(parameter) => self.eight[parameter as usize],
            AnyParameter::Own(name) => {
                self.saving.and_then(|saving| saving.rule.place_of(name)).map_or((0.0, 0.0), |place| self.own[place])
            }
        }
    }

    /// The same for each of the rule's parameters, in order.
    pub(crate) fn own_ranges(&self) -> [(f64, f64); MOST_OWN] {
        self.own
    }

    /// The free parameters of `theta` that are within 0.1% of a bound, of which s1 < s2 is one.
    /// For a rule's own, see [`Saving::at_bounds`].
    pub fn binding(&self, theta: &Theta) -> Vec<Parameter> {
        let binds = |parameter: &Parameter| {
            let (value, (low, high)) = (theta.get(*parameter), self.range(*parameter));
            let rates_meet =
                [Parameter::S1, Parameter::S2].contains(parameter) && theta.reach() <= 1.1 * SMALLEST_REACH;
            self.is_free(*parameter) && (value <= 1.001 * low || value >= 0.999 * high || rates_meet)
        };
        Parameter::ALL.into_iter().filter(binds).collect()
    }

    /// The parameters that are not fixed, the rule's own last.
    pub fn free(&self) -> impl Iterator<Item = AnyParameter> {
        Theta::TABLE_1.with_saving(self.saving).parameters().filter(|&parameter| self.is_free(parameter))
    }

    /// Whether its range is more than one point.
    #[inline]
    pub fn is_free(&self, parameter: impl Into<AnyParameter>) -> bool {
        let (low, high) = self.range(parameter);
        low < high
    }

    /// Whether every parameter of `theta` is within its range.
    pub fn contains(&self, theta: &Theta) -> bool {
        theta.parameters().all(|name| (self.range(name).0..=self.range(name).1).contains(&theta.get(name)))
    }

    /// `theta` with the rule that is estimated. Each free parameter of the rule is at the share of its
    /// range that `share_of` gives for its place, or else at its given value.
    pub(crate) fn with_rule(&self, theta: Theta, mut share_of: impl FnMut(usize) -> Option<f64>) -> Theta {
        theta.with_saving(self.saving.map(|mut saving| {
            for (place, (low, high)) in saving.free() {
                saving.values[place] = share_of(place).map_or(saving.values[place], |share| low + share * (high - low));
            }
            saving
        }))
    }

    /// The lowest and the highest γ/γ_c that they allow, under the paper's rule.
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
        self.eight[Parameter::Alpha as usize] = (alpha, alpha);
        self
    }
}

/// How far p/η is from the nearer of 0 and 1; negative outside.
#[inline(always)]
pub(crate) fn room(p: f64, inverse_eta: f64) -> f64 {
    0.5 - (p * inverse_eta - 0.5).abs()
}
