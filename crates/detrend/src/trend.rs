//! The five trends. Data and simulated paths go through the same code, one column or many.

use crate::hamilton;
use solowell_numerics::banded::{Factor, add_scaled};
use solowell_numerics::stats::mean;

/// The kind of trend to remove from ln Y.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Trend {
    /// A linear trend, as in the paper.
    Linear,
    /// A quadratic trend.
    Quadratic,
    /// A piecewise linear trend whose slope changes at these observations, counted from 0.
    Breaks(Vec<usize>),
    /// The two-sided filter of Hodrick and Prescott (1997), with its smoothing parameter λ.
    HodrickPrescott(f64),
    /// The regression filter of Hamilton (2018), which forecasts two years ahead from one year of
    /// lags.
    Hamilton,
}

impl Trend {
    /// Returns the Hodrick-Prescott filter with λ = 1600 for quarters, scaled by the fourth power
    /// of the frequency (Ravn and Uhlig 2002). That gives 6.25 for years and 129,600 for months.
    pub fn usual_hodrick_prescott(periods_per_year: usize) -> Self {
        Self::HodrickPrescott(6.25 * periods_per_year.pow(4) as f64)
    }

    /// Returns whether the trend is a filter, which changes the cycle's dynamics even in an
    /// infinite sample.
    pub fn is_filter(&self) -> bool {
        matches!(self, Self::HodrickPrescott(_) | Self::Hamilton)
    }
}

/// Why a trend cannot be fitted.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TrendError {
    /// The sample is too short for this trend.
    #[error(
        "this trend needs at least {needed} observations, but there are {n}; lengthen the sample"
    )]
    TooShort {
        /// The number of observations in the sample.
        n: usize,
        /// The fewest observations that the trend needs.
        needed: usize,
    },
    /// A break is at an end of the sample, or at another break.
    #[error("each break needs a date of its own strictly inside the sample")]
    Break,
    /// λ is outside its range.
    #[error("lambda is {0}, but must be between 0.01 and 1e10")]
    Lambda(f64),
    /// The series has another length, or a value that is not finite.
    #[error("the trend was prepared for {0} finite values")]
    Values(usize),
}

/// The split of ln Y into a trend and a cycle.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decomposition {
    /// The intercept of the least-squares line through ln Y, whatever the trend.
    pub b0: f64,
    /// The slope of the least-squares line, per year. Observation n, counted from 1, is at t =
    /// n/periods per year.
    pub b1: f64,
    /// The cycle, which is ln Y less its trend. It ends with the sample, but Hamilton's filter
    /// starts it late.
    pub cycle: Vec<f64>,
}

#[derive(Clone, Debug)]
enum Method {
    /// The trend is the projection on this orthonormal basis.
    Projection(Vec<Vec<f64>>),
    /// The trend solves the Hodrick-Prescott system, whose factor this is.
    Smoothing(Factor<3>),
    /// The trend is the fitted value of Hamilton's regression.
    Regression,
}

/// A trend prepared for samples of one length.
#[derive(Clone, Debug)]
pub struct Detrender {
    method: Method,
    n: usize,
    periods_per_year: usize,
}

impl Detrender {
    /// Prepares `trend` for `n` observations.
    pub fn new(trend: &Trend, n: usize, periods_per_year: usize) -> Result<Self, TrendError> {
        let periods_per_year = periods_per_year.max(1);
        let needed = if *trend == Trend::Hamilton {
            4 * periods_per_year + 4
        } else {
            4
        };
        if n < needed {
            return Err(TrendError::TooShort { n, needed });
        }
        let column =
            |value: &dyn Fn(f64) -> f64| (0..n).map(|i| value(i as f64)).collect::<Vec<f64>>();
        let line_and = |more: Vec<Vec<f64>>| {
            orthonormal([vec![column(&|_| 1.0), column(&|t| t)], more].concat())
        };
        let method = match trend {
            Trend::Linear => line_and(vec![])?,
            Trend::Quadratic => line_and(vec![column(&|t| t * t)])?,
            Trend::Breaks(dates) => line_and(
                dates
                    .iter()
                    .map(|&at| column(&|t| (t - at as f64).max(0.0)))
                    .collect(),
            )?,
            Trend::HodrickPrescott(lambda) => {
                Method::Smoothing(smoother(n, *lambda).ok_or(TrendError::Lambda(*lambda))?)
            }
            Trend::Hamilton => Method::Regression,
        };
        Ok(Self {
            method,
            n,
            periods_per_year,
        })
    }

    /// Returns the number of observations at the start that get no cycle.
    pub fn lost(&self) -> usize {
        if matches!(self.method, Method::Regression) {
            hamilton::lost(self.periods_per_year)
        } else {
            0
        }
    }

    /// Splits one series of log output into its trend and cycle.
    pub fn split(&self, ln_y: &[f64]) -> Result<Decomposition, TrendError> {
        if ln_y.len() != self.n || !ln_y.iter().all(|value| value.is_finite()) {
            return Err(TrendError::Values(self.n));
        }
        let years: Vec<f64> = (1..=self.n)
            .map(|i| i as f64 / self.periods_per_year as f64)
            .collect();
        let t_mean = mean(&years);
        let y_mean = mean(ln_y);
        let covariance = |values: &[f64], centre: f64| -> f64 {
            years
                .iter()
                .zip(values)
                .map(|(t, value)| (t - t_mean) * (value - centre))
                .sum()
        };
        let b1 = covariance(ln_y, y_mean) / covariance(&years, t_mean);
        let mut rows: Vec<[f64; 1]> = ln_y.iter().map(|value| [value - y_mean]).collect();
        self.remove(&mut rows);
        Ok(Decomposition {
            b0: y_mean - b1 * t_mean,
            b1,
            cycle: rows[self.lost()..].as_flattened().to_vec(),
        })
    }

    /// Replaces each of `N` columns by its cycle. The first [`Self::lost`] rows become meaningless.
    #[inline(always)]
    pub fn remove<const N: usize>(&self, rows: &mut [[f64; N]]) {
        match &self.method {
            Method::Projection(basis) => {
                for direction in basis {
                    project_out(direction, rows);
                }
            }
            Method::Smoothing(factor) => {
                let mut trend = rows.to_vec();
                factor.solve(&mut trend);
                for (row, trend) in rows.iter_mut().zip(&trend) {
                    add_scaled(row, -1.0, trend);
                }
            }
            Method::Regression => hamilton::remove(rows, self.periods_per_year),
        }
    }
}

/// Subtracts from each column its projection on the unit vector `direction`.
#[inline(always)]
fn project_out<const N: usize>(direction: &[f64], rows: &mut [[f64; N]]) {
    let mut loading = [0.0; N];
    for (row, &weight) in rows.iter().zip(direction) {
        add_scaled(&mut loading, weight, row);
    }
    for (row, &weight) in rows.iter_mut().zip(direction) {
        add_scaled(row, -weight, &loading);
    }
}

/// Orthonormalises the trend's regressors by Gram-Schmidt, which is applied twice because they are
/// nearly collinear.
fn orthonormal(columns: Vec<Vec<f64>>) -> Result<Method, TrendError> {
    let norm = |column: &[f64]| column.iter().map(|x| x * x).sum::<f64>().sqrt();
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for mut column in columns {
        let before = norm(&column);
        for direction in basis.iter().chain(&basis) {
            project_out::<1>(direction, column.as_chunks_mut().0);
        }
        let after = norm(&column);
        if after <= 1e-10 * before {
            return Err(TrendError::Break);
        }
        basis.push(column.iter().map(|x| x / after).collect());
    }
    Ok(Method::Projection(basis))
}

/// Factors I + λDᵀD, where D takes second differences. The Hodrick-Prescott trend τ solves (I +
/// λDᵀD)τ = y.
fn smoother(n: usize, lambda: f64) -> Option<Factor<3>> {
    const DIFFERENCE: [f64; 3] = [1.0, -2.0, 1.0];
    let mut bands = vec![[1.0, 0.0, 0.0]; n];
    for start in 0..n - 2 {
        for i in 0..3 {
            for j in 0..=i {
                bands[start + i][j] += lambda * DIFFERENCE[i] * DIFFERENCE[i - j];
            }
        }
    }
    Factor::new(bands).filter(|_| (0.01..=1e10).contains(&lambda))
}
