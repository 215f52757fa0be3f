//! Counts of the work done, so that a test can see a slowdown without a clock. Every long loop passes
//! through here, so this is also where work is stopped.

use std::cell::{Cell, OnceCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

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
    static STOP: OnceCell<Stop> = const { OnceCell::new() };
}

impl Work {
    /// Counts so much more of it.
    #[inline]
    pub fn add(self, amount: usize) {
        DONE.with(|done| done[self as usize].update(|count| count + amount as u64));
        if STOP.with(|stop| stop.get().is_some_and(|stop| stop.0.load(Ordering::Relaxed))) {
            // Unlike a panic, this prints nothing.
            resume_unwind(Box::new(Stopped));
        }
    }

    /// All that the threads of the current pool have done.
    pub fn done(self) -> u64 {
        rayon::broadcast(|_| DONE.with(|done| done[self as usize].get())).into_iter().sum()
    }
}

/// A request to stop, shared by the threads of one piece of work.
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

struct Stopped;

impl Stop {
    /// Binds this thread, for its life, to the request.
    pub fn obey(&self) {
        STOP.with(|stop| _ = stop.set(self.clone()));
    }

    /// Makes each such thread unwind at its next count.
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// `None` if `work` was stopped.
pub fn unless_stopped<T>(work: impl FnOnce() -> T) -> Option<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Err(cause) if !cause.is::<Stopped>() => resume_unwind(cause),
        outcome => outcome.ok(),
    }
}
