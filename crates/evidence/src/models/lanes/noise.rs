//! The log density of a model's errors; see [`crate::models::noise`].
//!
//! With z = e²/ν, Student's log density is c(ν) − ½(ν + 1) ln(1 + z), and its score in the log
//! scale is ν − (ν + 1)/(1 + z).

use super::sums::{LogSum, Sum};
use crate::inputs::sample::OutputSample;
use crate::models::parameters::{Name, Parameters};
use solowell_numerics::lanes::{LANES, Real, Row, exp, ln, student_log_peak};
use std::f64::consts::TAU;

/// 1 + z is held below this, which only a shock of a billion standard deviations reaches.
const LARGEST_FACTOR: f64 = 1e18;

/// An accumulator that takes each date in turn, from the first.
#[repr(align(64))]
pub(crate) struct NoiseLanes<T> {
    /// The factor that turns a squared error into z, or into e² under normal noise, if λ and u are 0.
    weight: [T; LANES],
    nu: [T; LANES],
    drift: [T; LANES],
    clustering: [T; LANES],
    persistence: [T; LANES],
    log_volatility: [T; LANES],
    /// The part of the log density that does not depend on the errors.
    log_constant: Row,
    /// What the log density has lost so far, but for the parts in the next two sums.
    losses: Sum<T>,
    /// The sum of ln(1 + z).
    student_factors: LogSum<T>,
    /// The sum of the logarithms of the mixing factors, in a model with two states.
    mixing_factors: LogSum<T>,
    is_student: bool,
}

impl<T: Real> NoiseLanes<T> {
    #[inline(always)]
    pub fn new(sample: &OutputSample, parameters: &Parameters<Row>) -> Self {
        let or_zero = |name: Name| parameters.find(name).unwrap_or(&[0.0; LANES]);
        let tau = parameters.get(Name::Tau);
        let permanent_share = or_zero(Name::PermanentShare);
        let terms = sample.statistics.terms;
        let mut weight = [0.0; LANES];
        let mut log_constant = [0.0; LANES];
        for i in 0..LANES {
            // The cycle takes the share 1 − w of an error, and that is what is squared.
            let cycles_scale = tau[i] * (1.0 - permanent_share[i]);
            weight[i] = 1.0 / (cycles_scale * cycles_scale);
            log_constant[i] = -terms * ln(tau[i]);
        }
        let mut nu = [0.0; LANES];
        if let Some(tails) = parameters.find(Name::Tails) {
            for i in 0..LANES {
                weight[i] *= tails[i];
                nu[i] = 1.0 / tails[i];
                log_constant[i] += terms * student_log_peak(tails[i]);
            }
        } else {
            for log_constant in &mut log_constant {
                *log_constant -= 0.5 * terms * ln(TAU);
            }
        }
        let mut persistence = [0.0; LANES];
        if let Some(years) = parameters.find(Name::ClusterYears) {
            let step = sample.step_years();
            for i in 0..LANES {
                persistence[i] = exp(-step / years[i]);
            }
        }
        Self {
            weight: T::row_of(&weight),
            nu: T::row_of(&nu),
            drift: T::row_of(or_zero(Name::Drift)),
            clustering: T::row_of(or_zero(Name::Clustering)),
            persistence: T::row_of(&persistence),
            log_volatility: [T::ZERO; LANES],
            log_constant,
            losses: Sum::new(),
            student_factors: LogSum::new(),
            mixing_factors: LogSum::new(),
            is_student: parameters.find(Name::Tails).is_some(),
        }
    }

    /// Passes over a date that is not a term of the likelihood.
    #[inline(always)]
    pub fn skip(&mut self) {
        for i in 0..LANES {
            self.log_volatility[i] *= self.persistence[i];
        }
    }

    /// Adds a term with these squared errors, at this `position` in the sample.
    #[inline(always)]
    pub fn add(&mut self, position: f64, squares: &[T; LANES]) {
        if !self.is_student {
            self.losses.add(&self.normal_losses(squares));
            return;
        }
        let weights = self.student_weights(position);
        let factors = student_factors(squares, &weights);
        self.student_factors.add_logarithm_of(&factors);
        for (i, &factor) in factors.iter().enumerate() {
            self.respond(i, T::ONE / factor);
        }
    }

    /// Adds a term that has one error in each of two hidden states. `probability` is that of the
    /// second state, and is updated by Bayes's rule.
    #[inline(always)]
    pub fn add_mixture(
        &mut self,
        position: f64,
        first_squares: &[T; LANES],
        second_squares: &[T; LANES],
        probability: &mut [T; LANES],
    ) {
        // This is the logarithm of the second state's density over the first's.
        let mut log_ratio = [T::ZERO; LANES];
        if !self.is_student {
            let first_losses = self.normal_losses(first_squares);
            let second_losses = self.normal_losses(second_squares);
            for i in 0..LANES {
                log_ratio[i] = first_losses[i] - second_losses[i];
            }
            self.losses.add(&first_losses);
            self.mix(&log_ratio, probability);
            return;
        }
        let weights = self.student_weights(position);
        let first_factors = student_factors(first_squares, &weights);
        let second_factors = student_factors(second_squares, &weights);
        for i in 0..LANES {
            let power = T::of(0.5) * (self.nu[i] + T::ONE);
            log_ratio[i] = power * T::ln(first_factors[i] / second_factors[i]);
        }
        self.student_factors.add_logarithm_of(&first_factors);
        self.mix(&log_ratio, probability);
        for i in 0..LANES {
            let first = (T::ONE - probability[i]) / first_factors[i];
            self.respond(i, first + probability[i] / second_factors[i]);
        }
    }

    /// The joint log density of all the terms that were added.
    #[inline(always)]
    pub fn log_density(&self) -> Row {
        let losses = self.losses.total();
        let student = self.student_factors.total();
        let mixing = self.mixing_factors.total();
        let mut log_density = self.log_constant;
        for i in 0..LANES {
            let power = 0.5 * (self.nu[i].to_double() + 1.0);
            log_density[i] += mixing[i] - losses[i] - power * student[i];
        }
        log_density
    }

    /// Returns e²/2 in each lane.
    #[inline(always)]
    fn normal_losses(&self, squares: &[T; LANES]) -> [T; LANES] {
        let mut losses = [T::ZERO; LANES];
        for i in 0..LANES {
            losses[i] = T::of(0.5) * squares[i] * self.weight[i];
        }
        losses
    }

    /// Returns the factors that turn this date's squared errors into z, and counts the date's log
    /// scale λ·position + u.
    #[inline(always)]
    fn student_weights(&mut self, position: f64) -> [T; LANES] {
        let position = T::of(position);
        let mut log_scales = [T::ZERO; LANES];
        let mut weights = [T::ZERO; LANES];
        for i in 0..LANES {
            log_scales[i] = self.drift[i].fma(position, self.log_volatility[i]);
            weights[i] = self.weight[i] * T::exp(T::of(-2.0) * log_scales[i]);
        }
        self.losses.add(&log_scales);
        weights
    }

    /// Turns the first state's density into the mixture's, and applies Bayes's rule to the second
    /// state's `probability`. Both densities are taken relative to the larger, so that neither
    /// overflows.
    #[inline(always)]
    fn mix(&mut self, log_ratio: &[T; LANES], probability: &mut [T; LANES]) {
        let mut losses = [T::ZERO; LANES];
        let mut mixture = [T::ZERO; LANES];
        for i in 0..LANES {
            let smaller = T::exp(-T::abs(log_ratio[i]));
            let is_second_larger = log_ratio[i] > T::ZERO;
            let first = (T::ONE - probability[i]) * if is_second_larger { smaller } else { T::ONE };
            let second = probability[i] * if is_second_larger { T::ONE } else { smaller };
            losses[i] = if is_second_larger {
                -log_ratio[i]
            } else {
                T::ZERO
            };
            mixture[i] = first + second;
            probability[i] = second / mixture[i];
        }
        self.losses.add(&losses);
        self.mixing_factors.add_logarithm_of(&mixture);
    }

    /// Moves one lane's log volatility on, after a term whose 1/(1 + z) is `inverse_factor`.
    #[inline(always)]
    fn respond(&mut self, i: usize, inverse_factor: T) {
        let score = (self.nu[i] + T::ONE).fma(-inverse_factor, self.nu[i]);
        self.log_volatility[i] =
            self.persistence[i].fma(self.log_volatility[i], self.clustering[i] * score);
    }
}

/// Returns 1 + z in each lane. An error that overflowed to NaN counts as the largest.
#[inline(always)]
fn student_factors<T: Real>(squares: &[T; LANES], weights: &[T; LANES]) -> [T; LANES] {
    let largest = T::of(LARGEST_FACTOR);
    let mut factors = [T::ZERO; LANES];
    for i in 0..LANES {
        let factor = squares[i].fma(weights[i], T::ONE);
        factors[i] = if factor < largest { factor } else { largest };
    }
    factors
}
