//! The paper's system in continuous time, in its dimensioned and scaled forms.

use crate::rule::Evaluator;
use crate::{Model, P_MARGIN, Parameter, ParameterError, State, Theta};
use libm::{exp, pow, sincos, sqrt};
use solowell_numerics::lanes::{self, LANES, Row, confine, dispatch, half_tanh, ln, sin_cos_but_for_sign};

/// The system before scaling: capital in units of output, saving rates as shares in (0, 1).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dimensioned {
    /// The parameters, with the gain per unit of capital.
    pub theta: Theta,
    /// Productivity.
    pub b: f64,
}

impl Dimensioned {
    /// From parameters whose gain is per unit of capital.
    pub fn new(theta: Theta, b: f64) -> Result<Self, ParameterError> {
        positive("b", b)?;
        Ok(Self { theta, b })
    }

    /// The dimensioned form of a scaled model at productivity `b`.
    pub fn from_scaled(model: &Model, b: f64) -> Result<Self, ParameterError> {
        let k_star = Self::new(**model, b)?.k_star();
        positive("k*", k_star)?;
        Self::new(model.with(Parameter::Gamma, model.gamma / k_star), b)
    }

    /// k*, the steady state at the middle saving rate and the unit of the scaled k.
    pub fn k_star(&self) -> f64 {
        pow(self.b / (self.theta.eta() * self.theta.mu), 1.0 / (1.0 - self.theta.alpha))
    }

    /// The scaled model.
    pub fn scaled(&self) -> Result<Model, ParameterError> {
        self.theta.with(Parameter::Gamma, self.theta.gamma * self.k_star()).check()
    }

    /// A dimensioned state in scaled units.
    pub fn scale(&self, State { k, s, p }: State) -> State {
        State::new(k / self.k_star(), s * self.theta.eta(), p * self.theta.eta())
    }

    /// A scaled state in dimensioned units.
    pub fn unscale(&self, State { k, s, p }: State) -> State {
        State::new(k * self.k_star(), s / self.theta.eta(), p / self.theta.eta())
    }
}

fn positive(name: &'static str, value: f64) -> Result<(), ParameterError> {
    if value > 0.0 && value.is_finite() { Ok(()) } else { Err(ParameterError::NotPositive { name, value }) }
}

/// Integrates the scaled system by symmetric splitting, with every piece solved exactly.
///
/// k^(1−α), s and the drift of p relax linearly. In Stratonovich form the noise turns the angle
/// φ in p = η sin²φ. No piece can take p outside (0, η), whatever the step.
#[derive(Clone, Copy, Debug)]
pub struct Integrator {
    model: Model,
    /// What remains after half a step of the gaps in k^(1−α), s and p.
    remains: [f64; 3],
    turn: f64,
}

impl Integrator {
    /// An integrator with steps of `dt`, in the time unit of the model's rates.
    pub fn new(model: &Model, dt: f64) -> Result<Self, ParameterError> {
        positive("dt", dt)?;
        // Beyond this the Stratonovich drift points out of the interval at one end.
        let room = if model.saving().is_some() { 0.5 } else { model.s1.min(1.0 - model.s2) };
        let limit = 2.0 * sqrt(model.a * room);
        if model.sigma > 0.0 && model.sigma >= limit {
            return Err(ParameterError::ReachesBoundary { sigma: model.sigma, limit });
        }
        let rates = [model.mu * (1.0 - model.alpha), model.beta, model.a - model.sigma * model.sigma / 2.0];
        Ok(Self { model: *model, remains: rates.map(|rate| exp(-rate * dt / 2.0)), turn: model.sigma * sqrt(dt) / 2.0 })
    }

    /// One step, in which the Brownian motion moves by `epsilon`·√dt.
    pub fn step(&self, State { k, s, p }: State, epsilon: f64) -> State {
        let power = 1.0 - self.model.alpha;
        let z = relax(pow(k, power), s, self.remains[0]);
        let s = relax(s, p, self.remains[1]);
        let p = self.step_p(pow(z, 1.0 / power), p, epsilon);
        let s = relax(s, p, self.remains[1]);
        let z = relax(z, s, self.remains[0]);
        State::new(pow(z, 1.0 / power), s, p)
    }

    /// One step of p with k frozen: a Wright-Fisher diffusion.
    pub fn step_p(&self, k: f64, p: f64, epsilon: f64) -> f64 {
        self.turn_p(self.model.target(k), p, sincos(self.turn * epsilon))
    }

    /// [`Integrator::step`] for 64 paths, once for each row of `increments`.
    pub fn advance(&self, [k, s, p]: [&mut Row; 3], mut rule: Option<&mut Evaluator>, increments: &[Row]) {
        let (power, reach, gamma) = (1.0 - self.model.alpha, self.model.reach(), self.model.gamma);
        let (mut z, mut targets) = ([0.0; LANES], [0.0; LANES]);
        dispatch(
            #[inline(always)]
            || {
                raise(k, power, &mut z);
                for epsilon in increments {
                    for i in 0..LANES {
                        z[i] = relax(z[i], s[i], self.remains[0]);
                        s[i] = relax(s[i], p[i], self.remains[1]);
                    }
                    raise(&z, 1.0 / power, k);
                    match &mut rule {
                        Some(rule) => _ = rule.targets(k, &mut targets),
                        None => {
                            for i in 0..LANES {
                                targets[i] = 1.0 + reach * half_tanh(gamma, k[i] - 1.0);
                            }
                        }
                    }
                    for i in 0..LANES {
                        p[i] = self.turn_p(targets[i], p[i], sin_cos_but_for_sign(self.turn * epsilon[i]));
                        s[i] = relax(s[i], p[i], self.remains[1]);
                        z[i] = relax(z[i], s[i], self.remains[0]);
                    }
                }
                raise(&z, 1.0 / power, k);
            },
        );
    }

    #[inline(always)]
    fn turn_p(&self, target: f64, p: f64, (sin, cos): (f64, f64)) -> f64 {
        let (model, eta) = (&self.model, self.model.eta());
        let correction = model.sigma * model.sigma / 4.0;
        let level = (model.a * target / eta - correction) / (model.a - 2.0 * correction);
        // A rule of the user's own may come nearer to a limit than the noise allows.
        let level = confine(level, P_MARGIN, 1.0 - P_MARGIN);
        let share = relax(p / eta, level, self.remains[2]);
        let turned = share.sqrt() * cos + (1.0 - share).sqrt() * sin;
        eta * relax(turned * turned, level, self.remains[2])
    }
}

#[inline(always)]
fn raise(bases: &Row, power: f64, raised: &mut Row) {
    for i in 0..LANES {
        raised[i] = lanes::exp(power * ln(bases[i]));
    }
}

#[inline(always)]
fn relax(value: f64, towards: f64, remains: f64) -> f64 {
    towards + (value - towards) * remains
}
