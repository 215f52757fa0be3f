//! The series as every story reads it.

use super::digest::Digest;
use solowell_estimate::{EstimateError, terms_without};
use solowell_model::Saving;

/// The first observation that a story predicts. It is given those before.
pub const FIRST_PREDICTED: usize = 3;
/// The observation at which the cycle is a parameter, and from which the trend is counted.
pub(super) const ANCHOR: usize = FIRST_PREDICTED - 1;

/// ln Y as it is, with no trend removed, and the terms that remain of it.
#[derive(Clone, Debug)]
pub struct Record {
    pub(super) ln_y: Vec<f64>,
    pub(super) per_year: usize,
    /// The α that the paper's map holds.
    pub(super) alpha: f64,
    /// Its saving rule, unless that is the paper's.
    pub(super) saving: Option<Saving>,
    /// Whether each observation is predicted.
    pub(super) is_term: Vec<bool>,
    pub(super) digest: Digest,
}

impl Record {
    /// Drops every term that reads one of the `excluded` observations, counted from 0.
    pub fn new(ln_y: &[f64], per_year: usize, alpha: f64, excluded: &[usize]) -> Result<Self, EstimateError> {
        let mut is_term = vec![false; ln_y.len()];
        for n in terms_without(ln_y.len(), excluded)? {
            is_term[n] = true;
        }
        Ok(Self { ln_y: ln_y.to_vec(), per_year, alpha, saving: None, is_term, digest: Digest::default() }.digested())
    }

    /// Ready for a likelihood, after any change to the observations or the terms.
    pub(super) fn digested(self) -> Self {
        Self { digest: Digest::of(&self), ..self }
    }

    /// For the map with this rule.
    #[must_use]
    pub fn with_saving(self, saving: Option<Saving>) -> Self {
        Self { saving, ..self }
    }

    /// The logarithm of output.
    pub fn ln_y(&self) -> &[f64] {
        &self.ln_y
    }

    /// The observations that are predicted.
    pub fn terms(&self) -> impl Iterator<Item = usize> {
        (0..self.is_term.len()).filter(|&n| self.is_term[n])
    }

    /// The number of steps from the first observation to the last.
    pub(super) fn span(&self) -> f64 {
        (self.ln_y.len() - 1) as f64
    }

    pub(super) fn step_years(&self) -> f64 {
        1.0 / self.per_year as f64
    }

    /// From the anchor to observation `n`.
    pub(super) fn years(&self, n: usize) -> f64 {
        (n as f64 - ANCHOR as f64) * self.step_years()
    }

    /// The change in ln Y from the anchor to observation `n`.
    pub(super) fn rise(&self, n: usize) -> f64 {
        self.ln_y[n] - self.ln_y[ANCHOR]
    }

    /// Where observation `n` is in the sample, from −½ to ½.
    pub(super) fn position(&self, n: usize) -> f64 {
        n as f64 / self.span() - 0.5
    }

    /// The trend of ln Y at `n`, which may lie ahead, for this growth and this cycle at the anchor.
    pub(super) fn trend(&self, n: usize, growth: f64, cycle: f64) -> f64 {
        self.ln_y[ANCHOR] - cycle + growth * self.years(n)
    }
}
