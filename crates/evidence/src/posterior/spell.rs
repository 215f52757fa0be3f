//! The posterior of the mean spell if there are two regimes, beside its prior.

use crate::models::list::ModelId;
use crate::models::noise::NoiseFilter;
use crate::models::parts::map::theta_of;
use crate::posterior::map_draw::{MapDraw, with_sigma_times};
use crate::posterior::marginals::Spread;
use crate::posterior::mean_spell::{LONGEST_MEASURED_YEARS, MeanSpell, SpellRule};
use crate::sampling::runs::SamplerRuns;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use solowell_model::Model;
use solowell_numerics::stats::{Moments, geomspace, quantile, sorted};
use solowell_numerics::tasks::Stream;

/// The draws are split by their run into this many groups, whose spread gives the sampling error.
const GROUPS: usize = 4;
/// A group needs this many draws to have a 5% quantile.
const SMALLEST_GROUP: usize = 20;

/// A user's rule may have two regimes in so little of its prior that this many draws find too few.
const MOST_PRIOR_ATTEMPTS: usize = 50_000;
/// The formula is checked on this many of the draws that rely on it, those with the shortest
/// spells.
const CHECKED_DRAWS: usize = 50;
/// The formula is checked only on spells that a simulation measures to about a tenth.
const LONGEST_CHECKED_YEARS: f64 = 160.0;
const CURVE_POINTS: usize = 61;

/// The posterior of the mean spell in years, over the models with two regimes.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpellPosterior {
    /// The 5% quantile. It is no confidence bound, and often exceeds the true spell of a quiet
    /// economy.
    pub low: f64,
    /// The median.
    pub median: f64,
    /// The 95% quantile.
    pub high: f64,
    /// The standard error of `low`, from independent runs.
    pub error: Option<f64>,
    /// The probability that the mean spell is no longer than the given set's.
    pub as_short_as_given: Option<f64>,
    /// The share of the draws whose spell was simulated, since the formula could not be trusted.
    pub simulated: f64,
    /// The comparison with the prior and with simulation. A sensitivity analysis leaves it out.
    pub checks: Option<SpellChecks>,
}

/// What the posterior of the spell owes to its prior and to the formula.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpellChecks {
    /// The 5% quantile under the prior.
    pub prior_low: Option<f64>,
    /// The prior probability that the mean spell is no longer than the given set's.
    pub prior_as_short_as_given: Option<f64>,
    /// The formula over the simulated spell, on the draws with the shortest spells.
    pub formula_over_simulation: Option<Spread>,
    /// The cumulative distribution function of the spell.
    pub curve: Vec<SpellProbability>,
}

/// The probability that the mean spell is no longer than some number of years.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct SpellProbability {
    /// The number of years.
    pub years: f64,
    /// The probability before the data.
    pub prior: Option<f64>,
    /// The probability after the data.
    pub posterior: f64,
}

/// The mean spell of each posterior draw with two regimes.
pub(crate) struct DrawnSpells<'d> {
    draws: &'d [MapDraw],
    spells: Vec<MeanSpell>,
    sorted_years: Vec<f64>,
    rule: SpellRule,
    stream: Stream,
}

impl<'d> DrawnSpells<'d> {
    /// Finds the spell of each of `draws`. Returns `None` if there are none.
    pub fn of(draws: &'d [MapDraw], rule: SpellRule, stream: Stream) -> Option<Self> {
        let models: Vec<Model> = draws.iter().map(|draw| draw.with_normal_shocks).collect();
        let spells = spells_of(&models, rule, stream);
        (!draws.is_empty()).then(|| Self {
            draws,
            sorted_years: sorted(spells.iter().map(|spell| spell.years)),
            spells,
            rule,
            stream,
        })
    }

    /// Summarises the spells, beside the `given` set's.
    pub fn posterior(&self, given: Option<f64>) -> SpellPosterior {
        let Spread { low, median, high } = Spread::of(&self.sorted_years);
        let simulated = self
            .spells
            .iter()
            .filter(|spell| spell.is_simulated)
            .count();
        SpellPosterior {
            low,
            median,
            high,
            error: self
                .relative_error_of_bound()
                .map(|relative| (relative * low).max(self.least_error_of_bound())),
            as_short_as_given: given.and_then(|given| share_up_to(&self.sorted_years, given)),
            simulated: simulated as f64 / self.spells.len() as f64,
            checks: None,
        }
    }

    /// Sets the spells beside the prior's, and the formula beside simulation.
    pub fn checks(&self, runs: &SamplerRuns, given: Option<f64>) -> SpellChecks {
        let stream = self.stream.named("prior");
        let prior_spells = spells_of(
            &prior_draws(runs, self.draws.len() / 2, stream),
            self.rule,
            stream,
        );
        let prior = sorted(prior_spells.iter().map(|spell| spell.years));
        let point = |years: f64| SpellProbability {
            years,
            prior: share_up_to(&prior, years),
            posterior: share_up_to(&self.sorted_years, years).unwrap_or(0.0),
        };
        // A spell beyond measure is given as the limit itself, so the curve stops just short of it.
        let years = geomspace(1.0, 0.999 * LONGEST_MEASURED_YEARS, CURVE_POINTS);
        SpellChecks {
            prior_low: (!prior.is_empty()).then(|| quantile(&prior, 0.05)),
            prior_as_short_as_given: given.and_then(|given| share_up_to(&prior, given)),
            formula_over_simulation: self.formula_over_simulation(),
            curve: years.map(point).collect(),
        }
    }

    /// The standard error of the logarithm of the 5% quantile, from its spread over groups of runs.
    fn relative_error_of_bound(&self) -> Option<f64> {
        let mut groups = vec![Vec::new(); GROUPS];
        for (draw, spell) in self.draws.iter().zip(&self.spells) {
            groups[draw.run % GROUPS].push(spell.years);
        }
        groups.retain(|group| group.len() >= SMALLEST_GROUP);
        let bounds: Vec<f64> = groups
            .iter()
            .map(|group| libm::log(Spread::of(group).low))
            .collect();
        (bounds.len() > 1).then(|| Moments::of(&bounds, 0).sd / (bounds.len() as f64).sqrt())
    }

    /// The standard error that the 5% quantile of as many independent draws would have. So few
    /// groups can agree better than that by chance.
    fn least_error_of_bound(&self) -> f64 {
        let rank_error = (0.05 * 0.95 / self.sorted_years.len() as f64)
            .sqrt()
            .min(0.05);
        let above = quantile(&self.sorted_years, 0.05 + rank_error);
        let below = quantile(&self.sorted_years, 0.05 - rank_error);
        (above - below) / 2.0
    }

    fn formula_over_simulation(&self) -> Option<Spread> {
        let mut checked: Vec<usize> = (0..self.spells.len())
            .filter(|&index| {
                !self.spells[index].is_simulated
                    && self.spells[index].years <= LONGEST_CHECKED_YEARS
            })
            .collect();
        checked
            .sort_by(|&left, &right| self.spells[left].years.total_cmp(&self.spells[right].years));
        checked.truncate(CHECKED_DRAWS);
        let ratio = |&index: &usize| {
            let simulated = self.rule.by_simulation(
                &self.draws[index].with_normal_shocks,
                self.stream.nth(index),
            );
            self.spells[index].years / simulated.unwrap_or(LONGEST_MEASURED_YEARS)
        };
        let ratios: Vec<f64> = checked.par_iter().map(ratio).collect();
        (!ratios.is_empty()).then(|| Spread::of(&ratios))
    }
}

fn spells_of(models: &[Model], rule: SpellRule, stream: Stream) -> Vec<MeanSpell> {
    models
        .par_iter()
        .enumerate()
        .map(|(index, model)| rule.mean_spell(model, stream.nth(index)))
        .collect()
}

/// The share of the `sorted` values that are at most `limit`, or `None` if there are none.
fn share_up_to(sorted: &[f64], limit: f64) -> Option<f64> {
    (!sorted.is_empty())
        .then(|| sorted.partition_point(|&value| value <= limit) as f64 / sorted.len() as f64)
}

/// Draws the map `count` times from its prior with two regimes, with normal shocks of the variance
/// of mid-sample.
fn prior_draws(runs: &SamplerRuns, count: usize, stream: Stream) -> Vec<Model> {
    let sample = runs.sample;
    let bistable = ModelId::all()
        .filter(|id| id.has_two_regimes() && runs.settings.trends.contains(&id.trend()));
    let mut generator = stream.generator();
    let draw = |id: ModelId| {
        let model = runs.model(id);
        let values = model.draw_from_prior(&mut generator);
        let parameters = model.named(&values);
        let noise = NoiseFilter::new(sample, &parameters);
        let theta =
            Some(theta_of(sample, &parameters)).filter(|theta| theta.counts_as_bistable())?;
        with_sigma_times(theta, noise.law(0.0).variance().sqrt() / noise.tau)
    };
    bistable
        .cycle()
        .take(MOST_PRIOR_ATTEMPTS)
        .filter_map(draw)
        .take(count)
        .collect()
}
