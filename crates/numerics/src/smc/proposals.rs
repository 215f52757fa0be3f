//! The two Metropolis proposals. Both take their size and direction from a sample of the current
//! particles, which are called the donors.

use super::particles::Particles;
use crate::lanes::{Fma, LANES, Normals, Row, Rows, dispatch, ln, sum_of_lanes};
use crate::tasks::Stream;
use nalgebra::DMatrix;
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use std::f64::consts::PI;

/// The number of donors at which a batch of differences can start.
pub(super) const DONORS: usize = 512;
/// The share of the differences that are taken whole, which can carry a particle to another mode.
const MODE_JUMP_SHARE: f64 = 0.2;
/// The share of the coordinates that a difference moves, on average.
const MOVED_SHARE: f64 = 0.4;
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
    /// Fits a mean and a covariance to the `chosen` particles, whose number is a multiple of 64.
    pub fn of(particles: &Particles, chosen: &[usize]) -> Self {
        let dimensions = particles.dimensions();
        let mut coordinates = vec![Vec::with_capacity(chosen.len()); dimensions];
        for &particle in chosen {
            let rows = particles.batches[particle / LANES].coordinates.iter();
            for (values, row) in coordinates.iter_mut().zip(rows) {
                values.push(row[particle % LANES]);
            }
        }
        let means: Vec<f64> = coordinates
            .iter()
            .map(|values| mean_in_lanes(values))
            .collect();
        let covariance = dispatch(
            #[inline(always)]
            || covariance(&coordinates, &means),
        );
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

    /// The log density of the fitted Student distribution at `points`.
    pub fn log_density(&self, points: &[Row]) -> Row {
        let nu = DEGREES_OF_FREEDOM as f64;
        let power = (nu + points.len() as f64) / 2.0;
        let log_determinant = self.factor.diagonal().map(libm::log).sum();
        let log_peak = libm::lgamma(power)
            - libm::lgamma(nu / 2.0)
            - points.len() as f64 / 2.0 * libm::log(nu * PI)
            - log_determinant;
        let mut standardised = Rows::zeroed(points.len());
        dispatch(
            #[inline(always)]
            || {
                standardise(self, points, &mut standardised);
                let squares = sum_of_squares(&standardised);
                let mut log_density = [0.0; LANES];
                for i in 0..LANES {
                    log_density[i] = log_peak - power * ln(1.0 + squares[i] / nu);
                }
                log_density
            },
        )
    }
}

fn mean_in_lanes(values: &[f64]) -> f64 {
    let mut sums = [0.0; LANES];
    for row in values.as_chunks::<LANES>().0 {
        for i in 0..LANES {
            sums[i] += row[i];
        }
    }
    sum_of_lanes(sums) / values.len() as f64
}

/// The lower triangle of the donors' covariance, with the ridge.
#[inline(always)]
fn covariance(coordinates: &[Vec<f64>], means: &[f64]) -> DMatrix<f64> {
    let mut covariance = DMatrix::from_diagonal_element(means.len(), means.len(), RIDGE);
    for row in 0..means.len() {
        for column in 0..=row {
            let xs = coordinates[row].as_chunks::<LANES>().0;
            let ys = coordinates[column].as_chunks::<LANES>().0;
            let mut products = [0.0; LANES];
            for (x, y) in xs.iter().zip(ys) {
                for i in 0..LANES {
                    products[i] = (x[i] - means[row]).fma(y[i] - means[column], products[i]);
                }
            }
            covariance[(row, column)] += sum_of_lanes(products) / coordinates[row].len() as f64;
        }
    }
    covariance
}

/// The source of proposals for one batch of 64 chains.
pub(super) struct Proposer {
    generator: Xoshiro256PlusPlus,
    normals: Normals,
    /// Room for the standardised coordinates z = L⁻¹(x − mean).
    standardised: Rows,
    /// Room for the normal draws of one proposal.
    noise: Rows,
}

impl Proposer {
    pub fn new(dimensions: usize, stream: Stream) -> Self {
        Self {
            generator: stream.generator(),
            normals: Normals::new(stream.named("normals")),
            standardised: Rows::zeroed(dimensions),
            noise: Rows::zeroed(dimensions),
        }
    }

    /// Draws from the fitted Student distribution, as mean + L·ξ·√(ν/χ²).
    pub fn independently(&mut self, donors: &Donors, proposed: &mut [Row]) {
        self.normals.fill(&mut self.noise);
        let chi_square = self.normals.chi_squares(DEGREES_OF_FREEDOM);
        dispatch(
            #[inline(always)]
            || {
                let mut stretch = [0.0; LANES];
                for i in 0..LANES {
                    stretch[i] = (DEGREES_OF_FREEDOM as f64 / chi_square[i]).sqrt();
                }
                for z in self.noise.iter_mut() {
                    for i in 0..LANES {
                        z[i] *= stretch[i];
                    }
                }
                unstandardise(donors, &self.noise, proposed);
            },
        );
    }

    /// Draws a uniform number in (0, 1] for each lane.
    pub fn uniforms(&mut self) -> Row {
        self.normals.uniforms()
    }

    /// Proposes x′ = x + c·(a − b) in each lane, where a and b are two donors. This is differential
    /// evolution (ter Braak 2006), which assumes no shape. It moves a random subset of the
    /// coordinates (Vrugt and others 2009). `step_size` multiplies the usual c.
    pub fn by_difference(
        &mut self,
        donors: &Donors,
        current: &[Row],
        proposed: &mut [Row],
        step_size: f64,
    ) {
        let is_mode_jump = self.generator.random_bool(MODE_JUMP_SHARE);
        // The optimal step for a Gaussian in d dimensions is 2.38/√d (Roberts, Gelman and Gilks
        // 1997), and a difference has twice the variance of a particle.
        let usual = step_size * 2.38 / (2.0 * MOVED_SHARE * current.len() as f64).sqrt();
        let multiple = if is_mode_jump {
            1.0
        } else {
            usual * self.generator.random_range(0.5..1.5)
        };
        let from = self.generator.random_range(0..DONORS);
        let to = (from + self.generator.random_range(1..DONORS)) % DONORS;
        dispatch(
            #[inline(always)]
            || {
                for (dimension, donors) in donors.coordinates.iter().enumerate() {
                    let is_moved = self.generator.random_bool(MOVED_SHARE);
                    let multiple = if is_moved { multiple } else { 0.0 };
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
    /// In d standardised coordinates, z′ = √(1 − s²)·z + s·√((ν + |z|²)/χ²)·ξ, where s is about
    /// `step_size`, ξ is standard normal and χ² has d + ν degrees of freedom. At s = 1 the proposal
    /// all but forgets z, so a posterior that is close to q is sampled almost independently.
    pub fn by_fitted_student(
        &mut self,
        donors: &Donors,
        current: &[Row],
        proposed: &mut [Row],
        step_size: f64,
    ) -> Row {
        // Steps of many sizes reach both the narrow parts of a posterior and the wide ones.
        let step_size = (step_size * libm::exp2(self.generator.random_range(-1.0..1.0))).min(1.0);
        self.normals.fill(&mut self.noise);
        let chi_square = self.normals.chi_squares(current.len() + DEGREES_OF_FREEDOM);
        dispatch(
            #[inline(always)]
            || self.student_step(donors, current, proposed, step_size, &chi_square),
        )
    }

    #[inline(always)]
    fn student_step(
        &mut self,
        donors: &Donors,
        current: &[Row],
        proposed: &mut [Row],
        step_size: f64,
        chi_square: &Row,
    ) -> Row {
        let nu = DEGREES_OF_FREEDOM as f64;
        standardise(donors, current, &mut self.standardised);
        let old_squares = sum_of_squares(&self.standardised);

        let kept = (1.0 - step_size * step_size).sqrt();
        let mut spread = [0.0; LANES];
        for i in 0..LANES {
            spread[i] = step_size * ((nu + old_squares[i]) / chi_square[i]).sqrt();
        }
        for (z, direction) in self.standardised.iter_mut().zip(self.noise.iter()) {
            for i in 0..LANES {
                z[i] = spread[i].fma(direction[i], kept * z[i]);
            }
        }
        unstandardise(donors, &self.standardised, proposed);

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
