//! Symmetric banded systems, solved by Cholesky factorisation. The escape path and the
//! Hodrick-Prescott filter both need one.

/// A symmetric banded matrix, stored by rows: entry `[i][j]` is the element at row `i`, column
/// `i − j`.
pub type Bands<const WIDTH: usize> = Vec<[f64; WIDTH]>;

/// The Cholesky factor L of a banded matrix LLᵀ, with the reciprocals of its diagonal stored in
/// place of the diagonal.
#[derive(Clone, Debug)]
pub struct Factor<const WIDTH: usize>(Bands<WIDTH>);

impl<const WIDTH: usize> Factor<WIDTH> {
    /// Factors the matrix (Golub and Van Loan 2013, section 4.3). Returns `None` unless it is
    /// positive definite.
    pub fn new(mut bands: Bands<WIDTH>) -> Option<Self> {
        for i in 0..bands.len() {
            let depth = i.min(WIDTH - 1);
            for j in (0..=depth).rev() {
                let known: f64 = (j + 1..=depth)
                    .map(|m| bands[i][m] * bands[i - j][m - j])
                    .sum();
                let rest = bands[i][j] - known;
                bands[i][j] = match j {
                    0 if rest > 0.0 => 1.0 / rest.sqrt(),
                    0 => return None,
                    _ => rest * bands[i - j][0],
                };
            }
        }
        Some(Self(bands))
    }

    /// Solves LLᵀx = b in place for `N` right-hand sides at once, by forward and then back
    /// substitution.
    #[inline(always)]
    pub fn solve<const N: usize>(&self, rows: &mut [[f64; N]]) {
        let n = rows.len();
        for i in 0..n {
            let mut row = rows[i];
            for j in 1..WIDTH.min(i + 1) {
                add_scaled(&mut row, -self.0[i][j], &rows[i - j]);
            }
            rows[i] = [0.0; N];
            add_scaled(&mut rows[i], self.0[i][0], &row);
        }
        for i in (0..n).rev() {
            let mut row = rows[i];
            for j in 1..WIDTH.min(n - i) {
                add_scaled(&mut row, -self.0[i + j][j], &rows[i + j]);
            }
            rows[i] = [0.0; N];
            add_scaled(&mut rows[i], self.0[i][0], &row);
        }
    }
}

/// Adds `weight` times `row` to `sum`, element by element.
#[inline(always)]
pub fn add_scaled<const N: usize>(sum: &mut [f64; N], weight: f64, row: &[f64; N]) {
    for (sum, value) in sum.iter_mut().zip(row) {
        *sum += weight * value;
    }
}
