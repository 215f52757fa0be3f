//! The two Metropolis proposals. Both take their size and direction from a sample of the current
//! particles, which are called the donors.

use crate::lanes::{Fma, LANES, Normals, Row, Rows, dispatch, ln};
use crate::stats::mean;
use crate::tasks::Stream;
use nalgebra::DMatrix;
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

/// The number of donors at which a batch of differences can start.
pub(super) const DONORS: usize = 1024;
/// The share of the differences that are taken whole, which can carry a particle to another mode.
const MODE_JUMP_SHARE: f64 = 0.2;
/// The degrees of freedom of the fitted Student distribution.
const DEGREES_OF_FREEDOM: usize = 8;
/// This much is added to each variance, so that the covariance of identical donors has a factor.
const RIDGE: f64 = 1e-12;

/// The donors, with the location and scale that are fitted to them.
pub(super) struct Donors {
    /// For each parameter, its coordinate in each of `DONORS + LANES` particles.
    coordinates: Vec<Vec<f64>>,
    means: Vec<f64>,
    pub variances: Vec<f64>,
    /// The lower Cholesky factor L of the covariance.
    factor: DMatrix<f64>,
}

impl Donors {
    /// Fits a mean and a covariance to `coordinates`, which has a list for each parameter.
    pub fn new(coordinates: Vec<Vec<f64>>) -> Self {
        let dimensions = coordinates.len();
        let means: Vec<f64> = coordinates.iter().map(|values| mean(values)).collect();
        let mut covariance = DMatrix::from_diagonal_element(dimensions, dimensions, RIDGE);
        for row in 0..dimensions {
            for column in 0..=row {
                let pairs = coordinates[row].iter().zip(&coordinates[column]);
                let sum: f64 = pairs
                    .map(|(x, y)| (x - means[row]) * (y - means[column]))
                    .sum();
                covariance[(row, column)] += sum / coordinates[row].len() as f64;
            }
        }
        let variances = covariance.diagonal();
        let uncorrelated = || DMatrix::from_diagonal(&variances.map(libm::sqrt));
        Self {
            factor: covariance
                .cholesky()
                .map_or_else(uncorrelated, |cholesky| cholesky.unpack()),
            variances: variances.as_slice().to_vec(),
            coordinates,
            means,
        }
    }
}

/// The source of proposals for one batch of 64 chains.
pub(super) struct Proposer<'a> {
    donors: &'a Donors,
    pub generator: Xoshiro256PlusPlus,
    normals: Normals,
    /// Room for the standardised coordinates z = L⁻¹(x − mean).
    standardised: Rows,
    /// Room for the normal draws of one proposal.
    noise: Rows,
}

impl<'a> Proposer<'a> {
    pub fn new(donors: &'a Donors, stream: Stream) -> Self {
        let dimensions = donors.means.len();
        Self {
            donors,
            generator: stream.generator(),
            normals: Normals::new(stream.named("normals")),
            standardised: Rows::zeroed(dimensions),
            noise: Rows::zeroed(2 * dimensions + DEGREES_OF_FREEDOM),
        }
    }

    /// Proposes x′ = x + c·(a − b) in each lane, where a and b are two donors. This is differential
    /// evolution (ter Braak 2006), which assumes no shape. `step_size` multiplies the usual c.
    pub fn by_difference(&mut self, current: &[Row], proposed: &mut [Row], step_size: f64) {
        // The optimal step for a Gaussian in d dimensions is 2.38/√d (Roberts, Gelman and Gilks
        // 1997), and a difference has twice the variance of a particle.
        let usual = step_size * 2.38 / (2.0 * current.len() as f64).sqrt();
        let multiple = if self.generator.random_bool(MODE_JUMP_SHARE) {
            1.0
        } else {
            usual * self.generator.random_range(0.5..1.5)
        };
        let from = self.generator.random_range(0..DONORS);
        let to = (from + self.generator.random_range(1..DONORS)) % DONORS;
        dispatch(
            #[inline(always)]
            || {
                for (dimension, donors) in self.donors.coordinates.iter().enumerate() {
                    let from = &donors[from..][..LANES];
                    let to = &donors[to..][..LANES];
                    let old = &current[dimension];
                    let new = &mut proposed[dimension];
                    for i in 0..LANES {
                        new[i] = multiple.fma(to[i] - from[i], old[i]);
                    }
                }
            },
        );
    }

    /// Proposes a Crank-Nicolson step that leaves the fitted Student distribution q unchanged
    /// (Grumitt, Karamanis and Seljak 2024), and returns ln q(x) − ln q(x′) for the Hastings ratio.
    ///
    /// In d standardised coordinates, z′ = √(1 − s²)·z + s·√((ν + |z|²)/χ²)·ξ, where s is
    /// `step_size`, ξ is standard normal and χ² has d + ν degrees of freedom. At s = 1 the proposal
    /// all but forgets z, so a posterior that is close to q is sampled almost independently.
    pub fn by_fitted_student(
        &mut self,
        current: &[Row],
        proposed: &mut [Row],
        step_size: f64,
    ) -> Row {
        self.normals.fill(&mut self.noise);
        dispatch(
            #[inline(always)]
            || self.student_step(current, proposed, step_size),
        )
    }

    #[inline(always)]
    fn student_step(&mut self, current: &[Row], proposed: &mut [Row], step_size: f64) -> Row {
        let nu = DEGREES_OF_FREEDOM as f64;
        let (directions, for_chi_square) = self.noise.split_at(current.len());
        standardise(self.donors, current, &mut self.standardised);
        let old_squares = sum_of_squares(&self.standardised);
        let chi_square = sum_of_squares(for_chi_square);

        let kept = (1.0 - step_size * step_size).sqrt();
        let mut spread = [0.0; LANES];
        for i in 0..LANES {
            spread[i] = step_size * ((nu + old_squares[i]) / chi_square[i]).sqrt();
        }
        for (z, direction) in self.standardised.iter_mut().zip(directions) {
            for i in 0..LANES {
                z[i] = spread[i].fma(direction[i], kept * z[i]);
            }
        }
        unstandardise(self.donors, &self.standardised, proposed);

        let new_squares = sum_of_squares(&self.standardised);
        let power = (nu + current.len() as f64) / 2.0;
        let mut log_ratio = [0.0; LANES];
        for i in 0..LANES {
            log_ratio[i] = power * ln((nu + new_squares[i]) / (nu + old_squares[i]));
        }
        log_ratio
    }
}

/// Solves L·z = x − mean by forward substitution.
#[inline(always)]
fn standardise(donors: &Donors, x: &[Row], z: &mut [Row]) {
    for row in 0..x.len() {
        let mut rest = x[row];
        for value in &mut rest {
            *value -= donors.means[row];
        }
        for (column, z) in z[..row].iter().enumerate() {
            let entry = donors.factor[(row, column)];
            for i in 0..LANES {
                rest[i] = (-entry).fma(z[i], rest[i]);
            }
        }
        let inverse_diagonal = 1.0 / donors.factor[(row, row)];
        for (z, rest) in z[row].iter_mut().zip(rest) {
            *z = rest * inverse_diagonal;
        }
    }
}

/// Sets x = mean + L·z.
#[inline(always)]
fn unstandardise(donors: &Donors, z: &[Row], x: &mut [Row]) {
    for (row, x) in x.iter_mut().enumerate() {
        let mut sum = [donors.means[row]; LANES];
        for (column, z) in z[..=row].iter().enumerate() {
            let entry = donors.factor[(row, column)];
            for i in 0..LANES {
                sum[i] = entry.fma(z[i], sum[i]);
            }
        }
        *x = sum;
    }
}

#[inline(always)]
fn sum_of_squares(rows: &[Row]) -> Row {
    let mut sum = [0.0; LANES];
    for row in rows {
        for i in 0..LANES {
            sum[i] = row[i].fma(row[i], sum[i]);
        }
    }
    sum
}
