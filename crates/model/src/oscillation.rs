//! Oscillations that need no shocks: the two ways in which they start, and the cycle that results.

use crate::{Model, State};
use libm::hypot;
use serde::{Deserialize, Serialize};

/// A path starts this far from an unstable equilibrium, as a share of its capital.
const NUDGE: f64 = 0.01;
/// The number of steps in which a path settles, and in each of the two windows that measure it.
const STEPS: usize = 20_000;
/// A swing in k of less than this is a path that has come to rest.
const SMALLEST_SWING: f64 = 1e-6;
/// An oscillation that keeps less than this share of its swing from one window to the next is
/// dying.
const LASTING_SHARE: f64 = 0.99;

/// A way in which an equilibrium of a map loses its stability to an oscillation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Oscillation {
    /// A complex pair of eigenvalues leaves the unit circle.
    NeimarkSacker,
    /// A real eigenvalue passes −1.
    Flip,
}

impl Oscillation {
    /// The bifurcation's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::NeimarkSacker => "Neimark-Sacker",
            Self::Flip => "flip",
        }
    }
}

/// A lasting oscillation of the map without noise.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LimitCycle {
    /// The mean number of steps from one rise through the middle of the range to the next.
    pub period_steps: f64,
    /// The lowest k.
    pub low: f64,
    /// The highest k.
    pub high: f64,
}

impl Model {
    /// The oscillation that grows about the equilibrium `k`. Returns `None` if it is stable, or if
    /// paths leave it without oscillating.
    pub fn oscillation_at(&self, k: f64) -> Option<Oscillation> {
        let modulus = |value: &crate::Eigenvalue| hypot(value.re, value.im);
        let dominant = self
            .eigenvalues(k)
            .into_iter()
            .max_by(|left, right| modulus(left).total_cmp(&modulus(right)))
            .filter(|value| modulus(value) >= 1.0)?;
        if dominant.im != 0.0 {
            Some(Oscillation::NeimarkSacker)
        } else {
            (dominant.re < 0.0).then_some(Oscillation::Flip)
        }
    }

    /// The cycle on which a path without noise settles, from beside an unstable equilibrium.
    /// Returns `None` if every such path comes to rest.
    pub fn limit_cycle(&self) -> Option<LimitCycle> {
        let unstable = self.equilibria().into_iter().filter(|at| !at.stable);
        unstable
            .flat_map(|at| [1.0 + NUDGE, 1.0 - NUDGE].map(|factor| (at.k, factor)))
            .find_map(|(k, factor)| {
                let mut start = self.resting_state(k);
                start.k *= factor;
                self.cycle_from(start)
            })
    }

    /// The cycle on which the path from `state` settles. A path that comes to rest has none.
    fn cycle_from(&self, mut state: State) -> Option<LimitCycle> {
        let mut k = Vec::with_capacity(3 * STEPS);
        for _ in 0..3 * STEPS {
            let next = self.step(state, 0.0);
            if next == state {
                return None;
            }
            state = next;
            k.push(state.k);
        }
        let (earlier, later) = k[STEPS..].split_at(STEPS);
        let (earlier_low, earlier_high) = range_of(earlier);
        let (low, high) = range_of(later);
        let middle = (low + high) / 2.0;
        let rises: Vec<usize> = (1..STEPS)
            .filter(|&step| later[step - 1] < middle && later[step] >= middle)
            .collect();
        let lasts = high - low > SMALLEST_SWING.max(LASTING_SHARE * (earlier_high - earlier_low));
        (lasts && rises.len() > 2).then(|| LimitCycle {
            period_steps: (rises[rises.len() - 1] - rises[0]) as f64 / (rises.len() - 1) as f64,
            low,
            high,
        })
    }
}

/// The lowest and the highest of `values`.
fn range_of(values: &[f64]) -> (f64, f64) {
    let low = values.iter().copied().fold(f64::INFINITY, f64::min);
    let high = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    (low, high)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Parameter, SavingSettings, Theta};

    fn leaning(rate: f64, gamma: f64) -> Model {
        let rule = SavingSettings::new("1 - d*tanh(gamma*(k-1)/2)")
            .parse()
            .unwrap();
        let rates = [Parameter::Mu, Parameter::Beta, Parameter::A];
        let theta = rates.into_iter().fold(Theta::TABLE_1, |theta, parameter| {
            theta.with(parameter, rate)
        });
        theta
            .with(Parameter::Gamma, gamma)
            .with_saving(rule)
            .check()
            .unwrap()
    }

    #[test]
    fn slow_adjustment_gives_a_long_cycle_and_instant_adjustment_one_of_two_steps() {
        assert_eq!(leaning(0.1, 145.7).oscillation_at(1.0), None);
        assert_eq!(
            leaning(0.1, 145.9).oscillation_at(1.0),
            Some(Oscillation::NeimarkSacker)
        );
        assert!(leaning(0.1, 145.0).limit_cycle().is_none());
        assert!((leaning(0.1, 400.0).limit_cycle().unwrap().period_steps / 4.0 - 9.2).abs() < 0.05);

        // With all rates at 1, the one eigenvalue α − dγ/2 passes −1 at γ = 2(1 + α)/d = 30.02.
        assert_eq!(leaning(1.0, 30.0).oscillation_at(1.0), None);
        assert_eq!(
            leaning(1.0, 30.1).oscillation_at(1.0),
            Some(Oscillation::Flip)
        );
        assert_eq!(leaning(1.0, 40.0).limit_cycle().unwrap().period_steps, 2.0);
        assert!(Theta::TABLE_1.check().unwrap().limit_cycle().is_none());
    }
}
