//! The coordinates in which a search moves.
//!
//! The parameters act through a few combinations, so the objective has long, curved valleys in
//! them. The combinations serve as coordinates instead: the amplitude d, the middle saving rate
//! 1/η, γ/γ_c, and the noise that reaches k. That also makes γ ≤ γ_c one more bound. A point
//! outside the bounds is projected onto them, so a search can end exactly on a bound.
//!
//! A saving rule of the user's own adds a coordinate for each of its parameters. Its number of
//! regimes is not a coordinate, so a restriction on that number is imposed by a penalty.

mod least_squares;
pub(crate) mod scoring;

use crate::bounds::Bounds;
use crate::restriction::{RESTRICTION_PENALTY, Restriction};
use crate::search::{INFEASIBLE, Point, Search, Stop};
use libm::{exp, log};
use solowell_model::rule::MOST_OWN;
use solowell_model::{Model, Parameter, Theta};

const ALPHA: usize = 0;
const AMPLITUDE: usize = 1;
const MIDDLE: usize = 2;
const RATIO: usize = 3;
const MU: usize = 4;
const BETA: usize = 5;
const A: usize = 6;
const NOISE: usize = 7;
/// The first simplex's edge along each coordinate. It is also the unit of distance outside the
/// bounds.
const STEPS: [f64; 8] = [0.05, 0.5, 0.15, 0.25, 0.4, 0.3, 0.3, 0.3];
/// This keeps the logarithm finite for a value that may be 0.
const TINY: f64 = 1e-12;

/// The step of a rule's own parameter, as a share of its range.
const OWN_STEP: f64 = 0.15;
/// The number of coordinates, with those of a rule's own parameters.
const WITH_OWN: usize = 8 + MOST_OWN;

/// Where a search ended.
pub(crate) struct End {
    /// The best model, or `None` if nothing feasible was found.
    pub model: Option<Model>,
    pub evaluations: usize,
    pub stop: Stop,
}

/// The part of the parameter space that a search may visit.
#[derive(Clone, Copy)]
pub(crate) struct Region {
    pub bounds: Bounds,
    pub restriction: Restriction,
    /// Whether σ is a coordinate. It is not where the cost concentrates σ out.
    pub searches_sigma: bool,
}

impl Region {
    /// Minimises `cost` from `start` by Nelder-Mead, which needs no derivatives. A small penalty on
    /// the distance outside the bounds keeps the simplex from drifting there.
    pub fn minimise(&self, search: Search, start: &Theta, cost: impl Fn(&Model) -> f64) -> End {
        let inside = self.inside(start);
        if self.bounds.saving().is_some() {
            return self.minimise_with_rule(search, &inside, &cost);
        }
        let outcome = search.minimise(point_of(&inside), self.steps(), |point| {
            let (model, squared_distance) = self.model_at(point);
            model.map_or(INFEASIBLE, |model| cost(&model))
                + search.tolerance * 100.0 * squared_distance
        });
        let model = self
            .model_at(&outcome.point)
            .0
            .filter(|_| outcome.cost < INFEASIBLE);
        End {
            model,
            evaluations: outcome.evaluations,
            stop: outcome.stop,
        }
    }

    /// Returns `start` projected onto the region.
    fn inside(&self, start: &Theta) -> Theta {
        self.model_at(&point_of(start))
            .0
            .map_or(*start, |inside| *inside)
            .with_saving(start.saving().copied())
    }

    /// Returns the coordinates of `theta`, including those of its rule, and the step along each.
    fn point_and_steps(&self, theta: &Theta) -> (Point<WITH_OWN>, Point<WITH_OWN>) {
        let mut point = [0.0; WITH_OWN];
        let mut steps = [0.0; WITH_OWN];
        point[..8].copy_from_slice(&point_of(theta));
        steps[..8].copy_from_slice(&self.steps());
        let values = theta
            .saving()
            .or(self.bounds.saving())
            .map(|saving| saving.values)
            .unwrap_or_default();
        for (index, (low, high)) in self
            .bounds
            .own_ranges()
            .into_iter()
            .enumerate()
            .filter(|(_, (low, high))| low < high)
        {
            point[8 + index] = ((values[index] - low) / (high - low)).clamp(0.0, 1.0);
            steps[8 + index] = OWN_STEP.copysign(0.5 - point[8 + index]);
        }
        (point, steps)
    }

    fn minimise_with_rule(
        &self,
        search: Search,
        start: &Theta,
        cost: &dyn Fn(&Model) -> f64,
    ) -> End {
        let (point, steps) = self.point_and_steps(start);
        let outcome = search.minimise(point, steps, |point| match self.model_with_rule_at(point) {
            Ok((model, squared_distance)) => {
                cost(&model) + search.tolerance * 100.0 * squared_distance
            }
            Err(violation) => RESTRICTION_PENALTY * (1.0 + 0.5 * violation / (1.0 + violation)),
        });
        let model = self
            .model_with_rule_at(&outcome.point)
            .ok()
            .filter(|_| outcome.cost < INFEASIBLE)
            .map(|(model, _)| model);
        End {
            model,
            evaluations: outcome.evaluations,
            stop: outcome.stop,
        }
    }

    /// Returns the nearest model inside the region with its squared distance from `point`, for a
    /// rule of the user's own. The error is how far the point violates the restriction.
    fn model_with_rule_at(&self, point: &Point<WITH_OWN>) -> Result<(Model, f64), f64> {
        let (model, mut squared_distance) = self.model_at(&std::array::from_fn(|axis| point[axis]));
        let (model, mut saving) = model.zip(self.bounds.saving().copied()).ok_or(f64::MAX)?;
        for ((value, (low, high)), share) in saving
            .values
            .iter_mut()
            .zip(self.bounds.own_ranges())
            .zip(&point[8..])
        {
            let distance = (share - share.clamp(0.0, 1.0)) / OWN_STEP;
            *value = (low + share * (high - low)).clamp(low, high);
            squared_distance += distance * distance;
        }
        let mut theta = model.with_saving(Some(saving));
        if let Restriction::Ratio(ratio) = self.restriction {
            let (low, high) = self.bounds.range(Parameter::Gamma);
            theta.gamma = Some(ratio * theta.gamma_c())
                .filter(|gamma| gamma.is_finite())
                .ok_or(f64::MAX)?;
            if !(low..=high).contains(&theta.gamma) {
                return Err(log(theta.gamma / theta.gamma.clamp(low, high)).abs());
            }
        }
        match self.restriction.violation(&theta) {
            Some(violation) => Err(violation),
            None => Ok((theta.check().map_err(|_| f64::MAX)?, squared_distance)),
        }
    }

    /// Returns the range of the coordinate that is γ/γ_c under the paper's rule.
    fn ratios(&self) -> (f64, f64) {
        if self.bounds.saving().is_some() {
            Restriction::None
        } else {
            self.restriction
        }
        .ratios()
    }

    /// Returns the step along each coordinate, which is 0 for one that is fixed.
    fn steps(&self) -> Point {
        let free = |parameter: Parameter| self.bounds.is_free(parameter);
        let moves = [
            free(Parameter::Alpha),
            free(Parameter::S1) || free(Parameter::S2),
            free(Parameter::S1) && free(Parameter::S2),
            free(Parameter::Gamma) && !matches!(self.restriction, Restriction::Ratio(_)),
            free(Parameter::Mu),
            free(Parameter::Beta),
            free(Parameter::A),
            free(Parameter::Sigma) && self.searches_sigma,
        ];
        std::array::from_fn(|axis| if moves[axis] { STEPS[axis] } else { 0.0 })
    }

    /// Projects `point` onto the region, and returns the model there with its squared distance from
    /// the point. Each coordinate is clamped in turn, to a range that depends on the earlier ones.
    fn model_at(&self, point: &Point) -> (Option<Model>, f64) {
        let steps = self.steps();
        let (ratio_low, ratio_high) = self.ratios();
        let mut squared_distance = 0.0;
        let mut project = |axis: usize, value: f64, (low, high): (f64, f64)| {
            let inside = value.max(low).min(high);
            if steps[axis] > 0.0 && inside != value {
                let distance = log((value.abs() + TINY) / (inside + TINY))
                    .abs()
                    .max((value - inside).abs())
                    / steps[axis];
                squared_distance += distance * distance;
            }
            inside
        };
        let range = |parameter: Parameter| self.bounds.range(parameter);
        let within =
            |value: f64, parameter: Parameter| value.clamp(range(parameter).0, range(parameter).1);
        let (s1_low, s1_high) = range(Parameter::S1);
        let (s2_low, s2_high) = range(Parameter::S2);
        let (gamma_low, gamma_high) = range(Parameter::Gamma);

        let alpha = project(ALPHA, point[ALPHA], range(Parameter::Alpha));
        let critical = 2.0 * (1.0 - alpha);
        let amplitude_of = |s1: f64, s2: f64| (s2 - s1) / (s1 + s2);
        let least = amplitude_of(s1_high, s2_low)
            .max(self.bounds.least_amplitude)
            .max(critical * ratio_low / gamma_high);
        let most = amplitude_of(s1_low, s2_high)
            .min(1.0 - TINY)
            .min(critical * ratio_high / gamma_low);
        let amplitude = project(AMPLITUDE, exp(point[AMPLITUDE]), (least, most));
        let below = 1.0 - amplitude;
        let above = 1.0 + amplitude;
        let middle = project(
            MIDDLE,
            point[MIDDLE],
            (
                (s1_low / below).max(s2_low / above),
                (s1_high / below).min(s2_high / above),
            ),
        );
        let gamma_c = critical / amplitude;
        let ratios = (
            ratio_low.max(gamma_low / gamma_c),
            ratio_high.min(gamma_high / gamma_c),
        );
        let ratio = project(RATIO, exp(point[RATIO]) - 1.0, ratios);

        let mut theta = Theta::TABLE_1;
        theta.alpha = alpha;
        theta.s1 = within(middle * below, Parameter::S1);
        theta.s2 = within(middle * above, Parameter::S2);
        theta.gamma = within(ratio * gamma_c, Parameter::Gamma);
        theta.mu = project(MU, exp(point[MU]), range(Parameter::Mu));
        theta.beta = project(BETA, exp(point[BETA]), range(Parameter::Beta));
        theta.a = project(A, exp(point[A]), range(Parameter::A));
        let sigma = if self.searches_sigma {
            exp(point[NOISE]) / noise_per_sigma(&theta)
        } else {
            0.0
        };
        theta.sigma = project(NOISE, sigma, range(Parameter::Sigma));
        (
            theta.check().ok().filter(|_| least <= most * (1.0 + 1e-9)),
            squared_distance,
        )
    }
}

/// Returns the coordinates of `theta`: α, ln d, 1/η, ln(1 + γ/γ_c), ln μ, ln β, ln a and the
/// logarithm of the noise that reaches k.
fn point_of(theta: &Theta) -> Point {
    [
        theta.alpha,
        log(theta.reach()),
        1.0 / theta.eta(),
        log(1.0 + theta.gamma / theta.papers_gamma_c()),
        log(theta.mu),
        log(theta.beta),
        log(theta.a),
        log(theta.sigma * noise_per_sigma(theta) + TINY),
    ]
}

/// Returns the noise that reaches k for each unit of σ, √((η − 1)μ)/a. A shock of σ√(p(η − p)) at
/// p = 1 lasts 1/a steps, and k averages over 1/μ of them.
fn noise_per_sigma(theta: &Theta) -> f64 {
    ((theta.eta() - 1.0) * theta.mu).sqrt() / theta.a
}

/// Returns `theta` with γ/γ_c moved to `ratio`. For a rule without a γ_c, the paper's stands in.
pub(crate) fn at_ratio(theta: &Theta, ratio: f64) -> Theta {
    let gamma_c = Some(theta.gamma_c())
        .filter(|gamma| gamma.is_finite())
        .unwrap_or(theta.papers_gamma_c());
    theta.with(Parameter::Gamma, ratio * gamma_c)
}

/// Builds a starting point from d, 1/η, γ/γ_c, μ, β and a. μ is per quarter, and α and σ are Table
/// 1's.
pub(crate) fn start_from(
    [amplitude, middle, ratio, mu, beta, a]: [f64; 6],
    per_year: usize,
) -> Theta {
    let mut theta = Theta::TABLE_1;
    theta.s1 = middle * (1.0 - amplitude);
    theta.s2 = middle * (1.0 + amplitude);
    // Only the slow rate follows the calendar: the fast ones act within a step at any frequency.
    theta.mu = (mu * 4.0 / per_year as f64).min(1.0);
    theta.beta = beta;
    theta.a = a;
    at_ratio(&theta, ratio)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    proptest! {
        #![proptest_config(Config {
                rng_seed: RngSeed::Fixed(1),
                failure_persistence: None,
                ..Config::default()
            })]

        #[test]
        fn any_point_stands_for_a_model_inside_the_region(
            point in prop::array::uniform8(-8.0..8.0f64),
            fixed in 0..8usize,
            ratio in 0.3..2.0f64,
        ) {
            let parameter = Parameter::ALL[fixed];
            let value = Theta::TABLE_1.get(parameter);
            let bounds = Bounds::default().with(parameter, value, value).unwrap();
            let model = Region {
                bounds,
                restriction: Restriction::Ratio(ratio),
                searches_sigma: true,
            }
            .model_at(&point)
            .0
            .unwrap();
            prop_assert!((model.gamma_ratio() - ratio).abs() < 1e-9);
            for parameter in Parameter::ALL {
                let (low, high) = bounds.range(parameter);
                prop_assert!((low..=high).contains(&model.get(parameter)));
            }
        }
    }

    #[test]
    fn a_model_inside_the_region_maps_back_to_itself() {
        let region = Region {
            bounds: Bounds::default(),
            restriction: Restriction::None,
            searches_sigma: true,
        };
        let (model, squared_distance) = region.model_at(&point_of(&Theta::TABLE_1));
        assert_eq!(squared_distance, 0.0);
        assert!(
            Parameter::ALL
                .iter()
                .all(|&p| (model.unwrap().get(p) - Theta::TABLE_1.get(p)).abs() < 1e-9)
        );
    }
}
