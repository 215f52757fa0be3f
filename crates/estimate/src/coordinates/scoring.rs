//! The six coordinates in which Fisher scoring moves: ln d, 1/η, ln(1 + γ/γ_c), ln μ, ln β and ln
//! a. α is held fixed, and σ is concentrated out.

use super::{A, AMPLITUDE, BETA, MIDDLE, MU, NOISE, RATIO, Region, STEPS, point_of};
use crate::quadratic::{Constraint, Vector};
use libm::log;
use solowell_model::{Model, Parameter, Theta};

/// A moderate move along each coordinate, which is the unit of a step's length.
pub(crate) const UNITS: Vector = Vector::new(
    STEPS[AMPLITUDE],
    STEPS[MIDDLE],
    STEPS[RATIO],
    STEPS[MU],
    STEPS[BETA],
    STEPS[A],
);

/// Returns the six coordinates of `theta`.
pub(crate) fn coordinates_of(theta: &Theta) -> Vector {
    Vector::from_column_slice(&point_of(theta)[AMPLITUDE..NOISE])
}

impl Region {
    /// Returns the model inside the region that is nearest to these coordinates.
    pub fn nearest(&self, coordinates: &Vector) -> Option<Model> {
        let mut point = [0.0; 8];
        point[AMPLITUDE..NOISE].copy_from_slice(coordinates.as_slice());
        self.model_at(&point).0
    }

    /// Adds the region's bounds to `constraints`, linearised about `model`. With m = 1/η, the
    /// derivatives follow from s1 = m(1 − d), s2 = m(1 + d) and γ = (γ/γ_c)·2(1 − α)/d.
    pub fn add_bounds(&self, model: &Model, constraints: &mut Vec<Constraint>) {
        let amplitude = model.reach();
        let middle = 1.0 / model.eta();
        let gamma_c = model.papers_gamma_c();
        let ratio = model.gamma / gamma_c;
        let range = |parameter: Parameter| self.bounds.range(parameter);
        let mut add = |value: f64, range: (f64, f64), derivatives: &[(usize, f64)]| {
            add_range(constraints, value, range, derivatives)
        };

        add(
            amplitude,
            (self.bounds.least_amplitude, f64::INFINITY),
            &[(AMPLITUDE, amplitude)],
        );
        add(ratio, self.ratios(), &[(RATIO, 1.0 + ratio)]);
        add(
            model.s1,
            range(Parameter::S1),
            &[(AMPLITUDE, -middle * amplitude), (MIDDLE, 1.0 - amplitude)],
        );
        add(
            model.s2,
            range(Parameter::S2),
            &[(AMPLITUDE, middle * amplitude), (MIDDLE, 1.0 + amplitude)],
        );
        add(
            model.gamma,
            range(Parameter::Gamma),
            &[(AMPLITUDE, -model.gamma), (RATIO, model.gamma + gamma_c)],
        );
        for (axis, rate) in [
            (MU, Parameter::Mu),
            (BETA, Parameter::Beta),
            (A, Parameter::A),
        ] {
            let (low, high) = range(rate);
            let value = model.get(rate);
            add(0.0, (log(low / value), log(high / value)), &[(axis, 1.0)]);
        }
    }
}

/// Adds the two hard constraints low ≤ value + gradient·step ≤ high. `derivatives` lists the
/// gradient's entries that are not 0, by axis.
fn add_range(
    constraints: &mut Vec<Constraint>,
    value: f64,
    (low, high): (f64, f64),
    derivatives: &[(usize, f64)],
) {
    let mut gradient = Vector::zeros();
    for &(axis, derivative) in derivatives {
        gradient[axis - AMPLITUDE] = derivative;
    }
    constraints.push(Constraint {
        value: value - high,
        gradient,
        penalty: f64::INFINITY,
    });
    constraints.push(Constraint {
        value: low - value,
        gradient: -gradient,
        penalty: f64::INFINITY,
    });
}
