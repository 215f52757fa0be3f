//! Takes a trend's coefficients from their priors to near their posterior, given the other
//! parameters.
//!
//! Where noise is small beside a change of growth, the true trend is a needle in its prior, and
//! tempering settles on a slow cycle about a wrong one. Under normal noise the coefficients'
//! posterior is a regression's, so particles move in its standardised units instead. The weight
//! makes that exact under any noise.

use super::autoregression::{Date, expected};
use super::{BayesianModel, Place, Values};
use crate::sample::OutputSample;
use solowell_numerics::lanes::{LANES, Row, Rows, dispatch, exp, ln};
use solowell_numerics::smc::{Fit, Law, Prior, Target};

/// A story as the sampler sees it.
pub(super) struct Guided<'a>(pub &'a BayesianModel<'a>);

impl Guided<'_> {
    /// Turns what the sampler drew into parameters, and gives the logarithm of the weight for that.
    fn apply(&self, all: &mut [Row]) -> Option<Row> {
        let BayesianModel {
            definition,
            sample,
            noise,
            priors,
        } = self.0;
        let values = Values::of(all, *noise);
        let shared = all.len() - values.own.len();
        let Guidance { moved, log_weight } =
            definition.guide(sample, &Values::of(priors, *noise), &values)?;
        for (place, row) in moved {
            all[place.index(shared)] = row;
        }
        Some(log_weight)
    }
}

impl Target for Guided<'_> {
    fn priors(&self) -> &[Prior] {
        self.0.priors()
    }

    fn fit(&self, drawn: &[Row]) -> Fit {
        let mut values = Rows::zeroed(drawn.len());
        values.copy_from_slice(drawn);
        let log_weight = self.apply(&mut values);
        let mut fit = self.0.fit(&values);
        for (log_likelihood, log_weight) in fit
            .log_likelihood
            .iter_mut()
            .zip(log_weight.iter().flatten())
        {
            *log_likelihood += log_weight;
        }
        fit
    }

    fn to_parameters(&self, drawn: &mut [Row]) {
        self.apply(drawn);
    }
}

pub(super) struct Guidance {
    moved: Vec<(Place, Row)>,
    /// The prior's density at the new values over that at the old, times the Jacobian.
    log_weight: Row,
}

/// A story in which the rise of ln Y, less each coefficient times its column, is an AR(2).
pub(super) struct Regression<'a, const N: usize, F> {
    pub coefficients: [Place; N],
    /// Of a date and a lane.
    pub columns: F,
    pub r1: &'a Row,
    pub r2: &'a Row,
}

/// The normal equations of the coefficients, each in units of its prior's deviation from its
/// prior's mean.
#[repr(align(64))]
struct Equations<const N: usize> {
    /// Its lower triangle, and then that of its Cholesky factor.
    precision: [[Row; N]; N],
    right: [Row; N],
}

/// One date's error at the priors' means, and what a unit of each coefficient takes from it.
#[repr(align(64))]
struct Term<const N: usize> {
    error: Row,
    slopes: [Row; N],
}

impl<const N: usize, F: Fn(Date, usize) -> [f64; N]> Regression<'_, N, F> {
    /// `None` unless every coefficient has a normal prior.
    pub fn guide(
        &self,
        sample: &OutputSample,
        priors: &Values<Prior>,
        values: &Values<Row>,
    ) -> Option<Guidance> {
        let mut means = [0.0; N];
        let mut sds = [0.0; N];
        for (j, &place) in self.coefficients.iter().enumerate() {
            let Prior {
                law: Law::Normal { mean, sd },
                logarithmic: false,
            } = *priors.at(place)
            else {
                return None;
            };
            means[j] = mean;
            sds[j] = sd;
        }
        Some(dispatch(
            #[inline(always)]
            || {
                let mut units = self.coefficients.map(|place| *values.at(place));
                for j in 0..N {
                    for value in units[j].iter_mut() {
                        *value = (*value - means[j]) / sds[j];
                    }
                }
                let log_weight = self
                    .equations(sample, values, &means, &sds)
                    .move_to_posterior(&mut units);
                for j in 0..N {
                    for unit in units[j].iter_mut() {
                        *unit = unit.mul_add(sds[j], means[j]);
                    }
                }
                Guidance {
                    moved: self.coefficients.into_iter().zip(units).collect(),
                    log_weight,
                }
            },
        ))
    }

    #[inline(always)]
    fn equations(
        &self,
        sample: &OutputSample,
        values: &Values<Row>,
        means: &[f64; N],
        sds: &[f64; N],
    ) -> Equations<N> {
        let mut sums = Equations {
            precision: [[[0.0; LANES]; N]; N],
            right: [[0.0; LANES]; N],
        };
        let mut weight = [0.0; LANES];
        let mut decay = [0.0; LANES];
        let drift = values
            .robust
            .as_ref()
            .map_or(&[0.0; LANES], |robust| robust.drift);
        for i in 0..LANES {
            weight[i] = exp(drift[i]) / (values.tau[i] * values.tau[i]);
            decay[i] = exp(-2.0 / sample.span() * drift[i]);
        }
        let r1 = *self.r1;
        let r2 = *self.r2;
        let mut term = Term {
            error: [0.0; LANES],
            slopes: [[0.0; LANES]; N],
        };
        for (n, &is_term) in sample.is_term.iter().enumerate() {
            if is_term {
                let before = Date::of(sample, n - 2);
                let last = Date::of(sample, n - 1);
                let now = Date::of(sample, n);
                for i in 0..LANES {
                    term.error[i] = now.rise - expected(r1[i], r2[i], before.rise, last.rise);
                    let older = (self.columns)(before, i);
                    let old = (self.columns)(last, i);
                    let new = (self.columns)(now, i);
                    for j in 0..N {
                        let slope = new[j] - expected(r1[i], r2[i], older[j], old[j]);
                        term.error[i] = slope.mul_add(-means[j], term.error[i]);
                        term.slopes[j][i] = slope * sds[j];
                    }
                }
                // Heavy tails discount an outlier, so it must not pull the guide away.
                let robustness_weights = if values.robust.is_some() {
                    sample.precomputed.robustness_weights[n]
                } else {
                    1.0
                };
                sums.add(&term, &weight, robustness_weights);
            }
            for i in 0..LANES {
                weight[i] *= decay[i];
            }
        }
        sums
    }
}

impl<const N: usize> Equations<N> {
    #[inline(always)]
    fn add(&mut self, term: &Term<N>, weight: &Row, robustness_weights: f64) {
        for (j, slope) in term.slopes.iter().enumerate() {
            let sums = self.precision[j].iter_mut().zip(&term.slopes).take(j + 1);
            for (sum, other) in sums.chain([(&mut self.right[j], &term.error)]) {
                for i in 0..LANES {
                    sum[i] = (robustness_weights * weight[i] * slope[i]).mul_add(other[i], sum[i]);
                }
            }
        }
    }

    /// With the prior's precision added and LLᵀ the whole, takes z to L⁻ᵀ(z + L⁻¹·right). Gives the
    /// log weight.
    #[inline(always)]
    fn move_to_posterior(self, units: &mut [Row; N]) -> Row {
        let Self {
            precision: mut factor,
            mut right,
        } = self;
        let mut log_weight = [0.0; LANES];
        for j in 0..N {
            for i in 0..LANES {
                // The prior keeps every pivot at 1 or more, but for rounding.
                factor[j][j][i] = (1.0 + factor[j][j][i].max(0.0)).sqrt();
                right[j][i] /= factor[j][j][i];
                log_weight[i] += 0.5 * units[j][i] * units[j][i] - ln(factor[j][j][i]);
                units[j][i] += right[j][i];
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
                    units[j][i] -= factor[row][j][i] * units[row][i];
                }
                units[j][i] /= factor[j][j][i];
                log_weight[i] -= 0.5 * units[j][i] * units[j][i];
            }
        }
        log_weight
    }
}
