//! The stationary correlations and the spells of linked economies.

use super::settings::BATCHES;
use super::system::System;
use crate::accumulators::spells::Spells;
use crate::kernel::Paths;
use crate::studies::Context;
use solowell_numerics::lanes::{Fma, LANES, Row, dispatch};
use solowell_numerics::tasks::{Silent, map_tasks};

const BURN_IN_YEARS: usize = 200;
/// The number of partial sums in a product of two rows.
const WIDE: usize = 8;
/// A system of up to this many economies is observed every year.
const OBSERVED_YEARLY: usize = 40;
/// Progress is reported after this many steps of a batch.
const STEPS_PER_TICK: usize = 100;

/// The long run of each economy.
pub(super) struct LongRun {
    pub correlation: Vec<Vec<f64>>,
    pub mean_spell: Vec<Option<f64>>,
    pub sd: Vec<f64>,
}

/// Sums of k − 1 for each economy, and of its products with that of each economy up to itself.
struct CrossProducts {
    count: f64,
    sums: Vec<f64>,
    products: Vec<Vec<f64>>,
}

/// Simulates `years` on each path. Every strength of the links meets the same shocks.
pub(super) fn long_run(context: Context, system: System, years: usize) -> LongRun {
    let size = system.size();
    let steps = years * context.per_year;
    // k is persistent, so one observation a year loses little. The products cost the square of the
    // size, so a large system is observed less often still.
    let spacing = context.per_year * size.div_ceil(OBSERVED_YEARLY).min(years / 10).max(1);
    let ticks = steps / STEPS_PER_TICK;
    context.progress.begin("linked economies", BATCHES * ticks);
    let batches = map_tasks(&Silent, "", BATCHES, |index| {
        let stream = context.stream("linked").nth(index);
        let mut batch = system.start_at_random(stream, BURN_IN_YEARS * context.per_year);
        let mut spells: Vec<Spells> = vec![context.spells(LANES); size];
        let mut moments = CrossProducts::new(size);
        for step in 0..steps {
            let economies = batch.step();
            for (spells, paths) in spells.iter_mut().zip(economies) {
                spells.add(std::slice::from_ref(&paths.k));
            }
            if step % spacing == 0 {
                moments.add(economies);
            }
            if (step + 1) % STEPS_PER_TICK == 0 {
                context.progress.tick();
            }
        }
        (moments, spells)
    });
    let mut moments = CrossProducts::new(size);
    for (batch, _) in &batches {
        moments.merge(batch);
    }
    let sd: Vec<f64> = (0..size)
        .map(|i| moments.covariance(i, i).max(0.0).sqrt())
        .collect();
    let correlation = |i: usize, j: usize| {
        if i == j {
            1.0
        } else if sd[i] * sd[j] > 0.0 {
            (moments.covariance(i, j) / (sd[i] * sd[j])).clamp(-1.0, 1.0)
        } else {
            0.0
        }
    };
    LongRun {
        correlation: (0..size)
            .map(|i| (0..size).map(|j| correlation(i, j)).collect())
            .collect(),
        mean_spell: (0..size)
            .map(|i| context.mean_years(batches.iter().map(|(_, spells)| &spells[i])))
            .collect(),
        sd,
    }
}

impl CrossProducts {
    fn new(size: usize) -> Self {
        Self {
            count: 0.0,
            sums: vec![0.0; size],
            products: (0..size).map(|i| vec![0.0; i + 1]).collect(),
        }
    }

    fn add(&mut self, economies: &[Paths]) {
        let deviations: Vec<Row> = economies
            .iter()
            .map(|paths| paths.k.map(|k| k - 1.0))
            .collect();
        self.count += LANES as f64;
        dispatch(
            #[inline(always)]
            || {
                for (i, own) in deviations.iter().enumerate() {
                    self.sums[i] += own.iter().sum::<f64>();
                    for (product, other) in self.products[i].iter_mut().zip(&deviations) {
                        *product += inner_product(own, other);
                    }
                }
            },
        );
    }

    fn merge(&mut self, other: &Self) {
        self.count += other.count;
        for (sum, more) in self.sums.iter_mut().zip(&other.sums) {
            *sum += more;
        }
        for (product, more) in self
            .products
            .iter_mut()
            .flatten()
            .zip(other.products.iter().flatten())
        {
            *product += more;
        }
    }

    fn covariance(&self, i: usize, j: usize) -> f64 {
        let product = self.products[i.max(j)][i.min(j)];
        (product - self.sums[i] * self.sums[j] / self.count) / self.count
    }
}

#[inline(always)]
fn inner_product(left: &Row, right: &Row) -> f64 {
    let mut sums = [0.0; WIDE];
    for (left, right) in left
        .as_chunks::<WIDE>()
        .0
        .iter()
        .zip(right.as_chunks::<WIDE>().0)
    {
        for i in 0..WIDE {
            sums[i] = left[i].fma(right[i], sums[i]);
        }
    }
    // Without this barrier the compiler lets the final, serial sum narrow the loop above.
    std::hint::black_box(sums).iter().sum()
}
