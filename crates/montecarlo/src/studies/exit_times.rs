//! Mean spells without simulation, as the noise shrinks: by the formula of [`Diffusion`], and by
//! its small-noise form.

use super::Context;
use crate::accumulators::spells::Band;
use serde::{Deserialize, Serialize};
use solowell_model::{Diffusion, Kramers, Model, Parameter, Sides};
use solowell_numerics::limits::{Limited, Limits};

/// The default noise levels, as shares of the model's own.
const SHARES_OF_SIGMA: [f64; 5] = [1.0, 0.5, 0.25, 0.15, 0.1];

/// The `[exit_times]` section.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ExitTimeSettings {
    /// Whether the study runs.
    pub enabled: bool,
    /// The noise levels. If there are none, they run from the model's own down to a tenth of it.
    pub sigmas: Vec<f64>,
}

impl Default for ExitTimeSettings {
    fn default() -> Self {
        Self {
            enabled: true,
            sigmas: Vec::new(),
        }
    }
}

impl Limited for ExitTimeSettings {
    fn limit(&self, limits: &mut Limits) {
        limits.each("exit_times.sigmas", &self.sigmas, 1e-6..=100.0);
    }
}

/// The mean spells of one parameter set at several noise levels.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ExitTimes {
    /// The constants of the small-noise form for each well, if there are just two.
    pub small_noise: Option<Sides<Kramers>>,
    /// The mean spells, in order of falling σ.
    pub by_sigma: Vec<AtNoiseLevel>,
}

/// The mean spell in each regime at one noise level, in years.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AtNoiseLevel {
    /// The noise intensity σ.
    pub sigma: f64,
    /// The spells by the formula. They are `None` if one step spans both thresholds.
    pub formula: Option<Sides<f64>>,
    /// The spells by the small-noise form.
    pub small_noise: Option<Sides<f64>>,
}

/// Evaluates both forms at each noise level. Returns `None` where the formula does not apply.
pub fn exit_times(
    context: Context,
    model: &Model,
    settings: &ExitTimeSettings,
) -> Option<ExitTimes> {
    let laws = Diffusion::of(model)?.small_noise();
    let mut sigmas = settings.sigmas.clone();
    if sigmas.is_empty() {
        sigmas.extend(SHARES_OF_SIGMA.map(|share| share * model.sigma));
    }
    sigmas.sort_by(|left, right| right.total_cmp(left));
    sigmas.dedup();
    let at_noise_level = |sigma: f64| AtNoiseLevel {
        sigma,
        formula: formula_years(context, model, sigma, context.simulation.band()),
        small_noise: laws.map(|laws| context.in_years(laws.map(|law| law.mean_spell(sigma)))),
    };
    Some(ExitTimes {
        small_noise: laws,
        by_sigma: sigmas.into_iter().map(at_noise_level).collect(),
    })
}

/// The formula's mean spells in years, for `model` at the noise level `sigma`.
pub(super) fn formula_years(
    context: Context,
    model: &Model,
    sigma: f64,
    band: Band,
) -> Option<Sides<f64>> {
    let model = model.with(Parameter::Sigma, sigma).check().ok()?;
    let steps = Diffusion::of(&model)?.mean_spells(band.thresholds())?;
    Some(context.in_years(steps))
}
