//! The paper's system in continuous time, in its dimensioned and scaled forms.

use crate::rule::Evaluator;
use crate::{Model, P_MARGIN, Parameter, ParameterError, State, Theta};
use libm::{exp, pow, sincos, sqrt};
use solowell_numerics::lanes::{
    self, LANES, Row, confine, dispatch, half_tanh, ln, sin_cos_but_for_sign,
};

/// The system before scaling, with capital in units of output and saving rates as shares in (0, 1).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dimensioned {
    /// The parameters, with the gain γ per unit of capital.
    pub theta: Theta,
    /// Total factor productivity, b.
    pub b: f64,
}

impl Dimensioned {
    /// Builds the system from parameters whose gain is per unit of capital.
    pub fn new(theta: Theta, b: f64) -> Result<Self, ParameterError> {
        positive("b", b)?;
        Ok(Self { theta, b })
    }

    /// Returns the dimensioned form of a scaled model at productivity `b`.
    pub fn from_scaled(model: &Model, b: f64) -> Result<Self, ParameterError> {
        let k_star = Self::new(**model, b)?.k_star();
        positive("k*", k_star)?;
        Self::new(model.with(Parameter::Gamma, model.gamma / k_star), b)
    }

    /// Returns k* = (b/(ημ))^(1/(1−α)), the steady state at the middle saving rate and the unit of
    /// the scaled k.
    pub fn k_star(&self) -> f64 {
        pow(
            self.b / (self.theta.eta() * self.theta.mu),
            1.0 / (1.0 - self.theta.alpha),
        )
    }

    /// Returns the scaled model, whose gain is γk*.
    pub fn scaled(&self) -> Result<Model, ParameterError> {
        self.theta
            .with(Parameter::Gamma, self.theta.gamma * self.k_star())
            .check()
    }

    /// Converts a dimensioned state to scaled units.
    pub fn scale(&self, State { k, s, p }: State) -> State {
        State::new(
            k / self.k_star(),
            s * self.theta.eta(),
            p * self.theta.eta(),
        )
    }

    /// Converts a scaled state to dimensioned units.
    pub fn unscale(&self, State { k, s, p }: State) -> State {
        State::new(
            k * self.k_star(),
            s / self.theta.eta(),
            p / self.theta.eta(),
        )
    }
}

fn positive(name: &'static str, value: f64) -> Result<(), ParameterError> {
    if value > 0.0 && value.is_finite() {
        Ok(())
    } else {
        Err(ParameterError::NotPositive { name, value })
    }
}

/// Integrates the scaled system by Strang's (1968) symmetric splitting, with every piece solved
/// exactly.
///
/// z = k^(1−α), s and the drift of p all decay linearly towards their targets. In Stratonovich form
/// the noise rotates the angle φ in p = η sin²φ. No piece can take p outside (0, η), whatever the
/// step.
#[derive(Clone, Copy, Debug)]
pub struct Integrator {
    model: Model,
    /// The share of each variable's distance from its target that remains after half a step.
    decay: Decay,
    /// The rotation of φ for a unit shock, σ√dt/2.
    rotation: f64,
}

#[derive(Clone, Copy, Debug)]
struct Decay {
    z: f64,
    s: f64,
    p: f64,
}

impl Integrator {
    /// Builds an integrator with steps of `dt`, in the time unit of the model's rates.
    pub fn new(model: &Model, dt: f64) -> Result<Self, ParameterError> {
        positive("dt", dt)?;
        // Beyond this the Stratonovich drift points out of the interval at one end.
        let distance_to_limit = if model.saving().is_some() {
            0.5
        } else {
            model.s1.min(1.0 - model.s2)
        };
        let limit = 2.0 * sqrt(model.a * distance_to_limit);
        if model.sigma > 0.0 && model.sigma >= limit {
            return Err(ParameterError::ReachesBoundary {
                sigma: model.sigma,
                limit,
            });
        }
        let half_step = |rate: f64| exp(-rate * dt / 2.0);
        let decay = Decay {
            z: half_step(model.mu * (1.0 - model.alpha)),
            s: half_step(model.beta),
            p: half_step(model.a - model.sigma * model.sigma / 2.0),
        };
        Ok(Self {
            model: *model,
            decay,
            rotation: model.sigma * sqrt(dt) / 2.0,
        })
    }

    /// Takes one step, in which the Brownian motion moves by `epsilon`·√dt.
    pub fn step(&self, State { k, s, p }: State, epsilon: f64) -> State {
        let power = 1.0 - self.model.alpha;
        let z = relax(pow(k, power), s, self.decay.z);
        let s = relax(s, p, self.decay.s);
        let target = self.model.target_at(pow(z, 1.0 / power), s);
        let p = self.diffuse_p(target, p, sincos(self.rotation * epsilon));
        let s = relax(s, p, self.decay.s);
        let z = relax(z, s, self.decay.z);
        State::new(pow(z, 1.0 / power), s, p)
    }

    /// Takes one step of p with k held at rest, which makes p a Wright-Fisher diffusion.
    pub fn step_p(&self, k: f64, p: f64, epsilon: f64) -> f64 {
        self.diffuse_p(self.model.target(k), p, sincos(self.rotation * epsilon))
    }

    /// Takes [`Integrator::step`] on 64 paths, once for each row of `increments`.
    pub fn advance(
        &self,
        [k, s, p]: [&mut Row; 3],
        rule: Option<&mut Evaluator>,
        increments: &[Row],
    ) {
        dispatch(
            #[inline(always)]
            || self.advance_in_lanes([k, s, p], rule, increments),
        );
    }

    #[inline(always)]
    fn advance_in_lanes(
        &self,
        [k, s, p]: [&mut Row; 3],
        mut rule: Option<&mut Evaluator>,
        increments: &[Row],
    ) {
        let power = 1.0 - self.model.alpha;
        let amplitude = self.model.reach();
        let gamma = self.model.gamma;
        let mut z = [0.0; LANES];
        let mut targets = [0.0; LANES];
        raise(k, power, &mut z);
        for epsilon in increments {
            for i in 0..LANES {
                z[i] = relax(z[i], s[i], self.decay.z);
                s[i] = relax(s[i], p[i], self.decay.s);
            }
            raise(&z, 1.0 / power, k);
            match &mut rule {
                Some(rule) => _ = rule.targets_at(k, s, &mut targets),
                None => {
                    for i in 0..LANES {
                        targets[i] = 1.0 + amplitude * half_tanh(gamma, k[i] - 1.0);
                    }
                }
            }
            for i in 0..LANES {
                p[i] = self.diffuse_p(
                    targets[i],
                    p[i],
                    sin_cos_but_for_sign(self.rotation * epsilon[i]),
                );
                s[i] = relax(s[i], p[i], self.decay.s);
                z[i] = relax(z[i], s[i], self.decay.z);
            }
        }
        raise(&z, 1.0 / power, k);
    }

    /// Moves p by half a step of drift, a rotation whose sine and cosine are given, and another
    /// half step of drift. The drift carries Stratonovich's correction, σ²(1 − 2p/η)/4.
    #[inline(always)]
    fn diffuse_p(&self, target: f64, p: f64, (sin, cos): (f64, f64)) -> f64 {
        let model = &self.model;
        let eta = self.model.eta();
        let correction = model.sigma * model.sigma / 4.0;
        let level = (model.a * target / eta - correction) / (model.a - 2.0 * correction);
        // A rule of the user's own may come nearer to a limit than the noise allows.
        let level = confine(level, P_MARGIN, 1.0 - P_MARGIN);
        let share = relax(p / eta, level, self.decay.p);
        let rotated = share.sqrt() * cos + (1.0 - share).sqrt() * sin;
        eta * relax(rotated * rotated, level, self.decay.p)
    }
}

#[inline(always)]
fn raise(bases: &Row, power: f64, raised: &mut Row) {
    for i in 0..LANES {
        raised[i] = lanes::exp(power * ln(bases[i]));
    }
}

/// Moves `value` towards `towards`, leaving the share `decay` of the distance.
#[inline(always)]
fn relax(value: f64, towards: f64, decay: f64) -> f64 {
    towards + (value - towards) * decay
}
