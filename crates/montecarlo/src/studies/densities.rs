//! Stationary densities of k and s below, at and above γ_c.

use super::Context;
use crate::kernel::{Kernel, Plan};
use crate::watch::average::{Average, Step, density, has_doubtful_peak};
use crate::watch::histogram::{Bins, Density};
use serde::{Deserialize, Serialize};
use solowell_model::{Model, Parameter};
use solowell_numerics::lanes::{LANES, Normals, Row};
use solowell_numerics::limits::Limits;
use solowell_numerics::tasks::map_tasks;

/// Unless told otherwise, so many years come first. They show Table 1's faint second mode with room to spare.
const FIRST_YEARS: usize = 1_000_000;
/// The batches that hold those, and the totals to go on to while a peak is in doubt.
const BATCHES: [usize; 3] = [4, 16, 64];
const BINS: usize = 120;
/// A shock too small to meet a clamp, which shows how far a shock moves the next state.
const NUDGE: f64 = 1e-4;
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

/// States the limits of the years simulated for each density.
pub fn limit_years(years: Option<usize>, limits: &mut Limits) {
    limits.range("simulate.density_years", years.unwrap_or(FIRST_YEARS), 1e4..=1e9);
}

/// Empty without noise, when the law is a point mass; and without a γ_c, only at the model's own γ.
/// `years` is the total for each γ. Without it, a density gets more years only if a peak is in doubt.
pub fn densities(
    context: Context,
    model: &Model,
    kernel_for: &dyn Fn(&Model) -> Kernel,
    years: Option<usize>,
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
    let steps = (years.unwrap_or(FIRST_YEARS) * context.per_year).div_ceil(BATCHES[0] * LANES);
    let stream = context.stream("densities");
    let marginals = |model: Model| {
        let kernel = kernel_for(&model);
        let (mut k_pilot, mut s_pilot) = (Vec::new(), Vec::new());
        kernel.run(Plan { stream, burn_in: burn_in.min(4096), steps: 4096 }, &mut |k, s| {
            k_pilot.extend_from_slice(k);
            s_pilot.extend_from_slice(s);
        });
        let bins = [k_pilot, s_pilot].map(|pilot| Bins::covering(&pilot, BINS));
        let (mut of_k, mut of_s, mut done) = (Vec::new(), Vec::new(), 0);
        for total in BATCHES {
            let batches = map_tasks(context.progress, "densities", total - done, |index| {
                averages(&kernel, Plan { stream: stream.nth(done + index), burn_in, steps }, bins).map(Average::groups)
            });
            for [k, s] in batches {
                of_k.extend(k);
                of_s.extend(s);
            }
            done = total;
            if years.is_some() || !(has_doubtful_peak(bins[0], &of_k) || has_doubtful_peak(bins[1], &of_s)) {
                break;
            }
        }
        let (k, s) = (density(bins[0], &of_k), density(bins[1], &of_s));
        Marginals { gamma: model.gamma, own: model.gamma == own, k, s }
    };
    models.filter(|model| model.sigma > 0.0).map(marginals).collect()
}

/// Of k and of s. The kernel itself gives each step's law, so that it is right for any variant.
fn averages(kernel: &Kernel, plan: Plan, bins: [Bins; 2]) -> [Average; 2] {
    let mut paths = kernel.run(Plan { steps: 0, ..plan }, &mut |_, _| ());
    let (mut normals, mut shock) = (Normals::new(plan.stream.named("averaged")), [[0.0; LANES]]);
    let [mut of_k, mut of_s] = bins.map(Average::new);
    let spread = |nudged: &Row, calm: &Row| -> Row { std::array::from_fn(|i| (nudged[i] - calm[i]) * (1.0 / NUDGE)) };
    for _ in 0..plan.steps {
        let (mut calm, mut nudged) = (paths.clone(), paths.clone());
        normals.fill(&mut shock);
        kernel.advance(&mut calm, &[[0.0; LANES]], &mut [], &mut []);
        kernel.advance(&mut nudged, &[[NUDGE; LANES]], &mut [], &mut []);
        kernel.advance(&mut paths, &shock, &mut [], &mut []);
        of_k.add(&Step { mean: &calm.k, spread: &spread(&nudged.k, &calm.k), shock: &shock[0], value: &paths.k });
        of_s.add(&Step { mean: &calm.s, spread: &spread(&nudged.s, &calm.s), shock: &shock[0], value: &paths.s });
    }
    [of_k, of_s]
}
