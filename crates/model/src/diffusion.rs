//! The model reduced to one diffusion for k, which gives mean spells without simulation.
//!
//! Saving follows its target G(k) after a mean delay of L = (1 − β)/β + (1 − a)/a steps. To first
//! order in that delay, k has the drift b and the variance D in each step:
//!
//! ```text
//! M(k) = 1 + μk^α·L·G′(k)
//! b(k) = μ(G·k^α − k)/M
//! D(k) = (μk^α·σ/(aM))²·G(η − G)
//! V(k) = −∫ 2b/D dk                  the potential
//! ```
//!
//! The mean time to pass from A up to B is then ∫_A^B e^V(y) ∫_0^y 2e^−V(k)/D(k) dk dy, and
//! likewise downwards (Gardiner 2009, section 5.5).

use crate::{Exit, Model, Sides};
use libm::{exp, expm1, log, pow, sqrt};
use serde::{Deserialize, Serialize};
use solowell_numerics::stats::linspace;
use std::f64::consts::PI;

/// Siegmund's (1979) mean overshoot of a Gaussian random walk, in standard deviations of a step.
const OVERSHOOT: f64 = 0.5826;
/// The squared Milne length of a smooth path for each step of delay, in variances of a step
/// (Doering, Hagan and Rosenau 1987).
const MILNE_SQUARED: f64 = 1.066;
/// M is held above this, since a negative delay could otherwise make it 0.
const SMALLEST_INERTIA: f64 = 0.05;

/// The number of grid intervals between the two thresholds.
const INNER_INTERVALS: usize = 96;
/// Beyond a threshold, each interval of the grid is this many times wider than the last.
const WIDENING: f64 = 1.025;
/// The grid ends where the potential has risen this far above its lowest value.
const NEGLIGIBLE_POTENTIAL: f64 = 25.0;
/// The grid ends at this multiple or fraction of a threshold in any case.
const FARTHEST_RATIO: f64 = 100.0;
/// From the smallest first interval that a double can hold, the grid widens to its end in fewer
/// nodes than this.
const MOST_TAIL_NODES: usize = 2_000;
/// The number of intervals over which the potential is integrated for the barrier.
const BARRIER_INTERVALS: usize = 400;
/// A longer spell is given as this many steps, so that it stays finite.
const LONGEST_SPELL: f64 = 1e300;

/// The formula is trusted up to this μL, the delay of saving in units of capital's adjustment time.
const LONGEST_TRUSTED_DELAY: f64 = 1.0;
/// The formula is trusted if p's limits are this many of its standard deviations from the target.
const FEWEST_DEVIATIONS_TO_A_LIMIT: f64 = 2.0;

/// The diffusion that approximates k under one model.
///
/// ```
/// use solowell_model::{Diffusion, Sides, Theta};
///
/// let diffusion = Diffusion::of(&Theta::TABLE_1.check()?).expect("the paper's model has noise");
/// let quarters = diffusion.mean_spells(Sides { lower: 0.95, upper: 1.05 });
/// assert!(quarters.is_some_and(|quarters| (quarters.lower / 4.0 - 7.21).abs() < 0.01));
/// assert!(diffusion.potential(0.9) < 0.0 && diffusion.potential(1.1) < 0.0);
/// # Ok::<(), solowell_model::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Diffusion {
    model: Model,
}

/// The mean length of a spell in each regime, in steps.
pub type MeanSpells = Sides<f64>;

/// Kramers's (1940) law for leaving one well under small noise: the mean spell is
/// `prefactor`·exp(`action`/σ²). Neither constant depends on σ.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Kramers {
    /// The prefactor, in steps.
    pub prefactor: f64,
    /// The rise of the potential from the well to the saddle, times σ².
    pub action: f64,
}

impl Kramers {
    /// The mean spell in steps at the noise intensity `sigma`.
    pub fn mean_spell(&self, sigma: f64) -> f64 {
        (self.prefactor * exp(self.action / (sigma * sigma))).min(LONGEST_SPELL)
    }
}

/// The diffusion's coefficients at one value of k.
#[derive(Clone, Copy)]
struct Node {
    k: f64,
    /// The inertia M.
    inertia: f64,
    /// The variance D of one step.
    variance: f64,
    /// The slope V′ = −2b/D of the potential.
    potential_slope: f64,
}

impl Node {
    /// The change in the potential from here to `next`, by the trapezoidal rule.
    fn rise_to(&self, next: &Self) -> f64 {
        (next.k - self.k) * (self.potential_slope + next.potential_slope) / 2.0
    }
}

impl Diffusion {
    /// Reduces `model` to a diffusion. Returns `None` if it has no noise, or if its saving rule
    /// reads s or dk.
    pub fn of(model: &Model) -> Option<Self> {
        let applies = model.sigma > 0.0 && model.saving_reads_capital_alone();
        applies.then_some(Self { model: *model })
    }

    /// The mean delay L, in steps, with which saving follows its target.
    pub fn delay(&self) -> f64 {
        (1.0 - self.model.beta) / self.model.beta + (1.0 - self.model.a) / self.model.a
    }

    /// Whether saving follows its target so slowly that a first-order treatment fails: |μL| > 1.
    pub fn has_long_delay(&self) -> bool {
        self.model.mu * self.delay().abs() > LONGEST_TRUSTED_DELAY
    }

    /// Whether p is often clamped, which the diffusion ignores. The stationary standard deviation
    /// of p about a target of 1 is σ√((η − 1)/(a(2 − a))).
    pub fn is_often_clamped(&self) -> bool {
        let model = &self.model;
        let p_deviation = model.sigma * sqrt((model.eta() - 1.0) / (model.a * (2.0 - model.a)));
        let nearest_limit = model.eta().min(2.0) - 1.0 - model.reach();
        nearest_limit < FEWEST_DEVIATIONS_TO_A_LIMIT * p_deviation
    }

    /// Whether the delay is short and p is seldom clamped, so that the mean spells can be trusted.
    pub fn is_trusted(&self) -> bool {
        !self.has_long_delay() && !self.is_often_clamped()
    }

    /// The potential V at `k`, which must be positive. It is 0 at k = 1.
    pub fn potential(&self, k: f64) -> f64 {
        self.potential_rise(1.0, k)
    }

    /// The mean spell in each regime in steps, where a spell starts beyond one of the `thresholds`
    /// of k and ends beyond the other. Returns `None` if the noise is so large that one step
    /// spans them, or if nothing lies between them.
    pub fn mean_spells(&self, thresholds: Sides<f64>) -> Option<MeanSpells> {
        let lower = thresholds.lower - self.boundary_shift(thresholds.lower);
        let upper = thresholds.upper + self.boundary_shift(thresholds.upper);
        if !(lower > thresholds.lower / 2.0 && upper.is_finite() && lower < upper) {
            return None;
        }
        let mut between: Vec<Node> = linspace(lower, upper, INNER_INTERVALS + 1)
            .map(|k| self.node(k))
            .collect();
        let relative_step = (upper - lower) / INNER_INTERVALS as f64;
        let upwards = passage_time(&self.tail(lower, -relative_step), &between);
        between.reverse();
        let downwards = passage_time(&self.tail(upper, relative_step), &between);
        Sides {
            lower: upwards,
            upper: downwards,
        }
        .map(|steps| (steps > 0.0).then_some(steps.min(LONGEST_SPELL)))
        .both()
    }

    /// The potential at the saddle, less its mean at the two wells. Returns `None` without two
    /// wells.
    pub fn barrier(&self) -> Option<f64> {
        let wells = self.model.wells()?;
        let from_lower = self.potential_rise(wells.lower, wells.saddle);
        let from_upper = self.potential_rise(wells.upper, wells.saddle);
        Some((from_lower + from_upper) / 2.0).filter(|barrier| barrier.is_finite())
    }

    /// The small-noise form of the mean spell in each regime. Returns `None` unless there are just
    /// two wells with one unstable equilibrium between them.
    ///
    /// It is Laplace's approximation of both integrals of the mean spell. For a smooth rule, the
    /// prefactor is 2π·√(D_saddle/D_well)/√|b′_saddle·b′_well|.
    pub fn small_noise(&self) -> Option<Sides<Kramers>> {
        let Sides { lower, upper } = self.model.exits()?;
        let is_equilibrium = self
            .model
            .equilibria()
            .iter()
            .any(|at| at.k == lower.saddle);
        if lower.saddle != upper.saddle || !is_equilibrium || self.model.has_trap_at_jump() {
            return None;
        }
        Sides { lower, upper }.map(|exit| self.kramers(exit)).both()
    }

    /// Kramers's law for one exit. Each integral is summed over its two sides, which differ at a
    /// kink.
    fn kramers(&self, Exit { well, saddle }: Exit) -> Option<Kramers> {
        let mut about_saddle = 0.0;
        for slope in self.model.target_slopes(saddle) {
            about_saddle += self.half_gaussian_integral(saddle, slope);
        }
        let mut about_well = 0.0;
        for slope in self.model.target_slopes(well) {
            let variance = self
                .node_with(well, self.model.target(well), slope)
                .variance;
            about_well += self.half_gaussian_integral(well, slope) * 2.0 / variance;
        }
        let prefactor = about_saddle * about_well;
        let action = self.potential_rise(well, saddle) * self.model.sigma * self.model.sigma;
        (prefactor.is_finite() && action.is_finite()).then_some(Kramers { prefactor, action })
    }

    /// The integral of exp(−|V″|x²/2) over x > 0 at the equilibrium `k`, where V″ = −2b′/D and
    /// b′ = μ(k^α·G′ − (1 − α))/M.
    fn half_gaussian_integral(&self, k: f64, target_slope: f64) -> f64 {
        let model = &self.model;
        let node = self.node_with(k, model.target(k), target_slope);
        let excess_slope = pow(k, model.alpha) * target_slope - (1.0 - model.alpha);
        let curvature = 2.0 * model.mu * excess_slope / (node.inertia * node.variance);
        sqrt(PI / (2.0 * curvature.abs()))
    }

    /// The change V(`to`) − V(`from`) in the potential.
    fn potential_rise(&self, from: f64, to: f64) -> f64 {
        let nodes: Vec<Node> = linspace(from, to, BARRIER_INTERVALS + 1)
            .map(|k| self.node(k))
            .collect();
        nodes
            .array_windows()
            .map(|[node, next]| node.rise_to(next))
            .sum()
    }

    /// How far a threshold at `k` must move outwards for the diffusion to cross it as often as the
    /// map does: √D·√(0.5826² + 1.066·L).
    fn boundary_shift(&self, k: f64) -> f64 {
        let squared_steps = OVERSHOOT * OVERSHOOT + MILNE_SQUARED * self.delay();
        sqrt(self.node(k).variance * squared_steps.max(0.0))
    }

    fn node(&self, k: f64) -> Node {
        let (target, target_slope) = self.model.target_and_slope(k);
        self.node_with(k, target, target_slope)
    }

    fn node_with(&self, k: f64, target: f64, target_slope: f64) -> Node {
        let model = &self.model;
        let output = exp(model.alpha * log(k));
        let inertia = (1.0 + model.mu * output * self.delay() * target_slope).max(SMALLEST_INERTIA);
        let drift = model.mu * (target * output - k) / inertia;
        let scale = model.mu * output * model.sigma / (model.a * inertia);
        let variance = scale * scale * target * (model.eta() - target);
        Node {
            k,
            inertia,
            variance,
            potential_slope: -2.0 * drift / variance,
        }
    }

    /// The grid from far beyond `threshold` back to it. The first interval changes k by the share
    /// `relative_step`, whose sign gives the direction.
    fn tail(&self, threshold: f64, mut relative_step: f64) -> Vec<Node> {
        let mut last = self.node(threshold);
        let mut nodes = vec![last];
        let mut above_lowest = 0.0;
        let range = threshold / FARTHEST_RATIO..threshold * FARTHEST_RATIO;
        while above_lowest < NEGLIGIBLE_POTENTIAL
            && range.contains(&last.k)
            && nodes.len() < MOST_TAIL_NODES
        {
            let next = self.node(last.k * exp(relative_step));
            above_lowest = (above_lowest + last.rise_to(&next)).max(0.0);
            relative_step *= WIDENING;
            nodes.push(next);
            last = next;
        }
        nodes.reverse();
        nodes
    }
}

/// The mean time to cross the grid `between`, for a diffusion that can wander back into `tail`.
///
/// It integrates J(y) = ∫ 2e^(V(y) − V(k))/D(k) dk, which runs over all k behind y. J is carried
/// from node to node with V taken as linear between them, so that e^V itself is never formed.
fn passage_time(tail: &[Node], between: &[Node]) -> f64 {
    let carry = |behind: f64, node: &Node, next: &Node| {
        let rise = node.rise_to(next);
        let mean_factor = if rise == 0.0 { 1.0 } else { expm1(rise) / rise };
        let added = (next.k - node.k).abs() * (1.0 / node.variance + 1.0 / next.variance);
        (behind * exp(rise) + added * mean_factor).min(LONGEST_SPELL)
    };
    let mut behind = 0.0;
    for [node, next] in tail.array_windows() {
        behind = carry(behind, node, next);
    }
    let mut time = 0.0;
    for [node, next] in between.array_windows() {
        let before = behind;
        behind = carry(behind, node, next);
        time += (next.k - node.k).abs() * (before + behind) / 2.0;
    }
    time
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Parameter, SavingSettings, Theta};

    const THRESHOLDS: Sides<f64> = Sides {
        lower: 0.95,
        upper: 1.05,
    };

    fn diffusion(theta: Theta) -> Diffusion {
        Diffusion::of(&theta.check().unwrap()).unwrap()
    }

    #[test]
    fn spells_and_the_barrier_at_table_1_are_those_of_an_independent_computation() {
        for (sigma, lower, upper) in [
            (0.19, 7.214, 6.595),
            (0.05, 96.46, 100.06),
            (0.04, 264.9, 295.5),
            (0.03, 2185.0, 2893.0),
        ] {
            let diffusion = diffusion(Theta::TABLE_1.with(Parameter::Sigma, sigma));
            let years = diffusion
                .mean_spells(THRESHOLDS)
                .unwrap()
                .map(|steps| steps / 4.0);
            assert!(
                (years.lower / lower - 1.0).abs() < 0.005
                    && (years.upper / upper - 1.0).abs() < 0.005,
                "σ = {sigma}: {years:?}"
            );
        }
        // The barrier is close to S/σ², for the mean S of the two least actions.
        let least_action = (0.00435818 + 0.00475501) / 2.0 / (0.19 * 0.19);
        assert!((diffusion(Theta::TABLE_1).barrier().unwrap() - least_action).abs() < 5e-4);
    }

    #[test]
    fn the_papers_rule_as_a_formula_has_the_same_spells() {
        let rule = SavingSettings::new("1 + d*tanh(gamma*(k-1)/2) + 0*k");
        let written = diffusion(Theta::TABLE_1.with_saving(rule.parse().unwrap()));
        let built_in = diffusion(Theta::TABLE_1).mean_spells(THRESHOLDS).unwrap();
        assert!(
            (written.mean_spells(THRESHOLDS).unwrap().lower / built_in.lower - 1.0).abs() < 1e-9
        );
    }

    #[test]
    fn extreme_noise_gives_a_finite_spell_or_none() {
        let spells =
            |sigma| diffusion(Theta::TABLE_1.with(Parameter::Sigma, sigma)).mean_spells(THRESHOLDS);
        let quiet = spells(1e-9).unwrap();
        assert!(quiet.lower > 1e100 && quiet.upper.is_finite());
        assert!(spells(100.0).is_none());
        let instant = diffusion(
            Theta::TABLE_1
                .with(Parameter::Beta, 1.0)
                .with(Parameter::A, 1.9),
        );
        assert!(
            instant
                .mean_spells(Sides {
                    lower: 1.0,
                    upper: 1.0
                })
                .is_none()
        );
    }
}
