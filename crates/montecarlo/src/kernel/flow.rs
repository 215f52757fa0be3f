//! The continuous-time system over 64 paths, observed once in each step of the map.

use super::paths::{Advance, Paths, record_state};
use solowell_model::Integrator;
use solowell_model::rule::Evaluator;
use solowell_numerics::lanes::{LANES, Row};

/// The integrator, with the number of its steps in one step of the map.
pub(super) struct Flow {
    pub integrator: Integrator,
    pub substeps: usize,
    pub rule: Option<Evaluator>,
}

impl Advance for Flow {
    fn advance(&self, paths: &mut Paths, shocks: &[Row], k: &mut [Row], s: &mut [Row]) {
        let mut increments = vec![[0.0; LANES]; self.substeps];
        let mut rule = self.rule.clone();
        for (row, shocks) in shocks.iter().enumerate() {
            increments[0] = *shocks;
            paths.extra.fill(&mut increments[1..]);
            self.integrator.advance(
                [&mut paths.k, &mut paths.s, &mut paths.p],
                rule.as_mut(),
                &increments,
            );
            record_state(paths, row, k, s);
        }
    }
}
