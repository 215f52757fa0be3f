//! The paper's map as a cycle; see [`crate::models::parts::map`]. It solves
//!
//! ```text
//! k′ = k + μ(s′k^α − k)                        for s′
//! s′ = s − β(s − p′)                           for p′
//! p′ = p − a(p − G(k)) + σ√(p(η − p))·ε        for σε
//! ```

use super::cycle::CycleLanes;
use super::sums::{LogSum, Sum};
use crate::inputs::sample::OutputSample;
use crate::models::parameters::{Name, Parameters};
use solowell_model::rule::Evaluator;
use solowell_numerics::lanes::{LANES, Real, Row, ln};
use solowell_numerics::smc::Fit;

/// The map in each lane, with its state at the last date.
#[repr(align(64))]
pub(crate) struct MapLanes<'a, T> {
    eta: [T; LANES],
    gamma: [T; LANES],
    d: [T; LANES],
    a: [T; LANES],
    mu: [T; LANES],
    beta: [T; LANES],
    inverse_mu: [T; LANES],
    inverse_beta: [T; LANES],
    /// The square of αμβ√(η − 1), which turns an impulse into an error.
    squared_gain: [T; LANES],
    /// The cycle α ln k.
    x: [T; LANES],
    k: [T; LANES],
    /// The inverse k^−α of output.
    inverse_output: [T; LANES],
    s: [T; LANES],
    p: [T; LANES],
    /// The variance factor p(η − p).
    variance: [T; LANES],
    /// The next p if its shock is 0.
    expected_p: [T; LANES],
    violation: [T; LANES],
    /// The sum over the terms of ln(k′/k^α).
    ln_capital_ratios: Sum<T>,
    /// The sum over the terms of ln(p(η − p)).
    ln_variances: LogSum<T>,
    /// The logarithm of η − 1, which is p(η − p) at balanced growth.
    ln_balanced_variance: Row,
    alpha: T,
    inverse_alpha: T,
    /// The saving rule, unless it is the paper's.
    rule: Option<&'a mut Evaluator>,
}

impl<'a, T: Real> MapLanes<'a, T> {
    #[inline(always)]
    pub fn new(
        sample: &OutputSample,
        parameters: &Parameters<Row>,
        rule: Option<&'a mut Evaluator>,
    ) -> Self {
        let alpha = sample.alpha;
        let saving = parameters.get(Name::Saving);
        let gamma_ratio = parameters.get(Name::GammaRatio);
        let d = parameters.get(Name::D);
        let mu = parameters.get(Name::Mu);
        let beta = parameters.get(Name::Beta);
        let mut map = Self {
            eta: [T::ZERO; LANES],
            gamma: [T::ZERO; LANES],
            d: T::row_of(d),
            a: T::row_of(parameters.get(Name::A)),
            mu: T::row_of(mu),
            beta: T::row_of(beta),
            inverse_mu: [T::ZERO; LANES],
            inverse_beta: [T::ZERO; LANES],
            squared_gain: [T::ZERO; LANES],
            x: [T::ZERO; LANES],
            k: [T::ONE; LANES],
            inverse_output: [T::ONE; LANES],
            s: [T::ONE; LANES],
            p: [T::ONE; LANES],
            variance: [T::ONE; LANES],
            expected_p: [T::ONE; LANES],
            violation: [T::ZERO; LANES],
            ln_capital_ratios: Sum::new(),
            ln_variances: LogSum::new(),
            ln_balanced_variance: [0.0; LANES],
            alpha: T::of(alpha),
            inverse_alpha: T::of(1.0 / alpha),
            rule,
        };
        for i in 0..LANES {
            let eta = 1.0 / saving[i];
            let gain = alpha * mu[i] * beta[i];
            map.eta[i] = T::of(eta);
            map.inverse_mu[i] = T::ONE / map.mu[i];
            map.inverse_beta[i] = T::ONE / map.beta[i];
            map.squared_gain[i] = T::of(gain * gain * (eta - 1.0));
            map.ln_balanced_variance[i] = ln(eta - 1.0);
            // The sampled ratio is relative to γ_c = 2(1 − α)/d.
            map.gamma[i] = T::of(gamma_ratio[i] * 2.0 * (1.0 - alpha) / d[i]);
        }
        map
    }
}

impl<T: Real> CycleLanes<T> for MapLanes<'_, T> {
    #[inline(always)]
    fn predict(&mut self) {
        let mut target = [T::ZERO; LANES];
        if let Some(rule) = &mut self.rule {
            let mut of_rule = [0.0; LANES];
            rule.targets_at(
                &T::to_doubles(&self.k),
                &T::to_doubles(&self.s),
                &mut of_rule,
            );
            target = T::row_of(&of_rule);
        } else {
            for (i, target) in target.iter_mut().enumerate() {
                *target = self.d[i].fma(T::half_tanh(self.gamma[i], self.k[i] - T::ONE), T::ONE);
            }
        }
        for (i, &target) in target.iter().enumerate() {
            self.expected_p[i] = self.a[i].fma(target - self.p[i], self.p[i]);
        }
    }

    #[inline(always)]
    fn forecast(&mut self) -> [T; LANES] {
        let mut forecast = [T::ZERO; LANES];
        for (i, forecast) in forecast.iter_mut().enumerate() {
            let s = self.beta[i].fma(self.expected_p[i] - self.s[i], self.s[i]);
            let k = self.mu[i].fma(s / self.inverse_output[i] - self.k[i], self.k[i]);
            self.violation[i] += violation_unless_positive(k);
            *forecast = if k > T::ZERO { k } else { self.k[i] };
        }
        for forecast in &mut forecast {
            *forecast = self.alpha * T::ln(*forecast);
        }
        forecast
    }

    #[inline(always)]
    fn advance(
        &mut self,
        sample: &OutputSample,
        n: usize,
        x: &[T; LANES],
        squares: &mut [T; LANES],
    ) {
        for (i, &x) in x.iter().enumerate() {
            let k = T::exp(x * self.inverse_alpha);
            let s = (k - self.k[i]).fma(self.inverse_mu[i], self.k[i]) * self.inverse_output[i];
            self.p[i] = (s - self.s[i]).fma(self.inverse_beta[i], self.s[i]);
            self.s[i] = s;
            self.k[i] = k;
        }
        if sample.is_term[n] {
            let mut ln_capital_ratios = [T::ZERO; LANES];
            for i in 0..LANES {
                let error_in_p = self.p[i] - self.expected_p[i];
                squares[i] = self.squared_gain[i] * error_in_p * error_in_p / self.variance[i];
                ln_capital_ratios[i] = x[i].fma(self.inverse_alpha, -self.x[i]);
            }
            self.ln_capital_ratios.add(&ln_capital_ratios);
            self.ln_variances.add_logarithm_of(&self.variance);
        }
        for (i, &x) in x.iter().enumerate() {
            self.x[i] = x;
            self.inverse_output[i] = T::exp(-x);
            self.variance[i] = self.p[i] * (self.eta[i] - self.p[i]);
        }
        if sample.is_read(n) {
            for i in 0..LANES {
                self.violation[i] += violation_unless_positive(self.variance[i]);
            }
        }
    }

    /// A term's Jacobian is (k′/k^α)·√((η − 1)/(p(η − p))).
    #[inline(always)]
    fn complete(&self, sample: &OutputSample, fit: &mut Fit) {
        let ln_capital_ratios = self.ln_capital_ratios.total();
        let ln_variances = self.ln_variances.total();
        for i in 0..LANES {
            let ln_relative_variances =
                ln_variances[i] - sample.statistics.terms * self.ln_balanced_variance[i];
            fit.log_likelihood[i] += ln_capital_ratios[i] - 0.5 * ln_relative_variances;
        }
        fit.violation = T::to_doubles(&self.violation);
    }
}

/// How far `value` is from being positive.
#[inline(always)]
fn violation_unless_positive<T: Real>(value: T) -> T {
    if value > T::ZERO {
        T::ZERO
    } else {
        T::MIN_POSITIVE - value
    }
}
