//! The distribution of a model's errors, which is the same in every model.
//!
//! The error at position x in the sample is τ·exp(λx + u)·e. Under normal noise, e is standard
//! normal and λ = u = 0. Under robust noise, e is Student's t with ν degrees of freedom. Under
//! clustered noise u moves too, as in the Beta-t-EGARCH of Harvey and Chakravarty (2008):
//!
//! ```text
//! u′ = exp(−1/(fD))·u + κ·((ν + 1)e²/(ν + e²) − 1)
//! ```

use crate::inputs::kinds::Noise;
use crate::inputs::priors::{LogNormal, Priors, log_uniform, uniform};
use crate::inputs::sample::OutputSample;
use crate::models::parameters::{Name, NamedPrior, Parameters};

use libm::{exp, log, log1p};
use solowell_numerics::distributions::student_cdf;
use solowell_numerics::lanes::{self, Row, dispatch, student_log_peak, to_student};
use solowell_numerics::stats::normal_cdf;
use std::f64::consts::TAU;

/// Student's t has no variance at ν ≤ 2, so a variance is taken at no larger a 1/ν than this.
const HEAVIEST_TAILS_WITH_VARIANCE: f64 = 0.45;

impl Noise {
    /// The priors that every model shares: those of τ, of trend growth, and of this noise.
    pub(crate) fn shared_priors(self, priors: &Priors, sample: &OutputSample) -> Vec<NamedPrior> {
        let tau = LogNormal {
            median: priors.tau.median * sample.step_years().sqrt(),
            ..priors.tau
        };
        let mut shared = vec![
            NamedPrior::new(Name::Tau, tau.prior()),
            NamedPrior::new(Name::Growth, priors.growth.prior()),
        ];
        if self != Self::Normal {
            shared.push(NamedPrior::new(Name::Tails, uniform(priors.tails)));
            shared.push(NamedPrior::new(Name::Drift, priors.drift.prior()));
        }
        if self == Self::Clustered {
            shared.push(NamedPrior::new(
                Name::Clustering,
                uniform(priors.clustering),
            ));
            shared.push(NamedPrior::new(
                Name::ClusterYears,
                log_uniform(priors.cluster_years),
            ));
        }
        shared
    }
}

/// An observation's error in one hidden state.
pub(crate) struct StateError {
    pub error: f64,
    /// The probability of the state before the observation.
    pub predicted: f64,
    /// The probability of the state after the observation.
    pub filtered: f64,
}

impl StateError {
    /// The error in a model's only state.
    pub fn certain(error: f64) -> Self {
        Self {
            error,
            predicted: 1.0,
            filtered: 1.0,
        }
    }
}

/// The distribution of one date's error.
#[derive(Clone, Copy)]
pub(crate) struct ShockLaw {
    pub scale: f64,
    /// The tail weight 1/ν of Student's t, or `None` for the normal distribution.
    tails: Option<f64>,
}

impl ShockLaw {
    pub fn log_density(&self, error: f64) -> f64 {
        let e = error / self.scale;
        let standardised = match self.tails {
            Some(tails) => student_log_peak(tails) - (0.5 + 0.5 / tails) * log1p(tails * e * e),
            None => -0.5 * (log(TAU) + e * e),
        };
        standardised - log(self.scale)
    }

    pub fn cdf(&self, error: f64) -> f64 {
        match self.tails {
            Some(tails) => student_cdf(error / self.scale, 1.0 / tails),
            None => normal_cdf(error / self.scale),
        }
    }

    /// The variance of the error, which is scale²·ν/(ν − 2) for Student's t.
    pub fn variance(&self) -> f64 {
        let tails = self.tails.unwrap_or(0.0).min(HEAVIEST_TAILS_WITH_VARIANCE);
        self.scale * self.scale / (1.0 - 2.0 * tails)
    }

    /// The derivative of the log density in the logarithm of the scale, (ν + 1)e²/(ν + e²) − 1.
    fn score(&self, error: f64) -> f64 {
        let tails = self.tails.unwrap_or(0.0);
        let e = error / self.scale;
        (1.0 + tails) / (1.0 / (e * e) + tails) - 1.0
    }
}

/// The noise at one set of parameters, part of the way through a sample.
#[derive(Clone, Copy)]
pub(crate) struct NoiseFilter {
    pub tau: f64,
    pub tails: Option<f64>,
    /// The change λ in the logarithm of the scale over the sample.
    drift: f64,
    /// The response κ of u to a shock.
    pub clustering: f64,
    /// The share exp(−1/(fD)) of u that lasts to the next date.
    pub persistence: f64,
    /// The log volatility u.
    log_volatility: f64,
}

impl NoiseFilter {
    pub fn new(sample: &OutputSample, parameters: &Parameters<f64>) -> Self {
        Self::of(sample.step_years(), |name| parameters.find(name).copied())
    }

    /// The noise before the first date, given the `value` of each parameter that the model has.
    pub fn of(step_years: f64, value: impl Fn(Name) -> Option<f64>) -> Self {
        Self {
            tau: value(Name::Tau).unwrap_or(1.0),
            tails: value(Name::Tails),
            drift: value(Name::Drift).unwrap_or(0.0),
            clustering: value(Name::Clustering).unwrap_or(0.0),
            persistence: value(Name::ClusterYears).map_or(0.0, |years| exp(-step_years / years)),
            log_volatility: 0.0,
        }
    }

    /// The distribution of the next error, at this `position` in the sample.
    pub fn law(&self, position: f64) -> ShockLaw {
        ShockLaw {
            scale: self.tau * exp(self.drift * position + self.log_volatility),
            tails: self.tails,
        }
    }

    /// Moves on from a date whose errors had the distribution `law`. The score is averaged over the
    /// filtered `states`, of which a dropped term has none.
    pub fn advance(&mut self, law: ShockLaw, states: &[StateError]) {
        self.log_volatility *= self.persistence;
        if self.clustering > 0.0 {
            for state in states {
                self.log_volatility += self.clustering * state.filtered * law.score(state.error);
            }
        }
    }

    /// Turns standard normal draws into draws of e.
    pub fn to_standardised_shocks(self, normals: &mut [Row]) {
        if let Some(tails) = self.tails {
            to_student(normals, tails, 1.0);
        }
    }

    /// Turns standard normal draws into draws of e·exp(u), and moves each lane's `log_volatility` u
    /// on.
    pub fn to_own_shocks(self, normals: &mut [Row], log_volatility: &mut Row) {
        self.to_standardised_shocks(normals);
        let Some(tails) = self.tails.filter(|_| self.clustering > 0.0) else {
            return;
        };
        dispatch(
            #[inline(always)]
            || {
                for row in normals {
                    for (e, u) in row.iter_mut().zip(&mut *log_volatility) {
                        let square = *e * *e;
                        let score = (1.0 + tails) * square / (1.0 + tails * square) - 1.0;
                        *e *= lanes::exp(*u);
                        *u = self.persistence * *u + self.clustering * score;
                    }
                }
            },
        );
    }
}
