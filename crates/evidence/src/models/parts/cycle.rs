//! What a cycle x about a trend must supply, and how the two combine into a model of output.

use super::trend::Trend;
use crate::models::noise::ShockLaw;
use crate::models::process::{Observation, Process, Term};

/// A cycle at one set of parameters, part of the way through a sample.
pub(crate) trait Cycle {
    /// The next value if its error is 0, or `None` if there is no such value.
    fn forecast(&self) -> Option<f64>;
    /// The next value if it has this `error`, or `None` if the cycle cannot go on.
    fn next(&self, error: f64) -> Option<f64>;
    /// Moves on to the value `x`, and returns the error that made it the next value.
    fn advance_with_error(&mut self, x: f64) -> CycleError;
    /// Moves on to the value `x`.
    fn advance(&mut self, x: f64);
    /// Whether the cycle can have reached its present state.
    fn is_possible(&self) -> bool {
        true
    }
}

/// The error behind one value x of a cycle.
pub(crate) struct CycleError {
    pub error: f64,
    /// The logarithm of d error/dx.
    pub ln_jacobian: f64,
}

/// Output as the sum of a trend and a cycle.
///
/// The cycle takes the share 1 − w of each surprise. So its error is 1 − w times the error of
/// output, and that factor cancels in the Jacobian.
#[derive(Clone)]
pub(crate) struct TrendPlusCycle<C> {
    pub trend: Trend,
    pub cycle: C,
    /// Whether each observation's state is read by a term, and so must be possible. Every state
    /// beyond the sample is.
    pub is_read: Vec<bool>,
}

/// The surprise in output if the cycle's next value is `x`. Returns `None` if a moving trend needs
/// the cycle's forecast, and there is none.
pub(crate) fn surprise_behind(trend: &Trend, cycle: &impl Cycle, x: f64) -> Option<f64> {
    if trend.is_moving {
        Some((x - cycle.forecast()?) / (1.0 - trend.permanent_share))
    } else {
        Some(0.0)
    }
}

impl<C: Cycle + Clone + 'static> Process for TrendPlusCycle<C> {
    fn observe(&mut self, n: usize, y: f64, law: Option<ShockLaw>) -> Observation {
        let mut surprise = Some(0.0);
        if self.trend.is_moving && law.is_some() {
            let forecast = self.cycle.forecast();
            surprise = forecast.map(|forecast| y - self.trend.expected(n) - forecast);
        }
        self.trend.advance(n, surprise.unwrap_or(0.0));
        let x = y - self.trend.level;

        let was_possible = self.cycle.is_possible();
        let term = if let Some(law) = law {
            let CycleError { error, ln_jacobian } = self.cycle.advance_with_error(x);
            Some(Term::of_error(
                error / (1.0 - self.trend.permanent_share),
                ln_jacobian,
                law,
            ))
        } else {
            self.cycle.advance(x);
            None
        };
        let is_read = self.is_read.get(n).copied().unwrap_or(true);
        if surprise.is_none() || (is_read && !self.cycle.is_possible()) {
            return Observation::Impossible;
        }
        // After an impossible state there is no density, but the fault is the earlier date's.
        term.filter(|_| was_possible)
            .map_or(Observation::Dropped, Observation::Term)
    }

    fn next(&self, n: usize, error: f64, _uniform: f64) -> Option<f64> {
        let x = self
            .cycle
            .next((1.0 - self.trend.permanent_share) * error)?;
        let mut trend = self.trend;
        trend.advance(n, surprise_behind(&self.trend, &self.cycle, x)?);
        Some(trend.level + x)
    }

    fn trend(&self) -> Option<f64> {
        Some(self.trend.level)
    }
}
