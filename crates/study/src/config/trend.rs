//! The `[trend]` section: what to remove from log output.

use crate::StudyError;
use serde::{Deserialize, Serialize};
use solowell_detrend::Trend;
use solowell_estimate::Sample;
use solowell_ingest::{Period, Series};
use solowell_numerics::limits::{Limited, Limits};

/// The `[trend]` section.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TrendSettings {
    /// The kind of trend.
    pub kind: TrendKind,
    /// The λ of the Hodrick-Prescott filter. By default it is the usual one for the frequency.
    pub lambda: Option<f64>,
    /// The dates at which a broken line bends.
    pub breaks: Vec<Period>,
}

/// A kind of trend.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TrendKind {
    /// A line, as in the paper.
    #[default]
    Linear,
    /// A parabola.
    Quadratic,
    /// A continuous, broken line.
    Breaks,
    /// The Hodrick-Prescott filter.
    Hp,
    /// Hamilton's regression filter.
    Hamilton,
}

impl Limited for TrendSettings {
    fn limit(&self, limits: &mut Limits) {
        limits.each("trend.lambda", self.lambda.as_slice(), 0.01..=1e10);
        limits.require(
            self.kind != TrendKind::Breaks || !self.breaks.is_empty(),
            "trend.kind is \"breaks\", but trend.breaks is empty; list dates such as [\"2008Q1\"]",
        );
        limits.require(
            self.kind == TrendKind::Breaks || self.breaks.is_empty(),
            "trend.breaks would be ignored; set trend.kind = \"breaks\", or empty it",
        );
        limits.require(
            self.kind == TrendKind::Hp || self.lambda.is_none(),
            "trend.lambda would be ignored; set trend.kind = \"hp\", or set it to \"\"",
        );
    }
}

impl TrendSettings {
    /// Decomposes `series` into this trend and a cycle.
    pub fn sample(&self, series: &Series) -> Result<Sample, StudyError> {
        let first = series.first;
        let last = series.last();
        let per_year = series.first.frequency().per_year();
        let place = |&date: &Period| match usize::try_from(date.since(first)) {
            Ok(at) if (1..series.values.len() - 1).contains(&at) => Ok(at),
            _ => Err(StudyError::BreakOutside { date, first, last }),
        };
        let trend = match self.kind {
            TrendKind::Linear => Trend::Linear,
            TrendKind::Quadratic => Trend::Quadratic,
            TrendKind::Breaks => {
                Trend::Breaks(self.breaks.iter().map(place).collect::<Result<_, _>>()?)
            }
            TrendKind::Hp => self.lambda.map_or(
                Trend::usual_hodrick_prescott(per_year),
                Trend::HodrickPrescott,
            ),
            TrendKind::Hamilton => Trend::Hamilton,
        };
        Sample::however_far_from_trend(&series.values, trend, per_year)
            .map_err(|cause| StudyError::in_series(series, cause))
    }

    /// Describes `trend` for a reader.
    pub(crate) fn name(&self, trend: &Trend) -> String {
        match trend {
            Trend::Quadratic => "quadratic".to_owned(),
            Trend::Breaks(_) => {
                let dates: Vec<String> = self.breaks.iter().map(Period::to_string).collect();
                format!("broken line, bending at {}", dates.join(" and "))
            }
            Trend::HodrickPrescott(lambda) => format!("Hodrick-Prescott, λ = {lambda}"),
            Trend::Hamilton => "Hamilton's filter".to_owned(),
            _ => "linear".to_owned(),
        }
    }
}
