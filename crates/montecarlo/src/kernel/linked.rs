//! Linked economies on 64 paths. Each has the paper's three equations, but its saving target reads
//!
//! ```text
//! k_i + λ Σ_j w_ij (k_j − k_i)
//! ```
//!
//! in place of k_i, with every k from before the step.

use super::map::Map;
use super::paths::Paths;
use crate::links::Links;
use crate::variant::{Now, Paper};
use solowell_model::Model;
use solowell_model::rule::Evaluator;
use solowell_numerics::lanes::{Fma, LANES, Row, Rows, dispatch};
use solowell_numerics::work::Work;

/// The number of paths whose sums over the partners stay in registers together.
const WIDE: usize = 32;
/// Where λ·Σw passes 1, the perceived capital could be negative. It is held above this instead.
const LOWEST_PERCEIVED_K: f64 = 1e-6;

/// One economy's partner, with the weight λ·w of its capital.
#[derive(Clone, Copy)]
struct Partner {
    index: usize,
    weight: f64,
}

/// Economies that share one model, with their state on 64 paths.
pub struct Economies {
    model: Model,
    map: Map<Paper, true>,
    rule: Option<Evaluator>,
    partners: Vec<Vec<Partner>>,
    /// The capital of each economy before the step.
    capital: Rows,
    paths: Vec<Paths>,
}

impl Economies {
    /// Links economies with the `strength` λ. `start` gives the first state of each, by its index.
    pub fn new(
        model: &Model,
        links: &Links,
        strength: f64,
        start: impl FnMut(usize) -> Paths,
    ) -> Self {
        let count = links.names().len();
        let partners_of = |own: usize| {
            let weights = links.shares()[own].iter().map(|share| strength * share);
            weights
                .enumerate()
                .filter(|&(index, weight)| index != own && weight != 0.0)
                .map(|(index, weight)| Partner { index, weight })
                .collect()
        };
        Self {
            model: *model,
            map: Map::new(model, Paper, None),
            rule: Evaluator::of(model),
            partners: (0..count).map(partners_of).collect(),
            capital: Rows::zeroed(count),
            paths: (0..count).map(start).collect(),
        }
    }

    /// The current state of each economy.
    pub fn paths(&self) -> &[Paths] {
        &self.paths
    }

    /// Takes one step. `shocks` has one row for each economy.
    pub fn step(&mut self, shocks: &[Row]) {
        Work::Steps.add(self.paths.len() * LANES);
        dispatch(
            #[inline(always)]
            || {
                let now = Now {
                    theta: *self.model,
                    step: 0.0,
                };
                for (k, paths) in self.capital.iter_mut().zip(&self.paths) {
                    *k = paths.k;
                }
                for (own, paths) in self.paths.iter_mut().enumerate() {
                    let perceived_k = perceived_capital(own, &self.partners[own], &self.capital);
                    self.map.step(
                        &now,
                        self.rule.as_mut(),
                        Some(&perceived_k),
                        paths,
                        &shocks[own],
                    );
                }
            },
        );
    }
}

/// The capital that the savers of the economy `own` read. It is exactly its own where all its
/// partners have the same.
#[inline(always)]
fn perceived_capital(own: usize, partners: &[Partner], capital: &[Row]) -> Row {
    let mut perceived = [0.0; LANES];
    for (part, perceived) in perceived.as_chunks_mut::<WIDE>().0.iter_mut().enumerate() {
        let own_k = &capital[own].as_chunks::<WIDE>().0[part];
        let mut sum = *own_k;
        for partner in partners {
            let partner_k = &capital[partner.index].as_chunks::<WIDE>().0[part];
            for i in 0..WIDE {
                sum[i] = partner.weight.fma(partner_k[i] - own_k[i], sum[i]);
            }
        }
        for i in 0..WIDE {
            perceived[i] = sum[i].max(LOWEST_PERCEIVED_K);
        }
    }
    perceived
}
