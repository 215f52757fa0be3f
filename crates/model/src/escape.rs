//! The cheapest way out of a well, in the small-noise limit of Freidlin and Wentzell.
//!
//! A path of k fixes its shocks, and each shock reads four consecutive values. Minimising
//! S = ½ Σ (σε)² is therefore banded least squares, solved here by Levenberg-Marquardt.

use crate::{Exit, Model, State};
use libm::{exp, log};
use solowell_numerics::banded::Factor;
use solowell_numerics::stats::bisect;
use std::iter::successors;

/// Values of k that fix a state, and so are pinned at each end of the path.
const PINNED: usize = 3;
const LONGEST_PATH: f64 = 20_000.0;

/// The minimum-action path from a stable equilibrium to the saddle.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Escape {
    /// S: the mean dwell time grows like exp(S/σ²).
    pub action: f64,
    /// Capital at each step of the path.
    pub k: Vec<f64>,
}

impl Model {
    /// The escapes from the lower and the upper well. `None` without two wells, and for a well
    /// that no path inside the limits of p was found to leave.
    pub fn escapes(&self) -> [Option<Escape>; 2] {
        let Some(exits) = self.exits() else { return [None, None] };
        [exits.lower, exits.upper].map(|exit| self.cheapest_path(exit.well, exit.saddle))
    }

    /// The smallest lone σε that carries the lower and the upper well to the other regime.
    /// `None` where even a shock that takes p to its limit falls short.
    pub fn flipping_impulses(&self) -> [Option<f64>; 2] {
        let Some(exits) = self.exits() else { return [None, None] };
        let Exit { well: lower, saddle } = exits.lower;
        let steps = (4.0 * (self.time_scale(saddle) + self.time_scale(lower))).min(LONGEST_PATH) as usize + 200;
        let near = (saddle - lower).min(exits.upper.well - exits.upper.saddle) / 2.0;
        [(exits.lower, self.eta()), (exits.upper, 0.0)].map(|(Exit { well, saddle }, limit)| {
            let rest = self.resting_state(well);
            let kicked = |p: f64| {
                let s = rest.s + self.beta * (p - rest.s);
                State::new(well + self.mu * (s / rest.s - 1.0) * well, s, p)
            };
            let flips = |p: f64| {
                let path = successors(Some(kicked(p)), |&state| Some(self.step(state, 0.0))).take(steps);
                // Once the kick has died away, a path that is well clear of the saddle has chosen.
                let end = path.enumerate().take_while(|(step, state)| *step < 200 || (state.k - saddle).abs() < near);
                end.last().is_some_and(|(_, end)| (end.k > saddle) != (well > saddle))
            };
            let limit = self.clamp_p(limit);
            flips(limit).then(|| self.implied_impulse(rest, kicked(bisect(rest.p, limit, flips))))
        })
    }

    /// Steps for a small deviation from an equilibrium to change by a factor e.
    fn time_scale(&self, k: f64) -> f64 {
        1.0 / log(self.eigenvalues(k)[0].re.abs().max(0.1)).abs()
    }

    fn cheapest_path(&self, well: f64, saddle: f64) -> Option<Escape> {
        let (leaving, arriving) = (self.time_scale(well).max(self.time_scale(saddle) / 8.0), self.time_scale(saddle));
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
        let mut damping = 1e-6;
        for _ in 0..400 {
            let trial = self.damped_step(&k, damping);
            let trial_action = trial.as_ref().map_or(f64::NAN, |path| self.action(path));
            match trial {
                Some(path) if trial_action < action => {
                    let settled = action - trial_action < 1e-10 * action;
                    (k, action, damping) = (path, trial_action, damping / 8.0);
                    if settled {
                        break;
                    }
                }
                _ if damping > 1e6 => break,
                _ => damping *= 6.0,
            }
        }
        action.is_finite().then_some(Escape { action, k })
    }

    fn impulse(&self, [first, second, third, next]: [f64; 4]) -> f64 {
        let before = self.state_after([first, second, third]);
        self.implied_impulse(before, self.implied_state(before, next))
    }

    fn action(&self, k: &[f64]) -> f64 {
        k.array_windows().map(|&window| self.impulse(window)).map(|impulse| impulse * impulse / 2.0).sum()
    }

    fn damped_step(&self, k: &[f64], damping: f64) -> Option<Vec<f64>> {
        let free = PINNED..k.len() - PINNED;
        let mut normal = vec![[0.0; 4]; free.len()];
        let mut descent = vec![[0.0]; free.len()];
        // k moves p by 1/(μβ), so the difference step shrinks with that product.
        let h = 1e-5 * (self.mu * self.beta).max(1e-5);
        for (start, &window) in k.array_windows::<4>().enumerate() {
            let nudged = |i: usize, by: f64| {
                let mut window = window;
                window[i] *= 1.0 + by;
                self.impulse(window)
            };
            let slope = [0, 1, 2, 3].map(|i| (nudged(i, h) - nudged(i, -h)) / (2.0 * h * window[i]));
            let impulse = self.impulse(window);
            for i in (0..4).filter(|i| free.contains(&(start + i))) {
                let row = start + i - PINNED;
                descent[row][0] -= slope[i] * impulse;
                for j in 0..=i.min(row) {
                    normal[row][j] += slope[i] * slope[i - j];
                }
            }
        }
        normal.iter_mut().for_each(|row| row[0] += damping);
        Factor::new(normal)?.solve(&mut descent);
        let mut moved = k.to_vec();
        moved[free].iter_mut().zip(descent).for_each(|(k, [step])| *k += step);
        Some(moved)
    }
}
