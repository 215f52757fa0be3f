//! Why a series cannot be estimated on.

use crate::sample::MIN_OBSERVATIONS;
use solowell_detrend::TrendError;
use solowell_model::{Parameter, ParameterError};

/// Why a series cannot be estimated on.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message is its documentation")]
pub enum EstimateError {
    #[error(
        "the sample has {0} usable observations, too short to estimate on; it needs at least {MIN_OBSERVATIONS}, so \
         widen the sample or use a longer series"
    )]
    TooShort(usize),
    #[error("the series is constant, so it has no cycle to fit; check that the right column was read")]
    Constant,
    #[error("the series follows its trend exactly, so it has no cycle to fit; check that the right column was read")]
    NoCycle,
    #[error(
        "observation {observation} is {factor:.3e} times its trend, which no business cycle explains; check the \
         series for a change of units, or choose a more flexible trend"
    )]
    FarFromTrend { observation: usize, factor: f64 },
    #[error("{lags} lags are too many for {n} observations; use at least 1 and at most half as many")]
    Lags { lags: usize, n: usize },
    #[error("only {left} likelihood terms remain, and at least {needed} are needed; exclude fewer dates")]
    TooFewTerms { left: usize, needed: usize },
    #[error("the bounds of {parameter} are [{low}, {high}]; put the smaller one first")]
    ReversedBounds { parameter: Parameter, low: f64, high: f64 },
    #[error("s1 is at least {s1} and s2 at most {s2}, but s1 must be below s2; widen or move one of them")]
    SavingBounds { s1: f64, s2: f64 },
    #[error(
        "no parameters within the bounds keep the implied p inside (0, η): the series moves too abruptly for them; \
         widen the bounds, fix fewer parameters, or end the sample before the jump"
    )]
    Infeasible,
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    #[error(transparent)]
    Trend(#[from] TrendError),
}
