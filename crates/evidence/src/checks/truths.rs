//! The processes from which the trials simulate their samples.
//!
//! Some are models of the comparison, as fitted to the data. The others are fixed designs with
//! shocks of about the size of those to US output, most of which are none of the models.

use crate::models::list::ModelId;
use crate::posterior::mean_spell::SpellRule;
use solowell_model::{Parameter, State, Theta};
use solowell_montecarlo::engine::Band;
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
    /// Whether the process has short spells, and growth as quiet as that of the US.
    pub is_quiet: bool,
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
fn clear_regimes() -> Theta {
    Theta::TABLE_1
        .with(Parameter::Mu, 0.6)
        .with(Parameter::Gamma, 40.0)
        .with(Parameter::Sigma, 0.12)
}

/// The paper's map with short spells, and with quarterly growth as quiet as that of the US, whose
/// standard deviation is 0.6%.
fn quiet_economies() -> [(&'static str, Theta); 3] {
    let with_fast_capital = Theta::TABLE_1
        .with(Parameter::Beta, 0.5)
        .with(Parameter::A, 0.5);
    let weak = with_fast_capital
        .with(Parameter::S1, 0.3871)
        .with(Parameter::S2, 0.4029)
        .with(Parameter::Mu, 0.8)
        .with(Parameter::Gamma, 80.4)
        .with(Parameter::Sigma, 0.0306);
    let stronger = with_fast_capital
        .with(Parameter::S1, 0.3792)
        .with(Parameter::S2, 0.4108)
        .with(Parameter::Mu, 0.7)
        .with(Parameter::Gamma, 36.85)
        .with(Parameter::Sigma, 0.035);
    let Theta {
        s1,
        s2,
        gamma,
        sigma,
        ..
    } = Theta::TABLE_1;
    let third_of_the_gap = (s2 - s1) / 3.0;
    let scaled = Theta::TABLE_1
        .with(Parameter::S1, s1 + third_of_the_gap)
        .with(Parameter::S2, s2 - third_of_the_gap)
        .with(Parameter::Gamma, 3.0 * gamma)
        .with(Parameter::Sigma, sigma / 3.0);
    [
        ("A quiet economy whose saving moves by 2%", weak),
        ("A quiet economy whose saving moves by 4%", stronger),
        ("Table 1 with swings a third as large", scaled),
    ]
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
            is_quiet: false,
            source: Source::Posterior(model),
        })
        .collect();
    for (name, cycle, trend) in designs {
        truths.push(Truth {
            name: name.to_owned(),
            has_two_regimes: matches!(cycle, Map(_)),
            is_outside: !matches!((cycle, trend), (Map(_), Steady)),
            is_quiet: false,
            source: Source::Design(cycle, trend),
        });
    }
    for (name, theta) in quiet_economies() {
        truths.push(Truth {
            name: name.to_owned(),
            has_two_regimes: true,
            is_outside: false,
            is_quiet: true,
            source: Source::Design(Map(theta), Steady),
        });
    }
    truths.sort_by_key(|truth| truth.has_two_regimes);
    truths
}

impl Truth {
    /// The mean spell in years of a design with two regimes, by simulation.
    pub fn mean_spell(&self, band: Band, per_year: usize, stream: Stream) -> Option<f64> {
        let Source::Design(CycleDesign::Map(quarterly), _) = self.source else {
            return None;
        };
        let per_year = per_year.max(FEWEST_STEPS);
        let model = quarterly.rescaled(4.0 / per_year as f64).check().ok()?;
        SpellRule { band, per_year }.by_simulation(&model, stream)
    }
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
    fn the_quiet_economies_have_short_spells_and_the_growth_of_the_us() {
        let band = solowell_montecarlo::Simulation::default().band();
        let quiet = truths(std::iter::empty())
            .into_iter()
            .filter(|truth| truth.is_quiet);
        let mut spells = Vec::new();
        for truth in quiet {
            let Source::Design(cycle, trend) = truth.source else {
                panic!("{} is no design", truth.name)
            };
            let ln_y = simulate(cycle, trend, 1_000, 4, Stream::new(1)).unwrap();
            let growth = Vec::from_iter(ln_y.array_windows().map(|[before, now]| now - before));
            let sd = solowell_numerics::stats::Moments::of(&growth, 0).sd;
            assert!((sd - 0.006).abs() < 0.0006, "{}: {sd}", truth.name);
            spells.push(truth.mean_spell(band, 4, Stream::new(1)).unwrap());
        }
        assert_eq!(spells.len(), 3);
        for (spell, expected) in spells.iter().zip([7.8, 9.1, 13.7]) {
            assert!((spell / expected - 1.0).abs() < 0.08, "{spells:?}");
        }
    }

    #[test]
    fn the_clear_regimes_have_a_barrier_that_makes_switches_rare() {
        let model = clear_regimes().check().unwrap();
        assert!((Diffusion::of(&model).unwrap().barrier().unwrap() - 1.0).abs() < 0.05);
    }
}
