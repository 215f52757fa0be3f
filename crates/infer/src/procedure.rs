//! The estimation procedure, which the data and every bootstrap replicate share.

use solowell_estimate::{Bounds, EstimateError, Likelihood, Maxima, Maximum, Sample};
use solowell_model::rule::EquilibriumCount;
use solowell_model::{Model, Parameter};
use solowell_montecarlo::studies::Context;
use solowell_numerics::tasks::Stream;

/// The factor by which the null model's d is widened at each attempt.
const WIDENING: f64 = 1.4;
/// The largest d of a null model, at which the saving rate can halve.
const WIDEST_REACH: f64 = 0.5;
/// The tolerance on the margin of bistability. At γ_c, a rule whose fold lies just before it has
/// two regimes by less than this.
const MARGIN_TOLERANCE: f64 = 0.01;

/// The data and the way it is fitted, so that every replicate can be treated in the same way.
#[derive(Clone, Copy)]
pub struct Procedure<'a> {
    /// The data.
    pub sample: &'a Sample,
    /// The bounds on the estimates.
    pub bounds: Bounds,
    /// The value at which the likelihood holds α.
    pub alpha: f64,
    /// The observations that are left out, counted from 0.
    pub excluded: &'a [usize],
    /// The seed and the definition of a spell.
    pub context: Context<'a>,
}

/// The likelihood of one sample, with its maxima.
pub struct Fitted {
    /// The sample's likelihood.
    pub likelihood: Likelihood,
    /// The maxima overall and under each number of regimes.
    pub maxima: Maxima,
}

impl Procedure<'_> {
    /// The likelihood of the data or of a replicate.
    pub fn likelihood(&self, sample: &Sample) -> Result<Likelihood, EstimateError> {
        Likelihood::new(sample, self.alpha, self.excluded)
    }

    /// Fits the data or a replicate.
    pub fn fit(&self, sample: &Sample) -> Result<Fitted, EstimateError> {
        let likelihood = self.likelihood(sample)?;
        Ok(Fitted {
            maxima: likelihood.maximise(&self.bounds)?,
            likelihood,
        })
    }

    /// Simulates a sample `multiple` times as long as the data, detrends it and fits it.
    pub(crate) fn replicate(
        &self,
        truth: &Model,
        multiple: usize,
        stream: Stream,
    ) -> Option<Fitted> {
        self.fit(&self.sample.simulated(truth, multiple, stream).ok()?)
            .ok()
    }
}

impl Fitted {
    /// The likelihood-ratio statistic: twice the gain in log-likelihood from allowing two regimes.
    pub fn statistic(&self) -> Option<f64> {
        self.maxima.likelihood_ratio()
    }

    /// The one-regime model that replicates are drawn from: of those that the sample does not rule
    /// out, the one on the threshold with the widest d.
    ///
    /// Detrending hides persistence, so the best fit has less of it than the truth, and its samples
    /// look bistable too seldom. Drawn from it, the test would reject too often.
    pub fn null(&self, bounds: &Bounds) -> Option<Model> {
        let best = self.maxima.monostable.as_ref()?;
        if bounds.saving().is_some() {
            return Some(self.null_with_rule(bounds, best));
        }
        let mut null = best.theta;
        let (lowest, highest) = bounds.range(Parameter::Gamma);
        // On the threshold, d = 2(1 − α)/γ, so lowering γ widens d.
        let least = lowest.max(2.0 * (1.0 - null.alpha) / WIDEST_REACH);
        let mut gamma = null.gamma_c().min(highest) / WIDENING;
        while gamma >= least {
            let held = bounds.with(Parameter::Gamma, gamma, gamma).ok()?;
            match self.likelihood.at_ratio(&held, 1.0, &[*null]) {
                Some(wider) if wider.value >= best.value - CUT => null = wider.theta,
                _ => break,
            }
            gamma /= WIDENING;
        }
        Some(null)
    }

    /// The null model under a user's rule. It is the best fit itself if the rule has no γ_c, or has
    /// two regimes well before γ_c.
    fn null_with_rule(&self, bounds: &Bounds, best: &Maximum) -> Model {
        let mut null = best.theta;
        let mut reach = WIDENING * best.theta.reach();
        let has_one = |model: &Model| {
            EquilibriumCount::of(model)
                .is_some_and(|count| !count.is_bistable || count.margin < MARGIN_TOLERANCE)
        };
        while reach <= WIDEST_REACH && null.known_ratio().is_some() {
            match self
                .likelihood
                .at_ratio(&bounds.with_least_reach(reach), 1.0, &[*null])
            {
                Some(wider) if wider.value >= best.value - CUT && has_one(&wider.theta) => {
                    null = wider.theta
                }
                _ => break,
            }
            reach = WIDENING * reach.max(null.reach());
        }
        null
    }
}

/// A 95% interval holds the values whose profile log-likelihood is within this of the maximum. It
/// is half the 95% point of a χ² with one degree of freedom.
pub const CUT: f64 = 1.920_729;
