//! What the data taught about the paper's parameters: each one's prior beside its posterior.

use super::record::Record;
use super::rule::Halves;
use super::settings::{EvidenceSettings, Noise};
use super::stories::{Values, regimes};
use serde::{Deserialize, Serialize};
use solowell_model::OwnName;
use solowell_numerics::smc::{Law, Prior};
use solowell_numerics::stats::{linspace, quantile, sorted};
use solowell_numerics::tasks::Stream;
use std::collections::BTreeMap;

const BINS: usize = 40;
/// The share of each distribution that a figure may leave out at either end.
const TAIL: f64 = 0.005;
const PRIOR_DRAWS: usize = 20_000;

/// A parameter of the paper's model, its trend or its noise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Quantity {
    /// γ/γ_c.
    GammaRatio,
    /// How far the saving target can move from 1.
    D,
    /// The middle saving rate, 1/η.
    Saving,
    /// μ.
    Mu,
    /// β.
    Beta,
    /// The rate at which p reverts.
    A,
    /// The scale of a shock to ln Y.
    Tau,
    /// Of the trend, in a year.
    Growth,
    /// At the third observation.
    Cycle,
    /// 1/ν, under robust noise.
    Tails,
    /// λ, under robust noise.
    Drift,
    /// The lowest saving rate.
    S1,
    /// The highest saving rate.
    S2,
    /// γ.
    Gamma,
    /// σ. Under robust noise, the scale of the Student shocks in mid-sample.
    Sigma,
    /// One of the saving rule's. If its name is one of the above, it has "saving." before it.
    #[serde(untagged)]
    Own(OwnName),
}

impl Quantity {
    /// These follow from the others.
    const DERIVED: [Self; 4] = [Self::S1, Self::S2, Self::Gamma, Self::Sigma];

    /// The rule's parameter of this name.
    pub fn own(name: OwnName) -> Self {
        let is_taken = ["gamma_ratio", "saving", "tau", "growth", "cycle", "tails", "drift"].contains(&name.as_str());
        Self::Own(OwnName::new(&format!("saving.{}", name.as_str())).filter(|_| is_taken).unwrap_or(name))
    }

    /// In the order of a draw.
    fn sampled(noise: Noise, record: &Record) -> Vec<Self> {
        let robust: &[Self] = if noise == Noise::Robust { &[Self::Tails, Self::Drift] } else { &[] };
        let maps = [Self::Cycle, Self::GammaRatio, Self::D, Self::Saving, Self::Mu, Self::Beta, Self::A];
        let rules = record.saving.iter().flat_map(|saving| saving.parameters()).filter(|(own, _)| own.bounds.is_some());
        let rules: Vec<Self> = rules.map(|(own, _)| Self::own(own.name)).collect();
        [&[Self::Tau, Self::Growth], robust, &maps, &rules].concat()
    }
}

/// The middle 90% of a distribution.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spread {
    /// The 5% point.
    pub low: f64,
    /// The 50% point.
    pub median: f64,
    /// The 95% point.
    pub high: f64,
}

impl Spread {
    fn from_quantiles(quantile: impl Fn(f64) -> f64) -> Self {
        Self { low: quantile(0.05), median: quantile(0.5), high: quantile(0.95) }
    }

    /// Of at least one value.
    pub(super) fn of(values: &[f64]) -> Self {
        let values = sorted(values.iter().copied());
        Self::from_quantiles(|probability| quantile(&values, probability))
    }
}

/// One quantity's prior and posterior, in the same bins.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Shape {
    /// Which.
    pub quantity: Quantity,
    /// Whether the bins are equal in its logarithm.
    pub logarithmic: bool,
    /// From left to right.
    pub bins: Vec<Bin>,
}

/// The probability of one stretch of values.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Bin {
    /// Where it starts.
    pub from: f64,
    /// Where it ends.
    pub to: f64,
    /// Before the data.
    pub prior: f64,
    /// After them.
    pub posterior: f64,
}

#[derive(Default)]
pub(super) struct Summary {
    pub prior: BTreeMap<Quantity, Spread>,
    pub posterior: BTreeMap<Quantity, Spread>,
    pub shapes: Vec<Shape>,
    pub columns: BTreeMap<Quantity, Vec<f64>>,
}

pub(super) fn summary(
    record: &Record,
    settings: &EvidenceSettings,
    draws: &[Vec<f64>],
    halves: Option<&Halves>,
    stream: Stream,
) -> Summary {
    if draws.is_empty() {
        return Summary::default();
    }
    let (priors, mut generator) = (regimes::all_priors(settings, record), stream.generator());
    let drawn =
        || (0..PRIOR_DRAWS).map(|_| priors.iter().map(|prior| prior.sample(&mut generator)).collect()).collect();
    let mut before = columns(record, settings.noise, &halves.map_or_else(drawn, Halves::level));
    before.values_mut().for_each(|values| values.retain(|value| value.is_finite()));
    let mut summary = Summary { columns: known_columns(record, settings.noise, draws), ..Summary::default() };
    summary.columns.retain(|quantity, _| !before[quantity].is_empty());
    for (&quantity, values) in &summary.columns {
        summary.posterior.insert(quantity, Spread::of(values));
        summary.prior.insert(quantity, Spread::of(&before[&quantity]));
    }
    for (quantity, &prior) in Quantity::sampled(settings.noise, record).into_iter().zip(&priors) {
        let Some(values) = summary.columns.get(&quantity) else { continue };
        let belief = Belief { prior, draws: halves.map(|_| sorted(before[&quantity].iter().copied())) };
        summary.prior.insert(quantity, Spread::from_quantiles(|probability| belief.quantile(probability)));
        summary.shapes.push(shape(quantity, &belief, values));
    }
    summary.shapes.sort_by_key(|shape| shape.quantity);
    summary
}

/// One quantity before the data. Levelling a rule's two stories changes it from its plain prior, so it is then drawn.
struct Belief {
    prior: Prior,
    draws: Option<Vec<f64>>,
}

impl Belief {
    fn quantile(&self, probability: f64) -> f64 {
        self.draws.as_ref().map_or_else(|| self.prior.quantile(probability), |draws| quantile(draws, probability))
    }

    fn below(&self, value: f64) -> f64 {
        self.draws.as_ref().map_or_else(|| self.prior.below(value), |draws| share_below(draws, value))
    }
}

fn share_below(sorted: &[f64], value: f64) -> f64 {
    sorted.partition_point(|&draw| draw < value) as f64 / sorted.len() as f64
}

/// The posterior alone.
pub(super) fn spreads(record: &Record, noise: Noise, draws: &[Vec<f64>]) -> BTreeMap<Quantity, Spread> {
    known_columns(record, noise, draws).into_iter().map(|(quantity, values)| (quantity, Spread::of(&values))).collect()
}

/// A rule may have no γ_c, or no γ.
fn known_columns(record: &Record, noise: Noise, draws: &[Vec<f64>]) -> BTreeMap<Quantity, Vec<f64>> {
    let (mut known, reads_gamma) =
        (columns(record, noise, draws), record.saving.is_none_or(|saving| saving.rule.reads_gamma()));
    known.retain(|&quantity, values| {
        !values.is_empty()
            && values.iter().all(|value| value.is_finite())
            && (reads_gamma || quantity != Quantity::Gamma)
    });
    known
}

fn columns(record: &Record, noise: Noise, draws: &[Vec<f64>]) -> BTreeMap<Quantity, Vec<f64>> {
    let quantities = [&Quantity::sampled(noise, record)[..], &Quantity::DERIVED].concat();
    let mut columns = vec![Vec::with_capacity(draws.len()); quantities.len()];
    for draw in draws {
        let theta = regimes::theta_of(&Values::of(draw, noise), record);
        let values = draw.iter().copied().chain([theta.s1, theta.s2, theta.gamma, theta.sigma]);
        for ((column, &quantity), value) in columns.iter_mut().zip(&quantities).zip(values) {
            // What is drawn is γ over the paper's γ_c.
            column.push(if quantity == Quantity::GammaRatio && record.saving.is_some() {
                theta.gamma_ratio()
            } else {
                value
            });
        }
    }
    quantities.into_iter().zip(columns).collect()
}

fn shape(quantity: Quantity, belief: &Belief, draws: &[f64]) -> Shape {
    let (draws, prior) = (sorted(draws.iter().copied()), &belief.prior);
    let tail = if matches!(prior.law, Law::Uniform { .. }) { 0.0 } else { TAIL };
    let low = belief.quantile(tail).min(quantile(&draws, tail));
    let high = belief.quantile(1.0 - tail).max(quantile(&draws, 1.0 - tail));
    let edges: Vec<f64> = if prior.logarithmic {
        linspace(libm::log(low), libm::log(high), BINS + 1).map(libm::exp).collect()
    } else {
        linspace(low, high, BINS + 1).collect()
    };

    let bin = |&[from, to]: &[f64; 2]| Bin {
        from,
        to,
        prior: belief.below(to) - belief.below(from),
        posterior: share_below(&draws, to) - share_below(&draws, from),
    };
    Shape { quantity, logarithmic: prior.logarithmic, bins: edges.array_windows().map(bin).collect() }
}
