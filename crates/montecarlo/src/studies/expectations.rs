//! What changes as savers look further ahead: the spells, the stability of the regimes, and the
//! cycle that can take their place.

use super::Context;
use super::branches::{Family, Onset};
use crate::accumulators::moments::Pooled;
use crate::kernel::{Kernel, Plan};
use serde::{Deserialize, Serialize};
use solowell_model::{AnyParameter, Eigenvalue, LimitCycle, Model, OwnName};
use solowell_numerics::lanes::LANES;
use solowell_numerics::limits::{Limited, Limits};
use solowell_numerics::stats::{linspace, sorted};
use solowell_numerics::tasks::map_tasks;

/// The number of evenly spaced horizons in the figure, beside those that the settings name.
const GRID_POINTS: usize = 25;
/// The first cycle is measured at this multiple of the horizon at which it takes over.
const JUST_BEYOND: f64 = 1.02;
const BURN_IN_YEARS: usize = 200;

/// The `[expectations]` section.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ExpectationSettings {
    /// Whether the study runs.
    pub enabled: bool,
    /// The name of the saving rule's parameter that is the horizon.
    pub parameter: String,
    /// The horizons of the table, in steps.
    pub horizons: Vec<f64>,
    /// The years that are simulated at each horizon, on each of 64 paths.
    pub years: usize,
}

impl Default for ExpectationSettings {
    fn default() -> Self {
        Self {
            enabled: false,
            parameter: "h".to_owned(),
            horizons: vec![0.0, 2.0, 4.0, 8.0, 12.0],
            years: 10_000,
        }
    }
}

impl Limited for ExpectationSettings {
    fn limit(&self, limits: &mut Limits) {
        limits.each("expectations.horizons", &self.horizons, 0.0..=1_000.0);
        limits.range("expectations.years", self.years, 10.0..=1e6);
        limits.require(
            !self.enabled || self.horizons.iter().any(|&horizon| horizon > 0.0),
            "expectations.horizons needs at least one horizon above 0",
        );
    }
}

impl ExpectationSettings {
    /// The horizon as a parameter of `model`, with the upper end of its range in the study. That is
    /// the longest of the horizons, or the parameter's upper bound if that is longer.
    fn family<'a>(&self, model: &'a Model) -> Option<Family<'a>> {
        let name = OwnName::new(&self.parameter)?;
        let (own, _) = model
            .saving()?
            .parameters()
            .find(|(own, _)| own.name == name)?;
        let upper_bound = own.bounds.map_or(0.0, |(_, high)| high);
        Some(Family {
            model,
            parameter: AnyParameter::Own(name),
            from: 0.0,
            to: self.horizons.iter().copied().fold(upper_bound, f64::max),
        })
    }
}

/// The model at each horizon, and the horizons at which its behaviour changes.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Expectations {
    /// The results in order of rising horizon, on an even grid and at the horizons of the
    /// settings.
    pub by_horizon: Vec<AtHorizon>,
    /// The horizons at which an equilibrium starts or stops oscillating.
    pub onsets: Vec<Onset>,
    /// The first horizon from which no equilibrium is stable, if there is one.
    pub none_stable_from: Option<f64>,
    /// The next horizon from which one is stable again, if there is one.
    #[serde(default)]
    pub stable_again_from: Option<f64>,
    /// The cycle without noise just beyond `none_stable_from`.
    #[serde(default)]
    pub first_cycle: Option<LimitCycle>,
}

/// The model at one horizon.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AtHorizon {
    /// The horizon, in steps.
    pub horizon: f64,
    /// The number of stable equilibria.
    pub regimes: usize,
    /// The eigenvalues at the lowest equilibrium.
    pub eigenvalues: [Eigenvalue; 3],
    /// The cycle on which a path without noise settles, from beside an unstable equilibrium.
    pub limit_cycle: Option<LimitCycle>,
    /// The simulated mean spell in years, over both regimes.
    pub mean_spell: Option<f64>,
    /// The simulated standard deviation of k.
    pub sd: f64,
}

/// Studies `model` across the horizons. Returns `None` if its rule has no such parameter.
pub fn expectations(
    context: Context,
    model: &Model,
    settings: &ExpectationSettings,
) -> Option<Expectations> {
    let family = settings.family(model)?;
    let grid = linspace(family.from, family.to, GRID_POINTS);
    let mut horizons = sorted(grid.chain(settings.horizons.iter().copied()));
    horizons.dedup();
    let by_horizon = map_tasks(context.progress, "expectations", horizons.len(), |index| {
        let model = family
            .at(horizons[index])
            .filter(|model| model.check_rule().is_ok())?;
        Some(at_horizon(context, &model, horizons[index], settings.years))
    });
    let by_horizon: Vec<AtHorizon> = by_horizon.into_iter().flatten().collect();
    let changes = family.changes(Model::regimes);
    let none_stable_from = match by_horizon.first() {
        Some(first) if first.regimes == 0 => Some(first.horizon),
        _ => changes
            .iter()
            .find(|change| change.to == 0)
            .map(|change| change.at),
    };
    let stable_again = changes
        .iter()
        .find(|change| change.to > 0 && none_stable_from.is_some_and(|from| change.at > from));
    let first_cycle =
        none_stable_from.and_then(|from| family.at(JUST_BEYOND * from)?.limit_cycle());
    Some(Expectations {
        by_horizon,
        onsets: family.onsets(),
        none_stable_from,
        stable_again_from: stable_again.map(|change| change.at),
        first_cycle,
    })
}

/// Analyses and simulates `model`. Every horizon meets the same shocks.
fn at_horizon(context: Context, model: &Model, horizon: f64, years: usize) -> AtHorizon {
    let plan = Plan {
        stream: context.stream("expectations"),
        burn_in: BURN_IN_YEARS * context.per_year,
        steps: years * context.per_year,
    };
    let mut moments = Pooled::new(0);
    let mut spells = context.spells(LANES);
    Kernel::new(model).run(plan, &mut |k, _| {
        moments.add(k);
        spells.add(k);
    });
    AtHorizon {
        horizon,
        regimes: model.regimes(),
        eigenvalues: model.eigenvalues(model.equilibria()[0].k),
        limit_cycle: model.limit_cycle(),
        mean_spell: context.mean_years([&spells].into_iter()),
        sd: moments.moments().sd,
    }
}
