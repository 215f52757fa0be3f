//! A window's forecast of the next year's growth, scored beside a random walk with drift.
//!
//! The continuous ranked probability score (CRPS) of a forecast F at the outcome y is
//! 2∫(1{y < F⁻¹(τ)} − τ)(F⁻¹(τ) − y)dτ (Gneiting and Ranjan 2011). Lower is better. Both forecasts
//! are scored on the same grid of τ.

use serde::Serialize;
use solowell_evidence::{Forecast, quantile_levels};
use solowell_ingest::{Period, Series};
use solowell_numerics::stats::{Moments, mean, normal_quantile};

/// One window's forecast, and what happened. Growth is 100 times the change in ln Y over a year.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ScoredForecast {
    /// The window's last period.
    pub last: Period,
    /// The growth that followed.
    pub actual: f64,
    /// The forecast of the models together.
    pub models: Score,
    /// The forecast of a random walk with drift, estimated on the same window.
    pub random_walk: Score,
    /// Whether the year includes, or starts from, a date that the likelihood leaves out.
    pub touches_excluded: bool,
}

/// One forecast of growth.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// The 5% quantile.
    pub low: f64,
    /// The 50% quantile.
    pub median: f64,
    /// The 95% quantile.
    pub high: f64,
    /// The CRPS at the outcome, in points of growth.
    pub crps: f64,
}

/// The scores of several forecasts.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct MeanScores {
    /// The number of forecasts.
    pub forecasts: usize,
    /// The scores of the models together.
    pub models: MeanScore,
    /// The scores of the random walk.
    pub random_walk: MeanScore,
    /// The standard error of the difference between the two mean CRPS, by Newey and West (1987).
    /// It is `None` if there are too few years.
    pub error_of_difference: Option<f64>,
}

/// The scores of one forecaster.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct MeanScore {
    /// The root mean squared error of the median.
    pub rmse: f64,
    /// The mean CRPS.
    pub crps: f64,
    /// The share of outcomes between the 5% and the 95% quantile.
    pub coverage: f64,
}

/// A difference in scores gets an error only from forecasts in this many different years.
const FEWEST_YEARS: usize = 8;
/// Forecasts of a year overlap, and their errors last, so their covariance is counted this far.
const CORRELATED_YEARS: f64 = 2.0;

impl ScoredForecast {
    /// Scores the `forecast` from `window` against the `whole` series, of which the observations at
    /// `excluded` are left out of any estimate. Returns `None` if the year is not yet observed.
    pub(super) fn of(
        whole: &Series,
        excluded: &[usize],
        window: &Series,
        forecast: &Forecast,
    ) -> Option<Self> {
        let per_year = whole.first.frequency().per_year();
        let start = window.first.since(whole.first) as usize;
        let end = start + window.values.len() - 1;
        let growth =
            |from: usize, to: usize| Some(libm::log(whole.values.get(to)? / whole.values[from]));
        let actual = growth(end, end + per_year)?;
        let is_kept = |n: &usize| !excluded.contains(n) && !excluded.contains(&(n + 1));
        let changes: Vec<f64> = (start..end)
            .filter(is_kept)
            .filter_map(|n| growth(n, n + 1))
            .collect();
        Some(Self {
            last: window.last(),
            actual: 100.0 * actual,
            models: Score::of(&forecast.year_quantiles, actual),
            random_walk: Score::of(&random_walk(&changes, per_year), actual),
            touches_excluded: (end..=end + per_year).any(|n| excluded.contains(&n)),
        })
    }
}

/// The quantiles of the sum of the next h `steps` of a random walk with these n `changes`. It is
/// normal, with mean h·m and variance h·s²·(1 + h/n), which allows for the error in the drift m.
fn random_walk(changes: &[f64], steps: usize) -> Vec<f64> {
    let Moments { mean, sd, .. } = Moments::of(changes, 0);
    let h = steps as f64;
    let spread = sd * (h * (1.0 + h / changes.len() as f64)).sqrt();
    quantile_levels()
        .map(|level| h * mean + spread * normal_quantile(level))
        .collect()
}

impl Score {
    /// Scores a forecast that has these `quantiles` at [`quantile_levels`].
    fn of(quantiles: &[f64], actual: f64) -> Self {
        let loss = |(level, &quantile): (f64, &f64)| {
            2.0 * (f64::from(actual < quantile) - level) * (quantile - actual)
        };
        let losses: Vec<f64> = quantile_levels().zip(quantiles).map(loss).collect();
        // The level of the quantile of rank r is (r + ½)/n.
        let at = |level: f64| {
            let rank = level * quantiles.len() as f64 - 0.5;
            50.0 * (quantiles[(rank + 1e-9).floor() as usize]
                + quantiles[(rank - 1e-9).ceil() as usize])
        };
        Self {
            low: at(0.05),
            median: at(0.5),
            high: at(0.95),
            crps: 100.0 * mean(&losses),
        }
    }
}

impl MeanScores {
    /// Returns `None` if there are no `forecasts`.
    pub(super) fn of(forecasts: &[&ScoredForecast]) -> Option<Self> {
        forecasts.first()?;
        Some(Self {
            forecasts: forecasts.len(),
            models: MeanScore::of(forecasts, |one| one.models),
            random_walk: MeanScore::of(forecasts, |one| one.random_walk),
            error_of_difference: error_of_difference(forecasts),
        })
    }
}

impl MeanScore {
    fn of(forecasts: &[&ScoredForecast], score_in: fn(&ScoredForecast) -> Score) -> Self {
        let mean_of = |value: fn(Score, f64) -> f64| {
            mean(&Vec::from_iter(
                forecasts.iter().map(|one| value(score_in(one), one.actual)),
            ))
        };
        Self {
            rmse: mean_of(|score, actual| (score.median - actual).powi(2)).sqrt(),
            crps: mean_of(|score, _| score.crps),
            coverage: mean_of(|score, actual| {
                f64::from((score.low..=score.high).contains(&actual))
            }),
        }
    }
}

/// The standard error of the mean difference in CRPS, with Bartlett weights that fall with the years
/// between two forecasts.
fn error_of_difference(forecasts: &[&ScoredForecast]) -> Option<f64> {
    let mut years: Vec<i64> = forecasts
        .iter()
        .map(|one| one.last.year().floor() as i64)
        .collect();
    years.dedup();
    let differences: Vec<f64> = forecasts
        .iter()
        .map(|one| one.models.crps - one.random_walk.crps)
        .collect();
    let centre = mean(&differences);
    let mut sum = 0.0;
    for (i, one) in forecasts.iter().enumerate() {
        sum += (differences[i] - centre).powi(2);
        for (j, later) in forecasts.iter().enumerate().skip(i + 1) {
            let weight = 1.0 - (later.last.year() - one.last.year()) / CORRELATED_YEARS;
            if weight <= 0.0 {
                break;
            }
            sum += 2.0 * weight * (differences[i] - centre) * (differences[j] - centre);
        }
    }
    (years.len() >= FEWEST_YEARS).then(|| sum.max(0.0).sqrt() / forecasts.len() as f64)
}

#[cfg(test)]
mod tests {
    use super::*;
    use solowell_numerics::stats::normal_cdf;
    use std::f64::consts::PI;

    #[test]
    fn a_normal_forecast_has_the_closed_form_score() {
        let quantiles: Vec<f64> = quantile_levels()
            .map(|level| 0.02 + 0.01 * normal_quantile(level))
            .collect();
        for z in [-2.0_f64, 0.0, 0.7] {
            let score = Score::of(&quantiles, 0.02 + 0.01 * z);
            let density = (-z * z / 2.0).exp() / (2.0 * PI).sqrt();
            let exact = z * (2.0 * normal_cdf(z) - 1.0) + 2.0 * density - 1.0 / PI.sqrt();
            assert!((score.crps - exact).abs() < 0.005, "{} {exact}", score.crps);
            assert!((score.median - 2.0).abs() < 1e-9 && (score.high - 3.6449).abs() < 1e-3);
        }
    }
}
