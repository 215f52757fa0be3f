//! One term of the likelihood and its derivatives, under the paper's rule.
//!
//! Three consecutive changes in k imply three saving rates, and each two of those imply a p. With p
//! and p′ for the earlier and the later one, a term has an error e and a relative variance y:
//!
//! ```text
//! sⱼ = kⱼ^(1−α) + (kⱼ₊₁ − kⱼ)/(μ·kⱼ^α)           j = 0, 1, 2
//! p  = s₀ + (s₁ − s₀)/β
//! p′ = s₁ + (s₂ − s₁)/β
//! e  = p′ − p + a·(p − 1 − d·tanh(γ(k₂ − 1)/2))
//! y  = p(η − p)/(η − 1)                          1 on trend
//! ```
//!
//! Derivatives are in the coordinates of the search: ln d, the middle saving rate 1/η, ln(1 +
//! γ/γ_c), ln μ, ln β and ln a. Since γ_c = 2(1 − α)/d, γ falls one for one with ln d when γ/γ_c is
//! held.

use crate::likelihood::terms::{Chunk, VARIANCE_FLOOR};
use solowell_model::Model;
use solowell_numerics::lanes::{Fma, half_tanh_fraction};

const LN_D: usize = 0;
const MIDDLE_RATE: usize = 1;
const LN_GAMMA_RATIO: usize = 2;
const LN_MU: usize = 3;
const LN_BETA: usize = 4;
const LN_A: usize = 5;

/// The coordinates on which the error depends, in the order of [`Term::error_gradient`].
pub(super) const ERROR_AXES: [usize; 5] = [LN_D, LN_GAMMA_RATIO, LN_MU, LN_BETA, LN_A];
/// The coordinates on which the variance depends, in the order of [`Term::variance_gradient`].
pub(super) const VARIANCE_AXES: [usize; 3] = [MIDDLE_RATE, LN_MU, LN_BETA];

/// One term's error and variance, with their derivatives.
pub(super) struct Term {
    /// The error e in the equation of p.
    pub error: f64,
    /// The gradient of μβe, divided by μβ. The error is scaled because μβe is what reaches k, so
    /// its variance changes little with μ and β.
    pub error_gradient: [f64; 5],
    /// The implied p before the shock.
    pub p: f64,
    pub p_by_ln_mu: f64,
    pub p_by_ln_beta: f64,
    /// The relative variance y, before the floor is applied.
    pub variance: f64,
    /// The gradient of y.
    pub variance_gradient: [f64; 3],
    /// The reciprocal of y, after the floor is applied.
    pub weight: f64,
}

/// The functions of the parameters that every term needs.
pub(super) struct Coefficients {
    inverse_mu: f64,
    inverse_beta: f64,
    a: f64,
    a_times_d: f64,
    gamma: f64,
    /// The derivative of γ in ln(1 + γ/γ_c), which is γ + γ_c.
    gamma_by_ratio: f64,
    eta: f64,
    /// The factor 1/(η − 1), which scales the variance to 1 on trend.
    variance_scale: f64,
}

impl Coefficients {
    pub fn of(model: &Model) -> Self {
        Self {
            inverse_mu: 1.0 / model.mu,
            inverse_beta: 1.0 / model.beta,
            a: model.a,
            a_times_d: model.a * model.reach(),
            gamma: model.gamma,
            gamma_by_ratio: model.gamma + model.papers_gamma_c(),
            eta: model.eta(),
            variance_scale: 1.0 / (model.eta() - 1.0),
        }
    }

    /// Computes the term in one lane of `chunk`. A name such as `x_by_z` is the derivative ∂x/∂z.
    #[inline(always)]
    pub fn term(&self, chunk: &Chunk, lane: usize) -> Term {
        // Net saving is the part of s that changes k. It is proportional to 1/μ.
        let net_saving = [
            chunk.change[0][lane] * self.inverse_mu,
            chunk.change[1][lane] * self.inverse_mu,
            chunk.change[2][lane] * self.inverse_mu,
        ];
        let s = [
            net_saving[0] + chunk.level[0][lane],
            net_saving[1] + chunk.level[1][lane],
            net_saving[2] + chunk.level[2][lane],
        ];

        // The lead of p over s is proportional to 1/β, and the part of p that comes from net saving
        // to 1/μ. So ∂p/∂ln β and ∂p/∂ln μ are minus these.
        let lead = (s[1] - s[0]) * self.inverse_beta;
        let next_lead = (s[2] - s[1]) * self.inverse_beta;
        let net_part = (net_saving[1] - net_saving[0]).fma(self.inverse_beta, net_saving[0]);
        let next_net_part = (net_saving[2] - net_saving[1]).fma(self.inverse_beta, net_saving[1]);
        let p = s[0] + lead;
        let next_p = s[1] + next_lead;

        let variance = p * (self.eta - p) * self.variance_scale;
        let floored_variance = if variance > VARIANCE_FLOOR {
            variance
        } else {
            VARIANCE_FLOOR
        };

        // One division serves both the tanh and the weight.
        let deviation = chunk.deviation[lane];
        let (tanh_numerator, tanh_denominator) = half_tanh_fraction(self.gamma, deviation);
        let reciprocal = 1.0 / (tanh_denominator * floored_variance);
        let tanh = tanh_numerator * floored_variance * reciprocal;
        let weight = tanh_denominator * reciprocal;

        let reversion = self.a.fma(p - 1.0, -self.a_times_d * tanh);
        let error = next_p - p + reversion;

        // The error is p′ − (1 − a)p plus terms without μ or β. The factor μβ adds e itself to the
        // derivatives in ln μ and ln β.
        let persistence = 1.0 - self.a;
        let error_by_gamma = tanh.fma(tanh, -1.0) * deviation * (self.a_times_d / 2.0);
        let error_by_ln_d = (-self.gamma).fma(error_by_gamma, -self.a_times_d * tanh);
        let error_by_ratio = self.gamma_by_ratio * error_by_gamma;
        let error_by_ln_mu = persistence.fma(net_part, error - next_net_part);
        let error_by_ln_beta = persistence.fma(lead, error - next_lead);
        let error_by_ln_a = reversion;

        // The variance has ∂y/∂p = (η − 2p)/(η − 1) and ∂y/∂η = (p − y)/(η − 1), and η moves by −η²
        // for each unit of the middle saving rate.
        let p_by_ln_mu = -net_part;
        let p_by_ln_beta = -lead;
        let variance_by_p = p.fma(-2.0, self.eta) * self.variance_scale;
        let variance_by_middle_rate = (variance - p) * (self.eta * self.eta * self.variance_scale);

        Term {
            error,
            error_gradient: [
                error_by_ln_d,
                error_by_ratio,
                error_by_ln_mu,
                error_by_ln_beta,
                error_by_ln_a,
            ],
            p,
            p_by_ln_mu,
            p_by_ln_beta,
            variance,
            variance_gradient: [
                variance_by_middle_rate,
                variance_by_p * p_by_ln_mu,
                variance_by_p * p_by_ln_beta,
            ],
            weight,
        }
    }
}
