//! Hamilton's (2018) filter. With p periods a year and a horizon of h = 2p, the cycle is the
//! residual of the regression
//!
//! ```text
//! y[t] = b₀ + b₁·y[t−h] + b₂·y[t−h−1] + … + bₚ·y[t−h−p+1] + cycle[t]
//! ```
//!
//! It is run in a form that has the same residuals, and better conditioned normal equations. The
//! dependent variable is `y[t] − y[t−h]`. The regressors are 1, the level `y[t−h] − y[0]`, and the p − 1
//! differences between successive lags.

use nalgebra::{DMatrix, DVector};

/// Returns the number of observations at the start that lack a full set of regressors.
pub(crate) fn lost(periods_per_year: usize) -> usize {
    3 * periods_per_year - 1
}

/// Replaces each of `N` series by its residuals from Hamilton's regression. `y` has a row for each
/// date.
#[inline(always)]
pub(crate) fn remove<const N: usize>(y: &mut [[f64; N]], periods_per_year: usize) {
    let dates = lost(periods_per_year)..y.len();
    let mut observation = Observation::new(periods_per_year);
    let mut equations = NormalEquations::new(observation.regressors.len());
    for t in dates.clone() {
        observation.read(y, t);
        equations.add(&observation);
    }
    let coefficients = equations.solve();

    // The loop runs backwards, so that each row is overwritten only after its last use as a
    // regressor.
    for t in dates.rev() {
        observation.read(y, t);
        y[t] = observation.residual(&coefficients);
    }
}

/// The regression's variables at one date, for each of `N` series.
struct Observation<const N: usize> {
    horizon: usize,
    dependent: [f64; N],
    /// The constant, the level, and then the differences from the latest back.
    regressors: Vec<[f64; N]>,
}

impl<const N: usize> Observation<N> {
    #[inline(always)]
    fn new(periods_per_year: usize) -> Self {
        Self {
            horizon: 2 * periods_per_year,
            dependent: [0.0; N],
            regressors: vec![[1.0; N]; periods_per_year + 1],
        }
    }

    /// Takes the variables of date `t` from `y`.
    #[inline(always)]
    fn read(&mut self, y: &[[f64; N]], t: usize) {
        let origin = t - self.horizon;
        self.dependent = difference(&y[t], &y[origin]);
        let [_constant, level, differences @ ..] = &mut self.regressors[..] else {
            return;
        };
        *level = difference(&y[origin], &y[0]);
        for (lag, regressor) in differences.iter_mut().enumerate() {
            *regressor = difference(&y[origin - lag], &y[origin - lag - 1]);
        }
    }

    #[inline(always)]
    fn residual(&self, coefficients: &[[f64; N]]) -> [f64; N] {
        let mut residual = self.dependent;
        for (coefficient, regressor) in coefficients.iter().zip(&self.regressors) {
            for series in 0..N {
                residual[series] -= coefficient[series] * regressor[series];
            }
        }
        residual
    }
}

/// The normal equations XᵀX·b = Xᵀy of each of `N` series.
struct NormalEquations<const N: usize> {
    /// The lower triangle of XᵀX, by row.
    gram: Vec<Vec<[f64; N]>>,
    /// The right side Xᵀy.
    right: Vec<[f64; N]>,
}

impl<const N: usize> NormalEquations<N> {
    #[inline(always)]
    fn new(regressors: usize) -> Self {
        Self {
            gram: (1..=regressors)
                .map(|length| vec![[0.0; N]; length])
                .collect(),
            right: vec![[0.0; N]; regressors],
        }
    }

    #[inline(always)]
    fn add(&mut self, observation: &Observation<N>) {
        for (i, regressor) in observation.regressors.iter().enumerate() {
            for (sum, other) in self.gram[i].iter_mut().zip(&observation.regressors) {
                add_product(sum, regressor, other);
            }
            add_product(&mut self.right[i], &observation.dependent, regressor);
        }
    }

    /// The coefficients b, by regressor. They stay 0 for a series whose equations are singular.
    fn solve(&self) -> Vec<[f64; N]> {
        let size = self.right.len();
        let mut coefficients = vec![[0.0; N]; size];
        for series in 0..N {
            let mut gram =
                DMatrix::from_fn(size, size, |i, j| self.gram[i.max(j)][i.min(j)][series]);
            // The ridge only matters for an exactly trending series, whose regressors coincide.
            for i in 0..size {
                gram[(i, i)] += 1e-14 * gram[(i, i)] + 1e-30;
            }
            let right = DVector::from_fn(size, |i, _| self.right[i][series]);
            let solution = gram.lu().solve(&right);
            for (coefficient, &value) in coefficients.iter_mut().zip(solution.iter().flatten()) {
                coefficient[series] = value;
            }
        }
        coefficients
    }
}

#[inline(always)]
fn difference<const N: usize>(later: &[f64; N], earlier: &[f64; N]) -> [f64; N] {
    let mut difference = *later;
    for series in 0..N {
        difference[series] -= earlier[series];
    }
    difference
}

#[inline(always)]
fn add_product<const N: usize>(sum: &mut [f64; N], left: &[f64; N], right: &[f64; N]) {
    for series in 0..N {
        sum[series] += left[series] * right[series];
    }
}
