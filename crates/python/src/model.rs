//! One parameter set: its equilibria, its likelihood and its paths.

use crate::error::value_error;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use solowell::host::{Host, Prepared, StoredDraws, stimulus_stream};
use solowell::{
    Config, Diffusion, Kernel, Parameter, SavingSettings, Sides, Simulation, State, Theta,
};
use solowell_estimate::Likelihood;
use solowell_montecarlo::Tracer;
use solowell_montecarlo::studies::stimulus::{Economy, PAIRS, Stimulus};
use solowell_numerics::tasks::Stream;
use std::sync::{Mutex, PoisonError};

const BYTES: usize = size_of::<f64>();
/// The number of steps, over all paths, between two checks for Ctrl-C.
const STEPS_AT_ONCE: usize = 1 << 20;
const MOST_PATHS: usize = 10_000_000;

/// A series about its trend, with its likelihood at the last α that was asked for.
#[pyclass(frozen, module = "solowell._native")]
pub struct Sample {
    prepared: Prepared,
    last: Mutex<Option<(f64, Likelihood)>>,
}

impl From<Prepared> for Sample {
    fn from(prepared: Prepared) -> Self {
        Self {
            prepared,
            last: Mutex::new(None),
        }
    }
}

#[pyclass(frozen, module = "solowell._native")]
pub struct Model(solowell::Model);

#[pymethods]
impl Model {
    /// Makes the model of Table 1, changed by `values`. A name that is not one of the paper's is a
    /// parameter of the rule.
    #[new]
    fn new(values: Vec<(String, f64)>, rule: Option<&str>) -> PyResult<Self> {
        let mut theta = Theta::TABLE_1;
        let mut saving = rule.map(SavingSettings::new);
        for (name, value) in values {
            match (
                Parameter::ALL
                    .into_iter()
                    .find(|known| known.to_string() == name),
                saving.take(),
            ) {
                (Some(known), own) => {
                    theta = theta.with(known, value);
                    saving = own;
                }
                (None, Some(own)) => saving = Some(own.with(&name, value, None)),
                (None, None) => {
                    let known = Parameter::ALL.map(|known| known.to_string()).join(", ");
                    return Err(value_error(format!(
                        "unknown parameter {name}; choose among {known}, or give a rule"
                    )));
                }
            }
        }
        let saving = saving
            .map(|saving| saving.parse())
            .transpose()
            .map_err(value_error)?
            .flatten();
        let model = theta
            .with_saving(saving)
            .check()
            .map_err(|error| value_error(format!("model.{error}")))?;
        model.check_rule().map_err(value_error)?;
        Ok(Self(model))
    }

    fn parameters(&self) -> Vec<(String, f64)> {
        self.0
            .parameters()
            .map(|name| (name.to_string(), self.0.get(name)))
            .collect()
    }

    fn gamma_c(&self) -> Option<f64> {
        Some(self.0.gamma_c()).filter(|gamma| gamma.is_finite())
    }

    fn gamma_ratio(&self) -> Option<f64> {
        self.0.known_ratio()
    }

    fn equilibria(&self) -> Vec<(f64, bool, bool, bool)> {
        self.0
            .equilibria()
            .iter()
            .map(|root| (root.k, root.stable, root.at_limit, root.at_jump))
            .collect()
    }

    /// The mean spells in steps below and above trend, by the formula. The default thresholds are
    /// the paper's.
    fn mean_spells(&self, thresholds: Option<(f64, f64)>) -> PyResult<(f64, f64)> {
        let thresholds = match thresholds {
            Some((lower, upper)) => Sides { lower, upper },
            None => Simulation::default().band().thresholds(),
        };
        if !((0.01..=1.0).contains(&thresholds.lower) && (1.0..=100.0).contains(&thresholds.upper))
        {
            return Err(value_error(format!(
                "the thresholds are {} and {}, but the first must be between 0.01 and 1, and the \
                 second between 1 and 100",
                thresholds.lower, thresholds.upper
            )));
        }
        let steps = self.diffusion()?.mean_spells(thresholds).ok_or_else(|| {
            value_error("the noise is so large that one step spans both thresholds; lower sigma")
        })?;
        Ok((steps.lower, steps.upper))
    }

    /// The prefactor in steps and the action of Kramers's law, for the lower well and then the
    /// upper.
    fn small_noise(&self) -> PyResult<Vec<(f64, f64)>> {
        let laws = self.diffusion()?.small_noise().ok_or_else(|| {
            value_error(
                "the small-noise form needs two wells with one unstable equilibrium between them; \
                 see equilibria(), or use mean_spells()",
            )
        })?;
        Ok(laws
            .into_iter()
            .map(|law| (law.prefactor, law.action))
            .collect())
    }

    fn potential(&self, k: Vec<f64>) -> PyResult<Vec<f64>> {
        let diffusion = self.diffusion()?;
        if let Some(value) = k.iter().find(|k| !(k.is_finite() && **k > 0.0)) {
            return Err(value_error(format!(
                "k holds {value}, but must be positive and finite"
            )));
        }
        Ok(k.into_iter().map(|k| diffusion.potential(k)).collect())
    }

    /// Whether the formula's conditions hold.
    fn formula_is_trusted(&self) -> PyResult<bool> {
        Ok(self.diffusion()?.is_trusted())
    }

    /// The log-likelihood of `sample`. The rates are rescaled if its steps are not the model's,
    /// which are quarters by default.
    fn log_likelihood(&self, sample: &Sample, steps_per_year: Option<u32>) -> PyResult<f64> {
        let Prepared {
            sample: series,
            excluded,
        } = &sample.prepared;
        let model = self
            .0
            .rescaled(f64::from(steps_per_year.unwrap_or(4)) / series.per_year() as f64)
            .check()
            .map_err(|error| {
                value_error(format!(
                    "rescaled to the series' steps, {error}; give the rates per step, with \
                     steps_per_year={}",
                    series.per_year()
                ))
            })?;
        let mut last = sample.last.lock().unwrap_or_else(PoisonError::into_inner);
        if last.as_ref().is_none_or(|(alpha, _)| *alpha != model.alpha) {
            *last = Some((
                model.alpha,
                Likelihood::new(series, model.alpha, excluded).map_err(value_error)?,
            ));
        }
        Ok(last
            .as_ref()
            .and_then(|(_, likelihood)| likelihood.at(&model))
            .unwrap_or(f64::NEG_INFINITY))
    }

    /// The response to a stimulus, as JSON. `settings` is a `[stimulus]` section, as JSON too.
    fn response(
        &self,
        py: Python,
        settings: &str,
        steps_per_year: usize,
        seed: Option<u64>,
    ) -> PyResult<String> {
        let stimulus = stimulus_of(settings, steps_per_year)?;
        let kernel = Kernel::new(&self.0);
        let economy = Economy::new(&kernel, None);
        stimulus.check(economy.level).map_err(as_argument)?;
        let response = py.detach(|| {
            on_own_threads(|| {
                economy.response(stimulus, stimulus.horizon(), PAIRS, stream_of(seed))
            })
        })?;
        serde_json::to_string(&response).map_err(value_error)
    }

    /// The response over posterior `draws`, which are JSON. This model gives what was not sampled.
    fn response_over(
        &self,
        py: Python,
        draws: &str,
        settings: &str,
        steps_per_year: usize,
        measured_share: Option<f64>,
        seed: Option<u64>,
    ) -> PyResult<String> {
        let stimulus = stimulus_of(settings, steps_per_year)?;
        let draws = StoredDraws {
            columns: &serde_json::from_str(draws).map_err(value_error)?,
            held: *self.0,
        };
        let response = py.detach(|| {
            on_own_threads(|| draws.response(stimulus, measured_share, stream_of(seed)))
        })?;
        serde_json::to_string(&response.map_err(as_argument)?).map_err(value_error)
    }

    /// The parameters of one of the posterior `draws`. This model gives what was not sampled.
    fn draw(&self, draws: &str, draw: usize) -> PyResult<Option<Vec<(String, f64)>>> {
        let draws = StoredDraws {
            columns: &serde_json::from_str(draws).map_err(value_error)?,
            held: *self.0,
        };
        Ok(draws.model(draw).map(|model| Self(model).parameters()))
    }

    /// Simulates paths, and returns doubles ordered by step, then k, s and p, then path. `shocks`
    /// are doubles ordered by step and then path.
    fn simulate<'py>(
        &self,
        py: Python<'py>,
        steps: usize,
        paths: usize,
        seed: Option<u64>,
        start: Option<(f64, f64, f64)>,
        shocks: Option<&[u8]>,
    ) -> PyResult<Bound<'py, PyByteArray>> {
        let size = steps
            .checked_mul(paths)
            .and_then(|all| all.checked_mul(3 * BYTES));
        let size = size
            .filter(|&size| size > 0 && isize::try_from(size).is_ok() && paths <= MOST_PATHS)
            .ok_or_else(|| {
                value_error(format!(
                    "{steps} steps of {paths} paths cannot be held; ask for fewer, and at most \
                     {MOST_PATHS} paths"
                ))
            })?;
        let start = start.map_or(State::BALANCED, |(k, s, p)| State::new(k, s, p));
        self.0.check_state(start).map_err(value_error)?;
        let kernel = Kernel::new(&self.0);
        let mut tracer = Tracer::new(
            &kernel,
            start,
            paths,
            seed.unwrap_or_else(|| Config::default().seed),
        );
        let mut shocks = shocks.map(|all| all.as_chunks::<BYTES>().0.chunks(paths));
        PyByteArray::new_with(py, size, |bytes| {
            for block in bytes
                .as_chunks_mut::<BYTES>()
                .0
                .chunks_mut(3 * paths * STEPS_AT_ONCE.div_ceil(paths.max(64)))
            {
                py.detach(|| {
                    for row in block.chunks_mut(3 * paths) {
                        step(&mut tracer, shocks.as_mut().and_then(Iterator::next), row);
                    }
                });
                py.check_signals()?;
            }
            Ok(())
        })
    }
}

impl Model {
    fn diffusion(&self) -> PyResult<Diffusion> {
        Diffusion::of(&self.0).ok_or_else(|| {
            value_error(
                "the formula needs a sigma above 0, and a rule that reads neither s nor dk; use \
                 simulate() instead",
            )
        })
    }
}

fn stimulus_of(settings: &str, steps_per_year: usize) -> PyResult<Stimulus> {
    let settings = serde_json::from_str(settings).map_err(value_error)?;
    Stimulus::new(&settings, steps_per_year).map_err(as_argument)
}

/// In Python a stimulus has arguments, and no section of a config.
fn as_argument(fault: String) -> PyErr {
    value_error(fault.trim_start_matches("stimulus."))
}

fn stream_of(seed: Option<u64>) -> Stream {
    stimulus_stream(seed.unwrap_or_else(|| Config::default().seed))
}

/// Runs `work` in a pool that ends with it, since a process that forks would lose a lasting pool's
/// threads.
fn on_own_threads<T: Send>(work: impl FnOnce() -> T + Send) -> PyResult<T> {
    let outcome = Host::default().run(None, |_| Ok(work()));
    outcome
        .ok_or_else(|| value_error("the work was stopped"))?
        .map_err(value_error)
}

fn step(tracer: &mut Tracer, shocks: Option<&[[u8; BYTES]]>, row: &mut [[u8; BYTES]]) {
    match shocks {
        Some(shocks) => tracer.step_with(shocks.iter().map(|&shock| f64::from_ne_bytes(shock))),
        None => tracer.step(),
    }
    let paths = row.len() / 3;
    for (path, State { k, s, p, .. }) in tracer.states().enumerate() {
        row[path] = k.to_ne_bytes();
        row[paths + path] = s.to_ne_bytes();
        row[2 * paths + path] = p.to_ne_bytes();
    }
}
