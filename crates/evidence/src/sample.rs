//! The sample on which every model is estimated.

use crate::precomputed::{Factors, Precomputed};
use solowell_estimate::{EstimateError, terms_without};
use solowell_model::Saving;
use solowell_numerics::lanes::exp;
use solowell_numerics::stats::median;

/// The first observation that a model predicts. Every model conditions on the earlier ones.
pub const FIRST_PREDICTED: usize = 3;
/// The observation at which the cycle is a parameter, and from which the trend is counted.
pub(crate) const ANCHOR: usize = FIRST_PREDICTED - 1;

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
    /// Whether each observation is predicted.
    pub(crate) is_term: Vec<bool>,
    pub(crate) precomputed: Precomputed,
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
        let mut is_term = vec![false; ln_y.len()];
        for n in terms_without(ln_y.len(), excluded)? {
            is_term[n] = true;
        }
        Ok(Self {
            ln_y: ln_y.to_vec(),
            per_year,
            alpha,
            saving: None,
            is_term,
            precomputed: Precomputed::default(),
        }
        .with_statistics())
    }

    /// Renews the precomputed statistics, as any change to the observations or the terms requires.
    pub(crate) fn with_statistics(self) -> Self {
        Self {
            precomputed: Precomputed::of(&self),
            ..self
        }
    }

    /// Gives the paper's map this saving rule.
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
    pub(crate) fn span(&self) -> f64 {
        (self.ln_y.len() - 1) as f64
    }

    pub(crate) fn step_years(&self) -> f64 {
        1.0 / self.per_year as f64
    }

    /// The time in years from the anchor to observation `n`.
    pub(crate) fn years(&self, n: usize) -> f64 {
        (n as f64 - ANCHOR as f64) * self.step_years()
    }

    /// The change in ln Y from the anchor to observation `n`.
    pub(crate) fn rise(&self, n: usize) -> f64 {
        self.ln_y[n] - self.ln_y[ANCHOR]
    }

    /// The position of observation `n` in the sample, from −½ to ½.
    pub(crate) fn position(&self, n: usize) -> f64 {
        n as f64 / self.span() - 0.5
    }

    /// The trend of ln Y at `n`, which may lie ahead, for this growth and this cycle at the anchor.
    pub(crate) fn trend(&self, n: usize, growth: f64, cycle: f64) -> f64 {
        self.ln_y[ANCHOR] - cycle + growth * self.years(n)
    }
}

/// An absolute second difference of ln Y is an outlier beyond this multiple of its median, which is
/// 3.4 standard deviations for a normal.
const OUTLYING: f64 = 5.0;

impl Precomputed {
    /// Computes the statistics of `sample`.
    pub fn of(sample: &OutputSample) -> Self {
        let alpha = sample.alpha;
        let changes = sample.ln_y.windows(2).map(|pair| pair[1] - pair[0]);
        let over_terms = |of: &dyn Fn(usize) -> f64| {
            sample
                .terms()
                .map(|n| of(n) / alpha - of(n - 1))
                .sum::<f64>()
        };
        Self {
            factors: changes
                .map(|change| Factors {
                    k: exp(change / alpha),
                    per_output: exp(-change),
                })
                .collect(),
            robustness_weights: robustness_weights(sample),
            terms: sample.terms().count() as f64,
            positions: sample.terms().map(|n| sample.position(n)).sum(),
            capital: over_terms(&|n| sample.rise(n)),
            capital_per_growth: over_terms(&|n| sample.years(n)),
        }
    }
}

/// Weights each term by min(1, limit/|Δ² ln Y|)². Second differences are large at just the terms
/// that read a misprint or a jump, and at one date of a break.
fn robustness_weights(sample: &OutputSample) -> Vec<f64> {
    let second_difference =
        |n: usize| (sample.ln_y[n] - 2.0 * sample.ln_y[n - 1] + sample.ln_y[n - 2]).abs();
    let limit = OUTLYING * median(sample.terms().map(second_difference)).unwrap_or(0.0);
    let mut robustness_weights = vec![1.0; sample.ln_y.len()];
    for n in sample.terms().filter(|&n| second_difference(n) > limit) {
        robustness_weights[n] = (limit / second_difference(n)).powi(2);
    }
    robustness_weights
}
