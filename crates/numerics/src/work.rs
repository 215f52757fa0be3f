//! Counts of the work done, so that a test can see a slowdown without a clock. Every long loop
//! passes through here, so this is also where work is stopped.

use std::cell::{Cell, OnceCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A kind of work that is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    /// Simulated steps of one path.
    Steps,
    /// Evaluations of the objective J on common random numbers.
    Objectives,
    /// Evaluations of the likelihood, with or without its score.
    Likelihoods,
    /// Particles whose likelihood the sampler evaluated.
    Particles,
}

thread_local! {
    // Each thread has its own counters, since shared ones would slow the loops that they count.
    static DONE: [Cell<u64>; 4] = const { [const { Cell::new(0) }; 4] };
    static STOP: OnceCell<Stop> = const { OnceCell::new() };
}

impl Work {
    /// Adds `amount` to this thread's count, and unwinds if a stop has been requested.
    #[inline]
    pub fn add(self, amount: usize) {
        DONE.with(|done| done[self as usize].update(|count| count + amount as u64));
        if STOP.with(|stop| {
            stop.get()
                .is_some_and(|stop| stop.0.load(Ordering::Relaxed))
        }) {
            // Unlike a panic, this prints nothing.
            resume_unwind(Box::new(Stopped));
        }
    }

    /// Returns the total count over the threads of the current pool.
    pub fn done(self) -> u64 {
        rayon::broadcast(|_| DONE.with(|done| done[self as usize].get()))
            .into_iter()
            .sum()
    }
}

/// A request to stop, shared by the threads of one piece of work.
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

struct Stopped;

impl Stop {
    /// Makes this thread obey the request for the rest of its life.
    pub fn obey(&self) {
        STOP.with(|stop| _ = stop.set(self.clone()));
    }

    /// Makes each obeying thread unwind the next time that it counts work.
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Runs `work`, and returns `None` if it was stopped.
pub fn unless_stopped<T>(work: impl FnOnce() -> T) -> Option<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Err(cause) if !cause.is::<Stopped>() => resume_unwind(cause),
        outcome => outcome.ok(),
    }
}
