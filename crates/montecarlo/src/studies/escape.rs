//! Simulated escape against the small-noise law, mean dwell ∝ exp(S/σ²).

use super::branches::Family;
use super::exit_times::formula_years;
use super::skeleton::Escapes;
use super::{Context, ENOUGH_SPELLS};
use crate::accumulators::spells::{Band, DwellRule, Spells};
use crate::kernel::{Kernel, Plan};
use serde::{Deserialize, Serialize};
use solowell_model::{Model, Parameter, Side, Sides};
use solowell_numerics::lanes::LANES;
use solowell_numerics::limits::{Limited, Limits};
use solowell_numerics::stats::linspace;
use solowell_numerics::tasks::map_tasks;

/// The values of S/σ² simulated by default, for the shallower well.
const BARRIERS: [f64; 9] = [0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0];
const FLIP_YEARS: usize = 30;
/// The law is said to hold where the simulated slope is this close to S.
pub const SLOPE_TOLERANCE: f64 = 0.1;

/// The `[escape]` section.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EscapeSettings {
    /// Whether the study runs.
    pub enabled: bool,
    /// The noise levels. If there are none, they are chosen from the action.
    pub sigmas: Vec<f64>,
    /// The number of steps that are simulated at each noise level.
    pub steps: usize,
}

impl Default for EscapeSettings {
    fn default() -> Self {
        Self {
            enabled: false,
            sigmas: Vec::new(),
            steps: 400_000_000,
        }
    }
}

impl Limited for EscapeSettings {
    fn limit(&self, limits: &mut Limits) {
        limits.each("escape.sigmas", &self.sigmas, 1e-6..=100.0);
        limits.range("escape.steps", self.steps, 1e3..=1e10);
    }
}

/// Escape from each well, as noise shrinks.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Arrhenius {
    /// The results in order of falling σ.
    pub points: Vec<Point>,
    /// The largest σ from which every later slope is within the tolerance of S, in both wells.
    pub holds_below_sigma: Option<f64>,
    /// Pairs of γ and the action from each well. For a rule without γ, another parameter takes its
    /// place.
    pub action_by_gamma: Vec<(f64, Sides<f64>)>,
    /// The response from each well that one shock can flip, the lower well first.
    pub flips: Vec<Flip>,
}

/// The paths of k after a single shock near the smallest that flips the regime.
#[derive(Clone, Debug, Deserialize)]
pub struct Flip {
    /// The path after a shock that is 2% larger than the smallest.
    pub enough: Vec<f64>,
    /// The path after a shock that is 2% smaller than the smallest.
    pub short: Vec<f64>,
}

solowell_numerics::stored_as_list!(Flip: enough, short);

/// The spells at one noise level.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Point {
    /// The noise intensity σ.
    pub sigma: f64,
    /// The number of finished spells in both wells.
    pub spells: u64,
    /// The mean spell in each well, in years. It is `None` if there are too few spells.
    pub mean_dwell: Option<Sides<f64>>,
    /// The slope of ln(mean dwell) against 1/σ², from the previous point to this one.
    pub slope: Option<Sides<f64>>,
    /// The mean spell in each well by the formula, in years, where the formula applies.
    #[serde(default)]
    pub formula: Option<Sides<f64>>,
}

/// Simulates each noise level, and sets the slopes against the actions of `escapes`.
pub fn arrhenius(
    context: Context,
    model: &Model,
    escapes: &Escapes,
    settings: &EscapeSettings,
) -> Arrhenius {
    let actions = escapes.sides().map(|barrier| barrier.action);
    let mut sigmas = settings.sigmas.clone();
    if sigmas.is_empty() {
        sigmas.extend(BARRIERS.map(|barrier| (actions.lower.min(actions.upper) / barrier).sqrt()));
        sigmas.push(model.sigma);
    }
    sigmas.retain(|&sigma| sigma > 0.0);
    sigmas.sort_by(|left, right| right.total_cmp(left));
    sigmas.dedup();

    let band = band_between_wells(model, context.simulation.band());
    let mut points = map_tasks(context.progress, "escape rates", sigmas.len(), |index| {
        let plan = Plan {
            stream: context.stream("arrhenius").nth(index),
            burn_in: 0,
            steps: settings.steps / LANES,
        };
        simulate_point(context, model, band, sigmas[index], plan)
    });
    for i in 1..points.len() {
        let precision_step = 1.0 / (sigmas[i] * sigmas[i]) - 1.0 / (sigmas[i - 1] * sigmas[i - 1]);
        let pair = points[i - 1].mean_dwell.zip(points[i].mean_dwell);
        points[i].slope = pair.map(|(before, now)| {
            Sides::from_fn(|side| libm::log(now[side] / before[side]) / precision_step)
        });
    }
    let agrees = |slope: Sides<f64>| {
        Side::BOTH
            .into_iter()
            .all(|side| (slope[side] / actions[side] - 1.0).abs() <= SLOPE_TOLERANCE)
    };
    let slopes = (1..points.len())
        .rev()
        .filter_map(|i| Some((sigmas[i - 1], points[i].slope?)));
    let holds_below_sigma = slopes
        .take_while(|(_, slope)| agrees(*slope))
        .last()
        .map(|(sigma, _)| sigma);

    let family = Family::of(model);
    let gammas = linspace(
        if model.saving().is_none() {
            1.02 * model.gamma_c()
        } else {
            family.from
        },
        family.to,
        24,
    );
    let action_by_gamma = gammas.filter_map(|gamma| {
        let escapes = Sides::from(family.at(gamma)?.escapes()).both()?;
        Some((gamma, escapes.map(|escape| escape.action)))
    });
    Arrhenius {
        points,
        holds_below_sigma,
        action_by_gamma: action_by_gamma.collect(),
        flips: flips(model, escapes, FLIP_YEARS * context.per_year),
    }
}

/// Simulates the spells at the noise level `sigma`.
fn simulate_point(context: Context, model: &Model, band: Band, sigma: f64, plan: Plan) -> Point {
    let mut spells = Spells::new(band, DwellRule::Hysteresis, LANES);
    if let Ok(model) = model.with(Parameter::Sigma, sigma).check() {
        Kernel::new(&model).run(plan, &mut |k, _| spells.add(k));
    }
    let Sides { lower, upper } = context.pool([&spells].into_iter());
    let spells = lower.n + upper.n;
    let mean_dwell = Sides {
        lower: lower.mean,
        upper: upper.mean,
    }
    .both()
    .filter(|_| spells >= ENOUGH_SPELLS);
    Point {
        sigma,
        spells,
        mean_dwell,
        slope: None,
        formula: formula_years(context, model, sigma, band),
    }
}

/// The responses from each well to single shocks just above and below the smallest that flips the
/// regime.
fn flips(model: &Model, escapes: &Escapes, steps: usize) -> Vec<Flip> {
    let (Some(wells), Ok(unit_noise)) = (model.wells(), model.with(Parameter::Sigma, 1.0).check())
    else {
        return Vec::new();
    };
    let after = |well: f64, impulse: f64| {
        let shocks = [impulse]
            .into_iter()
            .chain(std::iter::repeat(0.0))
            .take(steps);
        let path = shocks.scan(model.resting_state(well), |state, shock| {
            *state = unit_noise.step(*state, shock);
            Some(state.k)
        });
        [well].into_iter().chain(path).collect()
    };
    let starts = [
        (wells.lower, escapes.lower.flipping_impulse),
        (wells.upper, escapes.upper.flipping_impulse),
    ];
    starts
        .into_iter()
        .filter_map(|(well, impulse)| {
            impulse.map(|impulse| Flip {
                enough: after(well, 1.02 * impulse),
                short: after(well, 0.98 * impulse),
            })
        })
        .collect()
}

/// The configured thresholds, unless one is not between its well and the saddle: the law is about
/// crossing the saddle, so that threshold moves halfway between the two.
fn band_between_wells(model: &Model, band: Band) -> Band {
    let Some(Sides { lower, upper }) = model.exits() else {
        return band;
    };
    let inside = |threshold: f64, from: f64, to: f64| {
        if from < threshold && threshold < to {
            threshold
        } else {
            (from + to) / 2.0
        }
    };
    Band {
        lower: inside(band.lower, lower.well, lower.saddle),
        upper: inside(band.upper, upper.saddle, upper.well),
    }
}
