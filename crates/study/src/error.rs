//! Why a study cannot start, or cannot finish.

use solowell_estimate::EstimateError;
use solowell_ingest::{IngestError, Period, Series};

/// A setting that is outside its limits: its key, the cause and the way out.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ConfigError(pub(crate) String);

/// Why a checked config cannot be run on a series.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum StudyError {
    /// The series cannot be cut to the sample.
    #[error(transparent)]
    Series(#[from] IngestError),
    /// A break in the trend is outside the sample.
    #[error("trend.breaks: {date} is not inside the sample, {first} to {last}; move or remove it")]
    BreakOutside {
        /// The date of the break.
        date: Period,
        /// The sample's first period.
        first: Period,
        /// The sample's last period.
        last: Period,
    },
    /// There is neither a given nor a fitted parameter set. The text says why there is no given
    /// set.
    #[error(
        "{0} Nothing is left to simulate; set estimate.enabled = true, or lower the rates in \
         [model]"
    )]
    NothingToSimulate(String),
    /// The stimulus does not suit the series' frequency.
    #[error("{0}")]
    Stimulus(String),
    /// The model cannot be estimated on the series.
    #[error("{place}: {cause}")]
    Estimate {
        /// The dates, the setting or the estimator concerned.
        place: String,
        /// The estimator's error.
        cause: EstimateError,
    },
}

impl StudyError {
    pub(crate) fn in_series(series: &Series, cause: EstimateError) -> Self {
        let dates = match cause {
            EstimateError::FarFromTrend { observation, .. } => {
                series.first.plus(observation - 1).to_string()
            }
            _ => format!("{} to {}", series.first, series.last()),
        };
        Self::Estimate {
            place: format!("{}, {dates}", series.name),
            cause,
        }
    }

    pub(crate) fn at(place: impl Into<String>) -> impl FnOnce(EstimateError) -> Self {
        |cause| Self::Estimate {
            place: place.into(),
            cause,
        }
    }
}
