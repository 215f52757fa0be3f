//! The exact likelihood of ln Y, and its maxima with one regime and with two.
//!
//! Three observations determine the state, and the next k is then Gaussian about the paper's
//! forecast. So each term of the likelihood reads four observations. α and the trend are taken as
//! known.
//!
//! The variance vanishes as p nears 0 or η, so a search could gain without limit by pushing one
//! date's p there. What is maximised therefore has a floor under the variance, as a mixture model's
//! likelihood has.

mod score;
mod scoring;
mod terms;

pub use terms::VARIANCE_FLOOR;

use crate::bounds::P_LIMIT;
use crate::coordinates::{Region, at_ratio, start_from};
use crate::search::{INFEASIBLE, Search};
use crate::{Bounds, EstimateError, Restriction, Sample};

use serde::{Deserialize, Serialize};
use solowell_detrend::capital;
use solowell_model::{Model, Parameter, Theta};
use terms::Terms;

const FEWEST_TERMS: usize = 30;
const SEARCH: Search = Search {
    evaluations: 3_000,
    tolerance: 2e-4,
};

/// The starting values of d, the middle saving rate, γ/γ_c, μ, β and a. They cover both orders of β
/// and a, small and large amplitudes, and both signs of the variance's slope in p.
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
/// Nelder-Mead is slower than Fisher scoring and explores more widely, so it uses only this many of
/// the starts.
const SIMPLEX_STARTS: usize = 6;

/// Nelder-Mead first goes this far from every start.
const SCOUTING: Search = Search {
    evaluations: 150,
    ..SEARCH
};
/// One in this many of those searches, the best, then go on to their end.
const STARTS_PER_FINALIST: usize = 3;

/// The likelihood of one sample.
#[derive(Clone, Debug)]
pub struct Likelihood {
    alpha: f64,
    per_year: usize,
    k: Vec<f64>,
    targets: Vec<usize>,
    terms: Terms,
}

/// The highest point of the likelihood that was found in one region.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Maximum {
    /// The parameters at the maximum.
    pub theta: Model,
    /// The log-likelihood of ln Y, with [`VARIANCE_FLOOR`] under each variance.
    pub value: f64,
    /// Whether the maximum owes its height to a vanishing variance, and so supports no inference.
    /// The floor prevents that, so only a maximum that an earlier release stored can be
    /// degenerate.
    pub degenerate: bool,
    /// The indices in the cycle whose implied p puts the next variance on the floor. If there are
    /// none, `value` is the exact log-likelihood.
    #[serde(default)]
    pub on_floor: Vec<usize>,
    /// The parameters that lie on a bound.
    pub at_bounds: Vec<Parameter>,
}

/// The two maxima that the likelihood-ratio test of one regime compares.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Maxima {
    /// The unrestricted maximum.
    pub overall: Maximum,
    /// The maximum with one regime, if the bounds allow one. Under the paper's rule that means γ ≤
    /// γ_c.
    pub monostable: Option<Maximum>,
}

impl Likelihood {
    /// Prepares the likelihood of `sample` at this α. It drops every term that reads one of the
    /// `excluded` observations, counted from 0, whether directly or through the lags of Hamilton's
    /// filter.
    pub fn new(sample: &Sample, alpha: f64, excluded: &[usize]) -> Result<Self, EstimateError> {
        Parameter::Alpha.check(alpha)?;
        let k = capital(&sample.parts.cycle, alpha);
        let read = excluded
            .iter()
            .copied()
            .chain(sample.dependent_on(excluded));
        let excluded: Vec<usize> = read
            .filter_map(|at| at.checked_sub(sample.lost()))
            .collect();
        let targets = terms_without(k.len(), &excluded)?;
        Ok(Self {
            alpha,
            per_year: sample.per_year,
            terms: Terms::new(&k, alpha, &targets),
            k,
            targets,
        })
    }

    /// Returns the capital that the cycle implies.
    pub fn k(&self) -> &[f64] {
        &self.k
    }

    /// Returns, for each term, the index in the cycle of the observation that it predicts.
    pub fn targets(&self) -> &[usize] {
        &self.targets
    }

    /// Returns the number of terms.
    pub fn terms(&self) -> usize {
        self.targets.len()
    }

    /// Returns the log-likelihood at `model`, whose α is not read. It is `None` where the model
    /// cannot have produced the data: σ is 0, or an implied p is outside (0, η).
    pub fn at(&self, model: &Model) -> Option<f64> {
        let sums = self.terms.sums(model, 0.0);
        Some(self.terms.log_likelihood(model, &sums, model.sigma))
            .filter(|value| sums.distance_from_limits > 0.0 && value.is_finite())
    }

    /// Finds the maxima. It searches each side of γ_c from fixed starts, and then from the other
    /// side's best point.
    pub fn maximise(&self, bounds: &Bounds) -> Result<Maxima, EstimateError> {
        let starts = self.starts(bounds);
        let mirrored: Vec<Theta> = starts
            .iter()
            .map(|start| at_ratio(start, start.papers_gamma_c() / start.gamma))
            .collect();
        if bounds.saving().is_some()
            && let Some(maxima) = self.maximise_unrestricted_first(bounds, &starts, &mirrored)
        {
            return Ok(maxima);
        }
        let below = self.best_within(bounds, Restriction::OneRegime, &mirrored);
        let crossed: Vec<Theta> = below
            .iter()
            .flat_map(|fit| [1.1, 2.0].map(|ratio| at_ratio(&fit.theta, ratio)))
            .collect();
        let above = self.best_within(
            bounds,
            Restriction::TwoRegimes,
            starts.iter().chain(&crossed),
        );
        let from_above = self.best_within(
            bounds,
            Restriction::OneRegime,
            above.iter().map(|fit| &*fit.theta),
        );
        let monostable = highest(below.into_iter().chain(from_above));
        // A search that ends on γ_c from above has found a point of the null hypothesis as well.
        let (on_edge, above): (Vec<Maximum>, Vec<Maximum>) = above
            .into_iter()
            .partition(|fit| !fit.theta.counts_as_bistable());
        let monostable = highest(monostable.into_iter().chain(on_edge));
        let overall = highest(above.into_iter().chain(monostable.clone()))
            .ok_or(EstimateError::Infeasible)?;
        Ok(Maxima {
            overall,
            monostable,
        })
    }

    /// Finds the maxima under a user's rule. Counting its regimes costs as much as the likelihood,
    /// so the search with one regime is made only if the unrestricted maximum has two.
    fn maximise_unrestricted_first(
        &self,
        bounds: &Bounds,
        above: &[Theta],
        below: &[Theta],
    ) -> Option<Maxima> {
        let [papers_overall, papers_monostable] = self.papers_maxima_as_starts(bounds);
        let above = above.iter().chain(&papers_overall);
        let below = below.iter().chain(&papers_monostable);
        let best = self.best_within(bounds, Restriction::None, above.chain(below.clone()))?;
        if !best.theta.counts_as_bistable() {
            return Some(Maxima {
                monostable: Some(best.clone()),
                overall: best,
            });
        }
        let near_best = [*best.theta, at_ratio(&best.theta, 0.95)];
        let monostable = self.best_within(bounds, Restriction::OneRegime, below.chain(&near_best));
        Some(Maxima {
            overall: highest([best].into_iter().chain(monostable.clone()))?,
            monostable,
        })
    }

    /// Returns the overall and the one-regime maximum under the paper's rule, each with the user's
    /// rule in its place. Scoring finds them at little cost, and most rules resemble the
    /// paper's.
    fn papers_maxima_as_starts(&self, bounds: &Bounds) -> [Option<Theta>; 2] {
        let Ok(maxima) = self.maximise(&bounds.without_rule()) else {
            return [None, None];
        };
        [Some(maxima.overall), maxima.monostable]
            .map(|maximum| Some(bounds.with_rule(*maximum?.theta, |_| None)))
    }

    /// Returns the maximum with γ/γ_c held at `ratio`. The search starts from `near` as well as
    /// from the fixed starts.
    pub fn at_ratio(&self, bounds: &Bounds, ratio: f64, near: &[Theta]) -> Option<Maximum> {
        self.best_within(
            bounds,
            Restriction::Ratio(ratio),
            self.starts(bounds).iter().chain(near),
        )
    }

    /// Returns the fixed starting points of a search.
    pub fn starts(&self, bounds: &Bounds) -> Vec<Theta> {
        let start = |index: usize| {
            // The first two starts keep a rule's given values. The golden ratio spreads the others
            // over its bounds.
            let share = |own_index: usize| {
                (index >= 2).then(|| (0.618_034 * (index * (own_index + 1)) as f64).fract())
            };
            bounds.with_rule(start_from(STARTS[index], self.per_year), share)
        };
        (0..if bounds.saving().is_some() {
            SIMPLEX_STARTS
        } else {
            STARTS.len()
        })
            .map(start)
            .collect()
    }

    /// Returns the indices in the cycle whose implied p puts the next variance on the floor.
    fn on_floor(&self, model: &Model) -> Vec<usize> {
        // A search ends a little to either side of the floor's edge.
        let is_low = |p: f64| p * (model.eta() - p) < 1.01 * VARIANCE_FLOOR * (model.eta() - 1.0);
        self.targets
            .iter()
            .zip(self.terms.implied_p(model))
            .filter(|&(_, p)| is_low(p))
            .map(|(n, _)| n - 1)
            .collect()
    }

    /// Returns the highest point that is found from `starts`, under `restriction`.
    pub fn best_within<'a>(
        &self,
        bounds: &Bounds,
        restriction: Restriction,
        starts: impl IntoIterator<Item = &'a Theta>,
    ) -> Option<Maximum> {
        let bounds = bounds.holding_alpha(self.alpha);
        let region = Region {
            bounds,
            restriction,
            searches_sigma: false,
        };
        let starts = Vec::from_iter(starts);

        // Only the paper's rule has an analytic score.
        if bounds.saving().is_none()
            && let Some(best) = scoring::maximise(&self.terms, &region, &starts)
        {
            return self.maximum_at(best, &bounds);
        }
        let cost = |model: &Model| self.concentrated(model, &bounds).cost();
        let search = |search: Search, start: &Theta| {
            let end = region.minimise(search, start, cost).model?;
            self.maximum_at(end, &bounds)
        };
        let mut scouted: Vec<Maximum> = starts
            .iter()
            .filter_map(|start| search(SCOUTING, start))
            .collect();
        if scouted.is_empty() {
            return highest(starts.iter().filter_map(|start| search(SEARCH, start)));
        }
        scouted.sort_by(|left, right| right.value.total_cmp(&left.value));
        scouted.truncate(starts.len().div_ceil(STARTS_PER_FINALIST));
        highest(
            scouted
                .iter()
                .filter_map(|scout| search(SEARCH, &scout.theta)),
        )
    }

    /// Concentrates σ out of the likelihood. Its best value is the root mean square of the implied
    /// σε, held within its bounds.
    fn concentrated(&self, model: &Model, bounds: &Bounds) -> Concentrated {
        let sums = self.terms.sums(model, VARIANCE_FLOOR);
        let (low, high) = bounds.range(Parameter::Sigma);
        let sigma = (sums.squares / self.terms() as f64)
            .sqrt()
            .max(low)
            .min(high);
        Concentrated {
            sigma,
            log_likelihood: self.terms.log_likelihood(model, &sums, sigma),
            distance_from_limits: sums.distance_from_limits,
        }
    }

    /// Describes the end of a search, with σ at its best. Returns `None` if it cannot have produced
    /// the data.
    fn maximum_at(&self, end: Model, bounds: &Bounds) -> Option<Maximum> {
        let fit = self.concentrated(&end, bounds);
        let is_feasible = fit.log_likelihood.is_finite() && fit.distance_from_limits > 0.0;
        let theta = end
            .with(Parameter::Sigma, fit.sigma)
            .check()
            .ok()
            .filter(|_| is_feasible)?;
        Some(Maximum {
            theta,
            value: fit.log_likelihood,
            degenerate: false,
            on_floor: self.on_floor(&theta),
            at_bounds: bounds.binding(&theta),
        })
    }
}

impl Maxima {
    /// Returns the dates on the variance floor in either maximum, in order.
    pub fn on_floor(&self) -> Vec<usize> {
        let maxima = self.monostable.iter().chain([&self.overall]);
        let mut dates: Vec<usize> = maxima.flat_map(|fit| fit.on_floor.clone()).collect();
        dates.sort_unstable();
        dates.dedup();
        dates
    }

    /// Returns the likelihood-ratio statistic, twice the gain in log-likelihood from allowing two
    /// regimes. It is `None` if the bounds exclude one regime, or a stored maximum is degenerate.
    pub fn likelihood_ratio(&self) -> Option<f64> {
        let monostable = self
            .monostable
            .as_ref()
            .filter(|fit| !fit.degenerate && !self.overall.degenerate)?;
        Some(2.0 * (self.overall.value - monostable.value))
    }
}

/// Returns the observations, among this many, that a term can predict without reading an `excluded`
/// one.
pub fn terms_without(observations: usize, excluded: &[usize]) -> Result<Vec<usize>, EstimateError> {
    let targets: Vec<usize> = (3..observations)
        .filter(|&n| !(n - 3..=n).any(|read| excluded.contains(&read)))
        .collect();
    if targets.len() < FEWEST_TERMS {
        return Err(EstimateError::TooFewTerms {
            left: targets.len(),
            needed: FEWEST_TERMS,
        });
    }
    Ok(targets)
}

fn highest(maxima: impl Iterator<Item = Maximum>) -> Option<Maximum> {
    maxima.max_by(|left, right| left.value.total_cmp(&right.value))
}

/// The likelihood at one model, with σ at its best.
struct Concentrated {
    sigma: f64,
    log_likelihood: f64,
    /// The smallest distance of an implied p/η from 0 and 1.
    distance_from_limits: f64,
}

impl Concentrated {
    /// Returns the negative log-likelihood, or a penalty that grows with the violation if an
    /// implied p is too near a limit.
    fn cost(&self) -> f64 {
        if self.distance_from_limits < P_LIMIT {
            INFEASIBLE * (1.0 + P_LIMIT - self.distance_from_limits)
        } else {
            (-self.log_likelihood).min(INFEASIBLE / 2.0)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use solowell_detrend::Trend;
    use solowell_model::SavingSettings;
    use solowell_numerics::tasks::Stream;

    /// The paper's rule, when it is written as a formula, is searched by Nelder-Mead.
    #[test]
    fn scoring_climbs_as_high_as_the_simplex() {
        let formula = SavingSettings::new("1 + d*tanh(gamma*(k-1)/2)")
            .parse()
            .unwrap();
        let by_simplex = Bounds::default().for_rule_of(&Theta::TABLE_1.with_saving(formula));
        let shape = Sample::from_logs(
            (0..144).map(|n| f64::from(n).sqrt()).collect(),
            Trend::Linear,
            4,
        )
        .unwrap();
        for seed in 1..=20 {
            let sample = shape
                .simulated(&Theta::TABLE_1.check().unwrap(), 1, Stream::new(seed))
                .unwrap();
            let likelihood = Likelihood::new(&sample, 0.33, &[]).unwrap();
            let scoring = likelihood.maximise(&Bounds::default()).unwrap();
            let simplex = likelihood.maximise(&by_simplex).unwrap();
            assert!(
                scoring.overall.value > simplex.overall.value - 2e-3,
                "{seed}: {scoring:?} {simplex:?}"
            );
        }
    }
}
