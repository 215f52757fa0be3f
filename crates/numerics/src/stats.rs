//! Moments, quantiles, grids and bisection.

use serde::{Deserialize, Serialize};

/// The central 95% interval of a distribution.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Interval {
    /// The 2.5% quantile.
    pub low: f64,
    /// The 97.5% quantile.
    pub high: f64,
}

impl Interval {
    /// Returns the interval of these values, or `None` if there are fewer than two.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let values = sorted(values);
        (values.len() > 1).then(|| Self {
            low: quantile(&values, 0.025),
            high: quantile(&values, 0.975),
        })
    }

    /// Returns whether `value` is inside the interval or on an end.
    pub fn contains(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}

/// The mean, standard deviation and autocorrelations that the paper's objective matches.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Moments {
    /// The mean of the series.
    pub mean: f64,
    /// The standard deviation of the series.
    pub sd: f64,
    /// The autocorrelations from lag 1 on, which are all zero for a constant series.
    pub acf: Vec<f64>,
}

impl Moments {
    /// Computes the sample moments as the paper defines them: lag m averages its N − m pairs, and
    /// the variance divides by N − 1.
    pub fn of(values: &[f64], lags: usize) -> Self {
        let centre = mean(values);
        let products = |lag: usize| -> f64 {
            values
                .iter()
                .zip(&values[lag..])
                .map(|(x, y)| (x - centre) * (y - centre))
                .sum()
        };
        let variance = products(0) / (values.len() - 1) as f64;
        Self::from_covariances(
            centre,
            variance,
            (1..=lags).map(|lag| products(lag) / (values.len() - lag) as f64),
        )
    }

    /// Builds the moments from a mean, a variance and the autocovariances at lags 1, 2 and so on.
    pub fn from_covariances(
        mean: f64,
        variance: f64,
        covariances: impl Iterator<Item = f64>,
    ) -> Self {
        let varies = variance > 1e-24;
        let acf = covariances
            .map(|covariance| if varies { covariance / variance } else { 0.0 })
            .collect();
        Self {
            mean,
            sd: if varies { variance.sqrt() } else { 0.0 },
            acf,
        }
    }
}

/// Returns the arithmetic mean, or NaN if there are no values.
pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// Rounds `value` to this many significant decimal `digits`.
pub fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// Returns the values in increasing order.
pub fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// Returns a sample quantile, interpolating between order statistics as NumPy and R do by default.
/// `sorted` must not be empty.
pub fn quantile(sorted: &[f64], probability: f64) -> f64 {
    let position = probability * (sorted.len() - 1) as f64;
    let below = sorted[position as usize];
    let above = sorted[position.ceil() as usize];
    below + position.fract() * (above - below)
}

/// Returns the median, or `None` if there are no values.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let values = sorted(values);
    (!values.is_empty()).then(|| quantile(&values, 0.5))
}

/// The five quantiles that a fan chart draws. They are stored as a list, in increasing order.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub struct Fan {
    /// The 5% quantile.
    pub p5: f64,
    /// The 25% quantile.
    pub p25: f64,
    /// The 50% quantile.
    pub median: f64,
    /// The 75% quantile.
    pub p75: f64,
    /// The 95% quantile.
    pub p95: f64,
}

crate::stored_as_list!(Fan: p5, p25, median, p75, p95);

impl Fan {
    /// Computes the quantiles of at least one value.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        let values = sorted(values);
        Self {
            p5: 0.05,
            p25: 0.25,
            median: 0.5,
            p75: 0.75,
            p95: 0.95,
        }
        .map(|probability| quantile(&values, probability))
    }

    /// Returns the quantiles of an increasing function of the values.
    #[must_use]
    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        let p5 = change(self.p5);
        let p25 = change(self.p25);
        let median = change(self.median);
        let p75 = change(self.p75);
        let p95 = change(self.p95);
        Self {
            p5,
            p25,
            median,
            p75,
            p95,
        }
    }
}

/// Returns `count` evenly spaced values, with both ends included.
pub fn linspace(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    let last = count.max(2) - 1;
    (0..count).map(move |i| {
        if i == last {
            to
        } else {
            from + (to - from) * i as f64 / last as f64
        }
    })
}

/// Returns `count` values that are evenly spaced in their logarithm, with both ends included.
pub fn geomspace(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    linspace(libm::log(from), libm::log(to), count).map(libm::exp)
}

/// Finds the minimum of a unimodal function by golden-section search.
pub fn golden_minimum(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    // The inset is (3 − √5)/2 of the interval.
    const GOLDEN_SECTION: f64 = 0.381_966_011_250_105;
    for _ in 0..48 {
        let inset = GOLDEN_SECTION * (high - low);
        if function(low + inset) < function(high - inset) {
            high -= inset;
        } else {
            low += inset;
        }
    }
    (low + high) / 2.0
}

/// Finds by bisection the point between `fails_at` and `holds_at` where `holds` turns true.
pub fn bisect(mut fails_at: f64, mut holds_at: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..128 {
        let middle = (fails_at + holds_at) / 2.0;
        if middle == fails_at || middle == holds_at {
            break;
        }
        if holds(middle) {
            holds_at = middle;
        } else {
            fails_at = middle;
        }
    }
    holds_at
}

/// Returns ln Σ exp(xᵢ) without overflow. It is minus infinity for no values.
pub fn log_sum_exp(logs: &[f64]) -> f64 {
    let highest = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    if !highest.is_finite() {
        return highest;
    }
    let sum: f64 = logs.iter().map(|log| libm::exp(log - highest)).sum();
    highest + libm::log(sum)
}

/// The standard normal cumulative distribution function, Φ(x) = erfc(−x/√2)/2.
pub fn normal_cdf(x: f64) -> f64 {
    libm::erfc(-x / std::f64::consts::SQRT_2) / 2.0
}

/// The standard normal quantile function, which inverts [`normal_cdf`].
pub fn normal_quantile(probability: f64) -> f64 {
    bisect(-40.0, 40.0, |x| normal_cdf(x) >= probability)
}

/// The released name of [`normal_cdf`].
#[doc(hidden)]
pub use normal_cdf as normal_below;
