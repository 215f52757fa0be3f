//! The sample on which every model is estimated.

use serde::{Deserialize, Serialize};
use solowell_estimate::{EstimateError, terms_without};
use solowell_model::{Saving, Theta};
use solowell_numerics::stats::median;

/// The first observation that a model predicts. Every model conditions on the earlier ones.
pub const FIRST_PREDICTED: usize = 3;
/// The observation at which the cycle is a parameter, and from which output is measured.
const ANCHOR: usize = FIRST_PREDICTED - 1;
/// An absolute second difference of ln Y is an outlier beyond this multiple of its median, which is
/// 3.4 standard deviations for a normal.
const OUTLYING: f64 = 5.0;

/// The logarithm of output, with no trend removed, and which of its observations are terms of the
/// likelihood.
#[derive(Clone, Debug)]
pub struct OutputSample {
    pub(crate) ln_y: Vec<f64>,
    pub(crate) per_year: usize,
    /// The value at which the paper's map holds α.
    pub(crate) alpha: f64,
    /// The map's saving rule, unless that is the paper's.
    pub(crate) saving: Option<Saving>,
    /// The parameters, with rates per quarter, beside whose spells the posterior's are set.
    pub(crate) given: Theta,
    /// The observations that no term reads.
    pub(crate) excluded: Vec<usize>,
    /// The observations that fall in 2020.
    pub(crate) in_2020: Vec<usize>,
    /// Whether the levels are rounded so coarsely that no model's density describes them.
    pub(crate) is_coarsely_rounded: bool,
    /// Whether each observation is predicted.
    pub(crate) is_term: Vec<bool>,
    pub(crate) statistics: Statistics,
}

/// Which observations a comparison leaves out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LeftOut {
    /// Every observation is read.
    Nothing,
    /// Just those of 2020 are left out.
    #[serde(rename = "2020")]
    Year2020,
    /// Some other set is left out.
    Other,
}

/// The statistics of a sample that every evaluation of a likelihood needs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Statistics {
    /// The number of terms.
    pub terms: f64,
    /// The change in y to each observation, starting from 0. An excluded observation repeats the one
    /// before it, so that its value cannot reach a term even through rounding.
    pub changes: Vec<f64>,
    /// Each observation's robustness weight. It is 1 unless the observation's term reads an
    /// outlier, and falls with the outlier's size.
    pub robustness_weights: Vec<f64>,
}

impl OutputSample {
    /// Makes a sample without the terms that read any of the `excluded` observations, which are
    /// counted from 0.
    pub fn new(
        ln_y: &[f64],
        per_year: usize,
        alpha: f64,
        excluded: &[usize],
    ) -> Result<Self, EstimateError> {
        let sample = Self {
            ln_y: ln_y.to_vec(),
            per_year,
            alpha,
            saving: None,
            given: Theta::TABLE_1,
            excluded: Vec::new(),
            in_2020: Vec::new(),
            is_coarsely_rounded: false,
            is_term: Vec::new(),
            statistics: Statistics::default(),
        };
        sample.excluding(excluded.to_vec())
    }

    /// Gives the paper's map this saving rule.
    #[must_use]
    pub fn with_saving(self, saving: Option<Saving>) -> Self {
        Self { saving, ..self }
    }

    /// Sets the posterior's spells beside those of `given`, in place of the paper's Table 1. Its
    /// rates are per quarter.
    #[must_use]
    pub fn with_given(self, given: Theta) -> Self {
        Self { given, ..self }
    }

    /// Says which observations fall in 2020, so that the sensitivity analysis can put that year in
    /// or leave it out.
    #[must_use]
    pub fn with_2020(self, in_2020: Vec<usize>) -> Self {
        Self { in_2020, ..self }
    }

    /// Says whether the levels are rounded so coarsely that there can be no verdict.
    #[must_use]
    pub fn with_coarse_rounding(self, is_coarsely_rounded: bool) -> Self {
        Self {
            is_coarsely_rounded,
            ..self
        }
    }

    /// The same sample with other observations `excluded`.
    pub fn excluding(mut self, excluded: Vec<usize>) -> Result<Self, EstimateError> {
        self.is_term = vec![false; self.ln_y.len()];
        for n in terms_without(self.ln_y.len(), &excluded)? {
            self.is_term[n] = true;
        }
        self.excluded = excluded;
        Ok(self.with_statistics())
    }

    /// A sample of other observations, none of them excluded, for the same models.
    pub(crate) fn with_observations(&self, ln_y: Vec<f64>) -> Self {
        let sample = Self {
            is_term: (0..ln_y.len()).map(|n| n >= FIRST_PREDICTED).collect(),
            ln_y,
            excluded: Vec::new(),
            in_2020: Vec::new(),
            is_coarsely_rounded: false,
            statistics: Statistics::default(),
            ..*self
        };
        sample.with_statistics()
    }

    /// Renews the statistics, as any change to the observations or the terms requires.
    pub(crate) fn with_statistics(self) -> Self {
        let statistics = Statistics {
            terms: self.terms().count() as f64,
            changes: self.changes(),
            robustness_weights: self.robustness_weights(),
        };
        Self { statistics, ..self }
    }

    pub(crate) fn left_out(&self) -> LeftOut {
        if self.excluded.is_empty() {
            LeftOut::Nothing
        } else if self.excluded == self.in_2020 {
            LeftOut::Year2020
        } else {
            LeftOut::Other
        }
    }

    /// The logarithm of output.
    pub fn ln_y(&self) -> &[f64] {
        &self.ln_y
    }

    /// The observations that are predicted.
    pub fn terms(&self) -> impl Iterator<Item = usize> {
        (0..self.is_term.len()).filter(|&n| self.is_term[n])
    }

    /// Whether a term reads the state at observation `n`, before or after its shock.
    #[inline(always)]
    pub(crate) fn is_read(&self, n: usize) -> bool {
        self.is_term[n] || self.is_term.get(n + 1) == Some(&true)
    }

    /// [`Self::is_read`] for each observation.
    pub(crate) fn read_dates(&self) -> Vec<bool> {
        (0..self.ln_y.len()).map(|n| self.is_read(n)).collect()
    }

    /// The value of ln Y from which y is measured.
    #[inline(always)]
    pub(crate) fn anchor(&self) -> f64 {
        self.ln_y[ANCHOR]
    }

    /// The change y in ln Y from the anchor to observation `n`.
    #[inline(always)]
    pub(crate) fn y(&self, n: usize) -> f64 {
        self.ln_y[n] - self.anchor()
    }

    /// The change in ln Y to observation `n` from the one before. It is 0 at the first.
    #[inline(always)]
    pub(crate) fn growth(&self, n: usize) -> f64 {
        self.ln_y[n] - self.ln_y[n.saturating_sub(1)]
    }

    /// The number of steps from the first observation to the last.
    #[inline(always)]
    pub(crate) fn span(&self) -> f64 {
        (self.ln_y.len() - 1) as f64
    }

    #[inline(always)]
    pub(crate) fn step_years(&self) -> f64 {
        1.0 / self.per_year as f64
    }

    /// The time in years from the anchor to observation `n`.
    #[inline(always)]
    pub(crate) fn years(&self, n: usize) -> f64 {
        (n as f64 - ANCHOR as f64) * self.step_years()
    }

    /// The position of observation `n` in the sample, from −½ to ½.
    #[inline(always)]
    pub(crate) fn position(&self, n: usize) -> f64 {
        n as f64 / self.span() - 0.5
    }

    fn changes(&self) -> Vec<f64> {
        let mut changes = vec![0.0; self.ln_y.len()];
        let mut last_y = 0.0;
        for n in (0..self.ln_y.len()).filter(|n| !self.excluded.contains(n)) {
            changes[n] = self.y(n) - last_y;
            last_y = self.y(n);
        }
        changes
    }

    /// Weights each term by min(1, limit/|Δ² ln Y|)². Second differences are large at just the
    /// terms that read a misprint or a jump, and at one date of a break.
    fn robustness_weights(&self) -> Vec<f64> {
        let second_difference = |n: usize| (self.growth(n) - self.growth(n - 1)).abs();
        let limit = OUTLYING * median(self.terms().map(second_difference)).unwrap_or(0.0);
        let mut weights = vec![1.0; self.ln_y.len()];
        for n in self.terms().filter(|&n| second_difference(n) > limit) {
            weights[n] = (limit / second_difference(n)).powi(2);
        }
        weights
    }
}
