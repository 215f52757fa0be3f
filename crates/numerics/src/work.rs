//! Counts of the work done, so that a test can see a slowdown without a clock.

use std::cell::Cell;

/// What is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    /// Steps of one path.
    Steps,
    /// Evaluations of J on common shocks.
    Objectives,
    /// Evaluations of the likelihood, with or without its slopes.
    Likelihoods,
    /// Particles that the sampler weighed.
    Particles,
}

thread_local! {
    // One for each thread, since a shared counter would slow the loops that it counts.
    static DONE: [Cell<u64>; 4] = const { [const { Cell::new(0) }; 4] };
}

impl Work {
    /// Counts so much more of it.
    #[inline]
    pub fn add(self, amount: usize) {
        DONE.with(|done| done[self as usize].update(|count| count + amount as u64));
    }

    /// All that the threads of the current pool have done.
    pub fn done(self) -> u64 {
        rayon::broadcast(|_| DONE.with(|done| done[self as usize].get())).into_iter().sum()
    }
}
