//! The most likely path out of a well, in the small-noise limit of Freidlin and Wentzell.
//!
//! A path of k determines its shocks, and each shock depends on four consecutive values. Minimising
//! the action S = ½ Σ (σε)² is therefore a banded least-squares problem, which is solved by
//! Levenberg-Marquardt.

use crate::{Exit, Model, State};
use libm::{exp, hypot, log};
use solowell_numerics::banded::Factor;
use solowell_numerics::stats::bisect;
use std::iter::successors;

/// This many values of k determine a state, so they are held fixed at each end of the path.
const PINNED: usize = 3;
const LONGEST_PATH: f64 = 20_000.0;

/// The minimum-action path from a stable equilibrium to the saddle.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Escape {
    /// The action S. The mean dwell time grows like exp(S/σ²).
    pub action: f64,
    /// Capital at each step of the path.
    pub k: Vec<f64>,
}

/// A value of k on a path, with its output k^α. The power is most of the cost of a shock, and each
/// value enters four shocks, so it is kept.
#[derive(Clone, Copy)]
struct Point {
    k: f64,
    output: f64,
}

/// The normal equations of the action about one path. With r the path's shocks σε, and J their
/// derivatives in its free values, they hold JᵀJ and −Jᵀr.
struct NormalEquations {
    /// The diagonal of JᵀJ, and the three entries to its left, row by row.
    bands: Vec<[f64; 4]>,
    right_side: Vec<[f64; 1]>,
}

impl NormalEquations {
    /// Returns the path `k` after one Levenberg-Marquardt step, which solves
    /// (JᵀJ + damping·I)·step = −Jᵀr.
    fn damped_step(&self, k: &[f64], damping: f64) -> Option<Vec<f64>> {
        let mut bands = self.bands.clone();
        for row in bands.iter_mut() {
            row[0] += damping;
        }
        let mut step = self.right_side.clone();
        Factor::new(bands)?.solve(&mut step);
        let mut moved = k.to_vec();
        for (k, [change]) in moved[PINNED..].iter_mut().zip(step) {
            *k += change;
        }
        Some(moved)
    }
}

impl Model {
    /// Returns the escapes from the lower and the upper well. One is `None` if there are not two
    /// wells, or if no path out was found that keeps p inside its limits.
    pub fn escapes(&self) -> [Option<Escape>; 2] {
        // The action is not smooth at a jump, so its least value cannot be found this way.
        let Some(exits) = self.exits().filter(|_| !self.has_trap_at_jump()) else {
            return [None, None];
        };
        [exits.lower, exits.upper].map(|exit| self.minimum_action_path(exit.well, exit.saddle))
    }

    /// Returns the smallest single σε that carries the lower and the upper well to the other
    /// regime. One is `None` if even a shock that takes p to its limit is too small.
    pub fn flipping_impulses(&self) -> [Option<f64>; 2] {
        let Some(exits) = self.exits() else {
            return [None, None];
        };
        let Exit {
            well: lower,
            saddle,
        } = exits.lower;
        let steps = (4.0 * (self.time_scale(saddle) + self.time_scale(lower))).min(LONGEST_PATH)
            as usize
            + 200;
        let near = (saddle - lower).min(exits.upper.well - exits.upper.saddle) / 2.0;
        [
            self.flipping_impulse(exits.lower, self.eta(), steps, near),
            self.flipping_impulse(exits.upper, 0.0, steps, near),
        ]
    }

    /// Finds by bisection the smallest σε that moves p towards `limit` and carries k across the
    /// saddle. A path is followed for at most `steps`, and only while it is within `near` of the
    /// saddle.
    fn flipping_impulse(
        &self,
        Exit { well, saddle }: Exit,
        limit: f64,
        steps: usize,
        near: f64,
    ) -> Option<f64> {
        let rest = self.resting_state(well);
        let shocked = |p: f64| {
            let s = rest.s + self.beta * (p - rest.s);
            State::new(well + self.mu * (s / rest.s - 1.0) * well, s, p)
        };
        let flips = |p: f64| {
            let path = successors(Some(shocked(p)), |&state| Some(self.step(state, 0.0)));
            // Once the shock has died away, a path that is well clear of the saddle has settled on
            // a side.
            let undecided =
                |(step, state): &(usize, State)| *step < 200 || (state.k - saddle).abs() < near;
            let end = path.take(steps).enumerate().take_while(undecided).last();
            end.is_some_and(|(_, end)| (end.k > saddle) != (well > saddle))
        };
        let limit = self.clamp_p(limit);
        flips(limit).then(|| self.implied_impulse(rest, shocked(bisect(rest.p, limit, flips))))
    }

    /// Returns the number of steps in which a small deviation from the equilibrium `k` changes by a
    /// factor e.
    fn time_scale(&self, k: f64) -> f64 {
        let leading = self.eigenvalues(k)[0];
        1.0 / log(hypot(leading.re, leading.im).max(0.1)).abs()
    }

    /// Minimises the action over paths from `well` to `saddle`, starting from a logistic curve
    /// between them.
    fn minimum_action_path(&self, well: f64, saddle: f64) -> Option<Escape> {
        let leaving = self.time_scale(well).max(self.time_scale(saddle) / 8.0);
        let arriving = self.time_scale(saddle);
        let n = (14.0 * (leaving + arriving)).clamp(80.0, LONGEST_PATH) as usize;
        let midway = leaving / (leaving + arriving);
        let mut k: Vec<f64> = (0..n)
            .map(|i| match i {
                _ if i < PINNED => well,
                _ if i >= n - PINNED => saddle,
                _ => well + (saddle - well) / (1.0 + exp(-28.0 * (i as f64 / n as f64 - midway))),
            })
            .collect();

        let mut action = self.action(&k);
        let mut equations = self.normal_equations(&k);
        let mut damping = 1e-6;
        for _ in 0..400 {
            let trial = equations.damped_step(&k, damping);
            let trial_action = trial.as_ref().map_or(f64::NAN, |path| self.action(path));
            match trial {
                Some(path) if trial_action < action => {
                    let has_converged = action - trial_action < 1e-10 * action;
                    k = path;
                    action = trial_action;
                    damping /= 8.0;
                    if has_converged {
                        break;
                    }
                    equations = self.normal_equations(&k);
                }
                _ if damping > 1e6 => break,
                _ => damping *= 6.0,
            }
        }
        action.is_finite().then_some(Escape { action, k })
    }

    /// Returns the path `k`, with each value multiplied by `factor`.
    fn points(&self, k: &[f64], factor: f64) -> Vec<Point> {
        let point = |k: f64| Point {
            k,
            output: self.output(k),
        };
        k.iter().map(|k| point(k * factor)).collect()
    }

    /// Returns the σε that takes the path to `next` after the three values before it.
    fn impulse(&self, [first, second, third, next]: [Point; 4]) -> f64 {
        // Two steps determine s and p, so their values at the start play no part.
        let at_first = State::new(first.k, 1.0, 1.0);
        let at_second = self.implied_state_given_output(at_first, first.output, second.k);
        let at_third = self.implied_state_given_output(at_second, second.output, third.k);
        let at_next = self.implied_state_given_output(at_third, third.output, next.k);
        self.implied_impulse(at_third, at_next)
    }

    /// Returns the action of a path of k, S = ½ Σ (σε)².
    fn action(&self, k: &[f64]) -> f64 {
        self.points(k, 1.0)
            .array_windows()
            .map(|&window| self.impulse(window))
            .map(|impulse| impulse * impulse / 2.0)
            .sum()
    }

    /// Returns the Gauss-Newton normal equations, JᵀJ and −Jᵀr, about the path `k`. Here r holds the
    /// path's shocks σε, and the Jacobian J their derivatives in k, by central differences. Each
    /// shock depends on a window of four values of k, so JᵀJ is banded.
    fn normal_equations(&self, k: &[f64]) -> NormalEquations {
        let free = PINNED..k.len() - PINNED;
        let mut bands = vec![[0.0; 4]; free.len()];
        let mut right_side = vec![[0.0]; free.len()];
        // k moves p by 1/(μβ), so the difference step shrinks with that product.
        let h = 1e-5 * (self.mu * self.beta).max(1e-5);
        let path = self.points(k, 1.0);
        let raised = self.points(k, 1.0 + h);
        let lowered = self.points(k, 1.0 - h);
        for (start, &window) in path.array_windows::<4>().enumerate() {
            let nudged = |i: usize, to: &[Point]| {
                let mut window = window;
                window[i] = to[start + i];
                self.impulse(window)
            };
            let gradient = [0, 1, 2, 3]
                .map(|i| (nudged(i, &raised) - nudged(i, &lowered)) / (2.0 * h * window[i].k));
            let impulse = self.impulse(window);
            for i in (0..4).filter(|i| free.contains(&(start + i))) {
                let row = start + i - PINNED;
                right_side[row][0] -= gradient[i] * impulse;
                for j in 0..=i.min(row) {
                    bands[row][j] += gradient[i] * gradient[i - j];
                }
            }
        }
        NormalEquations { bands, right_side }
    }
}
