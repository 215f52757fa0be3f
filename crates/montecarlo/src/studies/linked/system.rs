//! Linked economies with their correlated shocks.

use super::LinkedSettings;
use crate::kernel::{Economies, Paths};
use crate::links::Links;
use rand::RngExt;
use solowell_model::Model;
use solowell_numerics::lanes::{Fma, LANES, Normals, Rows, dispatch};
use solowell_numerics::tasks::Stream;

/// Economies that share one model, their links, and the correlation of their shocks.
#[derive(Clone, Copy)]
pub struct System<'a> {
    /// The model of every economy.
    pub model: &'a Model,
    /// The shares w.
    pub links: &'a Links,
    /// The strength λ of the links.
    pub strength: f64,
    /// The correlation ρ between the shocks of any two economies.
    pub shock_correlation: f64,
}

/// One batch of 64 paths of a [`System`].
pub(super) struct Batch {
    economies: Economies,
    normals: Normals,
    /// A row for each economy, and a last row for the common shock.
    shocks: Rows,
    shock_correlation: f64,
}

impl<'a> System<'a> {
    /// The system at the strength and the correlation of `settings`.
    pub fn of(model: &'a Model, links: &'a Links, settings: &LinkedSettings) -> Self {
        Self {
            model,
            links,
            strength: settings.strength,
            shock_correlation: settings.shock_correlation,
        }
    }

    /// The number of economies.
    pub(super) fn size(&self) -> usize {
        self.links.names().len()
    }

    /// Starts a batch in which each economy has the paths that `start` gives for its index.
    pub(super) fn start(&self, stream: Stream, start: impl FnMut(usize) -> Paths) -> Batch {
        Batch {
            economies: Economies::new(self.model, self.links, self.strength, start),
            normals: Normals::new(stream),
            shocks: Rows::zeroed(self.size() + 1),
            shock_correlation: self.shock_correlation,
        }
    }

    /// Starts each economy on each path at an outer equilibrium of its own random choice, so that
    /// the start adds no correlation. It then discards `burn_in` steps.
    pub(super) fn start_at_random(&self, stream: Stream, burn_in: usize) -> Batch {
        let outermost = self.model.outermost();
        let lowest = self.model.resting_state(outermost.lower);
        let highest = self.model.resting_state(outermost.upper);
        let mut generator = stream.named("start").generator();
        let mut batch = self.start(stream, |_| {
            let is_high: [bool; LANES] = std::array::from_fn(|_| generator.random());
            Paths::new(stream, |lane| if is_high[lane] { highest } else { lowest })
        });
        for _ in 0..burn_in {
            batch.step();
        }
        batch
    }
}

impl Batch {
    /// Takes one step, and returns each economy's state. Its shock is √(1 − ρ)·own + √ρ·common.
    pub fn step(&mut self) -> &[Paths] {
        self.normals.fill(&mut self.shocks);
        let own_weight = (1.0 - self.shock_correlation).sqrt();
        let common_weight = self.shock_correlation.sqrt();
        let count = self.shocks.len() - 1;
        let (shocks, common) = self.shocks.split_at_mut(count);
        dispatch(
            #[inline(always)]
            || {
                for row in shocks.iter_mut() {
                    for (shock, common) in row.iter_mut().zip(&common[0]) {
                        *shock = own_weight.fma(*shock, common_weight * common);
                    }
                }
            },
        );
        self.economies.step(shocks);
        self.economies.paths()
    }
}
