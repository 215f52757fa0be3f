//! A series with its trend removed, checked once to be fit for estimation.

use crate::P_LIMIT;
use crate::{EstimateError, MIN_OBSERVATIONS};
use solowell_detrend::{Decomposition, Detrender, Trend};
use solowell_model::Model;
use solowell_model::State;

use solowell_numerics::lanes::{LANES, Normals, Row, Rows};
use solowell_numerics::stats::Moments;
use solowell_numerics::tasks::Stream;
use solowell_numerics::work::Work;

/// A cycle with a smaller standard deviation than this is the rounding error of an exact trend.
const SMALLEST_CYCLE: f64 = 1e-5;
const LARGEST_CYCLE: f64 = 3.0;
/// The years that are discarded before a simulated sample starts.
pub const BURN_IN_YEARS: usize = 500;

/// A sample of output, split into its trend and cycle.
#[derive(Clone, Debug)]
pub struct Sample {
    pub(crate) ln_y: Vec<f64>,
    pub(crate) trend: Trend,
    pub(crate) per_year: usize,
    pub(crate) parts: Decomposition,
}

impl Sample {
    /// Builds a sample from positive levels of output at regular dates.
    pub fn new(
        levels: &[f64],
        trend: Trend,
        periods_per_year: usize,
    ) -> Result<Self, EstimateError> {
        let sample = Self::however_far_from_trend(levels, trend, periods_per_year)?;
        sample.require_near_trend()?;
        Ok(sample)
    }

    /// Refuses a cycle so large that the model's states would overflow.
    pub fn require_near_trend(&self) -> Result<(), EstimateError> {
        let cycle = &self.parts.cycle;
        match cycle
            .iter()
            .position(|deviation| deviation.abs() > LARGEST_CYCLE)
        {
            Some(at) => Err(EstimateError::FarFromTrend {
                observation: self.lost() + at + 1,
                factor: libm::exp(cycle[at]),
            }),
            None => Ok(()),
        }
    }

    /// Does what [`Sample::new`] does, but leaves [`Sample::require_near_trend`] to the caller.
    pub fn however_far_from_trend(
        levels: &[f64],
        trend: Trend,
        periods_per_year: usize,
    ) -> Result<Self, EstimateError> {
        if levels.len() < MIN_OBSERVATIONS {
            return Err(EstimateError::TooShort(levels.len()));
        }
        if levels.iter().all(|&level| level == levels[0]) {
            return Err(EstimateError::Constant);
        }
        let sample = Self::from_logs(
            levels.iter().copied().map(libm::log).collect(),
            trend,
            periods_per_year.max(1),
        )?;
        let cycle = &sample.parts.cycle;
        if cycle.len() < MIN_OBSERVATIONS {
            return Err(EstimateError::TooShort(cycle.len()));
        }

        if Moments::of(cycle, 0).sd < SMALLEST_CYCLE {
            return Err(EstimateError::NoCycle);
        }
        Ok(sample)
    }

    /// Returns the fitted line and the cycle.
    pub fn decomposition(&self) -> &Decomposition {
        &self.parts
    }

    /// Returns the logarithm of output.
    pub fn ln_y(&self) -> &[f64] {
        &self.ln_y
    }

    /// Returns the number of observations in a year.
    pub fn per_year(&self) -> usize {
        self.per_year
    }

    /// Returns the kind of trend that was removed from ln Y.
    pub fn trend(&self) -> &Trend {
        &self.trend
    }

    /// Returns this sample with its cycle measured from the linear trend of `source`, from which it
    /// was simulated.
    #[must_use]
    pub fn about_the_line_of(mut self, source: &Self) -> Self {
        self.parts.cycle = self
            .ln_y
            .iter()
            .enumerate()
            .map(|(n, ln_y)| ln_y - source.line(n))
            .collect();
        self
    }

    pub(crate) fn from_logs(
        ln_y: Vec<f64>,
        trend: Trend,
        per_year: usize,
    ) -> Result<Self, EstimateError> {
        let parts = Detrender::new(&trend, ln_y.len(), per_year)?.split(&ln_y)?;
        Ok(Self {
            ln_y,
            trend,
            per_year,
            parts,
        })
    }

    /// Returns the number of observations at the start that have no cycle.
    pub fn lost(&self) -> usize {
        self.ln_y.len() - self.parts.cycle.len()
    }

    /// Returns the later observations whose cycle has one of these `observations` as a lagged
    /// regressor. Only Hamilton's filter has any.
    pub fn dependent_on(&self, observations: &[usize]) -> Vec<usize> {
        let lags = if self.trend == Trend::Hamilton {
            2 * self.per_year..3 * self.per_year
        } else {
            0..0
        };
        let reads_one = |n: usize| {
            lags.clone()
                .any(|lag| n >= lag && observations.contains(&(n - lag)))
        };
        (self.lost()..self.ln_y.len())
            .filter(|&n| reads_one(n) && !observations.contains(&n))
            .collect()
    }

    /// Returns the first `n` observations, detrended without the rest.
    pub fn up_to(&self, n: usize) -> Result<Self, EstimateError> {
        let trend = match &self.trend {
            Trend::Breaks(dates) => Trend::Breaks(
                dates
                    .iter()
                    .copied()
                    .filter(|at| at + self.per_year < n)
                    .collect(),
            ),
            other => other.clone(),
        };
        Self::from_logs(self.ln_y[..n].to_vec(), trend, self.per_year)
    }

    /// The released name of [`Sample::dependent_on`].
    #[doc(hidden)]
    pub fn echoes(&self, observations: &[usize]) -> Vec<usize> {
        self.dependent_on(observations)
    }

    /// Extrapolates the trend of ln Y to `steps` past the last observation.
    pub fn trend_ahead(&self, steps: usize) -> f64 {
        let trend_at_lag = |lag: usize| {
            self.ln_y[self.ln_y.len() - lag] - self.parts.cycle[self.parts.cycle.len() - lag]
        };
        let (slope, second_difference) = match self.trend {
            // Hamilton's trend is as rough as the data, so its last slope says nothing.
            Trend::Hamilton => (self.parts.b1 / self.per_year as f64, 0.0),
            Trend::Quadratic => (
                trend_at_lag(1) - trend_at_lag(2),
                trend_at_lag(1) - 2.0 * trend_at_lag(2) + trend_at_lag(3),
            ),
            _ => (trend_at_lag(1) - trend_at_lag(2), 0.0),
        };
        let steps = steps as f64;
        trend_at_lag(1) + slope * steps + second_difference * steps * (steps + 1.0) / 2.0
    }

    /// Returns the linear trend b0 + b1·t at observation `n`, counted from 0.
    fn line(&self, n: usize) -> f64 {
        self.parts.b0 + self.parts.b1 * (n + 1) as f64 / self.per_year as f64
    }

    /// Returns ln Y = b0 + b1·t + α ln k along one simulated path.
    pub fn output_along(&self, k: &[Row], lane: usize, alpha: f64) -> Vec<f64> {
        k.iter()
            .enumerate()
            .map(|(n, row)| self.line(n) + alpha * libm::log(row[lane]))
            .collect()
    }

    /// Simulates a sample from `model` that is `multiple` times as long as this one, and detrends
    /// it in the same way.
    pub fn simulated(
        &self,
        model: &Model,
        multiple: usize,
        stream: Stream,
    ) -> Result<Self, EstimateError> {
        // One path needs no lanes. It starts in either outer well, if there are two.
        let outermost = model.outermost();
        let burn_in = BURN_IN_YEARS * self.per_year;
        let is_lower = rand::RngExt::random_bool(&mut stream.named("well").generator(), 0.5);
        let mut state = model.resting_state(if is_lower {
            outermost.lower
        } else {
            outermost.upper
        });
        let length = multiple * self.ln_y.len();
        let mut shocks = Rows::zeroed((burn_in + length).div_ceil(LANES));
        Normals::new(stream).fill(&mut shocks);
        Work::Steps.add(burn_in + length);
        let path = shocks.as_flattened().iter().map(|&shock| {
            state = model.step(state, shock);
            state.k
        });
        let output = |(n, k): (usize, f64)| self.line(n) + model.alpha * libm::log(k);
        let ln_y = path
            .skip(burn_in)
            .take(length)
            .enumerate()
            .map(output)
            .collect();
        let trend = match &self.trend {
            Trend::Breaks(dates) => Trend::Breaks(dates.iter().map(|at| at * multiple).collect()),
            other => other.clone(),
        };
        Self::from_logs(ln_y, trend, self.per_year)
    }
}

/// The state at the last value of `k`, moved inside its limits if the data imply one outside.
pub fn last_state(model: &Model, k: &[f64]) -> State {
    let state = model.state_after(k.last_chunk().copied().unwrap_or([1.0; 3]));
    let inside = |x: f64| x.clamp(P_LIMIT * model.eta(), (1.0 - P_LIMIT) * model.eta());
    State::new(state.k, inside(state.s), inside(state.p))
}
