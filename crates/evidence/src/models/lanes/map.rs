//! The paper's map as a cycle; see [`crate::models::parts::map`]. It solves
//!
//! ```text
//! k′ = k + μ(s′k^α − k)                        for s′
//! s′ = s − β(s − p′)                           for p′
//! p′ = p − a(p − G(k)) + σ√(p(η − p))·ε        for σε
//! ```

use super::LogSum;
use super::cycle::CycleLanes;
use crate::inputs::sample::OutputSample;
use crate::models::parameters::{Name, Parameters};
use solowell_model::rule::Evaluator;
use solowell_numerics::lanes::{Fma, LANES, Row, exp, half_tanh, ln};
use solowell_numerics::smc::Fit;

/// The map in each lane, with its state at the last date.
#[repr(align(64))]
pub(crate) struct MapLanes<'a> {
    eta: Row,
    gamma: Row,
    d: Row,
    a: Row,
    mu: Row,
    beta: Row,
    inverse_mu: Row,
    inverse_beta: Row,
    /// The square of αμβ√(η − 1), which turns an impulse into an error.
    squared_gain: Row,
    /// The cycle α ln k.
    x: Row,
    k: Row,
    /// The inverse k^−α of output.
    inverse_output: Row,
    s: Row,
    p: Row,
    /// The variance factor p(η − p).
    variance: Row,
    /// The next p if its shock is 0.
    expected_p: Row,
    /// The sum over the terms of ln(k′/k^α).
    ln_capital_ratios: Row,
    /// The sum over the terms of ln(p(η − p)).
    ln_variances: LogSum,
    violation: Row,
    alpha: f64,
    /// The saving rule, unless it is the paper's.
    rule: Option<&'a mut Evaluator>,
}

impl<'a> MapLanes<'a> {
    #[inline(always)]
    pub fn new(
        sample: &OutputSample,
        parameters: &Parameters<Row>,
        rule: Option<&'a mut Evaluator>,
    ) -> Self {
        let alpha = sample.alpha;
        let mut map = Self {
            eta: parameters.get(Name::Saving).map(f64::recip),
            gamma: *parameters.get(Name::GammaRatio),
            d: *parameters.get(Name::D),
            a: *parameters.get(Name::A),
            mu: *parameters.get(Name::Mu),
            beta: *parameters.get(Name::Beta),
            inverse_mu: parameters.get(Name::Mu).map(f64::recip),
            inverse_beta: parameters.get(Name::Beta).map(f64::recip),
            squared_gain: [0.0; LANES],
            x: [0.0; LANES],
            k: [1.0; LANES],
            inverse_output: [1.0; LANES],
            s: [1.0; LANES],
            p: [1.0; LANES],
            variance: [1.0; LANES],
            expected_p: [1.0; LANES],
            ln_capital_ratios: [0.0; LANES],
            ln_variances: LogSum::new(),
            violation: [0.0; LANES],
            alpha,
            rule,
        };
        for i in 0..LANES {
            let gain = alpha * map.mu[i] * map.beta[i];
            map.squared_gain[i] = gain * gain * (map.eta[i] - 1.0);
            // The sampled ratio is relative to γ_c = 2(1 − α)/d.
            map.gamma[i] *= 2.0 * (1.0 - alpha) / map.d[i];
        }
        map
    }
}

impl CycleLanes for MapLanes<'_> {
    #[inline(always)]
    fn predict(&mut self) {
        let mut target = [0.0; LANES];
        if let Some(rule) = &mut self.rule {
            rule.targets_at(&self.k, &self.s, &mut target);
        } else {
            for (i, target) in target.iter_mut().enumerate() {
                *target = self.d[i].fma(half_tanh(self.gamma[i], self.k[i] - 1.0), 1.0);
            }
        }
        for (i, target) in target.iter().enumerate() {
            self.expected_p[i] = self.a[i].fma(target - self.p[i], self.p[i]);
        }
    }

    #[inline(always)]
    fn forecast(&mut self) -> Row {
        let mut forecast = [0.0; LANES];
        for (i, forecast) in forecast.iter_mut().enumerate() {
            let s = self.beta[i].fma(self.expected_p[i] - self.s[i], self.s[i]);
            let k = self.mu[i].fma(s / self.inverse_output[i] - self.k[i], self.k[i]);
            self.violation[i] += violation_unless_positive(k);
            *forecast = if k > 0.0 { k } else { self.k[i] };
        }
        for forecast in &mut forecast {
            *forecast = self.alpha * ln(*forecast);
        }
        forecast
    }

    #[inline(always)]
    fn advance(&mut self, sample: &OutputSample, n: usize, x: &Row, squares: &mut Row) {
        let inverse_alpha = 1.0 / self.alpha;
        for (i, x) in x.iter().enumerate() {
            let k = exp(x * inverse_alpha);
            let s = (k - self.k[i]).fma(self.inverse_mu[i], self.k[i]) * self.inverse_output[i];
            self.p[i] = (s - self.s[i]).fma(self.inverse_beta[i], self.s[i]);
            self.s[i] = s;
            self.k[i] = k;
        }
        if sample.is_term[n] {
            self.ln_variances.add_logarithm_of(&self.variance);
            for i in 0..LANES {
                let error_in_p = self.p[i] - self.expected_p[i];
                squares[i] = self.squared_gain[i] * error_in_p * error_in_p / self.variance[i];
                self.ln_capital_ratios[i] += x[i].fma(inverse_alpha, -self.x[i]);
            }
        }
        self.x = *x;
        for (i, x) in x.iter().enumerate() {
            self.inverse_output[i] = exp(-x);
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
        let ln_variances = self.ln_variances.total();
        for (i, ln_variances) in ln_variances.iter().enumerate() {
            let ln_relative_variances =
                ln_variances - sample.statistics.terms * ln(self.eta[i] - 1.0);
            fit.log_likelihood[i] += self.ln_capital_ratios[i] - 0.5 * ln_relative_variances;
        }
        fit.violation = self.violation;
    }
}

/// How far `value` is from being positive.
#[inline(always)]
fn violation_unless_positive(value: f64) -> f64 {
    if value > 0.0 {
        0.0
    } else {
        f64::MIN_POSITIVE - value
    }
}
