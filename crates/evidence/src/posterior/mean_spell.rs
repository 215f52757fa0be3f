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
        let by_formula = self.by_formula(model);
        let is_trusted = Diffusion::of(model).is_some_and(|diffusion| diffusion.is_trusted());
        if let Some(years) = by_formula.filter(|_| is_trusted) {
            return MeanSpell {
                years,
                is_simulated: false,
            };
        }
        // Of a spell that is too long to measure, the formula can still say how long.
        let beyond_measure = by_formula.unwrap_or(0.0).max(LONGEST_MEASURED_YEARS);
        MeanSpell {
            years: self.by_simulation(model, stream).unwrap_or(beyond_measure),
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
        let burn_in = BURN_IN_YEARS * self.per_year;
        let plan = Plan {
            stream,
            burn_in: 0,
            steps: burn_in + SIMULATED_YEARS * self.per_year,
        };
        let mut switches = Switches::new(self.band, burn_in);
        let paths = Paths::new(stream, |_| State::BALANCED);
        Kernel::new(model).run_from(paths, plan, &mut |k, _| switches.add(k));
        // Time over switches is the mean spell, with no bias from the spells that outlast the paths.
        let years = (LANES * SIMULATED_YEARS) as f64 / switches.count() as f64;
        (years <= LONGEST_MEASURED_YEARS).then_some(years)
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
            let spell = rule.mean_spell(&model, Stream::new(1));
            let dwell = simulation
                .run(&Kernel::new(&model), 4, 1)
                .dwell
                .pooled()
                .map(|side| side.mean.unwrap());
            assert_eq!(spell.is_simulated, is_simulated);
            assert!(
                (2.0 * spell.years / (dwell.lower + dwell.upper) - 1.0).abs() < 0.1,
                "β = {beta}"
            );
        }
    }
}
