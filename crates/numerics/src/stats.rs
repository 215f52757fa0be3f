//! Moments, quantiles, grids and bisection.

use serde::{Deserialize, Serialize};

/// A central 95% range.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Interval {
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Interval {
    /// `None` for fewer than two values.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let values = sorted(values);
        (values.len() > 1).then(|| Self { low: quantile(&values, 0.025), high: quantile(&values, 0.975) })
    }

    /// Whether `value` is inside, or on an end.
    pub fn contains(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}

/// The mean, standard deviation and autocorrelations that the paper's objective matches.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Moments {
    /// The mean.
    pub mean: f64,
    /// The standard deviation.
    pub sd: f64,
    /// From lag 1. All zero for a constant series.
    pub acf: Vec<f64>,
}

impl Moments {
    /// As the paper defines them: lag m averages its N − m pairs, and the variance divides by N − 1.
    pub fn of(values: &[f64], lags: usize) -> Self {
        let centre = mean(values);
        let products =
            |lag: usize| -> f64 { values.iter().zip(&values[lag..]).map(|(x, y)| (x - centre) * (y - centre)).sum() };
        let variance = products(0) / (values.len() - 1) as f64;
        Self::from_covariances(centre, variance, (1..=lags).map(|lag| products(lag) / (values.len() - lag) as f64))
    }

    /// From the autocovariances at lags 1, 2 and so on.
    pub fn from_covariances(mean: f64, variance: f64, covariances: impl Iterator<Item = f64>) -> Self {
        let varies = variance > 1e-24;
        let acf = covariances.map(|covariance| if varies { covariance / variance } else { 0.0 }).collect();
        Self { mean, sd: if varies { variance.sqrt() } else { 0.0 }, acf }
    }
}

/// NaN for no values.
pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// In increasing order.
pub fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values
}

/// Interpolates between order statistics, as NumPy and R do by default. `sorted` is not empty.
pub fn quantile(sorted: &[f64], probability: f64) -> f64 {
    let position = probability * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[position as usize], sorted[position.ceil() as usize]);
    below + position.fract() * (above - below)
}

/// `None` for no values.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let values = sorted(values);
    (!values.is_empty()).then(|| quantile(&values, 0.5))
}

/// The five quantiles that a fan chart draws. Stored as a list, in increasing order.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub struct Fan {
    /// The 5% point.
    pub p5: f64,
    /// The 25% point.
    pub p25: f64,
    /// The 50% point.
    pub median: f64,
    /// The 75% point.
    pub p75: f64,
    /// The 95% point.
    pub p95: f64,
}

crate::stored_as_list!(Fan: p5, p25, median, p75, p95);

impl Fan {
    /// Of at least one value.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let values = sorted(values);
        Self { p5: 0.05, p25: 0.25, median: 0.5, p75: 0.75, p95: 0.95 }
            .map(|probability| quantile(&values, probability))
    }

    /// The quantiles of an increasing function of the values.
    #[must_use]
    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        let [p5, p25, median, p75, p95] = [self.p5, self.p25, self.median, self.p75, self.p95].map(change);
        Self { p5, p25, median, p75, p95 }
    }
}

/// `count` evenly spaced values, both ends included.
pub fn linspace(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    let last = count.max(2) - 1;
    (0..count).map(move |i| if i == last { to } else { from + (to - from) * i as f64 / last as f64 })
}

/// The same, evenly in the logarithm.
pub fn geomspace(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    linspace(libm::log(from), libm::log(to), count).map(libm::exp)
}

/// Where a function that falls and then rises is lowest, by golden-section search.
pub fn golden_minimum(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..48 {
        let inset = 0.381_966_011_250_105 * (high - low);
        if function(low + inset) < function(high - inset) {
            high -= inset;
        } else {
            low += inset;
        }
    }
    (low + high) / 2.0
}

/// Where `holds` turns true on the way from `fails_at` to `holds_at`.
pub fn bisect(mut fails_at: f64, mut holds_at: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..128 {
        let middle = (fails_at + holds_at) / 2.0;
        if middle == fails_at || middle == holds_at {
            break;
        }
        *(if holds(middle) { &mut holds_at } else { &mut fails_at }) = middle;
    }
    holds_at
}

/// The standard normal distribution function.
pub fn normal_below(x: f64) -> f64 {
    libm::erfc(-x / std::f64::consts::SQRT_2) / 2.0
}

/// Its inverse.
pub fn normal_quantile(probability: f64) -> f64 {
    bisect(-40.0, 40.0, |x| normal_below(x) >= probability)
}
