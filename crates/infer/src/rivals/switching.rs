//! Two-state Markov switching in the mean and variance of growth (Hamilton 1989), started from
//! the chain's ergodic law.

use super::normal::Normal;
use libm::{exp, log};
use solowell_estimate::search::{Point, Search};
use solowell_numerics::stats::Moments;

/// A state that sits on one observation has an unbounded likelihood, so each standard deviation
/// is kept above this share of the series' own.
const NARROWEST: f64 = 0.05;
/// The starting values, in standard deviations of the series: two means, two log standard
/// deviations and two log odds of staying.
const STARTS: [[f64; 6]; 4] = [
    [0.2, -0.5, -0.5, 0.7, 3.0, 1.0],
    [0.1, -0.3, -1.0, 1.3, 3.5, 0.5],
    [0.4, -1.2, -0.3, -0.3, 2.5, 1.0],
    [0.0, 0.0, -0.6, 0.3, 4.0, 4.0],
];

pub(super) struct Switching {
    mean: [f64; 2],
    sd: [f64; 2],
    stay: [f64; 2],
    pub log_likelihood: f64,
    /// The filtered probability of state 0 at the last observation.
    last: f64,
}

impl Switching {
    /// Maximises the likelihood of the `targets` of `growth` from each start, and keeps the best
    /// fit.
    pub fn fit(growth: &[f64], targets: &[usize]) -> Option<Self> {
        let observed: Vec<f64> = targets.iter().map(|&n| growth[n]).collect();
        let scale = Moments::of(&observed, 0);
        let filtered = |point: &Point| {
            let mut model = Self::at(point, &scale);
            model.filter(growth, targets);
            model
        };
        let search = Search {
            evaluations: 3_000,
            tolerance: 1e-5,
        };
        let fits = STARTS.map(|start| {
            let point = std::array::from_fn(|i| start.get(i).copied().unwrap_or(0.0));
            let steps = std::array::from_fn(|i| if i < start.len() { 0.4 } else { 0.0 });
            let best = search.minimise(point, steps, |point| -filtered(point).log_likelihood);
            filtered(&best.point)
        });
        fits.into_iter()
            .filter(|fit| fit.log_likelihood.is_finite())
            .max_by(|left, right| left.log_likelihood.total_cmp(&right.log_likelihood))
    }

    /// The model at a point of the search, whose coordinates are those of [`STARTS`].
    fn at(point: &Point, scale: &Moments) -> Self {
        Self {
            mean: [0, 1].map(|i| scale.mean + scale.sd * point[i]),
            sd: [2, 3].map(|i| scale.sd * (NARROWEST + exp(point[i]))),
            stay: [4, 5].map(|i| 1.0 / (1.0 + exp(-point[i].clamp(-20.0, 20.0)))),
            log_likelihood: 0.0,
            last: 0.0,
        }
    }

    /// Runs Hamilton's filter, which accumulates the log-likelihood. At an excluded date it
    /// predicts without updating.
    fn filter(&mut self, growth: &[f64], targets: &[usize]) {
        self.last = (1.0 - self.stay[1]) / (2.0 - self.stay[0] - self.stay[1]);
        let mut observed = targets.iter().peekable();
        for (n, &growth) in growth.iter().enumerate() {
            self.last = self.last * self.stay[0] + (1.0 - self.last) * (1.0 - self.stay[1]);
            if observed.next_if_eq(&&n).is_some() {
                let density = |state: usize| {
                    let z = (growth - self.mean[state]) / self.sd[state];
                    exp(-z * z / 2.0) / self.sd[state]
                };
                let first = self.last * density(0);
                let second = (1.0 - self.last) * density(1);
                self.log_likelihood += log((first + second) / std::f64::consts::TAU.sqrt());
                self.last = first / (first + second);
            }
        }
    }

    /// The predictive distribution of total growth over the next `steps`. It has one normal
    /// component for each number of steps spent in state 0.
    pub fn forecast(&self, steps: usize) -> Vec<Normal> {
        let mut weights = vec![[self.last, 1.0 - self.last]];
        for _ in 0..steps {
            let mut next = vec![[0.0; 2]; weights.len() + 1];
            for (visits, [first, second]) in weights.into_iter().enumerate() {
                next[visits + 1][0] = first * self.stay[0] + second * (1.0 - self.stay[1]);
                next[visits][1] = first * (1.0 - self.stay[0]) + second * self.stay[1];
            }
            weights = next;
        }
        let part = |(visits, [first, second]): (usize, [f64; 2])| {
            let total =
                |each: [f64; 2]| visits as f64 * each[0] + (steps - visits) as f64 * each[1];
            Normal {
                weight: first + second,
                mean: total(self.mean),
                sd: total(self.sd.map(|sd| sd * sd)).sqrt(),
            }
        };
        weights.into_iter().enumerate().map(part).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_step_weights_are_the_products_of_the_transitions() {
        let chain = Switching {
            mean: [1.0, -1.0],
            sd: [1.0, 2.0],
            stay: [0.9, 0.6],
            log_likelihood: 0.0,
            last: 1.0,
        };
        let parts = chain.forecast(2);
        for (part, (weight, mean)) in
            parts
                .iter()
                .zip([(0.1 * 0.6, -2.0), (0.9 * 0.1 + 0.1 * 0.4, 0.0), (0.81, 2.0)])
        {
            assert!((part.weight - weight).abs() < 1e-15 && part.mean == mean);
        }
        assert_eq!(parts[1].sd, 5f64.sqrt());
    }
}
