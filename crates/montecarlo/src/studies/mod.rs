//! The questions that a report asks of the kernel. Each module holds one study: its settings with
//! their defaults and limits, its computation, and its result.

pub mod branches;
pub mod continuous;
pub mod controls;
pub mod densities;
pub mod escape;
pub mod exit_times;
pub mod expectations;
pub mod linked;
pub mod rounding;
pub mod skeleton;
pub mod stimulus;
pub mod sweep;
pub mod tipping;
pub mod variants;

use crate::Simulation;
use crate::accumulators::spells::Spells;
use crate::accumulators::tally::Tally;
use crate::kernel::{Kernel, Paths, Plan};
use crate::long_run::PooledDwell;
use solowell_model::{Model, Sides, State};
use solowell_numerics::lanes::LANES;
use solowell_numerics::tasks::{Progress, Stream};

/// What every study shares.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The definition of a spell, and the length of a long path.
    pub simulation: &'a Simulation,
    /// The number of steps in a year.
    pub per_year: usize,
    /// The run's seed.
    pub seed: u64,
    /// The receiver of progress reports.
    pub progress: &'a dyn Progress,
}

impl Context<'_> {
    /// The random stream of one study.
    pub fn stream(&self, name: &str) -> Stream {
        Stream::new(self.seed).named(name)
    }

    /// An empty accumulator of spells under the run's rule.
    pub fn spells(&self, paths_per_group: usize) -> Spells {
        Spells::new(
            self.simulation.band(),
            self.simulation.dwell_rule,
            paths_per_group,
        )
    }

    /// Runs one batch for its spells alone.
    pub fn spells_of(&self, kernel: &Kernel, plan: Plan, paths_per_group: usize) -> Spells {
        let mut spells = self.spells(paths_per_group);
        kernel.run(plan, &mut |k, _| spells.add(k));
        spells
    }

    /// The median spell in years, from one batch of a thousand years. It is `None` if the median is
    /// longer than that.
    pub fn median_dwell(&self, model: &Model, stream: Stream) -> Sides<Option<f64>> {
        let mut spells = self.spells(LANES).from_the_middle();
        let plan = Plan {
            stream,
            burn_in: 0,
            steps: 1_000 * self.per_year,
        };
        Kernel::new(model).run_from(
            Paths::new(stream, |_| State::BALANCED),
            plan,
            &mut |k, _| spells.add(k),
        );
        self.median_years(&spells)
    }

    /// The Kaplan-Meier median of the spells in years, which allows for unfinished ones.
    pub fn median_years(&self, spells: &Spells) -> Sides<Option<f64>> {
        Sides::from_fn(|side| {
            Some(spells.median_with_unfinished(side)? as f64 / self.per_year as f64)
        })
    }

    /// The mean spell in years over both regimes, or `None` if too few have finished. Each of
    /// `batches` holds 64 paths.
    pub fn mean_years<'s>(
        &self,
        batches: impl ExactSizeIterator<Item = &'s Spells>,
    ) -> Option<f64> {
        let needed = ENOUGH_SPELLS * batches.len() as u64;
        let groups = batches.flat_map(|spells| &spells.groups);
        let all = Tally::merged(groups.flat_map(Sides::as_ref));
        let steps = all.mean().filter(|_| all.n >= needed)?;
        Some(steps / self.per_year as f64)
    }

    /// Converts a number of steps in each regime to years.
    pub fn in_years(&self, steps: Sides<f64>) -> Sides<f64> {
        steps.map(|steps| steps / self.per_year as f64)
    }

    /// Lower and upper dwell times over every group of several batches.
    pub fn pool<'s>(
        &self,
        batches: impl Iterator<Item = &'s Spells> + Clone,
    ) -> Sides<PooledDwell> {
        Sides::from_fn(|side| {
            let groups: Vec<&Tally> = batches
                .clone()
                .flat_map(|spells| &spells.groups)
                .map(|group| &group[side])
                .collect();
            PooledDwell::of(&groups, self.per_year)
        })
    }
}

/// With fewer finished spells than this on a batch's 64 paths, the dropped, unfinished ones would
/// shorten the dwell times by more than about 5%.
pub const ENOUGH_SPELLS: u64 = 20 * LANES as u64;

/// The horizons, in years, within which an outlook counts a switch of regime.
pub const HORIZON_YEARS: [usize; 3] = [1, 2, 5];
