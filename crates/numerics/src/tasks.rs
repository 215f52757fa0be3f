//! Reproducible parallel work: each task has its own random stream, and results keep their order.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rayon::prelude::*;

/// A random stream: one node in the tree of streams that grows from the run's seed.
#[derive(Clone, Copy, Debug)]
pub struct Stream(u64);

impl Stream {
    /// Returns the root of the tree for this seed.
    pub fn new(seed: u64) -> Self {
        Self(seed).nth(0)
    }

    /// Returns the substream with this name.
    pub fn named(self, name: &str) -> Self {
        name.bytes()
            .fold(self, |stream, byte| stream.nth(usize::from(byte)))
    }

    /// Returns the substream with this index, by the output function of SplitMix64 (Steele, Lea and
    /// Flood 2014).
    pub fn nth(self, index: usize) -> Self {
        let z = self
            .0
            .wrapping_add((index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(z ^ (z >> 31))
    }

    /// Returns a generator that is seeded from this stream.
    pub fn generator(self) -> Xoshiro256PlusPlus {
        Xoshiro256PlusPlus::seed_from_u64(self.0)
    }
}

/// A listener that is told when a group of tasks begins, and as each task ends.
pub trait Progress: Sync {
    /// Announces that this many tasks are about to run.
    fn begin(&self, _label: &str, _tasks: usize) {}
    /// Announces that one task has ended.
    fn tick(&self) {}
}

/// A listener that reports nothing.
pub struct Silent;

impl Progress for Silent {}

/// Runs the tasks `0..count` on all threads, and returns their results in order.
pub fn map_tasks<T: Send>(
    progress: &dyn Progress,
    label: &str,
    count: usize,
    task: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    progress.begin(label, count);
    let run = |index: usize| {
        let result = task(index);
        progress.tick();
        result
    };
    (0..count)
        .into_par_iter()
        .with_max_len(1)
        .map(run)
        .collect()
}
