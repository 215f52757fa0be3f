//! Why a series cannot be estimated on.

use solowell_detrend::TrendError;
use solowell_model::{Parameter, ParameterError};

/// Why a series cannot be estimated on.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EstimateError {
    /// The sample has too few usable observations. The variant holds their number.
    #[error(
        "the sample has {0} usable observations, too short to estimate on; it needs at least \
         {MIN_OBSERVATIONS}, so widen the sample or use a longer series"
    )]
    TooShort(usize),
    /// The series never changes.
    #[error(
        "the series is constant, so it has no cycle to fit; check that the right column was read"
    )]
    Constant,
    /// The series follows its trend exactly.
    #[error(
        "the series follows its trend exactly, so it has no cycle to fit; check that the right \
         column was read"
    )]
    NoCycle,
    /// An observation is implausibly far from the trend.
    #[error(
        "observation {observation} is {factor:.3e} times its trend, which no business cycle \
         explains; check the series for a change of units, or choose a more flexible trend"
    )]
    FarFromTrend {
        /// The number of the observation, counted from 1.
        observation: usize,
        /// The ratio of the observation to its trend.
        factor: f64,
    },
    /// The autocorrelations asked for do not fit the sample.
    #[error(
        "{lags} lags are too many for {n} observations; use at least 1 and at most half as many"
    )]
    Lags {
        /// The number of lags that were asked for.
        lags: usize,
        /// The length of the sample.
        n: usize,
    },
    /// Too many dates are excluded.
    #[error(
        "only {left} likelihood terms remain, and at least {needed} are needed; exclude fewer \
         dates"
    )]
    TooFewTerms {
        /// The number of likelihood terms that remain.
        left: usize,
        /// The fewest terms that the likelihood needs.
        needed: usize,
    },
    /// A parameter's bounds are in the wrong order.
    #[error("the bounds of {parameter} are [{low}, {high}]; put the smaller one first")]
    ReversedBounds {
        /// The parameter whose bounds they are.
        parameter: Parameter,
        /// The bound that was given first.
        low: f64,
        /// The bound that was given second.
        high: f64,
    },
    /// The bounds leave no room for s1 below s2.
    #[error(
        "s1 is at least {s1} and s2 at most {s2}, but s1 must be below s2; widen or move one of \
         them"
    )]
    SavingBounds {
        /// The lowest s1 allowed.
        s1: f64,
        /// The highest s2 allowed.
        s2: f64,
    },
    /// No parameters within the bounds can have produced the series.
    #[error(
        "no parameters within the bounds keep the implied p inside (0, η): the series moves too \
         abruptly for them; widen the bounds, fix fewer parameters, or end the sample before the \
         jump"
    )]
    Infeasible,
    /// A parameter or a bound is invalid.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    /// The trend cannot be fitted.
    #[error(transparent)]
    Trend(#[from] TrendError),
}

/// The shortest sample that can be estimated on.
pub const MIN_OBSERVATIONS: usize = 40;
