//! A reparameterisation of a steady or a broken trend under a linear cycle.
//!
//! Where noise is small beside a change of growth, the true trend takes up very little of its
//! prior, and tempering settles on a slow cycle about a wrong one. Given the other parameters, and
//! under normal noise, the trend's coefficients have the posterior of a Bayesian regression. So the
//! particles move in that posterior's standardised units. A weight for the change of variables
//! keeps the marginal likelihood exact under any noise.

use super::autoregression::AutoregressionLanes;
use crate::inputs::sample::OutputSample;
use crate::models::parameters::{Name, Parameters};
use crate::models::process::Reparameterised;
use solowell_numerics::lanes::{Fma, LANES, Row, dispatch, exp, ln};
use solowell_numerics::smc::{Law, Prior};

/// A trend that is the sum of N coefficients, each times its regressor.
pub(crate) struct TrendRegression<const N: usize, F> {
    /// The names of the coefficients.
    pub coefficients: [Name; N],
    /// Returns the regressors at an observation, in one lane.
    pub regressors: F,
}

/// The normal equations of the coefficients, each measured in its prior's standard deviations from
/// its prior's mean.
#[repr(align(64))]
struct NormalEquations<const N: usize> {
    /// The lower triangle of the data's precision matrix XᵀWX.
    precision: [[Row; N]; N],
    /// The right side XᵀWy.
    right: [Row; N],
}

/// One row of the regression, after the AR(2) filter.
#[repr(align(64))]
struct FilteredRow<const N: usize> {
    /// The error at the priors' means.
    error: Row,
    /// The fall in the error for one standard deviation of each coefficient.
    regressors: [Row; N],
}

impl<const N: usize, F: Fn(usize, usize) -> [f64; N]> TrendRegression<N, F> {
    /// Takes the coefficients from their priors to near their conditional posterior. Returns `None`
    /// unless each has a normal prior.
    pub fn reparameterise(
        &self,
        sample: &OutputSample,
        priors: &Parameters<Prior>,
        parameters: &Parameters<Row>,
    ) -> Option<Reparameterised> {
        let mut means = [0.0; N];
        let mut sds = [0.0; N];
        for (j, &name) in self.coefficients.iter().enumerate() {
            let Law::Normal { mean, sd } = priors.get(name).law else {
                return None;
            };
            means[j] = mean;
            sds[j] = sd;
        }
        Some(dispatch(
            #[inline(always)]
            || self.in_lanes(sample, parameters, &means, &sds),
        ))
    }

    #[inline(always)]
    fn in_lanes(
        &self,
        sample: &OutputSample,
        parameters: &Parameters<Row>,
        means: &[f64; N],
        sds: &[f64; N],
    ) -> Reparameterised {
        let mut values = self.coefficients.map(|name| *parameters.get(name));
        for j in 0..N {
            for value in &mut values[j] {
                *value = (*value - means[j]) / sds[j];
            }
        }
        let equations = self.normal_equations(sample, parameters, means, sds);
        let log_weight = equations.move_to_posterior(&mut values);
        for j in 0..N {
            for value in &mut values[j] {
                *value = value.fma(sds[j], means[j]);
            }
        }
        Reparameterised {
            moved: self.coefficients.into_iter().zip(values).collect(),
            log_weight,
        }
    }

    /// Sums the normal equations, weighting each term by the inverse of its squared scale.
    #[inline(always)]
    fn normal_equations(
        &self,
        sample: &OutputSample,
        parameters: &Parameters<Row>,
        means: &[f64; N],
        sds: &[f64; N],
    ) -> NormalEquations<N> {
        let AutoregressionLanes { phi1, phi2, .. } = AutoregressionLanes::<f64>::new(parameters);
        let tau = parameters.get(Name::Tau);
        let drift = parameters.find(Name::Drift).unwrap_or(&[0.0; LANES]);
        let has_heavy_tails = parameters.find(Name::Tails).is_some();
        let mut weight = [0.0; LANES];
        let mut weight_ratio = [0.0; LANES];
        for i in 0..LANES {
            weight[i] = exp(drift[i]) / (tau[i] * tau[i]);
            weight_ratio[i] = exp(-2.0 / sample.span() * drift[i]);
        }
        let mut equations = NormalEquations {
            precision: [[[0.0; LANES]; N]; N],
            right: [[0.0; LANES]; N],
        };
        let mut row = FilteredRow {
            error: [0.0; LANES],
            regressors: [[0.0; LANES]; N],
        };
        for (n, &is_term) in sample.is_term.iter().enumerate() {
            if is_term {
                let y = [sample.y(n), sample.y(n - 1), sample.y(n - 2)];
                for i in 0..LANES {
                    row.error[i] = y[0] - phi1[i].fma(y[1], phi2[i] * y[2]);
                    let now = (self.regressors)(n, i);
                    let last = (self.regressors)(n - 1, i);
                    let before_last = (self.regressors)(n - 2, i);
                    for j in 0..N {
                        let filtered = now[j] - phi1[i].fma(last[j], phi2[i] * before_last[j]);
                        row.error[i] = filtered.fma(-means[j], row.error[i]);
                        row.regressors[j][i] = filtered * sds[j];
                    }
                }
                // Heavy tails discount an outlier, so it must not pull the regression away.
                let robustness = if has_heavy_tails {
                    sample.statistics.robustness_weights[n]
                } else {
                    1.0
                };
                equations.add(&row, &weight, robustness);
            }
            for i in 0..LANES {
                weight[i] *= weight_ratio[i];
            }
        }
        equations
    }
}

impl<const N: usize> NormalEquations<N> {
    #[inline(always)]
    fn add(&mut self, row: &FilteredRow<N>, weight: &Row, robustness: f64) {
        for (j, regressor) in row.regressors.iter().enumerate() {
            let sums = self.precision[j]
                .iter_mut()
                .zip(&row.regressors)
                .take(j + 1);
            for (sum, other) in sums.chain([(&mut self.right[j], &row.error)]) {
                for i in 0..LANES {
                    sum[i] = (robustness * weight[i] * regressor[i]).fma(other[i], sum[i]);
                }
            }
        }
    }

    /// Takes standard normal `z` to L⁻ᵀ(z + L⁻¹·right), which has the posterior's distribution,
    /// where LLᵀ = I + precision. Returns the log weight ½|z|² − ½|z′|² − ln det L.
    #[inline(always)]
    fn move_to_posterior(self, z: &mut [Row; N]) -> Row {
        let Self {
            precision: mut factor,
            mut right,
        } = self;
        let mut log_weight = [0.0; LANES];
        // This is Cholesky's factorisation, with the forward substitution done alongside.
        for j in 0..N {
            for i in 0..LANES {
                // The prior keeps every pivot at 1 or more, but for rounding.
                factor[j][j][i] = (1.0 + factor[j][j][i].max(0.0)).sqrt();
                right[j][i] /= factor[j][j][i];
                log_weight[i] += 0.5 * z[j][i] * z[j][i] - ln(factor[j][j][i]);
                z[j][i] += right[j][i];
            }
            for row in j + 1..N {
                for i in 0..LANES {
                    factor[row][j][i] /= factor[j][j][i];
                    right[row][i] -= factor[row][j][i] * right[j][i];
                    for column in j + 1..=row {
                        factor[row][column][i] -= factor[row][j][i] * factor[column][j][i];
                    }
                }
            }
        }
        for j in (0..N).rev() {
            for i in 0..LANES {
                for row in j + 1..N {
                    z[j][i] -= factor[row][j][i] * z[row][i];
                }
                z[j][i] /= factor[j][j][i];
                log_weight[i] -= 0.5 * z[j][i] * z[j][i];
            }
        }
        log_weight
    }
}
