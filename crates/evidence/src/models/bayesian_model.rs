//! One model with its priors, bound to a sample: its likelihood, its simulator and its sampler.

use crate::inputs::sample::{FIRST_PREDICTED, OutputSample};
use crate::inputs::settings::EvidenceSettings;
use crate::models::list::ModelId;
use crate::models::noise::{NoiseFilter, ShockLaw};
use crate::models::parameters::{Name, NamedPrior, Parameters};
use crate::models::process::{Observation, Precision, Process, Specification, Term};
use rand::{Rng, RngExt};
use solowell_numerics::lanes::{LANES, Normals, Row, Rows};
use solowell_numerics::smc::{Fit, Prior, Target};
use solowell_numerics::tasks::Stream;

/// A model with its priors, bound to one sample. A list of its parameters has them in the order of
/// [`Self::parameter_names`].
pub struct BayesianModel<'a> {
    pub(super) specification: &'static dyn Specification,
    pub(crate) sample: &'a OutputSample,
    names: Vec<Name>,
    priors: Vec<Prior>,
}

/// What a model makes of a whole sample, at one set of parameters.
pub(crate) struct Filtered {
    /// Each term of the likelihood, with the distribution that its error had.
    pub terms: Vec<(Term, ShockLaw)>,
    /// The trend of y at each observation. It is empty if the model has none.
    pub trend: Vec<f64>,
    /// The observations that the model cannot have produced.
    pub impossible_at: Vec<usize>,
    /// The noise after the last observation.
    pub noise: NoiseFilter,
}

impl Filtered {
    /// Runs `process` and its noise through the first `observations` of the sample.
    pub fn of(
        process: &mut dyn Process,
        noise: NoiseFilter,
        sample: &OutputSample,
        observations: usize,
    ) -> Self {
        let mut filtered = Self {
            terms: Vec::with_capacity(observations),
            trend: Vec::with_capacity(observations),
            impossible_at: Vec::new(),
            noise,
        };
        for n in 0..observations {
            filtered.observe(process, sample, n);
        }
        filtered
    }

    fn observe(&mut self, process: &mut dyn Process, sample: &OutputSample, n: usize) {
        let law = self.noise.law(sample.position(n));
        match process.observe(n, sample.y(n), sample.is_term[n].then_some(law)) {
            Observation::Term(term) => {
                self.noise.advance(law, &term.states);
                self.terms.push((term, law));
            }
            Observation::Dropped => self.noise.advance(law, &[]),
            Observation::Impossible => self.impossible_at.push(n),
        }
        self.trend.extend(process.trend());
    }
}

impl<'a> BayesianModel<'a> {
    /// Binds a model to `sample`, with the noise and the priors of `settings`.
    pub fn new(
        model: impl Into<ModelId>,
        sample: &'a OutputSample,
        settings: &EvidenceSettings,
    ) -> Self {
        Self::of(model.into().specification(), sample, settings)
    }

    pub(crate) fn of(
        specification: &'static dyn Specification,
        sample: &'a OutputSample,
        settings: &EvidenceSettings,
    ) -> Self {
        let mut named = settings.noise.shared_priors(&settings.priors, sample);
        named.extend(specification.priors(&settings.priors, sample));
        let (names, priors) = named
            .into_iter()
            .map(|NamedPrior { name, prior }| (name, prior))
            .unzip();
        Self {
            specification,
            sample,
            names,
            priors,
        }
    }

    /// The names of the parameters, which `docs/evidence.md` explains.
    pub fn parameter_names(&self) -> Vec<String> {
        self.names.iter().map(Name::to_string).collect()
    }

    /// Draws each parameter from its prior.
    pub fn draw_from_prior(&self, generator: &mut impl Rng) -> Vec<f64> {
        self.priors
            .iter()
            .map(|prior| prior.sample(generator))
            .collect()
    }

    /// The log-likelihood by the model's plain equations. Returns `None` if these parameters cannot
    /// have produced the data.
    pub fn log_likelihood(&self, parameters: &[f64]) -> Option<f64> {
        let filtered = self.filter(parameters)?;
        let sum: f64 = filtered
            .terms
            .iter()
            .map(|(term, _)| term.log_density)
            .sum();
        (filtered.impossible_at.is_empty() && sum.is_finite()).then_some(sum)
    }

    /// Simulates a sample of this many `observations`, whose first three are the data's. Returns
    /// `None` if the model cannot go on along the way.
    pub fn simulate(
        &self,
        parameters: &[f64],
        observations: usize,
        stream: Stream,
    ) -> Option<OutputSample> {
        let mut ln_y = self.sample.ln_y.clone();
        ln_y.resize(observations, 0.0);
        let mut sample = self.sample.with_observations(ln_y);
        let parameters = self.named(parameters);
        let noise = NoiseFilter::new(&sample, &parameters);
        let mut process = self.specification.process(&sample, &parameters)?;
        let mut filtered = Filtered::of(&mut *process, noise, &sample, FIRST_PREDICTED);

        let mut shocks = Rows::zeroed(observations);
        Normals::new(stream).fill(&mut shocks);
        noise.to_standardised_shocks(&mut shocks);
        let mut generator = stream.named("states").generator();
        for n in FIRST_PREDICTED..observations {
            let error = filtered.noise.law(sample.position(n)).scale * shocks[n][0];
            let y = process.next(n, error, generator.random())?;
            sample.ln_y[n] = sample.anchor() + y;
            filtered.observe(&mut *process, &sample, n);
        }
        let is_finite = sample.ln_y.iter().all(|ln_y| ln_y.is_finite());
        (is_finite && filtered.impossible_at.is_empty()).then(|| sample.with_statistics())
    }

    /// Simulates this many `paths` of y for this many `steps` beyond the sample, with volatility no
    /// longer drifting. A path along which the model cannot go on is left out.
    pub(crate) fn futures(
        &self,
        parameters: &[f64],
        paths: usize,
        steps: usize,
        stream: Stream,
    ) -> Vec<Vec<f64>> {
        let sample = self.sample;
        let parameters = self.named(parameters);
        let Some(mut process) = self.specification.process(sample, &parameters) else {
            return Vec::new();
        };
        let noise = NoiseFilter::new(sample, &parameters);
        let noise = Filtered::of(&mut *process, noise, sample, sample.ln_y.len()).noise;

        // Student draws 32 lanes apart share their radius, so the paths take only the first half.
        let mut rows = Rows::zeroed((paths * steps).div_ceil(LANES / 2));
        Normals::new(stream).fill(&mut rows);
        noise.to_standardised_shocks(&mut rows);
        let shocks = Vec::from_iter(rows.iter().flat_map(|row| &row[..LANES / 2]).copied());
        let mut generator = stream.named("states").generator();
        let future = |shocks: &[f64]| self.future(process.copy(), noise, shocks, &mut generator);
        shocks
            .chunks(steps)
            .take(paths)
            .filter_map(future)
            .collect()
    }

    /// Takes `process` and its `noise` on from the end of the sample, with these standardised
    /// `shocks`.
    fn future(
        &self,
        mut process: Box<dyn Process>,
        mut noise: NoiseFilter,
        shocks: &[f64],
        generator: &mut impl Rng,
    ) -> Option<Vec<f64>> {
        let observations = self.sample.ln_y.len();
        let mut path = Vec::with_capacity(shocks.len());
        for (n, shock) in (observations..).zip(shocks) {
            let law = noise.law(self.sample.position(observations - 1));
            let y = process.next(n, law.scale * shock, generator.random())?;
            match process.observe(n, y, Some(law)) {
                Observation::Term(term) => noise.advance(law, &term.states),
                Observation::Dropped | Observation::Impossible => return None,
            }
            path.push(y);
        }
        path.iter().all(|y| y.is_finite()).then_some(path)
    }

    /// The model's equation: observation `n` of `sample`, from those before it and its `error`. A
    /// model with hidden states takes the first.
    pub fn next(
        &self,
        sample: &OutputSample,
        parameters: &[f64],
        n: usize,
        error: f64,
    ) -> Option<f64> {
        let parameters = self.named(parameters);
        let mut process = self.specification.process(sample, &parameters)?;
        Filtered::of(
            &mut *process,
            NoiseFilter::new(sample, &parameters),
            sample,
            n,
        );
        Some(sample.anchor() + process.next(n, error, 1.0)?)
    }

    /// Runs the plain equations through the sample. Returns `None` if the model does not allow
    /// these parameters.
    pub(crate) fn filter(&self, parameters: &[f64]) -> Option<Filtered> {
        let parameters = self.named(parameters);
        let mut process = self.specification.process(self.sample, &parameters)?;
        let noise = NoiseFilter::new(self.sample, &parameters);
        Some(Filtered::of(
            &mut *process,
            noise,
            self.sample,
            self.sample.ln_y.len(),
        ))
    }

    pub(crate) fn named<'v, T>(&'v self, values: &'v [T]) -> Parameters<'v, T> {
        Parameters {
            names: &self.names,
            values,
        }
    }

    /// Evaluates the likelihood of 64 particles, with its recursions in this `precision`. `values`
    /// has a row for each parameter.
    pub fn fit_with(&self, precision: Precision, values: &[Row]) -> Fit {
        self.specification
            .fit_in_lanes(self.sample, &self.named(values), precision)
            .unwrap_or_else(|| self.fit_lane_by_lane(values))
    }

    /// Evaluates the plain likelihood in one lane after another.
    fn fit_lane_by_lane(&self, values: &[Row]) -> Fit {
        let log_likelihoods: [Option<f64>; LANES] = std::array::from_fn(|lane| {
            let parameters: Vec<f64> = values.iter().map(|row| row[lane]).collect();
            self.log_likelihood(&parameters)
        });
        Fit {
            log_likelihood: log_likelihoods.map(|value| value.unwrap_or(0.0)),
            violation: log_likelihoods.map(|value| f64::from(value.is_none())),
        }
    }
}

impl Target for BayesianModel<'_> {
    fn priors(&self) -> &[Prior] {
        &self.priors
    }

    fn fit(&self, values: &[Row]) -> Fit {
        self.fit_with(Precision::Double, values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inputs::kinds::Noise;
    use crate::inputs::priors::Priors;
    use solowell_numerics::smc::Pooled;
    use std::f64::consts::TAU;

    /// A random walk with drift, written as a new model would be: with no form in lanes.
    struct RandomWalk;

    #[derive(Clone)]
    struct Walker {
        step_growth: f64,
        last_y: f64,
    }

    impl Specification for RandomWalk {
        fn priors(&self, _: &Priors, _: &OutputSample) -> Vec<NamedPrior> {
            Vec::new()
        }

        fn process(
            &self,
            sample: &OutputSample,
            parameters: &Parameters<f64>,
        ) -> Option<Box<dyn Process>> {
            Some(Box::new(Walker {
                step_growth: parameters.get(Name::Growth) * sample.step_years(),
                last_y: 0.0,
            }))
        }
    }

    impl Process for Walker {
        fn observe(&mut self, _: usize, y: f64, law: Option<ShockLaw>) -> Observation {
            let error = y - self.last_y - self.step_growth;
            self.last_y = y;
            law.map_or(Observation::Dropped, |law| {
                Observation::Term(Term::of_error(error, 0.0, law))
            })
        }

        fn next(&self, _: usize, error: f64, _: f64) -> Option<f64> {
            Some(self.last_y + self.step_growth + error)
        }
    }

    #[test]
    fn a_model_with_only_plain_equations_gets_its_conjugate_marginal_likelihood() {
        let ln_y: Vec<f64> = (0..40)
            .map(f64::from)
            .map(|n| 0.02 * n + 0.01 * (n * n).sin())
            .collect();
        let sample = OutputSample::new(&ln_y, 1, 0.33, &[]).unwrap();
        let mut settings = EvidenceSettings {
            noise: Noise::Normal,
            ..EvidenceSettings::default()
        };
        settings.priors.tau.log_sd = 1e-9;
        let model = BayesianModel::of(&RandomWalk, &sample, &settings);
        let runs = [0, 1].map(|run| model.run(64, 0, Stream::new(run)));

        // The changes are normal, with covariance τ²I + 0.02²·11ᵀ.
        let errors: Vec<f64> = (3..40).map(|n| ln_y[n] - ln_y[n - 1] - 0.025).collect();
        let variance = 0.014f64.powi(2);
        let common = variance + 37.0 * 0.02f64.powi(2);
        let sum: f64 = errors.iter().sum();
        let squares: f64 = errors.iter().map(|error| error * error).sum();
        let form = (squares - 0.02f64.powi(2) * sum * sum / common) / variance;
        let exact = -0.5 * (37.0 * TAU.ln() + 36.0 * variance.ln() + common.ln() + form);
        assert!((Pooled::of(&runs).unwrap().log_evidence - exact).abs() < 0.15);
    }
}
