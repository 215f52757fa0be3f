//! The coordinates in which the search moves.
//!
//! The parameters act through a few combinations, so the objective has long, curved valleys in
//! them. The combinations serve as coordinates instead: the reach d, γ/γ_c, and the noise that
//! arrives at s. That also makes "γ ≤ γ_c" one more bound. A point outside the bounds stands for
//! the nearest one inside, so a search can end exactly on a bound.
//!
//! A rule of the user's own adds a coordinate for each of its parameters. Its number of regimes is no
//! coordinate, so a restriction on that is a wall.

pub(crate) mod axes;
mod landscape;

use crate::bounds::Bounds;
use crate::restriction::{Restriction, WALL};
use crate::search::{INFEASIBLE, Point, Search, Stop};
use libm::{exp, log};
use solowell_model::rule::MOST_OWN;
use solowell_model::{Model, Parameter, Theta};

const ALPHA: usize = 0;
const REACH: usize = 1;
const MIDDLE: usize = 2;
const RATIO: usize = 3;
const MU: usize = 4;
const BETA: usize = 5;
const A: usize = 6;
const NOISE: usize = 7;
/// The first simplex's edge along each coordinate, and the unit in which overshoot is measured.
const STEPS: [f64; 8] = [0.05, 0.5, 0.15, 0.25, 0.4, 0.3, 0.3, 0.3];
/// Keeps the logarithm of a value that may be 0 finite.
const TINY: f64 = 1e-12;

/// As a share of the parameter's range.
const OWN_STEP: f64 = 0.15;
const WITH_OWN: usize = 8 + MOST_OWN;

/// Where a search ended.
pub(crate) struct End {
    /// `None` if nothing feasible was found.
    pub model: Option<Model>,
    pub evaluations: usize,
    pub stop: Stop,
}

/// Where a search may go.
#[derive(Clone, Copy)]
pub(crate) struct Region {
    pub bounds: Bounds,
    pub restriction: Restriction,
    /// False where the cost solves for σ itself.
    pub searches_sigma: bool,
}

impl Region {
    /// Minimises `cost` from `start` by the simplex, which needs no slopes.
    pub fn minimise(&self, search: Search, start: &Theta, cost: impl Fn(&Model) -> f64) -> End {
        let inside = self.inside(start);
        if self.bounds.saving().is_some() {
            return self.minimise_with_rule(search, &inside, &cost);
        }
        let outcome = search.minimise(point_of(&inside), self.steps(), |point| {
            let (model, overshoot) = self.model_at(point);
            model.map_or(INFEASIBLE, |model| cost(&model)) + search.tolerance * 100.0 * overshoot
        });
        let model = self.model_at(&outcome.point).0.filter(|_| outcome.cost < INFEASIBLE);
        End { model, evaluations: outcome.evaluations, stop: outcome.stop }
    }

    fn inside(&self, start: &Theta) -> Theta {
        self.model_at(&point_of(start)).0.map_or(*start, |inside| *inside).with_saving(start.saving().copied())
    }

    /// The coordinates of `theta` with those of a rule, and the step along each.
    fn place(&self, theta: &Theta) -> (Point<WITH_OWN>, Point<WITH_OWN>) {
        let (mut point, mut steps) = ([0.0; WITH_OWN], [0.0; WITH_OWN]);
        point[..8].copy_from_slice(&point_of(theta));
        steps[..8].copy_from_slice(&self.steps());
        let values = theta.saving().or(self.bounds.saving()).map(|saving| saving.values).unwrap_or_default();
        for (place, (low, high)) in
            self.bounds.own_ranges().into_iter().enumerate().filter(|(_, (low, high))| low < high)
        {
            point[8 + place] = ((values[place] - low) / (high - low)).clamp(0.0, 1.0);
            steps[8 + place] = OWN_STEP.copysign(0.5 - point[8 + place]);
        }
        (point, steps)
    }

    fn minimise_with_rule(&self, search: Search, start: &Theta, cost: &dyn Fn(&Model) -> f64) -> End {
        let (point, steps) = self.place(start);
        let outcome = search.minimise(point, steps, |point| match self.model_with_rule_at(point) {
            Ok((model, overshoot)) => cost(&model) + search.tolerance * 100.0 * overshoot,
            Err(breach) => WALL * (1.0 + 0.5 * breach / (1.0 + breach)),
        });
        let model =
            self.model_with_rule_at(&outcome.point).ok().filter(|_| outcome.cost < INFEASIBLE).map(|(model, _)| model);
        End { model, evaluations: outcome.evaluations, stop: outcome.stop }
    }

    /// With its overshoot; or how far the point breaks the restriction.
    fn model_with_rule_at(&self, point: &Point<WITH_OWN>) -> Result<(Model, f64), f64> {
        let (model, mut overshoot) = self.model_at(&std::array::from_fn(|axis| point[axis]));
        let (model, mut saving) = model.zip(self.bounds.saving().copied()).ok_or(f64::MAX)?;
        for ((value, (low, high)), share) in saving.values.iter_mut().zip(self.bounds.own_ranges()).zip(&point[8..]) {
            let distance = (share - share.clamp(0.0, 1.0)) / OWN_STEP;
            *value = (low + share * (high - low)).clamp(low, high);
            overshoot += distance * distance;
        }
        let mut theta = model.with_saving(Some(saving));
        if let Restriction::Ratio(ratio) = self.restriction {
            let (low, high) = self.bounds.range(Parameter::Gamma);
            theta.gamma = Some(ratio * theta.gamma_c()).filter(|gamma| gamma.is_finite()).ok_or(f64::MAX)?;
            if !(low..=high).contains(&theta.gamma) {
                return Err(log(theta.gamma / theta.gamma.clamp(low, high)).abs());
            }
        }
        match self.restriction.breach(&theta) {
            Some(breach) => Err(breach),
            None => Ok((theta.check().map_err(|_| f64::MAX)?, overshoot)),
        }
    }

    /// The range of the coordinate that is γ/γ_c under the paper's rule.
    fn ratios(&self) -> (f64, f64) {
        if self.bounds.saving().is_some() { Restriction::None } else { self.restriction }.ratios()
    }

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

    /// The nearest model inside the region, and the squared distance to it.
    fn model_at(&self, point: &Point) -> (Option<Model>, f64) {
        let (steps, allowed) = (self.steps(), self.ratios());
        let mut overshoot = 0.0;
        let mut confine = |axis: usize, value: f64, (low, high): (f64, f64)| {
            let inside = value.max(low).min(high);
            if steps[axis] > 0.0 && inside != value {
                let distance =
                    log((value.abs() + TINY) / (inside + TINY)).abs().max((value - inside).abs()) / steps[axis];
                overshoot += distance * distance;
            }
            inside
        };
        let range = |parameter: Parameter| self.bounds.range(parameter);
        let within = |value: f64, parameter: Parameter| value.clamp(range(parameter).0, range(parameter).1);
        let (s1, s2, gamma) = (range(Parameter::S1), range(Parameter::S2), range(Parameter::Gamma));

        let alpha = confine(ALPHA, point[ALPHA], range(Parameter::Alpha));
        let critical = 2.0 * (1.0 - alpha);
        let reach_of = |s1: f64, s2: f64| (s2 - s1) / (s1 + s2);
        let least = reach_of(s1.1, s2.0).max(self.bounds.least_reach).max(critical * allowed.0 / gamma.1);
        let most = reach_of(s1.0, s2.1).min(1.0 - TINY).min(critical * allowed.1 / gamma.0);
        let reach = confine(REACH, exp(point[REACH]), (least, most));
        let (below, above) = (1.0 - reach, 1.0 + reach);
        let middle =
            confine(MIDDLE, point[MIDDLE], ((s1.0 / below).max(s2.0 / above), (s1.1 / below).min(s2.1 / above)));
        let gamma_c = critical / reach;
        let ratios = (allowed.0.max(gamma.0 / gamma_c), allowed.1.min(gamma.1 / gamma_c));
        let ratio = confine(RATIO, exp(point[RATIO]) - 1.0, ratios);

        let mut theta = Theta::TABLE_1;
        theta.alpha = alpha;
        (theta.s1, theta.s2) = (within(middle * below, Parameter::S1), within(middle * above, Parameter::S2));
        theta.gamma = within(ratio * gamma_c, Parameter::Gamma);
        theta.mu = confine(MU, exp(point[MU]), range(Parameter::Mu));
        theta.beta = confine(BETA, exp(point[BETA]), range(Parameter::Beta));
        theta.a = confine(A, exp(point[A]), range(Parameter::A));
        let sigma = if self.searches_sigma { exp(point[NOISE]) / noise_per_sigma(&theta) } else { 0.0 };
        theta.sigma = confine(NOISE, sigma, range(Parameter::Sigma));
        (theta.check().ok().filter(|_| least <= most * (1.0 + 1e-9)), overshoot)
    }
}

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

/// A shock σ√(p(η − p)) at p = 1 lasts 1/a steps, and k averages over 1/μ of them.
fn noise_per_sigma(theta: &Theta) -> f64 {
    ((theta.eta() - 1.0) * theta.mu).sqrt() / theta.a
}

/// `theta` with γ/γ_c moved to `ratio`. For a rule without a γ_c, the paper's stands in.
pub(crate) fn at_ratio(theta: &Theta, ratio: f64) -> Theta {
    let gamma_c = Some(theta.gamma_c()).filter(|gamma| gamma.is_finite()).unwrap_or(theta.papers_gamma_c());
    theta.with(Parameter::Gamma, ratio * gamma_c)
}

/// A start from its combinations. Rates are per quarter and the others are as in Table 1.
pub(crate) fn start_from([reach, middle, ratio, mu, beta, a]: [f64; 6], per_year: usize) -> Theta {
    let mut theta = Theta::TABLE_1;
    (theta.s1, theta.s2) = (middle * (1.0 - reach), middle * (1.0 + reach));
    // Only the slow rate follows the calendar: the fast ones act within a step at any frequency.
    (theta.mu, theta.beta, theta.a) = ((mu * 4.0 / per_year as f64).min(1.0), beta, a);
    at_ratio(&theta, ratio)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn any_point_stands_for_a_model_inside_the_region(
            point in prop::array::uniform8(-8.0..8.0f64), fixed in 0..8usize, ratio in 0.3..2.0f64,
        ) {
            let parameter = Parameter::ALL[fixed];
            let value = Theta::TABLE_1.get(parameter);
            let bounds = Bounds::default().with(parameter, value, value).unwrap();
            let model = Region { bounds, restriction: Restriction::Ratio(ratio), searches_sigma: true }.model_at(&point).0.unwrap();
            prop_assert!((model.gamma_ratio() - ratio).abs() < 1e-9);
            for parameter in Parameter::ALL {
                let (low, high) = bounds.range(parameter);
                prop_assert!((low..=high).contains(&model.get(parameter)));
            }
        }
    }

    #[test]
    fn a_model_inside_the_region_maps_back_to_itself() {
        let region = Region { bounds: Bounds::default(), restriction: Restriction::None, searches_sigma: true };
        let (model, overshoot) = region.model_at(&point_of(&Theta::TABLE_1));
        assert_eq!(overshoot, 0.0);
        assert!(Parameter::ALL.iter().all(|&p| (model.unwrap().get(p) - Theta::TABLE_1.get(p)).abs() < 1e-9));
    }
}
