//! The processes from which the trials simulate their samples.
//!
//! Some are models of the comparison, as fitted to the data. The others are fixed designs with
//! shocks of about the size of those to US output, most of which are none of the models.

use crate::models::list::ModelId;
use solowell_model::{Parameter, State, Theta};
use solowell_numerics::lanes::{LANES, Normals, Rows};
use solowell_numerics::tasks::Stream;

const GROWTH: f64 = 0.025;
/// The standard deviation of a year's worth of shocks to ln Y.
const ANNUAL_SHOCK: f64 = 0.014;
/// The rate at which a linear cycle decays, a year.
const DECAY: f64 = 0.2;
const BURN_IN_YEARS: usize = 100;
/// A design takes at least this many steps a year, and annual data are its last of each year.
const FEWEST_STEPS: usize = 4;

/// A process that may have generated a series.
pub(crate) struct Truth {
    /// The process in words, for a table.
    pub name: String,
    pub has_two_regimes: bool,
    /// Whether the process is none of the models that are compared.
    pub is_outside: bool,
    pub source: Source,
}

/// Where the samples of a [`Truth`] come from.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    /// Each sample has its own draw from this model's posterior.
    Posterior(ModelId),
    Design(CycleDesign, TrendDesign),
}

#[derive(Clone, Copy)]
pub(crate) enum CycleDesign {
    /// An AR(1).
    Linear,
    /// An AR(1) whose shocks are a GARCH(1, 1) with the coefficients 0.15 and 0.8.
    Garch,
    /// The paper's map, with rates per quarter.
    Map(Theta),
}

#[derive(Clone, Copy)]
pub(crate) enum TrendDesign {
    Steady,
    /// Growth falls evenly over the sample, by two points in all.
    Slowdown,
    /// A random walk with drift, whose shocks are independent of the cycle's and half as large.
    RandomWalk,
    /// A steady trend that drops by 10% in mid-sample.
    Drop,
}

/// The paper's map with regimes that are easy to see, since their barrier is high.
pub fn clear_regimes() -> Theta {
    Theta::TABLE_1
        .with(Parameter::Mu, 0.6)
        .with(Parameter::Gamma, 40.0)
        .with(Parameter::Sigma, 0.12)
}

/// Every truth, those without regimes first. `fitted` are the models whose posteriors are used.
pub(crate) fn truths(fitted: impl Iterator<Item = ModelId>) -> Vec<Truth> {
    use {CycleDesign::*, TrendDesign::*};
    let clear = Map(clear_regimes());
    let designs = [
        ("A linear cycle with GARCH shocks", Garch, Steady),
        ("A linear cycle about a smooth slowdown", Linear, Slowdown),
        (
            "A linear cycle about an independent random walk",
            Linear,
            RandomWalk,
        ),
        ("A linear cycle with one drop in level", Linear, Drop),
        ("The paper's Table 1", Map(Theta::TABLE_1), Steady),
        ("Clear regimes", clear, Steady),
        (
            "Clear regimes about an independent random walk",
            clear,
            RandomWalk,
        ),
        ("Clear regimes about a smooth slowdown", clear, Slowdown),
    ];
    let mut truths: Vec<Truth> = fitted
        .map(|model| Truth {
            name: format!("{}, as fitted", model.name()),
            has_two_regimes: model.has_two_regimes(),
            is_outside: false,
            source: Source::Posterior(model),
        })
        .collect();
    for (name, cycle, trend) in designs {
        truths.push(Truth {
            name: name.to_owned(),
            has_two_regimes: matches!(cycle, Map(_)),
            is_outside: !matches!((cycle, trend), (Map(_), Steady)),
            source: Source::Design(cycle, trend),
        });
    }
    truths.sort_by_key(|truth| truth.has_two_regimes);
    truths
}

/// Simulates ln Y from a design, with `per_year` observations in each of `years`.
pub(crate) fn simulate(
    cycle: CycleDesign,
    trend: TrendDesign,
    years: usize,
    per_year: usize,
    stream: Stream,
) -> Option<Vec<f64>> {
    let steps_per_year = per_year.max(FEWEST_STEPS);
    let burn_in = BURN_IN_YEARS * steps_per_year;
    let steps = years * steps_per_year;
    let cycle = cycle.path(
        &normals(burn_in + steps, stream.named("cycle")),
        steps_per_year,
    )?;
    let trend = trend.path(&normals(steps, stream.named("trend")), steps_per_year);
    let ln_y = trend
        .iter()
        .zip(&cycle[burn_in..])
        .map(|(trend, cycle)| trend + cycle);
    Some(ln_y.step_by(steps_per_year / per_year).collect())
}

fn normals(count: usize, stream: Stream) -> Vec<f64> {
    let mut rows = Rows::zeroed(count.div_ceil(LANES));
    Normals::new(stream).fill(&mut rows);
    rows.as_flattened()[..count].to_vec()
}

impl CycleDesign {
    /// The cycle in ln Y after each of these standard normal `shocks`.
    fn path(self, shocks: &[f64], steps_per_year: usize) -> Option<Vec<f64>> {
        let step = 1.0 / steps_per_year as f64;
        let mut path = Vec::new();
        if let Self::Map(quarterly) = self {
            let model = quarterly.rescaled(4.0 * step).check().ok()?;
            let mut state = State::BALANCED;
            for &shock in shocks {
                state = model.step(state, shock);
                path.push(model.alpha * libm::log(state.k));
            }
            return Some(path);
        }
        let mut cycle = 0.0;
        let mut relative_variance: f64 = 1.0;
        for shock in shocks {
            let error = relative_variance.sqrt() * shock;
            cycle = libm::exp(-DECAY * step) * cycle + ANNUAL_SHOCK * step.sqrt() * error;
            path.push(cycle);
            if matches!(self, Self::Garch) {
                relative_variance = 0.05 + 0.15 * error * error + 0.8 * relative_variance;
            }
        }
        Some(path)
    }
}

impl TrendDesign {
    /// The trend of ln Y after each of these standard normal `shocks`.
    fn path(self, shocks: &[f64], steps_per_year: usize) -> Vec<f64> {
        let step = 1.0 / steps_per_year as f64;
        let mut level = 0.0;
        let mut path = Vec::new();
        for (n, shock) in shocks.iter().enumerate() {
            let position = n as f64 / shocks.len() as f64 - 0.5;
            level += GROWTH * step;
            level += match self {
                Self::Slowdown => -0.02 * position * step,
                Self::RandomWalk => ANNUAL_SHOCK / 2.0 * step.sqrt() * shock,
                Self::Drop if n == shocks.len() / 2 => -0.1,
                Self::Drop | Self::Steady => 0.0,
            };
            path.push(level);
        }
        path
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use solowell_model::Diffusion;

    #[test]
    fn the_clear_regimes_have_a_barrier_that_makes_switches_rare() {
        let model = clear_regimes().check().unwrap();
        assert!((Diffusion::of(&model).unwrap().barrier().unwrap() - 1.0).abs() < 0.05);
    }
}
