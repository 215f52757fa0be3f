//! The log density of a model's errors; see [`crate::models::noise`].
//!
//! With z = e²/ν, Student's log density is c(ν) − ½(ν + 1) ln(1 + z), and its score in the log
//! scale is ν − (ν + 1)/(1 + z).

use super::LogSum;
use crate::inputs::sample::OutputSample;
use crate::models::parameters::{Name, Parameters};
use solowell_numerics::lanes::{Fma, LANES, Row, exp, ln, student_log_peak};
use std::f64::consts::TAU;

/// 1 + z is held below this, which only a shock of a billion standard deviations reaches.
const LARGEST_FACTOR: f64 = 1e18;

/// An accumulator that takes each date in turn, from the first.
#[repr(align(64))]
pub(crate) struct NoiseLanes {
    /// The factor that turns a squared error into z, or into e² under normal noise, if u is 0.
    weight: Row,
    /// The factor by which `weight` changes from one date to the next.
    weight_ratio: Row,
    nu: Row,
    clustering: Row,
    persistence: Row,
    log_volatility: Row,
    /// The log density so far, but for the part in `student_factors`.
    log_density: Row,
    /// The sum of ln(1 + z).
    student_factors: LogSum,
    /// The sum of the logarithms of the mixing factors, in a model with two states.
    mixing_factors: LogSum,
    is_student: bool,
    is_clustered: bool,
}

impl NoiseLanes {
    #[inline(always)]
    pub fn new(sample: &OutputSample, parameters: &Parameters<Row>) -> Self {
        let tau = parameters.get(Name::Tau);
        let terms = sample.statistics.terms;
        let mut noise = Self {
            weight: [1.0; LANES],
            weight_ratio: [1.0; LANES],
            nu: [0.0; LANES],
            clustering: [0.0; LANES],
            persistence: [0.0; LANES],
            log_volatility: [0.0; LANES],
            log_density: [0.0; LANES],
            student_factors: LogSum::new(),
            mixing_factors: LogSum::new(),
            is_student: false,
            is_clustered: false,
        };
        for (i, &tau) in tau.iter().enumerate() {
            noise.weight[i] = 1.0 / (tau * tau);
            noise.log_density[i] = -terms * ln(tau);
        }
        if let Some(tails) = parameters.find(Name::Tails) {
            let drift = parameters.get(Name::Drift);
            let per_step = -2.0 / sample.span();
            noise.is_student = true;
            for i in 0..LANES {
                // The first date has the position −½, so its squared scale has the factor e^−λ.
                noise.weight[i] *= tails[i] * exp(drift[i]);
                noise.weight_ratio[i] = exp(per_step * drift[i]);
                noise.nu[i] = 1.0 / tails[i];
                noise.log_density[i] +=
                    terms * student_log_peak(tails[i]) - sample.statistics.positions * drift[i];
            }
        } else {
            for log_density in &mut noise.log_density {
                *log_density -= 0.5 * terms * ln(TAU);
            }
        }
        if let Some(years) = parameters.find(Name::ClusterYears) {
            let step = sample.step_years();
            noise.is_clustered = true;
            noise.clustering = *parameters.get(Name::Clustering);
            for (persistence, years) in noise.persistence.iter_mut().zip(years) {
                *persistence = exp(-step / years);
            }
        }
        noise
    }

    /// Passes over a date that is not a term of the likelihood.
    #[inline(always)]
    pub fn skip(&mut self) {
        for i in 0..LANES {
            self.weight[i] *= self.weight_ratio[i];
            self.log_volatility[i] *= self.persistence[i];
        }
    }

    /// Adds a term with these squared errors.
    #[inline(always)]
    pub fn add(&mut self, squares: &Row) {
        let weights = self.next_weights();
        if !self.is_student {
            for i in 0..LANES {
                self.log_density[i] -= 0.5 * squares[i] * weights[i];
            }
            return;
        }
        let factors = student_factors(squares, &weights);
        self.student_factors.add_logarithm_of(&factors);
        if self.is_clustered {
            for (i, factor) in factors.iter().enumerate() {
                self.respond(i, 1.0 / factor);
            }
        }
    }

    /// Adds a term that has one error in each of two hidden states. `probability` is that of the
    /// second state, and is updated by Bayes's rule.
    #[inline(always)]
    pub fn add_mixture(
        &mut self,
        first_squares: &Row,
        second_squares: &Row,
        probability: &mut Row,
    ) {
        let weights = self.next_weights();
        let first_factors = student_factors(first_squares, &weights);
        let second_factors = student_factors(second_squares, &weights);
        // This is the logarithm of the second state's density over the first's.
        let mut log_ratio = [0.0; LANES];
        if self.is_student {
            self.student_factors.add_logarithm_of(&first_factors);
            for i in 0..LANES {
                log_ratio[i] = 0.5 * (self.nu[i] + 1.0) * ln(first_factors[i] / second_factors[i]);
            }
        } else {
            for i in 0..LANES {
                self.log_density[i] -= 0.5 * first_squares[i] * weights[i];
                log_ratio[i] = 0.5 * (first_squares[i] - second_squares[i]) * weights[i];
            }
        }
        // Both densities are taken relative to the larger, so that neither overflows.
        let mut mixture = [0.0; LANES];
        for i in 0..LANES {
            let smaller = exp(-log_ratio[i].abs());
            let is_second_larger = log_ratio[i] > 0.0;
            let first = (1.0 - probability[i]) * if is_second_larger { smaller } else { 1.0 };
            let second = probability[i] * if is_second_larger { 1.0 } else { smaller };
            self.log_density[i] += if is_second_larger { log_ratio[i] } else { 0.0 };
            mixture[i] = first + second;
            probability[i] = second / mixture[i];
        }
        self.mixing_factors.add_logarithm_of(&mixture);
        if self.is_clustered {
            for i in 0..LANES {
                let first = (1.0 - probability[i]) / first_factors[i];
                self.respond(i, first + probability[i] / second_factors[i]);
            }
        }
    }

    /// The joint log density of all the terms that were added.
    #[inline(always)]
    pub fn log_density(&self) -> Row {
        let student = self.student_factors.total();
        let mixing = self.mixing_factors.total();
        let mut log_density = self.log_density;
        for i in 0..LANES {
            log_density[i] += mixing[i] - 0.5 * (self.nu[i] + 1.0) * student[i];
        }
        log_density
    }

    /// Returns the factors that standardise this date's squared errors, and moves the drift on.
    #[inline(always)]
    fn next_weights(&mut self) -> Row {
        let mut weights = self.weight;
        for i in 0..LANES {
            self.weight[i] *= self.weight_ratio[i];
        }
        if self.is_clustered {
            for (i, weight) in weights.iter_mut().enumerate() {
                *weight *= exp(-2.0 * self.log_volatility[i]);
                self.log_density[i] -= self.log_volatility[i];
            }
        }
        weights
    }

    /// Moves one lane's log volatility on, after a term whose 1/(1 + z) is `inverse_factor`.
    #[inline(always)]
    fn respond(&mut self, i: usize, inverse_factor: f64) {
        let score = self.nu[i] - (self.nu[i] + 1.0) * inverse_factor;
        self.log_volatility[i] =
            self.persistence[i].fma(self.log_volatility[i], self.clustering[i] * score);
    }
}

/// Returns 1 + z in each lane. An error that overflowed to NaN counts as the largest.
#[inline(always)]
fn student_factors(squares: &Row, weights: &Row) -> Row {
    let mut factors = [0.0; LANES];
    for i in 0..LANES {
        let factor = squares[i].fma(weights[i], 1.0);
        factors[i] = if factor < LARGEST_FACTOR {
            factor
        } else {
            LARGEST_FACTOR
        };
    }
    factors
}
