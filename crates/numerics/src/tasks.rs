//! Reproducible parallel work: each task has its own random stream, and results keep their order.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rayon::prelude::*;

/// A node in the tree of random streams that grows from the one seed.
#[derive(Clone, Copy, Debug)]
pub struct Stream(u64);

impl Stream {
    /// The root of the tree.
    pub fn new(seed: u64) -> Self {
        Self(seed).nth(0)
    }

    /// The branch with this name.
    pub fn named(self, name: &str) -> Self {
        name.bytes().fold(self, |stream, byte| stream.nth(usize::from(byte)))
    }

    /// SplitMix64's output function, at the `index`th step from this stream.
    pub fn nth(self, index: usize) -> Self {
        let z = self.0.wrapping_add((index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(z ^ (z >> 31))
    }

    /// A generator that starts at this node.
    pub fn generator(self) -> Xoshiro256PlusPlus {
        Xoshiro256PlusPlus::seed_from_u64(self.0)
    }
}

/// Told when a group of tasks begins, and as each one ends.
pub trait Progress: Sync {
    /// So many tasks are about to run.
    fn begin(&self, _label: &str, _tasks: usize) {}
    /// One of them has ended.
    fn tick(&self) {}
}

/// Reports nothing.
pub struct Silent;

impl Progress for Silent {}

/// Runs tasks `0..count` on all threads.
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
    (0..count).into_par_iter().with_max_len(1).map(run).collect()
}
