//! Windows of one series, each of which knows nothing that came after it.

use super::scores::{MeanScores, ScoredForecast};
use super::{ComparedSeries, PanelInput, PanelSettings};
use crate::Config;
use crate::stages::ingest::Ingested;
use solowell_ingest::Series;

/// What a panel of windows has besides its members.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Windows {
    /// The whole series.
    pub data: Ingested,
    /// The forecast of each window whose next year has been observed.
    pub forecasts: Vec<ScoredForecast>,
    /// The mean scores, without the forecasts that touch an excluded date.
    pub scores: Option<MeanScores>,
    /// The mean scores with them, if there are any such.
    pub scores_with_excluded: Option<MeanScores>,
}

impl Windows {
    pub(super) fn of(config: &Config, data: Ingested, members: &[ComparedSeries]) -> Self {
        let excluded = config.likelihood.excluded(&data.series);
        let scored = |window: &ComparedSeries| {
            ScoredForecast::of(
                &data.series,
                &excluded,
                &window.series,
                window.evidence.forecast.as_ref()?,
            )
        };
        let forecasts: Vec<ScoredForecast> = members.iter().filter_map(scored).collect();
        let all: Vec<&ScoredForecast> = forecasts.iter().collect();
        let clear: Vec<&ScoredForecast> = forecasts
            .iter()
            .filter(|one| !one.touches_excluded)
            .collect();
        Self {
            scores: MeanScores::of(&clear),
            scores_with_excluded: MeanScores::of(&all).filter(|_| clear.len() < all.len()),
            forecasts,
            data,
        }
    }
}

/// The windows that `settings` ask for, each named after its last period. Their ends are counted
/// from the first, so a longer series only adds windows.
pub fn windows_of(series: &Series, settings: &PanelSettings) -> Result<Vec<PanelInput>, String> {
    let frequency = series.first.frequency();
    let count = series.values.len();
    let length = settings.rolling.map(|years| years * frequency.per_year());
    let first_end = match (settings.expanding, length) {
        // A year stands for its last quarter or month, as it does at the end of a sample.
        (Some(end), _) if end.frequency() < frequency => end.plus(1).since(series.first) - 1,
        (Some(end), _) => end.since(series.first),
        (None, length) => length.unwrap_or(count) as i32 - 1,
    };
    let Some(first_end) = usize::try_from(first_end).ok().filter(|&end| end < count) else {
        let asked = match settings.expanding {
            Some(end) => format!("the first window would end in {end}"),
            None => format!(
                "a window would last {} years",
                settings.rolling.unwrap_or(0)
            ),
        };
        return Err(format!(
            "{asked}, but the series runs from {} to {}; change --expanding or --rolling, or widen \
             the sample with --from and --to",
            series.first,
            series.last()
        ));
    };
    let window = |end: usize| {
        let start = length.map_or(0, |length| end + 1 - length);
        // The window is checked as a new series, so that no note or warning on later dates reaches it.
        let values = Series::new(
            &series.name,
            series.first.plus(start),
            &series.values[start..=end],
        );
        PanelInput {
            name: series.first.plus(end).to_string(),
            title: series.first.plus(end).to_string(),
            series: values.map_err(|error| error.to_string()),
        }
    };
    Ok((first_end..count)
        .step_by(settings.every)
        .map(window)
        .collect())
}
