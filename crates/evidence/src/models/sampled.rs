//! A model as the sampler sees it: reparameterised, and in single precision where that is enough.

use crate::models::bayesian_model::BayesianModel;
use crate::models::process::Precision;
use solowell_numerics::lanes::{LANES, Row, Rows};
use solowell_numerics::smc::{self, Fit, Prior, Run, Target};
use solowell_numerics::stats::{Moments, log_sum_exp};
use solowell_numerics::tasks::Stream;

/// Single precision is enough if rounding moves the log-likelihoods of 64 posterior draws with no
/// larger a standard deviation than this. Their mean is then known to 0.001, which is a tenth of the
/// smallest sampling error at the default size.
const LARGEST_ROUNDING_SD: f64 = 0.008;

/// Two violations of a constraint are the same within this share.
const SAME_VIOLATION: f64 = 0.01;

impl BayesianModel<'_> {
    /// Runs the sampler once with this many `particles`, and keeps this many `draws`.
    ///
    /// The run is made in single precision, and its marginal likelihood is corrected for rounding.
    /// It is made again in double precision if that correction is uncertain, or if rounding may be
    /// why it found the data impossible.
    pub fn run(&self, particles: usize, draws: usize, stream: Stream) -> Run {
        let mut run = self.run_with(Precision::Single, particles, draws.max(LANES), stream);
        match &mut run {
            Run::Finished {
                log_evidence,
                draws: kept,
                ..
            } => {
                if let Some(correction) = self.rounding_correction(&kept[..LANES]) {
                    *log_evidence += correction;
                    kept.truncate(draws);
                    return run;
                }
            }
            Run::Impossible { nearest } => {
                if self.is_impossible_beyond_rounding(nearest) {
                    return run;
                }
            }
        }
        self.run_with(Precision::Double, particles, draws, stream)
    }

    /// Runs the sampler once in this `precision`, with no correction.
    pub fn run_with(
        &self,
        precision: Precision,
        particles: usize,
        draws: usize,
        stream: Stream,
    ) -> Run {
        let target = SampledModel {
            model: self,
            precision,
        };
        smc::run(&target, particles, draws, stream)
    }

    /// The log marginal likelihood in double precision less that in single, from 64 `draws` of the
    /// latter's posterior. The ratio of the two is the posterior mean of the ratio of the
    /// likelihoods. Returns `None` if that mean is uncertain.
    pub fn rounding_correction(&self, draws: &[Vec<f64>]) -> Option<f64> {
        let mut values = Rows::zeroed(self.priors().len());
        for (parameter, row) in values.iter_mut().enumerate() {
            *row = std::array::from_fn(|lane| draws[lane][parameter]);
        }
        let single = self.fit_with(Precision::Single, &values);
        let double = self.fit_with(Precision::Double, &values);
        let differences: Row =
            std::array::from_fn(|lane| double.log_likelihood[lane] - single.log_likelihood[lane]);
        let is_certain = double.violation == [0.0; LANES]
            && Moments::of(&differences, 0).sd <= LARGEST_ROUNDING_SD;
        is_certain.then(|| log_sum_exp(&differences) - libm::log(LANES as f64))
    }

    /// Whether both precisions find the same violation of the constraints at `parameters`.
    fn is_impossible_beyond_rounding(&self, parameters: &[f64]) -> bool {
        let values = Vec::from_iter(parameters.iter().map(|&value| [value; LANES]));
        let single = self.fit_with(Precision::Single, &values).violation[0];
        let double = self.fit_with(Precision::Double, &values).violation[0];
        (single - double).abs() < SAME_VIOLATION * double
    }
}

/// A model after [`Specification::reparameterise`](super::process::Specification::reparameterise).
struct SampledModel<'a> {
    model: &'a BayesianModel<'a>,
    precision: Precision,
}

impl SampledModel<'_> {
    /// Turns the sampled `values` into parameters, and returns the log weight of that change.
    fn apply(&self, values: &mut [Row]) -> Option<Row> {
        let model = self.model;
        let priors = model.named(model.priors());
        let change =
            model
                .specification
                .reparameterise(model.sample, &priors, &model.named(values))?;
        for (name, row) in change.moved {
            values[priors.position(name)?] = row;
        }
        Some(change.log_weight)
    }
}

impl Target for SampledModel<'_> {
    fn priors(&self) -> &[Prior] {
        self.model.priors()
    }

    fn fit(&self, sampled: &[Row]) -> Fit {
        let mut values = Rows::zeroed(sampled.len());
        values.copy_from_slice(sampled);
        let log_weight = self.apply(&mut values).unwrap_or([0.0; LANES]);
        let mut fit = self.model.fit_with(self.precision, &values);
        for (log_likelihood, log_weight) in fit.log_likelihood.iter_mut().zip(log_weight) {
            *log_likelihood += log_weight;
        }
        fit
    }

    fn to_parameters(&self, sampled: &mut [Row]) {
        self.apply(sampled);
    }
}
