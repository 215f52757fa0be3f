//! A line through two series, with an interval for its slope that allows for serial correlation.

use crate::stats::mean;
use serde::Serialize;
use std::f64::consts::PI;

/// The 97.5% points of Student's t, from one degree of freedom on.
const T: [f64; 6] = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447];
const OBSERVATIONS_PER_DEGREE: usize = 8;

/// The least-squares line.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Line {
    /// Its value at 0.
    pub intercept: f64,
    /// Its slope.
    pub slope: f64,
    /// The lower end of a 95% interval for that.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Line {
    /// The slope's variance comes from the slowest few cosines of its scores (Müller 2004; Lazarus,
    /// Lewis, Stock and Watson 2018), which holds up under more persistence than Newey and West's.
    pub fn through(x: &[f64], y: &[f64]) -> Self {
        let (n, mean_x, mean_y) = (x.len() as f64, mean(x), mean(y));
        let spread: f64 = x.iter().map(|x| (x - mean_x) * (x - mean_x)).sum();
        let slope = x.iter().zip(y).map(|(x, y)| (x - mean_x) * (y - mean_y)).sum::<f64>() / spread;
        let scores = || x.iter().zip(y).map(|(x, y)| (x - mean_x) * (y - mean_y - slope * (x - mean_x)));
        let degrees = (x.len() / OBSERVATIONS_PER_DEGREE).clamp(1, T.len());
        let power = |wave: usize| {
            let cosine = |at: usize| libm::cos(PI * wave as f64 * (at as f64 + 0.5) / n);
            let sum: f64 = scores().enumerate().map(|(at, score)| score * cosine(at)).sum();
            2.0 * sum * sum
        };
        let margin = T[degrees - 1] * ((1..=degrees).map(power).sum::<f64>() / degrees as f64).sqrt() / spread;
        Self { intercept: mean_y - slope * mean_x, slope, low: slope - margin, high: slope + margin }
    }

    /// Its value at `x`.
    pub fn at(&self, x: f64) -> f64 {
        self.intercept + self.slope * x
    }
}

/// What is left of `values` about their least-squares line in time.
pub fn about_a_line(values: &[f64]) -> Vec<f64> {
    let time: Vec<f64> = (0..values.len()).map(|at| at as f64).collect();
    let line = Line::through(&time, values);
    time.iter().zip(values).map(|(&at, value)| value - line.at(at)).collect()
}

/// Pearson's. NaN if either is constant.
pub fn correlation(x: &[f64], y: &[f64]) -> f64 {
    let (forth, back) = (Line::through(x, y).slope, Line::through(y, x).slope);
    (forth * back).sqrt().copysign(forth)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tasks::Stream;
    use rand::RngExt;

    /// Of a slope of 2, in samples of 124 in which both the regressor and the error have this autocorrelation.
    fn coverage(persistence: f64) -> f64 {
        let mut generator = Stream::new(1).generator();
        let mut series = || {
            let step = |last: &mut f64, _| {
                *last = persistence * *last + generator.sample::<f64, _>(rand_distr::StandardNormal);
                Some(*last)
            };
            (0..224).scan(0.0, step).skip(100).collect::<Vec<f64>>()
        };
        let covers = |_: &usize| {
            let x = series();
            let line = Line::through(&x, &x.iter().zip(series()).map(|(x, error)| 2.0 * x + error).collect::<Vec<_>>());
            line.low < 2.0 && 2.0 < line.high
        };
        (0..2_000).filter(covers).count() as f64 / 2_000.0
    }

    #[test]
    fn the_interval_covers_under_serial_correlation() {
        let shares = [0.0, 0.9, 0.96].map(coverage);
        assert!((shares[0] - 0.95).abs() < 0.015 && shares[1] > 0.88 && shares[2] > 0.78, "{shares:?}");
    }
}
