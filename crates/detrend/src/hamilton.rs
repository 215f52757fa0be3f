//! Hamilton's (2018) filter. The cycle is the residual from regressing y on a constant and on a
//! year of its values from two years earlier.
//!
//! The regressors enter as one level and its differences. That spans the same space as the lags
//! themselves, and keeps the normal equations well conditioned.

use nalgebra::{DMatrix, DVector};

/// Returns the number of observations at the start that lack a full set of regressors.
pub(crate) fn lost(periods_per_year: usize) -> usize {
    3 * periods_per_year - 1
}

/// Replaces each of `N` columns by its residuals from Hamilton's regression.
#[inline(always)]
pub(crate) fn remove<const N: usize>(rows: &mut [[f64; N]], periods_per_year: usize) {
    let horizon = 2 * periods_per_year;
    let regressors = periods_per_year + 1;
    let usable = lost(periods_per_year)..rows.len();
    let width = regressors + 1;
    let mut variables = vec![[1.0; N]; width];
    let mut cross_products = vec![[0.0; N]; width * width];
    for t in usable.clone() {
        fill_variables(&mut variables, rows, t, horizon);
        for i in 0..width {
            for j in 0..=i {
                add_product(
                    &mut cross_products[i * width + j],
                    &variables[i],
                    &variables[j],
                );
            }
        }
    }

    let mut negated_coefficients = vec![[0.0; N]; regressors];
    for column in 0..N {
        let product = |i: usize, j: usize| cross_products[i.max(j) * width + i.min(j)][column];
        // The ridge only matters for an exactly trending series, whose regressors coincide.
        let ridge = |i: usize, j: usize| {
            if i == j {
                1e-14 * product(i, i) + 1e-30
            } else {
                0.0
            }
        };
        let normal = DMatrix::from_fn(regressors, regressors, |i, j| product(i, j) + ridge(i, j));
        let solution = normal
            .lu()
            .solve(&DVector::from_fn(regressors, |i, _| product(regressors, i)));
        for (coefficient, value) in negated_coefficients
            .iter_mut()
            .zip(solution.iter().flatten())
        {
            coefficient[column] = -value;
        }
    }

    // The loop runs backwards, so that each row is overwritten only after its last use as a
    // regressor.
    for t in usable.rev() {
        fill_variables(&mut variables, rows, t, horizon);
        rows[t] = variables[regressors];
        for (coefficient, variable) in negated_coefficients.iter().zip(&variables) {
            add_product(&mut rows[t], coefficient, variable);
        }
    }
}

/// Writes the regression's row for date `t`: the level, its differences, and last the dependent
/// variable, which is the change over the horizon. The first entry is the constant, and is left as
/// it is.
#[inline(always)]
fn fill_variables<const N: usize>(
    variables: &mut [[f64; N]],
    rows: &[[f64; N]],
    t: usize,
    horizon: usize,
) {
    let base = t - horizon;
    let last = variables.len() - 1;
    for (i, variable) in variables.iter_mut().enumerate().skip(1) {
        let (later, earlier) = match i {
            1 => (base, 0),
            _ if i == last => (t, base),
            _ => (base + 2 - i, base + 1 - i),
        };
        for column in 0..N {
            variable[column] = rows[later][column] - rows[earlier][column];
        }
    }
}

#[inline(always)]
fn add_product<const N: usize>(sum: &mut [f64; N], left: &[f64; N], right: &[f64; N]) {
    for column in 0..N {
        sum[column] += left[column] * right[column];
    }
}
