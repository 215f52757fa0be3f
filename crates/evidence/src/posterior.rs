//! The marginal prior and posterior of each parameter of the paper's model.

use super::values::Values;
use crate::regime_prior::RegimePrior;
use crate::sample::OutputSample;
use crate::settings::{EvidenceSettings, Noise};
use crate::stories::regimes;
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
    /// The gain relative to its critical value, γ/γ_c.
    GammaRatio,
    /// The farthest that the saving target can move from 1.
    D,
    /// The middle saving rate, 1/η.
    Saving,
    /// The adjustment rate of capital, μ.
    Mu,
    /// The adjustment rate of saving, β.
    Beta,
    /// The rate at which p reverts.
    A,
    /// The scale of a shock to ln Y.
    Tau,
    /// The annual growth of the trend.
    Growth,
    /// The cycle at the third observation.
    Cycle,
    /// The tail weight 1/ν, where ν is the degrees of freedom of robust noise.
    Tails,
    /// The change λ over the sample in the logarithm of the shocks' scale, under robust noise.
    Drift,
    /// The lowest saving rate.
    S1,
    /// The highest saving rate.
    S2,
    /// The gain γ of the saving rule.
    Gamma,
    /// The noise intensity σ. Under robust noise, it is the scale of the Student shocks in
    /// mid-sample.
    Sigma,
    /// A parameter of the saving rule. If its name is taken by another quantity, it has "saving."
    /// before it.
    #[serde(untagged)]
    Own(OwnName),
}

impl Quantity {
    /// The quantities that are computed from the sampled ones.
    const DERIVED: [Self; 4] = [Self::S1, Self::S2, Self::Gamma, Self::Sigma];

    /// The quantity for the saving rule's parameter of this name.
    pub fn own(name: OwnName) -> Self {
        let is_taken = [
            "gamma_ratio",
            "saving",
            "tau",
            "growth",
            "cycle",
            "tails",
            "drift",
        ]
        .contains(&name.as_str());
        Self::Own(
            OwnName::new(&format!("saving.{}", name.as_str()))
                .filter(|_| is_taken)
                .unwrap_or(name),
        )
    }

    /// The sampled quantities, in the order in which a draw holds them.
    fn sampled(noise: Noise, sample: &OutputSample) -> Vec<Self> {
        let robust: &[Self] = if noise == Noise::Robust {
            &[Self::Tails, Self::Drift]
        } else {
            &[]
        };
        let maps = [
            Self::Cycle,
            Self::GammaRatio,
            Self::D,
            Self::Saving,
            Self::Mu,
            Self::Beta,
            Self::A,
        ];
        let rules = sample
            .saving
            .iter()
            .flat_map(|saving| saving.parameters())
            .filter(|(own, _)| own.bounds.is_some());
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
        Self {
            low: quantile(0.05),
            median: quantile(0.5),
            high: quantile(0.95),
        }
    }

    /// Summarises `values`, which must not be empty.
    pub(crate) fn of(values: &[f64]) -> Self {
        let values = sorted(values.iter().copied());
        Self::from_quantiles(|probability| quantile(&values, probability))
    }
}

/// One quantity's prior and posterior, in the same bins.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Shape {
    /// The quantity that is binned.
    pub quantity: Quantity,
    /// Whether the bins have equal widths in the quantity's logarithm.
    pub logarithmic: bool,
    /// The bins, from left to right.
    pub bins: Vec<Bin>,
}

/// The prior and posterior probability of one interval of values.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Bin {
    /// The lower edge of the interval.
    pub from: f64,
    /// The upper edge of the interval.
    pub to: f64,
    /// The prior probability of the interval.
    pub prior: f64,
    /// The posterior probability of the interval.
    pub posterior: f64,
}

/// The marginal priors and posteriors, with the posterior draws of each quantity.
#[derive(Default)]
pub(crate) struct Summary {
    pub prior: BTreeMap<Quantity, Spread>,
    pub posterior: BTreeMap<Quantity, Spread>,
    pub shapes: Vec<Shape>,
    pub columns: BTreeMap<Quantity, Vec<f64>>,
}

/// Summarises the posterior `draws`, beside the prior.
pub(crate) fn summary(
    sample: &OutputSample,
    settings: &EvidenceSettings,
    draws: &[Vec<f64>],
    regime_prior: Option<&RegimePrior>,
    stream: Stream,
) -> Summary {
    if draws.is_empty() {
        return Summary::default();
    }
    let priors = regimes::all_priors(settings, sample);
    let mut generator = stream.generator();
    let drawn = || {
        (0..PRIOR_DRAWS)
            .map(|_| {
                priors
                    .iter()
                    .map(|prior| prior.sample(&mut generator))
                    .collect()
            })
            .collect()
    };
    let mut prior_draws = columns(
        sample,
        settings.noise,
        &regime_prior.map_or_else(drawn, RegimePrior::balanced_draws),
    );
    for values in prior_draws.values_mut() {
        values.retain(|value| value.is_finite());
    }
    let mut summary = Summary {
        columns: known_columns(sample, settings.noise, draws),
        ..Summary::default()
    };
    summary
        .columns
        .retain(|quantity, _| !prior_draws[quantity].is_empty());
    for (&quantity, values) in &summary.columns {
        summary.posterior.insert(quantity, Spread::of(values));
        summary
            .prior
            .insert(quantity, Spread::of(&prior_draws[&quantity]));
    }
    for (quantity, &prior) in Quantity::sampled(settings.noise, sample)
        .into_iter()
        .zip(&priors)
    {
        let Some(values) = summary.columns.get(&quantity) else {
            continue;
        };
        let marginal = MarginalPrior {
            prior,
            draws: regime_prior.map(|_| sorted(prior_draws[&quantity].iter().copied())),
        };
        summary.prior.insert(
            quantity,
            Spread::from_quantiles(|probability| marginal.quantile(probability)),
        );
        summary.shapes.push(shape(quantity, &marginal, values));
    }
    summary.shapes.sort_by_key(|shape| shape.quantity);
    summary
}

/// One quantity's marginal prior. Giving a user's rule equal odds of one regime and two changes it
/// from the plain prior, so it is then represented by sorted draws.
struct MarginalPrior {
    prior: Prior,
    draws: Option<Vec<f64>>,
}

impl MarginalPrior {
    fn quantile(&self, probability: f64) -> f64 {
        self.draws.as_ref().map_or_else(
            || self.prior.quantile(probability),
            |draws| quantile(draws, probability),
        )
    }

    fn cdf(&self, value: f64) -> f64 {
        self.draws.as_ref().map_or_else(
            || self.prior.cdf(value),
            |draws| empirical_cdf(draws, value),
        )
    }
}

fn empirical_cdf(sorted: &[f64], value: f64) -> f64 {
    sorted.partition_point(|&draw| draw < value) as f64 / sorted.len() as f64
}

/// Summarises the posterior of each quantity.
pub(crate) fn spreads(
    sample: &OutputSample,
    noise: Noise,
    draws: &[Vec<f64>],
) -> BTreeMap<Quantity, Spread> {
    known_columns(sample, noise, draws)
        .into_iter()
        .map(|(quantity, values)| (quantity, Spread::of(&values)))
        .collect()
}

/// The draws of each quantity that is defined, since a user's rule may have no γ_c or no γ.
fn known_columns(
    sample: &OutputSample,
    noise: Noise,
    draws: &[Vec<f64>],
) -> BTreeMap<Quantity, Vec<f64>> {
    let mut known = columns(sample, noise, draws);
    let reads_gamma = sample.saving.is_none_or(|saving| saving.rule.reads_gamma());
    known.retain(|&quantity, values| {
        !values.is_empty()
            && values.iter().all(|value| value.is_finite())
            && (reads_gamma || quantity != Quantity::Gamma)
    });
    known
}

/// Rearranges `draws` into one column for each sampled or derived quantity.
fn columns(
    sample: &OutputSample,
    noise: Noise,
    draws: &[Vec<f64>],
) -> BTreeMap<Quantity, Vec<f64>> {
    let quantities = [&Quantity::sampled(noise, sample)[..], &Quantity::DERIVED].concat();
    let mut columns = vec![Vec::with_capacity(draws.len()); quantities.len()];
    for draw in draws {
        let theta = regimes::theta_of(&Values::of(draw, noise), sample);
        let values = draw
            .iter()
            .copied()
            .chain([theta.s1, theta.s2, theta.gamma, theta.sigma]);
        for ((column, &quantity), value) in columns.iter_mut().zip(&quantities).zip(values) {
            // The sampled ratio is relative to the paper's γ_c, and a user's rule has a γ_c of its
            // own.
            column.push(
                if quantity == Quantity::GammaRatio && sample.saving.is_some() {
                    theta.gamma_ratio()
                } else {
                    value
                },
            );
        }
    }
    quantities.into_iter().zip(columns).collect()
}

/// Bins the prior and the posterior of one quantity, over a range that covers both.
fn shape(quantity: Quantity, marginal: &MarginalPrior, draws: &[f64]) -> Shape {
    let draws = sorted(draws.iter().copied());
    let prior = &marginal.prior;
    let tail = if matches!(prior.law, Law::Uniform { .. }) {
        0.0
    } else {
        TAIL
    };
    let low = marginal.quantile(tail).min(quantile(&draws, tail));
    let high = marginal
        .quantile(1.0 - tail)
        .max(quantile(&draws, 1.0 - tail));
    let edges: Vec<f64> = if prior.logarithmic {
        linspace(libm::log(low), libm::log(high), BINS + 1)
            .map(libm::exp)
            .collect()
    } else {
        linspace(low, high, BINS + 1).collect()
    };

    let bin = |&[from, to]: &[f64; 2]| Bin {
        from,
        to,
        prior: marginal.cdf(to) - marginal.cdf(from),
        posterior: empirical_cdf(&draws, to) - empirical_cdf(&draws, from),
    };
    Shape {
        quantity,
        logarithmic: prior.logarithmic,
        bins: edges.array_windows().map(bin).collect(),
    }
}
