//! Stationary densities of k and s below, at and above γ_c.

use super::Context;
use crate::accumulators::average::{Average, Step, density, has_doubtful_peak};
use crate::accumulators::histogram::{Bins, Density, Extremes};
use crate::kernel::{Kernel, Plan};
use serde::{Deserialize, Serialize};
use solowell_model::{Model, Parameter};
use solowell_numerics::lanes::{LANES, Normals, Row};
use solowell_numerics::limits::Limits;
use solowell_numerics::tasks::map_tasks;

/// The default number of years in the first round. They show Table 1's faint second mode with room
/// to spare.
const FIRST_YEARS: usize = 1_000_000;
/// The total number of batches after each round. A further round is run while a peak is in doubt.
const BATCHES: [usize; 3] = [4, 16, 64];
const BINS: usize = 120;
/// A shock too small to meet a clamp, which gives the derivative of the next state with respect to
/// the shock.
const PERTURBATION: f64 = 1e-4;
/// The γ/γ_c of the density below the threshold, if the model's own γ is not there.
const BELOW: f64 = 0.5;
/// The γ/γ_c of the density above the threshold, if the model's own γ is not there.
const ABOVE: f64 = 1.5;

/// The stationary densities at one γ.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Marginals {
    /// The gain γ of the saving rule.
    pub gamma: f64,
    /// Whether this is the parameter set's own γ.
    pub own: bool,
    /// The marginal density of capital.
    pub k: Density,
    /// The marginal density of the saving rate.
    pub s: Density,
}

/// States the limits of the years simulated for each density.
pub fn limit_years(years: Option<usize>, limits: &mut Limits) {
    limits.range(
        "simulate.density_years",
        years.unwrap_or(FIRST_YEARS),
        1e4..=1e9,
    );
}

/// The model with γ below, at and above γ_c, with its own γ among them. It is the model alone if
/// there is no γ_c.
pub fn about_the_threshold(model: &Model) -> Vec<Model> {
    let own = model.gamma;
    let critical = model.gamma_c();
    if !critical.is_finite() {
        return vec![*model];
    }
    let below = if own < critical {
        own
    } else {
        BELOW * critical
    };
    let above = if own > critical {
        own
    } else {
        ABOVE * critical
    };
    [below, critical, above]
        .into_iter()
        .filter_map(|gamma| model.with(Parameter::Gamma, gamma).check().ok())
        .collect()
}

/// Estimates the densities at each model of [`about_the_threshold`]. The result is empty without
/// noise, since the distribution is then a point mass.
///
/// `years` is the total for each γ, as [`stationary_densities`] reads it.
pub fn densities(
    context: Context,
    model: &Model,
    kernel_for: &dyn Fn(&Model) -> Kernel,
    years: Option<usize>,
) -> Vec<Marginals> {
    let own = model.gamma;
    let marginals = |model: Model| {
        let [k, s] = stationary_densities(context, &kernel_for(&model), years);
        Marginals {
            gamma: model.gamma,
            own: model.gamma == own,
            k,
            s,
        }
    };
    about_the_threshold(model)
        .into_iter()
        .filter(|model| model.sigma > 0.0)
        .map(marginals)
        .collect()
}

/// Averages the one-step conditional densities of k and of s over one batch. The kernel itself
/// gives each step's distribution, so that it is right for any variant.
fn averages(kernel: &Kernel, plan: Plan, bins: [Bins; 2]) -> [Average; 2] {
    let mut paths = kernel.run(Plan { steps: 0, ..plan }, &mut |_, _| ());
    let mut normals = Normals::new(plan.stream.named("averaged"));
    let mut shock = [[0.0; LANES]];
    let [mut of_k, mut of_s] = bins.map(Average::new);
    let spread = |perturbed: &Row, unshocked: &Row| -> Row {
        std::array::from_fn(|i| (perturbed[i] - unshocked[i]) * (1.0 / PERTURBATION))
    };
    let mut unshocked = paths.clone();
    let mut perturbed = paths.clone();
    for _ in 0..plan.steps {
        unshocked.copy_state_from(&paths);
        perturbed.copy_state_from(&paths);
        normals.fill(&mut shock);
        kernel.advance(&mut unshocked, &[[0.0; LANES]], &mut [], &mut []);
        kernel.advance(&mut perturbed, &[[PERTURBATION; LANES]], &mut [], &mut []);
        kernel.advance(&mut paths, &shock, &mut [], &mut []);
        of_k.add(&Step {
            mean: &unshocked.k,
            spread: &spread(&perturbed.k, &unshocked.k),
            shock: &shock[0],
            value: &paths.k,
        });
        of_s.add(&Step {
            mean: &unshocked.s,
            spread: &spread(&perturbed.s, &unshocked.s),
            shock: &shock[0],
            value: &paths.s,
        });
    }
    [of_k, of_s]
}

/// Estimates the densities of k and of s over so many `years`, on bins from a pilot run. If `years`
/// is `None`, more batches are run while a peak is in doubt.
pub fn stationary_densities(
    context: Context,
    kernel: &Kernel,
    years: Option<usize>,
) -> [Density; 2] {
    let plan = Plan {
        stream: context.stream("densities"),
        burn_in: context.simulation.burn_in_years * context.per_year,
        steps: (years.unwrap_or(FIRST_YEARS) * context.per_year).div_ceil(BATCHES[0] * LANES),
    };
    let mut k_range = Extremes::EMPTY;
    let mut s_range = Extremes::EMPTY;
    let pilot = Plan {
        burn_in: plan.burn_in.min(4096),
        steps: 4096,
        ..plan
    };
    kernel.run(pilot, &mut |k, s| {
        k_range.add(k);
        s_range.add(s);
    });
    let k_bins = Bins::covering(k_range, BINS);
    let s_bins = Bins::covering(s_range, BINS);

    let mut k_groups = Vec::new();
    let mut s_groups = Vec::new();
    let mut done = 0;
    for total in BATCHES {
        let batches = map_tasks(context.progress, "densities", total - done, |index| {
            let batch = Plan {
                stream: plan.stream.nth(done + index),
                ..plan
            };
            averages(kernel, batch, [k_bins, s_bins]).map(Average::groups)
        });
        for [k, s] in batches {
            k_groups.extend(k);
            s_groups.extend(s);
        }
        done = total;
        if years.is_some()
            || !(has_doubtful_peak(k_bins, &k_groups) || has_doubtful_peak(s_bins, &s_groups))
        {
            break;
        }
    }
    [density(k_bins, &k_groups), density(s_bins, &s_groups)]
}
