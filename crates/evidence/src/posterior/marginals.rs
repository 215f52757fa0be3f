//! The marginal prior and posterior of each parameter of the paper's model.

use crate::models::bayesian_model::BayesianModel;
use crate::models::list::whole_map;
use crate::models::parts::map::theta_of;
use crate::posterior::quantity::Quantity;
use crate::sampling::draws::Draw;
use crate::sampling::runs::SamplerRuns;
use serde::{Deserialize, Serialize};
use solowell_numerics::smc::{Law, Prior, Target};
use solowell_numerics::stats::{linspace, quantile, significant, sorted};
use solowell_numerics::tasks::Stream;
use std::collections::BTreeMap;

const BINS: usize = 40;
/// The share of each distribution that a figure may leave out at either end.
const TAIL: f64 = 0.005;
const PRIOR_DRAWS: usize = 20_000;
/// The digits that are kept of a sampled parameter. More would double the size of a run's largest
/// file.
const DIGITS: usize = 8;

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
    pub(crate) fn from_quantiles(quantile: impl Fn(f64) -> f64) -> Self {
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

/// Draws by quantity. A draw whose trend lacks the quantity has `None`.
pub(crate) type Columns = BTreeMap<Quantity, Vec<Option<f64>>>;

/// The marginal priors, with their densities beside the posterior's.
#[derive(Default)]
pub(crate) struct PriorSummary {
    pub spreads: BTreeMap<Quantity, Spread>,
    pub shapes: Vec<Shape>,
}

/// Rearranges posterior `draws` of the map into one column for each quantity that is defined. A
/// user's rule may have no γ_c or no γ.
pub(crate) fn columns(runs: &SamplerRuns, draws: &[Draw]) -> Columns {
    let mut columns = Columns::new();
    for (row, draw) in draws.iter().enumerate() {
        // Rounding comes first, so that the derived quantities agree exactly with the sampled ones.
        let values: Vec<f64> = draw
            .values
            .iter()
            .map(|&value| significant(value, DIGITS))
            .collect();
        let parameters = runs.model(draw.model).named(&values);
        for (quantity, value) in Quantity::of_draw(runs.sample, &parameters) {
            let column = columns
                .entry(quantity)
                .or_insert_with(|| vec![None; draws.len()]);
            column[row] = Some(value);
        }
    }
    columns.retain(|_, column| column.iter().flatten().all(|value| value.is_finite()));
    columns
}

/// Summarises each of `columns` over the draws that have it.
pub(crate) fn spreads(columns: &Columns) -> BTreeMap<Quantity, Spread> {
    let spread =
        |column: &[Option<f64>]| Spread::of(&Vec::from_iter(column.iter().flatten().copied()));
    columns
        .iter()
        .map(|(&quantity, column)| (quantity, spread(column)))
        .collect()
}

/// Summarises the prior of each quantity that has a column in the `posterior`.
pub(crate) fn prior_summary(
    runs: &SamplerRuns,
    posterior: &Columns,
    stream: Stream,
) -> PriorSummary {
    let sample = runs.sample;
    let models: Vec<BayesianModel> = runs
        .trends()
        .map(|trend| BayesianModel::of(whole_map(trend), sample, &runs.settings))
        .collect();
    let mut plain_priors: BTreeMap<Quantity, Prior> = BTreeMap::new();
    for model in &models {
        plain_priors.extend(Quantity::sampled(sample, &model.named(model.priors())));
    }
    let prior_draws = prior_draws(&models, stream);

    let mut summary = PriorSummary::default();
    for (&quantity, column) in posterior {
        let Some(draws) = prior_draws.get(&quantity) else {
            continue;
        };
        let Some(&prior) = plain_priors.get(&quantity) else {
            summary.spreads.insert(quantity, Spread::of(draws));
            continue;
        };
        let marginal = MarginalPrior {
            prior,
            draws: sample.saving.map(|_| sorted(draws.iter().copied())),
        };
        let spread = Spread::from_quantiles(|probability| marginal.quantile(probability));
        summary.spreads.insert(quantity, spread);
        let posterior_draws = sorted(column.iter().flatten().copied());
        summary
            .shapes
            .push(shape(quantity, &marginal, &posterior_draws));
    }
    summary
}

/// Draws each quantity from the prior of `models`, with one regime and two in equal numbers as far
/// as both exist.
fn prior_draws(models: &[BayesianModel], stream: Stream) -> BTreeMap<Quantity, Vec<f64>> {
    let mut generator = stream.generator();
    let mut bistable = Vec::new();
    let mut others = Vec::new();
    for model in models.iter().cycle().take(PRIOR_DRAWS) {
        let values = model.draw_from_prior(&mut generator);
        if theta_of(model.sample, &model.named(&values)).counts_as_bistable() {
            bistable.push((model, values));
        } else {
            others.push((model, values));
        }
    }
    let mut columns: BTreeMap<Quantity, Vec<f64>> = BTreeMap::new();
    for half in [bistable, others] {
        let draws = half.iter().cycle().take(PRIOR_DRAWS / 2);
        let quantities =
            draws.flat_map(|(model, values)| Quantity::of_draw(model.sample, &model.named(values)));
        for (quantity, value) in quantities {
            if value.is_finite() {
                columns.entry(quantity).or_default().push(value);
            }
        }
    }
    columns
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

/// Bins the prior and the sorted posterior `draws` of one quantity, over a range that covers both.
fn shape(quantity: Quantity, marginal: &MarginalPrior, draws: &[f64]) -> Shape {
    let prior = &marginal.prior;
    let tail = if matches!(prior.law, Law::Uniform { .. }) {
        0.0
    } else {
        TAIL
    };
    let low = marginal.quantile(tail).min(quantile(draws, tail));
    let high = marginal
        .quantile(1.0 - tail)
        .max(quantile(draws, 1.0 - tail));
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
        posterior: empirical_cdf(draws, to) - empirical_cdf(draws, from),
    };
    Shape {
        quantity,
        logarithmic: prior.logarithmic,
        bins: edges.array_windows().map(bin).collect(),
    }
}
