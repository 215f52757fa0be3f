//! The LDLᵀ factorisation of a small symmetric matrix (Golub and Van Loan 2013, section 4.1).
//!
//! nalgebra's factorisations round differently, which would move the published estimates, and they
//! cannot work on the leading block of a matrix on the stack.

use nalgebra::{SMatrix, SVector};

/// The factors of the leading `size` rows and columns of a matrix.
pub(crate) struct Ldl<const N: usize> {
    /// The unit lower triangular L, below its diagonal.
    lower: SMatrix<f64, N, N>,
    /// The reciprocals of the diagonal D.
    inverse_pivots: [f64; N],
    size: usize,
}

impl<const N: usize> Ldl<N> {
    /// Factors the leading block, of which only the lower triangle is read. Returns `None` unless
    /// it is positive definite.
    #[inline(always)]
    pub fn new(mut lower: SMatrix<f64, N, N>, size: usize) -> Option<Self> {
        let mut inverse_pivots = [0.0; N];
        for pivot in 0..size {
            let inverse = 1.0 / lower[(pivot, pivot)];
            if !(inverse > 0.0 && inverse.is_finite()) {
                return None;
            }
            inverse_pivots[pivot] = inverse;
            let pivot_column = lower.column(pivot).into_owned();
            for row in pivot + 1..size {
                let multiple = pivot_column[row] * inverse;
                for column in pivot + 1..=row {
                    lower[(row, column)] -= multiple * pivot_column[column];
                }
                lower[(row, pivot)] = multiple;
            }
        }
        Some(Self {
            lower,
            inverse_pivots,
            size,
        })
    }

    /// Solves LDLᵀx = b by forward and then back substitution. `x` starts as b.
    #[inline(always)]
    pub fn solve(&self, mut x: SVector<f64, N>) -> SVector<f64, N> {
        for row in 0..self.size {
            for column in 0..row {
                x[row] -= self.lower[(row, column)] * x[column];
            }
        }
        for row in (0..self.size).rev() {
            x[row] *= self.inverse_pivots[row];
            for later in row + 1..self.size {
                x[row] -= self.lower[(later, row)] * x[later];
            }
        }
        x
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_nalgebras_cholesky_and_refuses_an_indefinite_matrix() {
        let design =
            SMatrix::<f64, 9, 6>::from_fn(|row, column| ((row * 6 + column) as f64).powi(2).sin());
        let matrix = design.tr_mul(&design);
        let right = SVector::<f64, 6>::from_fn(|row, _| row as f64 - 2.0);
        let expected = matrix.cholesky().unwrap().solve(&right);
        assert!((Ldl::new(matrix, 6).unwrap().solve(right) - expected).amax() < 1e-12);
        assert!(Ldl::new(-matrix, 6).is_none());
    }
}
