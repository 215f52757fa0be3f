//! What the probability of two regimes turns on: the trend, the shocks, the dates and capital.
//!
//! The paper assumes a steady trend and normal shocks, and keeps every date. Each is crossed with
//! one alternative. A steady trend is a condition on marginal likelihoods that are already
//! computed, so the eight combinations take four comparisons.

use crate::inputs::kinds::{Noise, TrendModel};
use crate::inputs::priors::{Ends, Priors};
use crate::inputs::sample::OutputSample;
use crate::inputs::settings::EvidenceSettings;
use crate::models::list::{FamilyKind, ModelId};
use crate::posterior::answer::{Answer, Effort};
use crate::sampling::probabilities::Models;
use crate::sampling::runs::SamplerRuns;
use serde::{Deserialize, Serialize};
use solowell_montecarlo::studies::Context;

/// Investment over capital, a year, in real economies. With depreciation of 5% a year, the
/// countries of the Penn World Table lie in this range.
pub const MEASURED_TURNOVER: Ends = (0.05, 0.15);

/// The trends that a row allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TrendAssumption {
    /// Growth is constant, as in the paper.
    Steady,
    /// Any of `evidence.trends` may hold.
    Any,
}

/// The observations that a result reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Dates {
    /// Every observation is read, as in the paper.
    All,
    /// The excluded observations are left out.
    WithoutExcluded,
}

/// How fast a row lets capital turn over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CapitalAssumption {
    /// The turnover has the config's prior.
    Free,
    /// The turnover is within [`MEASURED_TURNOVER`].
    Measured,
}

/// The comparison of models under one combination of assumptions.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AssumptionRow {
    /// The trends that are allowed.
    pub trend: TrendAssumption,
    /// The distribution of the shocks.
    pub noise: Noise,
    /// The observations that are read. If the config excludes none, the alternative is to leave
    /// out 2020.
    pub dates: Dates,
    /// How fast capital may turn over.
    pub capital: CapitalAssumption,
    /// The posterior probability of two regimes, from even odds.
    pub two_regimes: f64,
    /// The standard error of that probability.
    pub error: f64,
    /// The posterior probability of the map with one regime.
    pub one_regime: f64,
    /// The posterior probability of a steady trend.
    pub steady_trend: f64,
    /// The log marginal likelihood, averaged over the row's models by their priors. It compares
    /// rows with the same dates, and is `None` if no model can have produced the data.
    pub log_evidence: Option<f64>,
    /// Whether the most probable model passes the test of its errors.
    pub fits: bool,
    /// The 5% posterior quantile of the mean spell in years, if there are two regimes.
    pub spell_quantile: Option<f64>,
}

impl AssumptionRow {
    /// How many of the paper's three assumptions the row drops.
    pub fn departures_from_paper(&self) -> usize {
        usize::from(self.trend != TrendAssumption::Steady)
            + usize::from(self.noise != Noise::Normal)
            + usize::from(self.dates != Dates::All)
    }

    /// The probability of two regimes against one, if the map is taken for granted.
    pub fn two_regimes_within_model(&self) -> Option<f64> {
        let map = self.two_regimes + self.one_regime;
        (map > 0.0).then(|| self.two_regimes / map)
    }
}

/// Compares the models under each combination, with the paper's first, and then with measured
/// capital. The `usual` runs and their `answer` serve the config's own combination.
pub(crate) fn assumption_rows(
    context: Context,
    usual: &SamplerRuns,
    answer: Option<&Answer>,
) -> Vec<AssumptionRow> {
    let other_noise = match usual.settings.noise {
        Noise::Normal => Noise::Clustered,
        own => own,
    };
    let mut rows = Vec::new();
    for sample in choices_of_dates(usual.sample) {
        for noise in [Noise::Normal, other_noise] {
            let settings = EvidenceSettings {
                noise,
                ..usual.settings.clone()
            };
            let runs = usual.varied_briefly(&sample, &settings, context.progress);
            let widest = widest_trend(&settings);
            if widest == TrendAssumption::Any {
                rows.push(row(context, &runs, TrendAssumption::Steady));
            }
            // The row of the config's own combination repeats the answer, so it takes no more runs.
            // It has the answer's quantile too, which is from more draws.
            let is_usual = noise == usual.settings.noise && sample.is_term == usual.sample.is_term;
            rows.push(if is_usual {
                AssumptionRow {
                    spell_quantile: answer.and_then(spell_quantile),
                    ..row(context, usual, widest)
                }
            } else {
                row(context, &runs, widest)
            });
        }
    }
    rows.sort_by_key(AssumptionRow::departures_from_paper);
    rows.push(with_measured_capital(context, usual));
    rows
}

/// The sample with every date, and then without the excluded ones, or else without 2020.
fn choices_of_dates(usual: &OutputSample) -> Vec<OutputSample> {
    let left_out = if usual.excluded.is_empty() {
        &usual.in_2020
    } else {
        &usual.excluded
    };
    let mut samples = Vec::new();
    samples.extend(usual.clone().excluding(Vec::new()));
    if !left_out.is_empty() {
        samples.extend(usual.clone().excluding(left_out.clone()));
    }
    samples
}

fn widest_trend(settings: &EvidenceSettings) -> TrendAssumption {
    let is_steady = |trend: &TrendModel| *trend == TrendModel::Steady;
    if settings.trends.iter().all(is_steady) {
        TrendAssumption::Steady
    } else {
        TrendAssumption::Any
    }
}

fn with_measured_capital(context: Context, usual: &SamplerRuns) -> AssumptionRow {
    let mut settings = usual.settings.clone();
    settings.priors.mu = Priors::UNSET_MU;
    settings.priors.mu_per_year = MEASURED_TURNOVER;
    let runs = usual.varied_briefly(usual.sample, &settings, context.progress);
    AssumptionRow {
        capital: CapitalAssumption::Measured,
        ..row(context, &runs, widest_trend(&settings))
    }
}

fn row(context: Context, runs: &SamplerRuns, trend: TrendAssumption) -> AssumptionRow {
    let models = match trend {
        TrendAssumption::Steady => about_a_steady_trend(runs),
        TrendAssumption::Any => runs.models(),
    };
    let effort = Effort {
        draws: Effort::of(&runs.settings).draws / 4,
        has_checks: false,
    };
    let band = context.simulation.band();
    let answer = Answer::among(runs, &models, band, effort, context.stream("evidence"));
    AssumptionRow {
        trend,
        noise: runs.settings.noise,
        dates: dates_of(runs.sample),
        capital: CapitalAssumption::Free,
        two_regimes: models.probability_of(ModelId::has_two_regimes),
        error: models.two_regimes_error(),
        one_regime: models.probability_of(|model| model.family().kind == FamilyKind::OneRegime),
        steady_trend: models.probability_of(|model| model.trend() == TrendModel::Steady),
        log_evidence: models.log_evidence(),
        fits: answer.as_ref().is_some_and(|answer| answer.fits),
        spell_quantile: answer.as_ref().and_then(spell_quantile),
    }
}

fn dates_of(sample: &OutputSample) -> Dates {
    if sample.excluded.is_empty() {
        Dates::All
    } else {
        Dates::WithoutExcluded
    }
}

fn spell_quantile(answer: &Answer) -> Option<f64> {
    Some(answer.mean_spell.as_ref()?.low)
}

/// The probabilities among themselves of the models with a steady trend, which are always run.
fn about_a_steady_trend(runs: &SamplerRuns) -> Models {
    let steady = ModelId::all().filter(|model| model.trend() == TrendModel::Steady);
    Models::of(
        steady
            .map(|model| (model, runs.evidence_of(model)))
            .collect(),
    )
}
