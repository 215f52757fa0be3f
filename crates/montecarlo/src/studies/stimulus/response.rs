//! The generalised impulse response of Koop, Pesaran and Potter (1996): the mean difference between
//! pairs of paths that share their shocks, one with the stimulus and one without.

use super::settings::{SavingLevel, Stimulus};
use crate::kernel::{Kernel, Paths};
use serde::Serialize;
use solowell_model::{Model, Sides, State};
use solowell_numerics::lanes::{LANES, Normals, Row, Rows, dispatch, ln};
use solowell_numerics::tasks::{Silent, Stream, map_tasks};

/// The batches of 64 pairs in one task, which is enough work to be worth a thread's while.
const BATCHES_IN_A_TASK: usize = 16;

/// The response to a stimulus at each step, from the first.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Response {
    /// The time since the stimulus began.
    pub years: Vec<f64>,
    /// The mean of 100α·ln(k with/k without), which is the gain in output in per cent.
    pub output: Vec<f64>,
    /// The chance of being in the upper regime with the stimulus.
    pub upper: Vec<f64>,
    /// The same without it.
    pub upper_without: Vec<f64>,
}

/// Fills one row of standardised shocks for each step, from a stream.
pub type Shocks<'a> = &'a (dyn Fn(Stream, &mut [Row]) + Sync);

/// A model, ready for any number of stimuli.
pub struct Economy<'a> {
    kernel: &'a Kernel,
    shocks: Shocks<'a>,
    /// What a point is measured against.
    pub level: SavingLevel,
    /// The state at rest in each regime. With one regime, the two are the same.
    rest: Sides<State>,
    /// The capital above which the economy is in the upper regime. With one regime it is the trend.
    pub boundary: f64,
}

/// The sums over some pairs at one step.
#[derive(Clone, Copy, Default)]
struct Sums {
    ln_ratio: f64,
    upper: usize,
    upper_without: usize,
}

impl<'a> Economy<'a> {
    /// The economy of `kernel` under normal shocks. See [`SavingLevel::of`] for `measured_share`.
    pub fn new(kernel: &'a Kernel, measured_share: Option<f64>) -> Self {
        let model = kernel.model();
        Self {
            kernel,
            shocks: &|stream, rows| Normals::new(stream).fill(rows),
            level: SavingLevel::of(model, measured_share),
            rest: model.outermost().map(|k| model.resting_state(k)),
            boundary: model.exits().map_or(1.0, |exits| exits.upper.saddle),
        }
    }

    /// The same economy under other shocks.
    #[must_use]
    pub fn under(self, shocks: Shocks<'a>) -> Self {
        Self { shocks, ..self }
    }

    /// The model that is stimulated.
    pub fn model(&self) -> &Model {
        self.kernel.model()
    }

    /// The response over `horizon` steps, from this many `pairs`. It uses all threads.
    pub fn response(
        &self,
        stimulus: Stimulus,
        horizon: usize,
        pairs: usize,
        stream: Stream,
    ) -> Response {
        let batches = pairs.div_ceil(LANES);
        let parts = map_tasks(&Silent, "", batches.div_ceil(BATCHES_IN_A_TASK), |task| {
            let mut sums = vec![Sums::default(); horizon];
            let first = task * BATCHES_IN_A_TASK;
            for batch in first..batches.min(first + BATCHES_IN_A_TASK) {
                self.add_batch(stimulus, stream.nth(batch), &mut sums);
            }
            sums
        });
        let pairs = (batches * LANES) as f64;
        let mut response = Response::default();
        for step in 0..horizon {
            let mut total = Sums::default();
            for part in &parts {
                total.ln_ratio += part[step].ln_ratio;
                total.upper += part[step].upper;
                total.upper_without += part[step].upper_without;
            }
            response
                .years
                .push((step + 1) as f64 / stimulus.per_year as f64);
            response
                .output
                .push(100.0 * self.model().alpha * total.ln_ratio / pairs);
            response.upper.push(total.upper as f64 / pairs);
            response
                .upper_without
                .push(total.upper_without as f64 / pairs);
        }
        response
    }

    /// Simulates 64 pairs, and adds them to the `sums` of each step.
    fn add_batch(&self, stimulus: Stimulus, stream: Stream, sums: &mut [Sums]) {
        let mut shocks = Rows::zeroed(sums.len());
        (self.shocks)(stream, &mut shocks);
        let mut with = Paths::new(stream, |_| self.rest[stimulus.start]);
        let mut without = with.clone();
        let mut k_with = Rows::zeroed(sums.len());
        let mut k_without = Rows::zeroed(sums.len());
        self.kernel
            .advance(&mut without, &shocks, &mut k_without, &mut []);

        let end = stimulus.steps.min(sums.len());
        with.push = self.level.push(stimulus.points);
        self.kernel
            .advance(&mut with, &shocks[..end], &mut k_with[..end], &mut []);
        with.push = 0.0;
        self.kernel
            .advance(&mut with, &shocks[end..], &mut k_with[end..], &mut []);

        dispatch(
            #[inline(always)]
            || {
                for (step, sum) in sums.iter_mut().enumerate() {
                    let mut ln_ratios = [0.0; LANES];
                    for i in 0..LANES {
                        ln_ratios[i] = ln(k_with[step][i] / k_without[step][i]);
                        sum.upper += usize::from(k_with[step][i] > self.boundary);
                        sum.upper_without += usize::from(k_without[step][i] > self.boundary);
                    }
                    sum.ln_ratio += ln_ratios.iter().sum::<f64>();
                }
            },
        );
    }

    /// Capital after each of `horizon` steps without noise, by the plain equations.
    pub fn path_without_noise(&self, stimulus: Stimulus, horizon: usize) -> Vec<f64> {
        let mut state = self.rest[stimulus.start];
        let mut path = Vec::with_capacity(horizon);
        for step in 0..horizon {
            let points = if step < stimulus.steps {
                stimulus.points
            } else {
                0.0
            };
            state = self
                .model()
                .step_with_push(state, 0.0, self.level.push(points));
            path.push(state.k);
        }
        path
    }

    /// The gain in output without noise, in per cent, after each of `horizon` steps.
    pub fn output_without_noise(&self, stimulus: Stimulus, horizon: usize) -> Vec<f64> {
        let with = self.path_without_noise(stimulus, horizon);
        let without = self.path_without_noise(
            Stimulus {
                points: 0.0,
                ..stimulus
            },
            horizon,
        );
        let gain =
            |(with, without): (&f64, &f64)| 100.0 * self.model().alpha * libm::log(with / without);
        with.iter().zip(&without).map(gain).collect()
    }
}
