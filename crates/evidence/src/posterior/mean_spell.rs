//! The mean spell of one parameter set, averaged over its lower and its upper regime.
//!
//! A spell starts beyond one threshold and ends beyond the other. [`Diffusion`] gives its mean
//! without simulation, but only to first order in the delay with which saving follows its target,
//! and only while p stays away from its limits.

use solowell_model::{Diffusion, Model, State};
use solowell_montecarlo::Kernel;
use solowell_montecarlo::engine::{Band, Paths, Plan, Switches};
use solowell_numerics::lanes::LANES;
use solowell_numerics::tasks::Stream;

/// A longer mean spell is given as this many years.
pub const LONGEST_SPELL_YEARS: f64 = 1e6;
/// A simulation cannot measure a mean spell of more years than this.
pub const LONGEST_MEASURED_YEARS: f64 = 1_000.0;
const BURN_IN_YEARS: usize = 50;
const SIMULATED_YEARS: usize = 250;
/// A draw's simulation can stop after each stretch of this many years.
const STRETCH_YEARS: usize = 25;
/// This many switches measure a spell to about a tenth, which is far less than spells differ from
/// draw to draw.
const ENOUGH_SWITCHES: u64 = 100;
/// Without a switch in this many years, a spell is too long to measure. On 64 paths, one of 1,000
/// years would have had a switch with a probability of 99%.
const QUIET_YEARS: usize = 75;

/// The mean spell of one parameter set.
#[derive(Clone, Copy)]
pub(crate) struct MeanSpell {
    pub years: f64,
    /// Whether the formula could not be trusted, so that the spell was simulated.
    pub is_simulated: bool,
}

/// The thresholds of a spell, and the length of a step.
#[derive(Clone, Copy)]
pub(crate) struct SpellRule {
    pub band: Band,
    pub per_year: usize,
}

impl SpellRule {
    /// The mean spell by the formula where it can be trusted, and otherwise by simulation.
    pub fn mean_spell(self, model: &Model, stream: Stream) -> MeanSpell {
        let is_trusted = Diffusion::of(model).is_some_and(|diffusion| diffusion.is_trusted());
        if is_trusted && let Some(years) = self.by_formula(model) {
            return MeanSpell {
                years,
                is_simulated: false,
            };
        }
        let is_settled = |switches: u64, years: usize| {
            switches >= ENOUGH_SWITCHES || (switches == 0 && years >= QUIET_YEARS)
        };
        // Of a spell that is too long to measure, the formula can still say how long.
        let beyond_measure = || {
            self.by_formula(model)
                .unwrap_or(0.0)
                .max(LONGEST_MEASURED_YEARS)
        };
        MeanSpell {
            years: self
                .simulate_until(model, stream, is_settled)
                .unwrap_or_else(beyond_measure),
            is_simulated: true,
        }
    }

    /// The mean spell in years by the formula, whether or not it can be trusted.
    pub fn by_formula(self, model: &Model) -> Option<f64> {
        let steps = Diffusion::of(model)?.mean_spells(self.band.thresholds())?;
        let years = (steps.lower + steps.upper) / 2.0 / self.per_year as f64;
        Some(years.min(LONGEST_SPELL_YEARS))
    }

    /// The mean spell in years on 64 paths, or `None` if it is too long to measure.
    pub fn by_simulation(self, model: &Model, stream: Stream) -> Option<f64> {
        self.simulate_until(model, stream, |_, _| false)
    }

    /// Does as [`Self::by_simulation`] does, but stops once `is_settled` holds for the switches and
    /// the years so far.
    fn simulate_until(
        self,
        model: &Model,
        stream: Stream,
        is_settled: impl Fn(u64, usize) -> bool,
    ) -> Option<f64> {
        let kernel = Kernel::new(model);
        let mut burn_in = BURN_IN_YEARS * self.per_year;
        let mut switches = Switches::new(self.band, burn_in);
        let mut paths = Paths::new(stream, |_| State::BALANCED);
        let mut years = 0;
        while years < SIMULATED_YEARS && !is_settled(switches.count(), years) {
            let plan = Plan {
                stream: stream.nth(years),
                burn_in: 0,
                steps: burn_in + STRETCH_YEARS * self.per_year,
            };
            paths = kernel.run_from(paths, plan, &mut |k, _| switches.add(k));
            burn_in = 0;
            years += STRETCH_YEARS;
        }
        // Time over switches is the mean spell, with no bias from the spells that outlast the paths.
        let spell = (LANES * years) as f64 / switches.count() as f64;
        (spell <= LONGEST_MEASURED_YEARS).then_some(spell)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use solowell_model::{Parameter, Theta};
    use solowell_montecarlo::Simulation;

    #[test]
    fn a_slow_saving_rate_is_simulated_and_table_1_is_not() {
        let simulation = Simulation::default();
        let rule = SpellRule {
            band: simulation.band(),
            per_year: 4,
        };
        for (beta, is_simulated) in [(0.58, false), (0.05, true)] {
            let model = Theta::TABLE_1.with(Parameter::Beta, beta).check().unwrap();
            let spells =
                Vec::from_iter((0..16).map(|seed| rule.mean_spell(&model, Stream::new(seed))));
            let years = spells.iter().map(|spell| spell.years).sum::<f64>() / 16.0;
            let dwell = simulation
                .run(&Kernel::new(&model), 4, 1)
                .dwell
                .pooled()
                .map(|side| side.mean.unwrap());
            assert_eq!(spells[0].is_simulated, is_simulated);
            assert!(
                (2.0 * years / (dwell.lower + dwell.upper) - 1.0).abs() < 0.1,
                "β = {beta}"
            );
        }
    }
}
