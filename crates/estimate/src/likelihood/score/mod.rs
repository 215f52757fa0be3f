//! The score and the Fisher information of the likelihood, under the paper's rule.
//!
//! Each of the n terms has an error u = μβe, which is normal with mean 0 and variance ω²y. Here e
//! is the error in the equation of p, y = p(η − p)/(η − 1) is its relative variance, and ω =
//! μβσ√(η − 1) is a common scale. With z² = u²/(ω²y), L = ∇ln y and w = ∇ln ω, the usual results
//! for a heteroskedastic Gaussian regression (Harvey 1976) are
//!
//! ```text
//! cost        = Σ [ln ω + ½ ln y + ½z²] − constant       the negative log-likelihood
//! gradient    = Σ [u∇u/(ω²y) + ½(1 − z²)(L + 2w)]
//! information = Σ [∇u∇uᵀ/(ω²y) + ½(L + 2w)(L + 2w)ᵀ]
//! ```
//!
//! σ is concentrated out, which makes Σz² = n. Setting w = −ΣL/(2n) then gives the information of
//! the concentrated likelihood. If a bound holds σ instead, w follows from the definition of ω.

mod sums;
mod term;

use super::terms::{Terms, VARIANCE_FLOOR, WIDE};
use crate::bounds::P_LIMIT;
use crate::quadratic::{Constraint, Matrix, Vector};
use libm::log;
use solowell_model::Model;
use solowell_numerics::work::Work;
use sums::{Sums, Totals};
use term::{Coefficients, ERROR_AXES, Term, VARIANCE_AXES};

/// The working set holds this many of the nearest floors, and as many of the nearest constraints on
/// p.
const WORKING_SET_SIZE: usize = 6;
/// A step aims to keep p/η this far inside its limit, to allow for rounding.
const SLACK: f64 = 1e-7;

/// A local model of the negative log-likelihood: a quadratic in the step, plus the kinks of nearby
/// variance floors.
pub(super) struct Expansion {
    /// The negative log-likelihood at the point itself.
    pub cost: f64,
    /// The gradient of the cost, less the part that `floors` accounts for.
    pub gradient: Vector,
    /// The Fisher information, which stands in for the Hessian.
    pub information: Matrix,
    /// The kinks where a term's variance meets its floor. Each adds `penalty·max(y − floor, 0)` to
    /// the cost.
    pub floors: Vec<Constraint>,
    /// The nearest constraints that keep an implied p/η away from 0 and 1. The solver sets their
    /// penalty.
    pub p_limits: Vec<Constraint>,
    /// The total violation of the constraints on p, over all terms.
    pub violation: f64,
}

impl Terms {
    /// Expands the negative log-likelihood about `model`, with σ at its best value within
    /// `sigma_range`.
    pub fn expand(&self, model: &Model, sigma_range: (f64, f64)) -> Expansion {
        Work::Likelihoods.add(1);
        let coefficients = Coefficients::of(model);
        let Totals {
            sums,
            ln_variances,
            low_variance_terms,
        } = sums::totals(&self.chunks, &coefficients);
        let count = self.count as f64;
        let eta = model.eta();

        // The maximum-likelihood σ² is the mean of e²/((η − 1)y).
        let (lowest_sigma, highest_sigma) = sigma_range;
        let best_sigma = (sums.squared_errors / count / (eta - 1.0)).sqrt();
        let sigma = best_sigma.max(lowest_sigma).min(highest_sigma);
        let ln_scale_gradient = if sigma == best_sigma {
            sums.variance_gradients.map(|sum| -sum / count / 2.0)
        } else {
            // These are the derivatives of ln(μβσ√(η − 1)) in 1/η, ln μ and ln β.
            [-eta * eta / (eta - 1.0) / 2.0, 1.0, 1.0]
        };
        let scale = Scale {
            precision: 1.0 / (sigma * sigma * (eta - 1.0)),
            ln_scale_gradient,
        };

        let mu_beta = model.mu * model.beta;
        let ln_squared_scale = log(mu_beta * mu_beta / scale.precision);
        let standardised_squares = sums.squared_errors * scale.precision;
        let mut expansion = Expansion {
            cost: (count * ln_squared_scale + ln_variances + standardised_squares) / 2.0
                - self.constant,
            gradient: gradient(&sums, &scale, count),
            information: information(&sums, &scale, count),
            floors: Vec::new(),
            p_limits: Vec::new(),
            violation: 0.0,
        };
        for index in low_variance_terms {
            let term = coefficients.term(&self.chunks[index / WIDE], index % WIDE);
            expansion.add_p_limit(&term, eta);
            expansion.add_floor(&term, scale.precision);
        }
        expansion.select_working_set();
        expansion
    }
}

/// The common scale ω of the errors.
struct Scale {
    /// The factor 1/(σ²(η − 1)), which turns e²/y into the squared standardised error z².
    precision: f64,
    /// The gradient w = ∇ln ω, along [`VARIANCE_AXES`].
    ln_scale_gradient: [f64; 3],
}

/// Returns the gradient of the cost of `count` terms: precision·Σe∇e/y + ½(ΣL − ΣLz²) + (n − Σz²)w,
/// where L = ∇ln y and w = ∇ln ω.
fn gradient(sums: &Sums<f64>, scale: &Scale, count: f64) -> Vector {
    let mut gradient = Vector::zeros();
    for (row, axis) in ERROR_AXES.into_iter().enumerate() {
        gradient[axis] += scale.precision * sums.error_scores[row];
    }
    let standardised_squares = sums.squared_errors * scale.precision;
    for (row, axis) in VARIANCE_AXES.into_iter().enumerate() {
        let weighted = scale.precision * sums.weighted_variance_gradients[row];
        let through_variances = (sums.variance_gradients[row] - weighted) / 2.0;
        let through_scale = (count - standardised_squares) * scale.ln_scale_gradient[row];
        gradient[axis] += through_variances + through_scale;
    }
    gradient
}

/// Returns the Fisher information of `count` terms: precision·Σ∇e∇eᵀ/y + ½ΣLLᵀ + (ΣL)wᵀ + w(ΣL +
/// 2nw)ᵀ, where L = ∇ln y and w = ∇ln ω.
fn information(sums: &Sums<f64>, scale: &Scale, count: f64) -> Matrix {
    let mut information = Matrix::zeros();
    for (row, row_axis) in ERROR_AXES.into_iter().enumerate() {
        for (column, column_axis) in ERROR_AXES.into_iter().enumerate() {
            let products = sums.error_products[row.max(column)][row.min(column)];
            information[(row_axis, column_axis)] += scale.precision * products;
        }
    }
    let sum_l = &sums.variance_gradients;
    let w = &scale.ln_scale_gradient;
    for (row, row_axis) in VARIANCE_AXES.into_iter().enumerate() {
        for (column, column_axis) in VARIANCE_AXES.into_iter().enumerate() {
            let products = sums.variance_products[row.max(column)][row.min(column)];
            let with_scale =
                sum_l[row] * w[column] + w[row] * (sum_l[column] + 2.0 * count * w[column]);
            information[(row_axis, column_axis)] += products / 2.0 + with_scale;
        }
    }
    information
}

/// Builds a whole gradient from its entries along [`VARIANCE_AXES`].
fn along_variance_axes(entries: [f64; 3]) -> Vector {
    let mut gradient = Vector::zeros();
    for (axis, entry) in VARIANCE_AXES.into_iter().zip(entries) {
        gradient[axis] = entry;
    }
    gradient
}

impl Expansion {
    /// Adds the constraint |p/η − ½| ≤ ½ − `P_LIMIT` for one term, linearised on the side where p
    /// is.
    fn add_p_limit(&mut self, term: &Term, eta: f64) {
        let sign = if term.p < eta / 2.0 { -1.0 } else { 1.0 };
        let value = P_LIMIT + sign * (term.p / eta - 0.5) - 0.5;
        // The derivative of p/η in the middle saving rate 1/η is p.
        let share_gradient = [term.p, term.p_by_ln_mu / eta, term.p_by_ln_beta / eta];
        self.violation += value.max(0.0);
        self.p_limits.push(Constraint {
            value: value + SLACK,
            gradient: sign * along_variance_axes(share_gradient),
            penalty: 0.0,
        });
    }

    /// Adds the kink where one term's variance y meets its floor.
    ///
    /// The term's cost rises by (1 − z²)/(2y) for each unit of y above the floor, and is flat below
    /// it. Only a term with a small error, z² < 1, makes that kink convex, so only such a term can
    /// hold the maximum on the floor.
    fn add_floor(&mut self, term: &Term, precision: f64) {
        let standardised_square = precision * term.error * term.error * term.weight;
        let penalty = (1.0 - standardised_square) * term.weight / 2.0;
        if penalty > 0.0 {
            self.floors.push(Constraint {
                value: term.variance - VARIANCE_FLOOR,
                gradient: along_variance_axes(term.variance_gradient),
                penalty,
            });
        }
    }

    /// Keeps only the constraints on p that are nearest to being violated, and the floors that are
    /// nearest to their kinks.
    fn select_working_set(&mut self) {
        if self.p_limits.len() > WORKING_SET_SIZE {
            self.p_limits
                .select_nth_unstable_by(WORKING_SET_SIZE, |left, right| {
                    right.value.total_cmp(&left.value)
                });
            self.p_limits.truncate(WORKING_SET_SIZE);
        }
        if self.floors.len() > WORKING_SET_SIZE {
            self.floors
                .select_nth_unstable_by(WORKING_SET_SIZE, |left, right| {
                    left.value.abs().total_cmp(&right.value.abs())
                });
            self.floors.truncate(WORKING_SET_SIZE);
        }
        // Above its floor a term's slope is in the gradient already, and must not count twice.
        for floor in self.floors.iter().filter(|floor| floor.value > 0.0) {
            self.gradient -= floor.penalty * floor.gradient;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::coordinates::Region;
    use crate::coordinates::scoring::coordinates_of;
    use crate::{Bounds, Restriction};
    use solowell_model::{Parameter, State, Theta};
    use solowell_montecarlo::Kernel;

    #[test]
    fn the_cost_is_the_plain_likelihoods_and_the_gradient_is_its_finite_differences() {
        let truth = Theta::TABLE_1.with(Parameter::Sigma, 0.3).check().unwrap();
        let paths = Kernel::new(&truth).trace(State::BALANCED, 300, 1, 4);
        let k: Vec<f64> = paths[0].iter().map(|state| state.k).collect();
        let terms = Terms::new(&k, 0.33, &Vec::from_iter(3..300));
        let region = Region {
            bounds: Bounds::default().holding_alpha(0.33),
            restriction: Restriction::None,
            searches_sigma: false,
        };
        let point = coordinates_of(
            &Theta::TABLE_1
                .with(Parameter::Beta, 0.5)
                .with(Parameter::Gamma, 12.0),
        );
        for (low, high) in [(0.001, 1.0), (0.3, 0.3)] {
            let plain = |point: Vector| {
                let model = region.nearest(&point).unwrap();
                let sums = terms.sums(&model, VARIANCE_FLOOR);
                -terms.log_likelihood(
                    &model,
                    &sums,
                    (sums.squares / 297.0).sqrt().clamp(low, high),
                )
            };
            let Expansion {
                cost,
                mut gradient,
                floors,
                ..
            } = terms.expand(&region.nearest(&point).unwrap(), (low, high));
            assert!((cost - plain(point)).abs() < 1e-9);
            assert!(low == high || !floors.is_empty());
            for floor in floors.iter().filter(|floor| floor.value > 0.0) {
                gradient += floor.penalty * floor.gradient;
            }
            for (axis, derivative) in gradient.iter().enumerate() {
                let step = Vector::ith(axis, 1e-6);
                let difference = (plain(point + step) - plain(point - step)) / 2e-6;
                assert!((difference - derivative).abs() < 1e-4, "{axis}");
            }
        }
    }
}
