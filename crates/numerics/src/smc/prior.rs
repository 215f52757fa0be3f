//! The prior of one parameter, and the unbounded coordinate in which particles move.

use crate::lanes::{Fma, LANES, Row, confine, exp, ln};
use crate::random::standard_normal;
use crate::stats::{normal_cdf, normal_quantile};
use rand::{Rng, RngExt};
use std::f64::consts::LN_2;

/// Coordinates are held within this size, so that their exponentials stay finite. The prior mass
/// beyond it is negligible.
const LARGEST_COORDINATE: f64 = 300.0;

/// The logarithm −½·ln(2π) of the standard normal density φ at 0.
const LN_NORMAL_PEAK: f64 = -0.9189385332046727;

/// A distribution on the real line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    /// The normal distribution.
    Normal {
        /// The mean of the distribution.
        mean: f64,
        /// The standard deviation of the distribution.
        sd: f64,
    },
    /// The distribution of `scale`·|z| for a standard normal z. A negative scale gives the half
    /// below 0.
    HalfNormal {
        /// The standard deviation of the whole normal, with the sign of the half.
        scale: f64,
    },
    /// The uniform distribution on an interval.
    Uniform {
        /// The lower end of the interval.
        low: f64,
        /// The upper end of the interval.
        high: f64,
    },
}

/// The prior of one parameter, which is independent of the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Prior {
    /// The distribution of the parameter, or of its logarithm.
    pub law: Law,
    /// Whether `law` describes the parameter's logarithm.
    pub logarithmic: bool,
}

impl Prior {
    /// The released name of [`Prior::cdf`].
    #[doc(hidden)]
    pub fn below(&self, value: f64) -> f64 {
        self.cdf(value)
    }

    /// Returns the prior under which the parameter follows `law`.
    pub fn of(law: Law) -> Self {
        Self {
            law,
            logarithmic: false,
        }
    }

    /// Returns the prior under which the parameter's logarithm follows `law`.
    pub fn of_logarithm(law: Law) -> Self {
        Self {
            law,
            logarithmic: true,
        }
    }

    /// Returns the value below which the prior has this probability.
    pub fn quantile(&self, probability: f64) -> f64 {
        let value = match self.law {
            Law::Normal { mean, sd } => mean + sd * normal_quantile(probability),
            Law::HalfNormal { scale } if scale > 0.0 => {
                scale * normal_quantile(0.5 + probability / 2.0)
            }
            Law::HalfNormal { scale } => -scale * normal_quantile(probability / 2.0),
            Law::Uniform { low, high } => low + (high - low) * probability,
        };
        if self.logarithmic {
            libm::exp(value)
        } else {
            value
        }
    }

    /// Returns the prior's cumulative distribution function at `value`.
    pub fn cdf(&self, value: f64) -> f64 {
        let value = if self.logarithmic {
            libm::log(value)
        } else {
            value
        };
        match self.law {
            Law::Normal { mean, sd } => normal_cdf((value - mean) / sd),
            Law::HalfNormal { scale } if scale > 0.0 => 2.0 * normal_cdf(value / scale) - 1.0,
            Law::HalfNormal { scale } => 2.0 * normal_cdf(-value / scale),
            Law::Uniform { low, high } => (value - low) / (high - low),
        }
        .clamp(0.0, 1.0)
    }

    /// Draws a parameter from the prior.
    pub fn sample(&self, generator: &mut impl Rng) -> f64 {
        let value = match self.law {
            Law::Normal { mean, sd } => mean + sd * standard_normal(generator),
            Law::HalfNormal { scale } => scale * standard_normal(generator).abs(),
            Law::Uniform { low, high } => low + (high - low) * generator.random::<f64>(),
        };
        if self.logarithmic {
            libm::exp(value)
        } else {
            value
        }
    }

    /// Draws from the prior, and returns the unbounded coordinate: the z-score of a normal, ln |z|
    /// of a half-normal, or the logit of a uniform.
    pub(super) fn sample_coordinate(&self, generator: &mut impl Rng) -> f64 {
        match self.law {
            Law::Normal { .. } => standard_normal(generator),
            Law::HalfNormal { .. } => libm::log(standard_normal(generator).abs()),
            Law::Uniform { .. } => {
                let share: f64 = generator.random();
                libm::log(share / (1.0 - share))
            }
        }
        .clamp(-LARGEST_COORDINATE, LARGEST_COORDINATE)
    }

    /// Transforms unbounded coordinates into parameter `values`, and multiplies `density` by theirs.
    ///
    /// With the Jacobian, the density at the coordinate u is φ(u) for a normal, 2eᵘ·φ(eᵘ) for a
    /// half-normal, and e^−|u|/(1 + e^−|u|)² for a uniform.
    #[inline(always)]
    pub(super) fn transform(&self, coordinates: &Row, values: &mut Row, density: &mut Density) {
        let Density { exponent, factor } = density;
        match self.law {
            Law::Normal { mean, sd } => {
                for i in 0..LANES {
                    values[i] = sd.fma(coordinates[i], mean);
                    exponent[i] += LN_NORMAL_PEAK - 0.5 * coordinates[i] * coordinates[i];
                }
            }
            Law::HalfNormal { scale } => {
                for i in 0..LANES {
                    let size = exp(confine(
                        coordinates[i],
                        -LARGEST_COORDINATE,
                        LARGEST_COORDINATE,
                    ));
                    values[i] = scale * size;
                    exponent[i] += LN_2 + LN_NORMAL_PEAK + coordinates[i] - 0.5 * size * size;
                }
            }
            Law::Uniform { low, high } => {
                for i in 0..LANES {
                    let odds = exp(-coordinates[i].abs());
                    let larger_share = 1.0 / (1.0 + odds);
                    let share = if coordinates[i] > 0.0 { 1.0 } else { odds } * larger_share;
                    values[i] = (high - low).fma(share, low);
                    exponent[i] -= coordinates[i].abs();
                    factor[i] *= larger_share * larger_share;
                }
            }
        }
        if self.logarithmic {
            for value in values {
                *value = exp(*value);
            }
        }
    }
}

/// A joint prior density in each lane, as `factor`·exp(`exponent`), which needs only one logarithm.
#[repr(align(64))]
pub(super) struct Density {
    exponent: Row,
    factor: Row,
}

impl Density {
    pub const ONE: Self = Self {
        exponent: [0.0; LANES],
        factor: [1.0; LANES],
    };

    #[inline(always)]
    pub fn logarithm(&self) -> Row {
        let mut logarithm = self.exponent;
        for (logarithm, &factor) in logarithm.iter_mut().zip(&self.factor) {
            *logarithm += ln(factor);
        }
        logarithm
    }
}
