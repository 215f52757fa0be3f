//! The exact likelihood of ln Y, and its maxima with one regime and with two.
//!
//! Three observations fix the state, and the next k is then Gaussian about the paper's forecast.
//! So each term reads four observations. α and the trend are taken as known.
//!
//! The variance vanishes as p nears 0 or η, so a search could gain without limit by pushing one date's
//! p there. What is maximised therefore has a floor under the variance, as a mixture model's has.

pub(crate) mod quadratic;
mod scoring;
mod slopes;
mod terms;

use crate::bounds::P_LIMIT;
use crate::coordinates::{Region, at_ratio, start_from};
use crate::search::{INFEASIBLE, Search};
use crate::{Bounds, EstimateError, Restriction, Sample};
use scoring::Scoring;
use serde::{Deserialize, Serialize};
use solowell_detrend::capital;
use solowell_model::{Model, Parameter, Theta};
use terms::Terms;

const FEWEST_TERMS: usize = 30;
const SEARCH: Search = Search { evaluations: 3_000, tolerance: 2e-4 };
/// In a search, the variance of p's shock counts as at least this share of its value on trend.
pub const VARIANCE_FLOOR: f64 = 0.1;
/// d, the middle saving rate, γ/γ_c, μ, β and a. They straddle the swap of β with a, narrow and
/// wide reaches, and both signs of the variance's slope in p.
const STARTS: [[f64; 6]; 9] = [
    [0.09, 0.4, 1.37, 0.38, 0.58, 1.42],
    [0.05, 0.1, 1.1, 0.15, 0.95, 0.7],
    [0.3, 0.3, 1.1, 0.1, 0.7, 1.1],
    [0.03, 0.7, 1.3, 0.8, 0.3, 1.2],
    [0.1, 0.7, 2.0, 0.1, 0.9, 1.0],
    [0.03, 0.1, 1.1, 0.6, 0.9, 0.4],
    [0.3, 0.9, 1.1, 0.9, 0.95, 0.1],
    [0.1, 0.7, 1.1, 0.9, 0.1, 1.1],
    [0.05, 0.6, 1.1, 0.4, 0.1, 0.7],
];
/// A simplex is slower than scoring, and looks further afield, so it takes only the first of them.
const SIMPLEX_STARTS: usize = 6;

/// The likelihood of one sample.
#[derive(Clone, Debug)]
pub struct Likelihood {
    alpha: f64,
    per_year: usize,
    k: Vec<f64>,
    targets: Vec<usize>,
    terms: Terms,
}

/// The highest point found in one region.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Maximum {
    /// Where it is.
    pub theta: Model,
    /// The log-likelihood of ln Y, with [`VARIANCE_FLOOR`] under each variance.
    pub value: f64,
    /// Whether it owes its height to a vanishing variance, and so supports no inference. The floor
    /// prevents that, so only a maximum that an earlier release stored can be.
    pub degenerate: bool,
    /// The places in the cycle whose implied p puts the next variance on the floor. If there are none,
    /// the value is the exact log-likelihood.
    #[serde(default)]
    pub on_floor: Vec<usize>,
    /// The parameters that lie on a bound.
    pub at_bounds: Vec<Parameter>,
}

/// The maxima that the test of one regime compares.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Maxima {
    /// Over every γ.
    pub overall: Maximum,
    /// With one regime, if the bounds allow it: under the paper's rule, over γ ≤ γ_c.
    pub monostable: Option<Maximum>,
}

impl Likelihood {
    /// Drops every term that reads one of the `excluded` observations, counted from 0, whether
    /// directly or through the lags of Hamilton's filter.
    pub fn new(sample: &Sample, alpha: f64, excluded: &[usize]) -> Result<Self, EstimateError> {
        Parameter::Alpha.check(alpha)?;
        let k = capital(&sample.parts.cycle, alpha);
        let read = excluded.iter().copied().chain(sample.echoes(excluded));
        let excluded: Vec<usize> = read.filter_map(|at| at.checked_sub(sample.lost())).collect();
        let targets = terms_without(k.len(), &excluded)?;
        Ok(Self { alpha, per_year: sample.per_year, terms: Terms::new(&k, alpha, &targets), k, targets })
    }

    /// The capital that the cycle implies.
    pub fn k(&self) -> &[f64] {
        &self.k
    }

    /// For each term, the place in the cycle of the observation that it predicts.
    pub fn targets(&self) -> &[usize] {
        &self.targets
    }

    /// The number of terms.
    pub fn terms(&self) -> usize {
        self.targets.len()
    }

    /// The log-likelihood at `model`, whose α is not read. `None` where the model cannot have
    /// produced the data: σ is 0, or an implied p is outside (0, η).
    pub fn at(&self, model: &Model) -> Option<f64> {
        let sums = self.terms.sums(model, 0.0);
        Some(self.terms.log_likelihood(model, &sums, model.sigma)).filter(|value| sums.room > 0.0 && value.is_finite())
    }

    /// Searches each side of γ_c from fixed starts, and then from the other side's best point.
    pub fn maximise(&self, bounds: &Bounds) -> Result<Maxima, EstimateError> {
        let starts = self.starts(bounds);
        let mirrored: Vec<Theta> =
            starts.iter().map(|start| at_ratio(start, start.papers_gamma_c() / start.gamma)).collect();
        let below = self.best_within(bounds, Restriction::OneRegime, &mirrored);
        let crossed: Vec<Theta> =
            below.iter().flat_map(|fit| [1.1, 2.0].map(|ratio| at_ratio(&fit.theta, ratio))).collect();
        let above = self.best_within(bounds, Restriction::TwoRegimes, starts.iter().chain(&crossed));
        let from_above = self.best_within(bounds, Restriction::OneRegime, above.iter().map(|fit| &*fit.theta));
        let monostable = highest(below.into_iter().chain(from_above));
        // A search that ends on γ_c from above has found a point of the null as well.
        let (on_edge, above): (Vec<Maximum>, Vec<Maximum>) =
            above.into_iter().partition(|fit| !fit.theta.counts_as_bistable());
        let monostable = highest(monostable.into_iter().chain(on_edge));
        let overall = highest(above.into_iter().chain(monostable.clone())).ok_or(EstimateError::Infeasible)?;
        Ok(Maxima { overall, monostable })
    }

    /// The maximum with γ/γ_c held at `ratio`, also searched for from `near`.
    pub fn at_ratio(&self, bounds: &Bounds, ratio: f64, near: &[Theta]) -> Option<Maximum> {
        self.best_within(bounds, Restriction::Ratio(ratio), self.starts(bounds).iter().chain(near))
    }

    /// The fixed starts of a search.
    pub fn starts(&self, bounds: &Bounds) -> Vec<Theta> {
        let start = |index: usize| {
            // The first two keep a rule's given values. The golden ratio spreads the others over its bounds.
            let share = |place: usize| (index >= 2).then(|| (0.618_034 * (index * (place + 1)) as f64).fract());
            bounds.with_rule(start_from(STARTS[index], self.per_year), share)
        };
        (0..if bounds.saving().is_some() { SIMPLEX_STARTS } else { STARTS.len() }).map(start).collect()
    }

    fn on_floor(&self, model: &Model) -> Vec<usize> {
        // A search ends a little to either side of the floor's edge.
        let is_low = |p: f64| p * (model.eta() - p) < 1.01 * VARIANCE_FLOOR * (model.eta() - 1.0);
        self.targets.iter().zip(self.terms.implied_p(model)).filter(|&(_, p)| is_low(p)).map(|(n, _)| n - 1).collect()
    }

    /// The highest point found from `starts`, under `restriction`.
    pub fn best_within<'a>(
        &self,
        bounds: &Bounds,
        restriction: Restriction,
        starts: impl IntoIterator<Item = &'a Theta>,
    ) -> Option<Maximum> {
        let bounds = bounds.holding_alpha(self.alpha);
        let concentrated = |model: &Model| {
            let (sums, (low, high)) = (self.terms.sums(model, VARIANCE_FLOOR), bounds.range(Parameter::Sigma));
            let sigma = (sums.squares / self.terms() as f64).sqrt().max(low).min(high);
            (sigma, self.terms.log_likelihood(model, &sums, sigma), sums.room)
        };
        let cost = |model: &Model| match concentrated(model) {
            (_, _, room) if room < P_LIMIT => INFEASIBLE * (1.0 + P_LIMIT - room),
            (_, value, _) => (-value).min(INFEASIBLE / 2.0),
        };
        let maximum = |end: Model| {
            let (sigma, value, room) = concentrated(&end);
            let theta = end.with(Parameter::Sigma, sigma).check().ok().filter(|_| value.is_finite() && room > 0.0)?;
            let (on_floor, at_bounds) = (self.on_floor(&theta), bounds.binding(&theta));
            Some(Maximum { theta, value, degenerate: false, on_floor, at_bounds })
        };
        let (region, starts) = (Region { bounds, restriction, searches_sigma: false }, Vec::from_iter(starts));
        // Only the paper's rule has its slopes written out.
        if bounds.saving().is_none() {
            let mut scoring = Scoring::new(&self.terms, region);
            starts.iter().for_each(|start| scoring.climb(start));
            if let Some(best) = scoring.best() {
                return maximum(best);
            }
        }
        highest(starts.iter().filter_map(|start| maximum(region.minimise(SEARCH, start, cost).model?)))
    }
}

impl Maxima {
    /// Twice the gain from allowing two regimes. `None` if the bounds exclude one regime, or a stored
    /// maximum is degenerate.
    pub fn likelihood_ratio(&self) -> Option<f64> {
        let monostable = self.monostable.as_ref().filter(|fit| !fit.degenerate && !self.overall.degenerate)?;
        Some(2.0 * (self.overall.value - monostable.value))
    }
}

/// Of so many observations, those that a term predicts without reading an `excluded` one.
pub fn terms_without(observations: usize, excluded: &[usize]) -> Result<Vec<usize>, EstimateError> {
    let targets: Vec<usize> =
        (3..observations).filter(|&n| !(n - 3..=n).any(|read| excluded.contains(&read))).collect();
    if targets.len() < FEWEST_TERMS {
        return Err(EstimateError::TooFewTerms { left: targets.len(), needed: FEWEST_TERMS });
    }
    Ok(targets)
}

fn highest(maxima: impl Iterator<Item = Maximum>) -> Option<Maximum> {
    maxima.max_by(|left, right| left.value.total_cmp(&right.value))
}

#[cfg(test)]
mod tests {
    use super::*;
    use solowell_detrend::Trend;
    use solowell_model::SavingSettings;
    use solowell_numerics::tasks::Stream;

    /// The paper's rule, written as a formula, is searched by the simplex.
    #[test]
    fn scoring_climbs_as_high_as_the_simplex() {
        let formula = SavingSettings::new("1 + d*tanh(gamma*(k-1)/2)").parse().unwrap();
        let by_simplex = Bounds::default().for_rule_of(&Theta::TABLE_1.with_saving(formula));
        let shape = Sample::from_logs((0..144).map(|n| f64::from(n).sqrt()).collect(), Trend::Linear, 4).unwrap();
        for seed in 1..=20 {
            let sample = shape.simulated(&Theta::TABLE_1.check().unwrap(), 1, Stream::new(seed)).unwrap();
            let likelihood = Likelihood::new(&sample, 0.33, &[]).unwrap();
            let [scoring, simplex] =
                [Bounds::default(), by_simplex].map(|bounds| likelihood.maximise(&bounds).unwrap());
            assert!(scoring.overall.value > simplex.overall.value - 2e-3, "{seed}: {scoring:?} {simplex:?}");
        }
    }
}
