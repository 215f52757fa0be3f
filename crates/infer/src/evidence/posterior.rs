//! What the data taught about the paper's parameters: each one's prior beside its posterior.

use super::record::Record;
use super::settings::{EvidenceSettings, Noise};
use super::stories::{Values, regimes, shared_priors};
use serde::{Deserialize, Serialize};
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
}

impl Quantity {
    /// These follow from the others.
    const DERIVED: [Self; 4] = [Self::S1, Self::S2, Self::Gamma, Self::Sigma];

    /// In the order of a draw.
    fn sampled(noise: Noise) -> Vec<Self> {
        let robust: &[Self] = if noise == Noise::Robust { &[Self::Tails, Self::Drift] } else { &[] };
        let own = [Self::Cycle, Self::GammaRatio, Self::D, Self::Saving, Self::Mu, Self::Beta, Self::A];
        [&[Self::Tau, Self::Growth], robust, &own].concat()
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

pub(super) fn summary(record: &Record, settings: &EvidenceSettings, draws: &[Vec<f64>], stream: Stream) -> Summary {
    if draws.is_empty() {
        return Summary::default();
    }
    let both_sides = Law::Normal { mean: 0.0, sd: settings.priors.gamma_ratio_log_sd };
    let priors = [shared_priors(settings, record), regimes::own_priors(&settings.priors, both_sides)].concat();
    let mut summary = Summary { columns: columns(record, settings.noise, draws), ..Summary::default() };
    summary.posterior = summary.columns.iter().map(|(&quantity, values)| (quantity, Spread::of(values))).collect();
    for (quantity, prior) in Quantity::sampled(settings.noise).into_iter().zip(&priors) {
        summary.prior.insert(quantity, Spread::from_quantiles(|probability| prior.quantile(probability)));
        summary.shapes.push(shape(quantity, prior, &summary.columns[&quantity]));
    }
    summary.shapes.sort_by_key(|shape| shape.quantity);

    let mut generator = stream.generator();
    let prior_draws: Vec<Vec<f64>> =
        (0..PRIOR_DRAWS).map(|_| priors.iter().map(|prior| prior.sample(&mut generator)).collect()).collect();
    let before = columns(record, settings.noise, &prior_draws);
    summary.prior.extend(Quantity::DERIVED.map(|quantity| (quantity, Spread::of(&before[&quantity]))));
    summary
}

fn columns(record: &Record, noise: Noise, draws: &[Vec<f64>]) -> BTreeMap<Quantity, Vec<f64>> {
    let quantities = [&Quantity::sampled(noise)[..], &Quantity::DERIVED].concat();
    let mut columns = vec![Vec::with_capacity(draws.len()); quantities.len()];
    for draw in draws {
        let theta = regimes::theta_of(&Values::of(draw, noise), record.alpha);
        for (column, &value) in
            columns.iter_mut().zip(draw.iter().chain(&[theta.s1, theta.s2, theta.gamma, theta.sigma]))
        {
            column.push(value);
        }
    }
    quantities.into_iter().zip(columns).collect()
}

fn shape(quantity: Quantity, prior: &Prior, draws: &[f64]) -> Shape {
    let draws = sorted(draws.iter().copied());
    let tail = if matches!(prior.law, Law::Uniform { .. }) { 0.0 } else { TAIL };
    let low = prior.quantile(tail).min(quantile(&draws, tail));
    let high = prior.quantile(1.0 - tail).max(quantile(&draws, 1.0 - tail));
    let edges: Vec<f64> = if prior.logarithmic {
        linspace(libm::log(low), libm::log(high), BINS + 1).map(libm::exp).collect()
    } else {
        linspace(low, high, BINS + 1).collect()
    };
    let below = |edge: f64| draws.partition_point(|&draw| draw < edge) as f64 / draws.len() as f64;
    let bin = |&[from, to]: &[f64; 2]| Bin {
        from,
        to,
        prior: prior.below(to) - prior.below(from),
        posterior: below(to) - below(from),
    };
    Shape { quantity, logarithmic: prior.logarithmic, bins: edges.array_windows().map(bin).collect() }
}
