//! The changes of assumption that the sensitivity analysis tries, one at a time.

use crate::inputs::kinds::Noise;
use crate::inputs::priors::{Ends, Priors};
use serde::{Deserialize, Serialize};

/// The factor by which the priors' spreads are widened or narrowed.
pub const STRETCH: f64 = 2.0;

/// One change to the assumptions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Change {
    /// The noise is normal.
    NormalNoise,
    /// The noise is robust.
    RobustNoise,
    /// The priors of all sizes are widened at once; see [`Priors::stretched`].
    WiderPriors,
    /// The same priors are narrowed.
    NarrowerPriors,
    /// The noise is clustered.
    ClusteredNoise,
    /// 2020 is kept in the sample.
    #[serde(rename = "with_2020")]
    With2020,
    /// 2020 is left out.
    #[serde(rename = "without_2020")]
    Without2020,
    /// α is 0.25.
    LowAlpha,
    /// α is 0.45.
    HighAlpha,
    /// μ and a linear cycle's r1 have flat priors.
    FlatPersistence,
    /// The priors of μ and of a linear cycle's r1 reach slower cycles.
    WiderPersistence,
    /// Those priors stop at faster cycles.
    NarrowerPersistence,
    /// The priors of γ/γ_c, d and 1/η are widened.
    WiderFeedback,
    /// Those priors are narrowed.
    NarrowerFeedback,
    /// The priors of β, a and the other autocorrelations are narrowed. They cannot be wider.
    NarrowerDynamics,
    /// The priors of growth, the first cycle, the break, w and h are widened.
    WiderTrend,
    /// Those priors are narrowed.
    NarrowerTrend,
    /// The priors of τ, ν, λ, κ and the clusters' length are widened.
    WiderNoise,
    /// Those priors are narrowed.
    NarrowerNoise,
    /// The priors of Markov switching are widened.
    WiderSwitching,
    /// Those priors are narrowed.
    NarrowerSwitching,
    /// A moving trend keeps at most half of each shock.
    HalfPermanent,
}

/// What a [`Change`] does.
pub(crate) enum Effect {
    Noise(Noise),
    Includes2020(bool),
    Alpha(f64),
    /// Changes the priors, given the factor by which their spreads are multiplied.
    Priors(fn(&mut Priors, f64), f64),
}

const WIDER: f64 = STRETCH;
const NARROWER: f64 = 1.0 / STRETCH;

/// Every change, with its name in the middle of a sentence and its effect.
#[rustfmt::skip]
static CHANGES: [(Change, &str, Effect); 22] = [
    (Change::NormalNoise, "normal noise", Effect::Noise(Noise::Normal)),
    (Change::RobustNoise, "robust noise", Effect::Noise(Noise::Robust)),
    (Change::WiderPriors, "wider priors on all sizes", Effect::Priors(sizes, WIDER)),
    (Change::NarrowerPriors, "narrower priors on all sizes", Effect::Priors(sizes, NARROWER)),
    (Change::ClusteredNoise, "clustered noise", Effect::Noise(Noise::Clustered)),
    (Change::With2020, "2020 kept in", Effect::Includes2020(true)),
    (Change::Without2020, "2020 left out", Effect::Includes2020(false)),
    (Change::LowAlpha, "α = 0.25", Effect::Alpha(0.25)),
    (Change::HighAlpha, "α = 0.45", Effect::Alpha(0.45)),
    (Change::FlatPersistence, "flat priors on persistence", Effect::Priors(flat_persistence, 1.0)),
    (Change::WiderPersistence, "wider priors on persistence", Effect::Priors(persistence, WIDER)),
    (Change::NarrowerPersistence, "narrower priors on persistence", Effect::Priors(persistence, NARROWER)),
    (Change::WiderFeedback, "wider priors on the saving feedback", Effect::Priors(feedback, WIDER)),
    (Change::NarrowerFeedback, "narrower priors on the saving feedback", Effect::Priors(feedback, NARROWER)),
    (Change::NarrowerDynamics, "narrower priors on the short run", Effect::Priors(dynamics, NARROWER)),
    (Change::WiderTrend, "wider priors on the trend", Effect::Priors(trend, WIDER)),
    (Change::NarrowerTrend, "narrower priors on the trend", Effect::Priors(trend, NARROWER)),
    (Change::WiderNoise, "wider priors on the noise", Effect::Priors(noise, WIDER)),
    (Change::NarrowerNoise, "narrower priors on the noise", Effect::Priors(noise, NARROWER)),
    (Change::WiderSwitching, "wider priors on Markov switching", Effect::Priors(switching, WIDER)),
    (Change::NarrowerSwitching, "narrower priors on Markov switching", Effect::Priors(switching, NARROWER)),
    (Change::HalfPermanent, "a trend that keeps at most half of each shock", Effect::Priors(half_permanent, 1.0)),
];

impl Change {
    /// Every change, in the order in which they are tried.
    pub fn all() -> impl Iterator<Item = Self> {
        CHANGES.iter().map(|(change, ..)| *change)
    }

    /// The change's name in the middle of a sentence.
    pub fn phrase(self) -> &'static str {
        CHANGES[self as usize].1
    }

    pub(crate) fn effect(self) -> &'static Effect {
        &CHANGES[self as usize].2
    }
}

fn sizes(priors: &mut Priors, factor: f64) {
    *priors = priors.stretched(factor);
}

fn flat_persistence(priors: &mut Priors, _factor: f64) {
    priors.mu = priors.flat_mu().unwrap_or((0.01, 1.0));
    priors.cycle_r1 = priors.flat_cycle_r1().unwrap_or((0.0, 1.0));
}

/// Multiplies the slowest time scale of both cycles by the square of `factor`.
fn persistence(priors: &mut Priors, factor: f64) {
    let slower = factor * factor;
    priors.mu = Priors::UNSET_MU;
    priors.cycle_r1 = Priors::UNSET_CYCLE_R1;
    priors.slowest_decay = (priors.slowest_decay / slower).min(0.9);
    let (slowest, fastest) = priors.mu_per_year;
    priors.mu_per_year.0 = (slowest / slower).min((slowest * fastest.min(1.0)).sqrt());
}

fn feedback(priors: &mut Priors, factor: f64) {
    let stretched = priors.stretched(factor);
    priors.gamma_ratio_log_sd = stretched.gamma_ratio_log_sd;
    priors.d = stretched.d;
    priors.saving = stretch(priors.saving, factor, (0.01, 1.0 / (1.0 + priors.d.1)));
}

fn dynamics(priors: &mut Priors, factor: f64) {
    priors.beta = stretch(priors.beta, factor, (0.001, 1.0));
    priors.a = stretch(priors.a, factor, (0.001, 1.999));
    for ends in [
        &mut priors.cycle_r2,
        &mut priors.growth_r1,
        &mut priors.growth_r2,
    ] {
        *ends = stretch(*ends, factor, (-1.0, 1.0));
    }
}

fn trend(priors: &mut Priors, factor: f64) {
    priors.growth.sd *= factor;
    priors.cycle.sd *= factor;
    priors.break_size.sd *= factor;
    priors.break_date = stretch(priors.break_date, factor, (0.0, 1.0));
    priors.permanent_share = stretch(priors.permanent_share, factor, (0.0, 0.99));
    priors.growth_gain = stretch_logarithm(priors.growth_gain, factor);
}

fn half_permanent(priors: &mut Priors, _factor: f64) {
    priors.permanent_share = (0.0, 0.5);
}

fn noise(priors: &mut Priors, factor: f64) {
    priors.tau.log_sd *= factor;
    priors.drift.sd *= factor;
    priors.tails = stretch(priors.tails, factor, (0.001, 1.0));
    priors.clustering = stretch(priors.clustering, factor, (0.0, 1.0));
    priors.cluster_years = stretch_logarithm(priors.cluster_years, factor);
}

fn switching(priors: &mut Priors, factor: f64) {
    priors.recession_gap.log_sd *= factor;
    priors.expansion_years.log_sd *= factor;
    priors.recession_years.log_sd *= factor;
}

/// Multiplies the width of a range by `factor` about its middle, and holds it within `limits`.
fn stretch((low, high): Ends, factor: f64, limits: Ends) -> Ends {
    let middle = (low + high) / 2.0;
    let half_width = factor * (high - low) / 2.0;
    (
        (middle - half_width).max(limits.0),
        (middle + half_width).min(limits.1),
    )
}

/// Multiplies the width of a range's logarithm by `factor` about its middle.
fn stretch_logarithm((low, high): Ends, factor: f64) -> Ends {
    let middle = (low * high).sqrt();
    let ratio = libm::pow(high / low, factor / 2.0);
    (middle / ratio, middle * ratio)
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;
    use solowell_numerics::limits::Limits;
    use std::collections::BTreeSet;

    #[test]
    fn every_prior_is_varied_and_stays_valid() {
        let usual = json!(Priors::default());
        let mut varied = BTreeSet::new();
        for (place, change) in Change::all().enumerate() {
            assert_eq!(change as usize, place);
            let Effect::Priors(apply, factor) = change.effect() else {
                continue;
            };
            let mut priors = Priors::default();
            apply(&mut priors, *factor);
            assert_eq!(Limits::of(&priors).fault, None, "{change:?}");
            let changed = json!(priors);
            varied.extend(
                usual
                    .as_object()
                    .unwrap()
                    .keys()
                    .filter(|key| changed[key] != usual[key]),
            );
        }
        assert_eq!(varied, usual.as_object().unwrap().keys().collect());
    }
}
