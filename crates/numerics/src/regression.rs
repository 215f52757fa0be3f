//! Simple linear regression, with an interval for the slope that is robust to serial correlation.

use crate::stats::mean;
use serde::Serialize;
use std::f64::consts::PI;

/// The 97.5% quantiles of Student's t, for one to six degrees of freedom.
const T_QUANTILES: [f64; 6] = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447];
const OBSERVATIONS_PER_DEGREE: usize = 8;

/// An ordinary least-squares line.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Line {
    /// The fitted value at x = 0.
    pub intercept: f64,
    /// The estimated slope.
    pub slope: f64,
    /// The lower end of a 95% confidence interval for the slope.
    pub low: f64,
    /// The upper end of that interval.
    pub high: f64,
}

impl Line {
    /// Regresses `y` on `x` and a constant.
    ///
    /// The slope's variance is the equal-weighted cosine estimator (Müller 2004; Lazarus, Lewis,
    /// Stock and Watson 2018), which keeps its coverage under more persistence than Newey and
    /// West's. With the scores zₜ = (xₜ − x̄)eₜ, it is the mean of 2(Σₜ zₜ cos(πj(t + ½)/n))² over
    /// the first few j, divided by (Σₜ(xₜ − x̄)²)².
    pub fn through(x: &[f64], y: &[f64]) -> Self {
        let n = x.len() as f64;
        let mean_x = mean(x);
        let mean_y = mean(y);
        let sum_of_squares = sum_of_products(x, x);
        let slope = sum_of_products(x, y) / sum_of_squares;
        let scores = || {
            x.iter()
                .zip(y)
                .map(|(x, y)| (x - mean_x) * (y - mean_y - slope * (x - mean_x)))
        };
        let degrees = (x.len() / OBSERVATIONS_PER_DEGREE).clamp(1, T_QUANTILES.len());
        let power = |frequency: usize| {
            let cosine = |at: usize| libm::cos(PI * frequency as f64 * (at as f64 + 0.5) / n);
            let sum: f64 = scores()
                .enumerate()
                .map(|(at, score)| score * cosine(at))
                .sum();
            2.0 * sum * sum
        };
        let margin = T_QUANTILES[degrees - 1]
            * ((1..=degrees).map(power).sum::<f64>() / degrees as f64).sqrt()
            / sum_of_squares;
        Self {
            intercept: mean_y - slope * mean_x,
            slope,
            low: slope - margin,
            high: slope + margin,
        }
    }

    /// Returns the fitted value at `x`.
    pub fn at(&self, x: f64) -> f64 {
        self.intercept + self.slope * x
    }
}

/// Returns the residuals of `values` about their least-squares linear trend.
pub fn about_a_line(values: &[f64]) -> Vec<f64> {
    let time: Vec<f64> = (0..values.len()).map(|at| at as f64).collect();
    let line = Line::through(&time, values);
    time.iter()
        .zip(values)
        .map(|(&at, value)| value - line.at(at))
        .collect()
}

/// Returns Pearson's correlation, or NaN if either series is constant.
pub fn correlation(x: &[f64], y: &[f64]) -> f64 {
    let covariance = sum_of_products(x, y);
    covariance / (sum_of_products(x, x) * sum_of_products(y, y)).sqrt()
}

/// Returns Σ(x − x̄)(y − ȳ).
fn sum_of_products(x: &[f64], y: &[f64]) -> f64 {
    let mean_x = mean(x);
    let mean_y = mean(y);
    x.iter()
        .zip(y)
        .map(|(x, y)| (x - mean_x) * (y - mean_y))
        .sum()
}

/// Returns the correlation between each two of `series`, which must have one length.
pub fn correlation_matrix(series: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let row = |x: &Vec<f64>| series.iter().map(|y| correlation(x, y)).collect();
    series.iter().map(row).collect()
}

/// Returns the entries of a square matrix that lie below its diagonal, row by row.
pub fn pairs(matrix: &[Vec<f64>]) -> Vec<f64> {
    let rows = matrix.iter().enumerate();
    rows.flat_map(|(index, row)| &row[..index])
        .copied()
        .collect()
}

/// Returns the mean of a symmetric matrix off its diagonal.
pub fn mean_over_pairs(matrix: &[Vec<f64>]) -> f64 {
    mean(&pairs(matrix))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tasks::Stream;
    use rand::RngExt;

    /// Returns how often the interval covers a true slope of 2, in samples of 124 whose regressor
    /// and error both have this autocorrelation.
    fn coverage(persistence: f64) -> f64 {
        let mut generator = Stream::new(1).generator();
        let mut series = || {
            let step = |last: &mut f64, _| {
                *last =
                    persistence * *last + generator.sample::<f64, _>(rand_distr::StandardNormal);
                Some(*last)
            };
            (0..224).scan(0.0, step).skip(100).collect::<Vec<f64>>()
        };
        let covers = |_: &usize| {
            let x = series();
            let line = Line::through(
                &x,
                &x.iter()
                    .zip(series())
                    .map(|(x, error)| 2.0 * x + error)
                    .collect::<Vec<_>>(),
            );
            line.low < 2.0 && 2.0 < line.high
        };
        (0..2_000).filter(covers).count() as f64 / 2_000.0
    }

    #[test]
    fn the_interval_covers_under_serial_correlation() {
        let shares = [0.0, 0.9, 0.96].map(coverage);
        assert!(
            (shares[0] - 0.95).abs() < 0.015 && shares[1] > 0.88 && shares[2] > 0.78,
            "{shares:?}"
        );
    }
}
