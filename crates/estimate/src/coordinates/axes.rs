//! The coordinates that the likelihood's scoring moves: all but α, which is held, and the noise, which is solved for.

use super::{A, BETA, MIDDLE, MU, NOISE, RATIO, REACH, Region, STEPS, point_of};
use crate::likelihood::quadratic::{AXES, Hinge, Vector};
use libm::log;
use solowell_model::{Model, Parameter, Theta};

/// A moderate move along each.
pub(crate) const UNITS: Vector = [STEPS[REACH], STEPS[MIDDLE], STEPS[RATIO], STEPS[MU], STEPS[BETA], STEPS[A]];

pub(crate) fn axes_of(theta: &Theta) -> Vector {
    let point = point_of(theta);
    std::array::from_fn(|axis| point[REACH + axis])
}

impl Region {
    /// The nearest model inside the region.
    pub fn nearest(&self, axes: &Vector) -> Option<Model> {
        let mut point = [0.0; 8];
        point[REACH..NOISE].copy_from_slice(axes);
        self.model_at(&point).0
    }

    /// The bounds, as linear limits on a step from `model`.
    pub fn add_bounds(&self, model: &Model, hinges: &mut Vec<Hinge>) {
        let mut add = |value: f64, (low, high): (f64, f64), along: &[(usize, f64)]| {
            let mut slopes = [0.0; AXES];
            along.iter().for_each(|&(axis, slope)| slopes[axis - REACH] = slope);
            hinges.push(Hinge { excess: value - high, slopes, price: f64::INFINITY });
            hinges.push(Hinge { excess: low - value, slopes: slopes.map(|slope| -slope), price: f64::INFINITY });
        };
        let (reach, middle, gamma_c) = (model.reach(), 1.0 / model.eta(), model.papers_gamma_c());
        let (range, ratio) = (|parameter: Parameter| self.bounds.range(parameter), model.gamma / gamma_c);
        add(reach, (self.bounds.least_reach, f64::INFINITY), &[(REACH, reach)]);
        add(ratio, self.ratios(), &[(RATIO, 1.0 + ratio)]);
        add(model.s1, range(Parameter::S1), &[(REACH, -middle * reach), (MIDDLE, 1.0 - reach)]);
        add(model.s2, range(Parameter::S2), &[(REACH, middle * reach), (MIDDLE, 1.0 + reach)]);
        add(model.gamma, range(Parameter::Gamma), &[(REACH, -model.gamma), (RATIO, model.gamma + gamma_c)]);
        for (axis, rate) in [(MU, Parameter::Mu), (BETA, Parameter::Beta), (A, Parameter::A)] {
            let (low, high) = range(rate);
            add(0.0, (log(low / model.get(rate)), log(high / model.get(rate))), &[(axis, 1.0)]);
        }
    }
}
