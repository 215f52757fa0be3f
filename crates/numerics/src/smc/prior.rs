//! The prior of one parameter, and the unbounded coordinate in which particles move.

use crate::lanes::{LANES, Row, confine, exp, ln};
use crate::stats::{normal_below, normal_quantile};
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

/// Beyond this a coordinate has no prior mass to speak of, and its exponential stays finite.
const FARTHEST: f64 = 300.0;

/// A law on the real line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    /// Gaussian.
    Normal {
        /// Its centre.
        mean: f64,
        /// Its standard deviation.
        sd: f64,
    },
    /// `scale`·|z| for a standard normal z. A negative scale gives the half below 0.
    HalfNormal {
        /// The signed standard deviation of the whole normal.
        scale: f64,
    },
    /// Flat between two ends.
    Uniform {
        /// The lower end.
        low: f64,
        /// The upper end.
        high: f64,
    },
}

/// What is believed of one parameter before the data, independently of the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Prior {
    /// The law of the parameter, or of its logarithm.
    pub law: Law,
    /// Whether the law is that of its logarithm.
    pub logarithmic: bool,
}

impl Prior {
    /// The parameter follows `law`.
    pub fn of(law: Law) -> Self {
        Self { law, logarithmic: false }
    }

    /// Its logarithm does.
    pub fn of_logarithm(law: Law) -> Self {
        Self { law, logarithmic: true }
    }

    /// The value below which the prior has this probability.
    pub fn quantile(&self, probability: f64) -> f64 {
        let value = match self.law {
            Law::Normal { mean, sd } => mean + sd * normal_quantile(probability),
            Law::HalfNormal { scale } if scale > 0.0 => scale * normal_quantile(0.5 + probability / 2.0),
            Law::HalfNormal { scale } => -scale * normal_quantile(probability / 2.0),
            Law::Uniform { low, high } => low + (high - low) * probability,
        };
        if self.logarithmic { libm::exp(value) } else { value }
    }

    /// The prior probability of less than `value`.
    pub fn below(&self, value: f64) -> f64 {
        let value = if self.logarithmic { libm::log(value) } else { value };
        match self.law {
            Law::Normal { mean, sd } => normal_below((value - mean) / sd),
            Law::HalfNormal { scale } if scale > 0.0 => 2.0 * normal_below(value / scale) - 1.0,
            Law::HalfNormal { scale } => 2.0 * normal_below(-value / scale),
            Law::Uniform { low, high } => (value - low) / (high - low),
        }
        .clamp(0.0, 1.0)
    }

    /// A draw from the prior.
    pub fn sample(&self, generator: &mut impl Rng) -> f64 {
        let value = match self.law {
            Law::Normal { mean, sd } => mean + sd * generator.sample::<f64, _>(StandardNormal),
            Law::HalfNormal { scale } => scale * generator.sample::<f64, _>(StandardNormal).abs(),
            Law::Uniform { low, high } => low + (high - low) * generator.random::<f64>(),
        };
        if self.logarithmic { libm::exp(value) } else { value }
    }

    /// The coordinate of a draw from the prior.
    pub(super) fn draw(&self, generator: &mut impl Rng) -> f64 {
        match self.law {
            Law::Normal { .. } => generator.sample(StandardNormal),
            Law::HalfNormal { .. } => libm::log(generator.sample::<f64, _>(StandardNormal).abs()),
            Law::Uniform { .. } => {
                let share: f64 = generator.random();
                libm::log(share / (1.0 - share))
            }
        }
        .clamp(-FARTHEST, FARTHEST)
    }

    /// Turns coordinates into `values`, and adds their log density, up to a constant, to `log_prior`.
    #[inline(always)]
    pub(super) fn place(&self, coordinates: &Row, values: &mut Row, log_prior: &mut Row) {
        match self.law {
            Law::Normal { mean, sd } => {
                for i in 0..LANES {
                    values[i] = sd.mul_add(coordinates[i], mean);
                    log_prior[i] -= 0.5 * coordinates[i] * coordinates[i];
                }
            }
            Law::HalfNormal { scale } => {
                for i in 0..LANES {
                    let size = exp(confine(coordinates[i], -FARTHEST, FARTHEST));
                    values[i] = scale * size;
                    log_prior[i] += coordinates[i] - 0.5 * size * size;
                }
            }
            Law::Uniform { low, high } => {
                for i in 0..LANES {
                    let odds = exp(-coordinates[i].abs());
                    let share = if coordinates[i] > 0.0 { 1.0 } else { odds } / (1.0 + odds);
                    values[i] = (high - low).mul_add(share, low);
                    log_prior[i] -= coordinates[i].abs() + 2.0 * ln(1.0 + odds);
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
