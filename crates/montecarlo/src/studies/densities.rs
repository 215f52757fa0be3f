//! Stationary densities of k and s below, at and above γ_c.

use super::Context;
use crate::kernel::{Kernel, Plan};
use crate::watch::histogram::{Density, Histogram};
use serde::{Deserialize, Serialize};
use solowell_model::{Model, Parameter};
use solowell_numerics::lanes::LANES;
use solowell_numerics::limits::Limits;
use solowell_numerics::tasks::map_tasks;

const BATCHES: usize = 4;
const BINS: usize = 120;
/// γ/γ_c for the side of the threshold on which the model's own γ is not.
const BELOW: f64 = 0.5;
const ABOVE: f64 = 1.5;

/// The stationary densities at one γ.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Marginals {
    /// The gain.
    pub gamma: f64,
    /// Whether this is the parameter set's own γ.
    pub own: bool,
    /// Of capital.
    pub k: Density,
    /// Of the saving rate.
    pub s: Density,
}

/// The years counted for each density by default: the second mode at Table 1 is too faint for fewer.
pub const DEFAULT_YEARS: usize = 16_000_000;

/// States the limits of the years counted for each density.
pub fn limit_years(years: usize, limits: &mut Limits) {
    limits.range("simulate.density_years", years, 1e4..=1e9);
}

/// Empty without noise, when the law is a point mass; and without a γ_c, only at the model's own γ.
/// `years` is the total for each γ.
pub fn densities(
    context: Context,
    model: &Model,
    kernel_for: &dyn Fn(&Model) -> Kernel,
    years: usize,
) -> Vec<Marginals> {
    let (own, critical) = (model.gamma, model.gamma_c());
    let gammas = [
        if own < critical { own } else { BELOW * critical },
        critical,
        if own > critical { own } else { ABOVE * critical },
    ];
    let gammas = if critical.is_finite() { &gammas[..] } else { &[own] };
    let models = gammas.iter().filter_map(|&gamma| model.with(Parameter::Gamma, gamma).check().ok());
    let burn_in = context.simulation.burn_in_years * context.per_year;
    let steps = (years * context.per_year).div_ceil(BATCHES * LANES);
    let stream = context.stream("densities");
    let marginals = |model: Model| {
        let kernel = kernel_for(&model);
        let (mut k_pilot, mut s_pilot) = (Vec::new(), Vec::new());
        kernel.run(Plan { stream, burn_in: burn_in.min(4096), steps: 4096 }, &mut |k, s| {
            k_pilot.extend_from_slice(k);
            s_pilot.extend_from_slice(s);
        });
        let empty = [k_pilot, s_pilot].map(|pilot| Histogram::covering(&pilot, BINS));
        let mut batches = map_tasks(context.progress, "densities", BATCHES, |index| {
            let [mut of_k, mut of_s] = empty.clone();
            kernel.run(Plan { stream: stream.nth(index), burn_in, steps }, &mut |k, s| {
                of_k.add(k);
                of_s.add(s);
            });
            (of_k, of_s)
        });
        let (mut k, mut s) = batches.remove(0);
        for (more_k, more_s) in &batches {
            k.merge(more_k);
            s.merge(more_s);
        }
        Marginals { gamma: model.gamma, own: model.gamma == own, k: k.density(), s: s.density() }
    };
    models.filter(|model| model.sigma > 0.0).map(marginals).collect()
}
