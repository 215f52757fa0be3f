//! Hamilton's (2018) filter: the residual of y on a constant and a year of values two years back.
//!
//! The regressors enter as one level and its differences. That spans the same space as the
//! lags themselves, and keeps the normal equations well conditioned.

use nalgebra::{DMatrix, DVector};

pub(crate) fn lost(periods_per_year: usize) -> usize {
    3 * periods_per_year - 1
}

#[inline(always)]
pub(crate) fn remove<const N: usize>(rows: &mut [[f64; N]], periods_per_year: usize) {
    let (horizon, regressors) = (2 * periods_per_year, periods_per_year + 1);
    let usable = lost(periods_per_year)..rows.len();
    let width = regressors + 1;
    let mut terms = vec![[1.0; N]; width];
    let mut products = vec![[0.0; N]; width * width];
    for t in usable.clone() {
        fill_terms(&mut terms, rows, t, horizon);
        for i in 0..width {
            for j in 0..=i {
                add_product(&mut products[i * width + j], &terms[i], &terms[j]);
            }
        }
    }

    let mut negated_coefficients = vec![[0.0; N]; regressors];
    for column in 0..N {
        let product = |i: usize, j: usize| products[i.max(j) * width + i.min(j)][column];
        // The ridge only matters for an exactly trending series, whose regressors coincide.
        let ridge = |i: usize, j: usize| if i == j { 1e-14 * product(i, i) + 1e-30 } else { 0.0 };
        let normal = DMatrix::from_fn(regressors, regressors, |i, j| product(i, j) + ridge(i, j));
        let solution = normal.lu().solve(&DVector::from_fn(regressors, |i, _| product(regressors, i)));
        for (coefficient, value) in negated_coefficients.iter_mut().zip(solution.iter().flatten()) {
            coefficient[column] = -value;
        }
    }

    // Backwards, so that each row is overwritten only after its last use as a regressor.
    for t in usable.rev() {
        fill_terms(&mut terms, rows, t, horizon);
        rows[t] = terms[regressors];
        for (coefficient, term) in negated_coefficients.iter().zip(&terms) {
            add_product(&mut rows[t], coefficient, term);
        }
    }
}

/// The constant (left as it is), the level, its differences, and last the change to explain.
#[inline(always)]
fn fill_terms<const N: usize>(terms: &mut [[f64; N]], rows: &[[f64; N]], t: usize, horizon: usize) {
    let (base, last) = (t - horizon, terms.len() - 1);
    for (i, term) in terms.iter_mut().enumerate().skip(1) {
        let (later, earlier) = match i {
            1 => (base, 0),
            _ if i == last => (t, base),
            _ => (base + 2 - i, base + 1 - i),
        };
        for column in 0..N {
            term[column] = rows[later][column] - rows[earlier][column];
        }
    }
}

#[inline(always)]
fn add_product<const N: usize>(sum: &mut [f64; N], left: &[f64; N], right: &[f64; N]) {
    for column in 0..N {
        sum[column] += left[column] * right[column];
    }
}
