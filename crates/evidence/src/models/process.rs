//! What a model must supply: its priors, and its equations for one date at a time.

use crate::inputs::priors::Priors;
use crate::inputs::sample::OutputSample;
use crate::models::noise::{ShockLaw, StateError};
use crate::models::parameters::{Name, NamedPrior, Parameters};
use solowell_numerics::lanes::{Real, Row, dispatch};
use solowell_numerics::smc::{Fit, Prior};

/// The precision of a likelihood's recursions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// Seven digits, which is about twice as fast.
    Single,
    /// Sixteen digits.
    Double,
}

/// A likelihood of 64 particles, which is written once for both precisions.
pub(crate) trait LikelihoodInLanes {
    /// Evaluates it with recursions in `T`. It must be `#[inline(always)]`, so that it is compiled
    /// for each width of vector.
    fn fit<T: Real>(self, sample: &OutputSample, parameters: &Parameters<Row>) -> Fit;
}

impl Precision {
    /// Evaluates a `likelihood` in this precision, with the widest vectors that are allowed.
    pub(crate) fn fit(
        self,
        likelihood: impl LikelihoodInLanes,
        sample: &OutputSample,
        parameters: &Parameters<Row>,
    ) -> Fit {
        match self {
            Self::Single => dispatch(
                #[inline(always)]
                || likelihood.fit::<f32>(sample, parameters),
            ),
            Self::Double => dispatch(
                #[inline(always)]
                || likelihood.fit::<f64>(sample, parameters),
            ),
        }
    }
}

/// A model of output, apart from its noise. Only the first two methods are needed; the others make
/// the sampler faster.
pub(crate) trait Specification: Sync {
    /// The priors of the model's own parameters. Every model also has `tau`, `growth` and the
    /// parameters of the noise.
    fn priors(&self, priors: &Priors, sample: &OutputSample) -> Vec<NamedPrior>;

    /// The model at these parameters, before the first observation. Returns `None` if the model
    /// does not allow them.
    fn process(
        &self,
        sample: &OutputSample,
        parameters: &Parameters<f64>,
    ) -> Option<Box<dyn Process>>;

    /// The likelihood of 64 particles at once, which must equal that of [`Self::process`].
    fn fit_in_lanes(
        &self,
        _sample: &OutputSample,
        _parameters: &Parameters<Row>,
        _precision: Precision,
    ) -> Option<Fit> {
        None
    }

    /// Moves some of the sampled values to where their posterior is, so that it is easier to find.
    fn reparameterise(
        &self,
        _sample: &OutputSample,
        _priors: &Parameters<Prior>,
        _parameters: &Parameters<Row>,
    ) -> Option<Reparameterised> {
        None
    }
}

/// A model at one set of parameters, part of the way through a sample. Output is measured as y, the
/// change in ln Y since the third observation.
pub(crate) trait Process: CopyProcess {
    /// Takes in observation `n`. If it is a term of the likelihood, `law` is the distribution of
    /// its error.
    fn observe(&mut self, n: usize, y: f64, law: Option<ShockLaw>) -> Observation;

    /// The value of observation `n` if its error is `error`. A model with hidden states chooses one
    /// by `uniform`. Returns `None` if the model cannot go on.
    fn next(&self, n: usize, error: f64, uniform: f64) -> Option<f64>;

    /// The trend of y at the last observation, if the model has one.
    fn trend(&self) -> Option<f64> {
        None
    }
}

/// A copy of a process, from which another path can go on.
pub(crate) trait CopyProcess {
    fn copy(&self) -> Box<dyn Process>;
}

impl<P: Process + Clone + 'static> CopyProcess for P {
    fn copy(&self) -> Box<dyn Process> {
        Box::new(self.clone())
    }
}

/// What a model makes of one observation.
pub(crate) enum Observation {
    /// The observation is not a term of the likelihood.
    Dropped,
    Term(Term),
    /// The model cannot have produced the observation.
    Impossible,
}

/// One term of the likelihood.
pub(crate) struct Term {
    /// The log density of the observation, given those before it.
    pub log_density: f64,
    /// The error in each hidden state. Most models have one state.
    pub states: Vec<StateError>,
}

impl Term {
    /// The term of a model with one state. `ln_jacobian` is ln |d error/dy|.
    pub fn of_error(error: f64, ln_jacobian: f64, law: ShockLaw) -> Self {
        Self {
            log_density: law.log_density(error) + ln_jacobian,
            states: vec![StateError::certain(error)],
        }
    }
}

/// New values for some of a model's parameters.
pub(crate) struct Reparameterised {
    /// Each parameter that moved, with its new values.
    pub moved: Vec<(Name, Row)>,
    /// The logarithm of the prior's density at the new values over that at the old, times the
    /// Jacobian.
    pub log_weight: Row,
}
