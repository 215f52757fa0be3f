//! The paper's map as a cycle: x = α ln k.
//!
//! The map's impulse σε moves x by about αμβ√(η − 1)·σε at balanced growth. That product is called
//! the error, so that τ means the same here as in a linear model.

use super::cycle::{Cycle, CycleError};
use crate::inputs::priors::{Priors, log_uniform, uniform};
use crate::inputs::sample::OutputSample;
use crate::models::parameters::{Name, NamedPrior, Parameters};
use libm::{exp, log};
use solowell_model::{Model, OwnName, P_MARGIN, Parameter, State, Theta};
use solowell_numerics::smc::{Law, Prior};

/// The number of regimes to which a model restricts the map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Regimes {
    One,
    Two,
}

/// The priors of the map with these `regimes`, or with any number.
///
/// ln(γ/γ_c) is normal about 0, and under the paper's rule each number of regimes is one half of
/// it. Under another rule the number depends on all the parameters, so the likelihood restricts it.
pub(crate) fn map_priors(
    regimes: Option<Regimes>,
    priors: &Priors,
    sample: &OutputSample,
) -> Vec<NamedPrior> {
    let sd = priors.gamma_ratio_log_sd;
    let ln_gamma_ratio = match regimes.filter(|_| sample.saving.is_none()) {
        Some(Regimes::Two) => Law::HalfNormal { scale: sd },
        Some(Regimes::One) => Law::HalfNormal { scale: -sd },
        None => Law::Normal { mean: 0.0, sd },
    };
    let mu = match priors.flat_mu() {
        Some(ends) => uniform(ends),
        None => {
            let (slowest, fastest) = priors.mu_per_year;
            let step = sample.step_years();
            log_uniform((slowest * step, (fastest * step).min(1.0)))
        }
    };
    let mut named = vec![
        NamedPrior::new(Name::GammaRatio, Prior::of_logarithm(ln_gamma_ratio)),
        NamedPrior::new(Name::D, log_uniform(priors.d)),
        NamedPrior::new(Name::Saving, uniform(priors.saving)),
        NamedPrior::new(Name::Mu, mu),
        NamedPrior::new(Name::Beta, uniform(priors.beta)),
        NamedPrior::new(Name::A, uniform(priors.a)),
    ];
    for (own, _) in sample.saving.iter().flat_map(|saving| saving.parameters()) {
        if let Some(bounds) = own.bounds {
            named.push(NamedPrior::new(Name::Own(own.name), uniform(bounds)));
        }
    }
    named
}

/// The factor αμβ√(η − 1) that turns an impulse σε into an error.
pub(crate) fn error_per_impulse(theta: &Theta) -> f64 {
    theta.alpha * theta.mu * theta.beta * (theta.eta() - 1.0).sqrt()
}

/// The paper's parameters that a draw stands for.
pub(crate) fn theta_of(sample: &OutputSample, parameters: &Parameters<f64>) -> Theta {
    MapParameters::of(sample, parameters).theta(sample, |&value| value)
}

/// The map's parameters among a model's, so that 64 particles need one search by name.
pub(crate) struct MapParameters<'a, T> {
    d: &'a T,
    saving: &'a T,
    mu: &'a T,
    beta: &'a T,
    a: &'a T,
    gamma_ratio: &'a T,
    tau: &'a T,
    permanent_share: Option<&'a T>,
    /// The parameters of a user's saving rule that are estimated.
    own: Vec<(OwnName, &'a T)>,
}

impl<'a, T> MapParameters<'a, T> {
    pub fn of(sample: &OutputSample, parameters: &Parameters<'a, T>) -> Self {
        let mut own = Vec::new();
        for (declared, _) in sample.saving.iter().flat_map(|saving| saving.parameters()) {
            if declared.bounds.is_some() {
                own.push((declared.name, parameters.get(Name::Own(declared.name))));
            }
        }
        Self {
            d: parameters.get(Name::D),
            saving: parameters.get(Name::Saving),
            mu: parameters.get(Name::Mu),
            beta: parameters.get(Name::Beta),
            a: parameters.get(Name::A),
            gamma_ratio: parameters.get(Name::GammaRatio),
            tau: parameters.get(Name::Tau),
            permanent_share: parameters.find(Name::PermanentShare),
            own,
        }
    }

    /// The paper's parameters, given how to read one particle's `value` of each. σ is
    /// (1 − w)·τ/(αμβ√(η − 1)).
    pub fn theta(&self, sample: &OutputSample, value: impl Fn(&T) -> f64) -> Theta {
        let transitory_share = 1.0 - self.permanent_share.map_or(0.0, &value);
        let mut theta = Theta::TABLE_1;
        theta.alpha = sample.alpha;
        theta.s1 = value(self.saving) * (1.0 - value(self.d));
        theta.s2 = value(self.saving) * (1.0 + value(self.d));
        theta.mu = value(self.mu);
        theta.beta = value(self.beta);
        theta.a = value(self.a);
        theta.gamma = value(self.gamma_ratio) * theta.papers_gamma_c();
        theta.sigma = transitory_share * value(self.tau) / error_per_impulse(&theta);
        theta = theta.with_saving(sample.saving);
        for &(name, own) in &self.own {
            theta = theta.with(name, value(own));
        }
        theta
    }
}

/// The map with its state at the last date.
#[derive(Clone, Copy)]
pub(crate) struct MapCycle {
    /// The map, with a positive σ whose value plays no part.
    model: Model,
    error_per_impulse: f64,
    pub state: State,
}

impl MapCycle {
    /// Returns `None` if a parameter other than σ is outside the map's range. The state has meaning
    /// only after three observations.
    pub fn new(theta: Theta) -> Option<Self> {
        let model = theta.with(Parameter::Sigma, 1.0).check().ok()?;
        Some(Self::at(model, State::BALANCED))
    }

    /// The map in a known state.
    pub fn at(model: Model, state: State) -> Self {
        Self {
            model,
            error_per_impulse: error_per_impulse(&model),
            state,
        }
    }

    /// Takes one step with this `error`, holding p inside (0, η) as a simulation does.
    pub fn step(&mut self, error: f64) {
        self.state.p = self.model.clamp_p(self.state.p);
        let impulse = error / self.error_per_impulse;
        self.state = self.model.step(self.state, impulse / self.model.sigma);
    }

    /// The value of the cycle at the last date.
    pub fn value(&self) -> f64 {
        self.model.alpha * log(self.state.k)
    }
}

impl Cycle for MapCycle {
    fn forecast(&self) -> Option<f64> {
        let k = self.model.forecast(self.state);
        (k > 0.0).then(|| self.model.alpha * log(k))
    }

    fn next(&self, error: f64) -> Option<f64> {
        let mut after = *self;
        after.step(error);
        let was_clamped = after.state.p <= P_MARGIN || after.state.p >= self.model.eta() - P_MARGIN;
        (self.is_possible() && !was_clamped && after.state.k > 0.0).then(|| after.value())
    }

    fn advance_with_error(&mut self, x: f64) -> CycleError {
        let before = self.state;
        self.advance(x);
        let after = self.state;
        // An impulse of σ moves k by the forecast's standard deviation, and dk/dx = k/α.
        let k_per_impulse = self.model.forecast_sd(before) / self.model.sigma;
        let impulse_per_x = after.k / (self.model.alpha * k_per_impulse);
        CycleError {
            error: self.error_per_impulse * self.model.implied_impulse(before, after),
            ln_jacobian: log(self.error_per_impulse * impulse_per_x),
        }
    }

    fn advance(&mut self, x: f64) {
        self.state = self
            .model
            .implied_state(self.state, exp(x / self.model.alpha));
    }

    fn is_possible(&self) -> bool {
        self.state.p > 0.0 && self.state.p < self.model.eta()
    }
}
