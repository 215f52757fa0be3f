//! The answer for one series: whether it has two regimes, how long they would last, what its trend
//! is, whether the best model fits, and whether the regimes recurred.

use crate::inputs::kinds::TrendModel;
use crate::inputs::sample::OutputSample;
use crate::inputs::settings::EvidenceSettings;
use crate::models::list::ModelId;
use crate::posterior::map_draw::MapDraw;
use crate::posterior::mean_spell::SpellRule;
use crate::posterior::residuals::ResidualCheck;
use crate::posterior::spell::{DrawnSpells, SpellPosterior};
use crate::sampling::probabilities::Models;
use crate::sampling::runs::DRAWS;
use crate::sampling::runs::SamplerRuns;
use serde::{Deserialize, Serialize};
use solowell_model::Theta;
use solowell_montecarlo::engine::{Band, Switches};
use solowell_numerics::lanes::LANES;
use solowell_numerics::stats::median;
use solowell_numerics::tasks::Stream;
use std::collections::BTreeMap;

/// The logarithm of a Bayes factor is held below this, so that the factor is a finite number.
const LARGEST_LOG_FACTOR: f64 = 700.0;
/// The given set's rates are per quarter, whatever the data's frequency.
const QUARTERS_PER_YEAR: usize = 4;
/// The median of a small count needs few draws.
const STEADY_DRAWS: usize = 101;

/// What the comparison of models says about one series.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Answer {
    /// The posterior probability of two regimes, from even odds.
    pub two_regimes: f64,
    /// The standard error of that probability, from independent runs of the sampler.
    pub error: f64,
    /// The Bayes factor for two regimes. It is `None` if the saving rule cannot have them.
    pub bayes_factor: Option<f64>,
    /// The posterior probability of each trend.
    pub trend: BTreeMap<TrendModel, f64>,
    /// The posterior of the mean spell if there are two regimes. It is `None` if no model with two
    /// can have produced the data.
    pub mean_spell: Option<SpellPosterior>,
    /// The median number of switches within the sample, if there are two regimes.
    pub switches: Option<f64>,
    /// The same about a steady trend, which is the paper's.
    #[serde(default)]
    pub switches_about_steady_trend: Option<f64>,
    /// Whether the most probable model describes the series. If not, the rest gives no verdict.
    pub fits: bool,
    /// Whether the series is rounded too coarsely for any model, in which case none `fits`.
    #[serde(default)]
    pub is_coarsely_rounded: bool,
    /// The most probable model.
    pub best: ModelId,
    /// The tests of the most probable model's errors.
    pub residuals: Option<ResidualCheck>,
    /// The given set's mean spell in years, with quarterly steps. It is `None` without noise.
    pub given_spell: Option<f64>,
    /// Whether the given set is the paper's Table 1.
    pub given_is_table_1: bool,
    /// The smallest swing that counts as a switch, as the change in ln Y from trend to the nearer
    /// threshold.
    pub threshold: f64,
    /// The length of the sample in years.
    pub years: f64,
}

/// How much is computed for the posterior of the spell.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// The number of posterior draws with two regimes.
    pub draws: usize,
    /// Whether the spells are set beside their prior and beside simulation.
    pub has_checks: bool,
}

impl Effort {
    /// Two draws for each particle of a model's runs, up to the number that a run keeps.
    pub fn of(settings: &EvidenceSettings) -> Self {
        Self {
            draws: (2 * settings.particles.max(LANES) * settings.runs).min(DRAWS),
            has_checks: true,
        }
    }
}

impl Answer {
    /// Summarises `runs`, with spells that start beyond `band`. Returns `None` if no model can have
    /// produced the data.
    pub(crate) fn of(
        runs: &SamplerRuns,
        band: Band,
        effort: Effort,
        stream: Stream,
    ) -> Option<Self> {
        Self::among(runs, &runs.models(), band, effort, stream)
    }

    /// Does as [`Self::of`] does, given that one of `models` is right.
    pub(crate) fn among(
        runs: &SamplerRuns,
        models: &Models,
        band: Band,
        effort: Effort,
        stream: Stream,
    ) -> Option<Self> {
        let sample = runs.sample;
        let best = models.best()?;
        let residuals = ResidualCheck::of(runs, best, stream.named("residuals"));

        let draws = runs.draws_of(
            models,
            ModelId::has_two_regimes,
            effort.draws,
            stream.named("two regimes"),
        );
        let draws = MapDraw::of_each(runs, &draws);
        let given_spell = given_spell(sample.given, band, stream.named("given"));
        let rule = SpellRule {
            band,
            per_year: sample.per_year,
        };
        let mean_spell =
            DrawnSpells::of(&draws, rule, stream.named("spells")).map(|spells| SpellPosterior {
                checks: effort.has_checks.then(|| spells.checks(runs, given_spell)),
                ..spells.posterior(given_spell)
            });

        let log_factor = models.log_odds_of_two_regimes().min(LARGEST_LOG_FACTOR);
        let probability_of_trend =
            |trend: TrendModel| (trend, models.probability_of(|model| model.trend() == trend));
        let nearer_threshold = libm::log(band.lower).abs().min(libm::log(band.upper).abs());
        Some(Self {
            two_regimes: models.probability_of(ModelId::has_two_regimes),
            error: models.two_regimes_error(),
            bayes_factor: models.allows_two_regimes().then(|| libm::exp(log_factor)),
            trend: TrendModel::ALL.map(probability_of_trend).into(),
            mean_spell,
            switches: median_switches(sample, &draws, band),
            switches_about_steady_trend: switches_about_steady_trend(runs, models, band, stream),
            fits: residuals.is_some_and(|residuals| residuals.passes())
                && !sample.is_coarsely_rounded,
            is_coarsely_rounded: sample.is_coarsely_rounded,
            best,
            residuals,
            given_spell,
            given_is_table_1: sample.given == Theta::TABLE_1,
            threshold: sample.alpha * nearer_threshold,
            years: sample.ln_y.len() as f64 * sample.step_years(),
        })
    }

    /// Whether output switched between the regimes at least twice. If not, a one-off shift in level
    /// would look the same.
    pub fn has_recurred(&self) -> bool {
        self.switches >= Some(2.0)
    }

    /// Whether the 5% quantile of the mean spell is no longer than the given set's spell. Returns
    /// `None` if either is unknown.
    pub fn allows_given_spell(&self) -> Option<bool> {
        Some(self.mean_spell.as_ref()?.low <= self.given_spell?)
    }
}

fn given_spell(given: Theta, band: Band, stream: Stream) -> Option<f64> {
    let model = given.check().ok().filter(|model| model.sigma > 0.0)?;
    let rule = SpellRule {
        band,
        per_year: QUARTERS_PER_YEAR,
    };
    Some(rule.mean_spell(&model, stream).years)
}

fn switches_about_steady_trend(
    runs: &SamplerRuns,
    models: &Models,
    band: Band,
    stream: Stream,
) -> Option<f64> {
    let is_wanted = |model: ModelId| model.has_two_regimes() && model.trend() == TrendModel::Steady;
    let draws = runs.draws_of(models, is_wanted, STEADY_DRAWS, stream.named("steady"));
    median_switches(runs.sample, &MapDraw::of_each(runs, &draws), band)
}

/// The median number of times that a draw's k passes from beyond one threshold to beyond the other.
/// An excluded observation does not count.
fn median_switches(sample: &OutputSample, draws: &[MapDraw], band: Band) -> Option<f64> {
    median(draws.iter().map(|draw| {
        let included = (0..draw.k.len()).filter(|n| !sample.excluded.contains(n));
        Switches::along(band, included.map(|n| draw.k[n])) as f64
    }))
}
