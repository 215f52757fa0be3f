//! Whether annual or quarterly values have been spread over shorter periods, by repetition or by
//! interpolation.

use crate::{Frequency, Result, Series, refuse};
use solowell_numerics::stats::{mean, median, sorted};
use std::ops::Range;

/// Fewer observations than this can be flat or smooth by chance.
const FEWEST_OBSERVATIONS: usize = 24;
const FEWEST_REPEATED_VALUES: usize = 3;
/// Straight lines join the true values if growth changes this many times more at one point of the
/// year or quarter than at the others.
const KINK_RATIO: f64 = 8.0;
/// A curve joins the true values if mean |Δ²g| is below this share of mean |gₜ − gₜ₋ₘ|, where g is
/// growth and m the number of periods between true values. The share is √3 for independent growth
/// rates, 0.8 for quarterly ones with an autocorrelation of 0.85, and about 0.2 for a cubic spline.
const SMOOTH_RATIO: f64 = 0.35;

/// A stretch of a series that has only one value for each longer period.
struct Repetition {
    /// The positions of the stretch's values.
    stretch: Range<usize>,
    /// The frequency at which the values change.
    frequency: Frequency,
}

/// Refuses a series if at least half of it repeats one value throughout each year or quarter.
pub(crate) fn require_own_values(series: &Series) -> Result<()> {
    let Some(Repetition { stretch, frequency }) = repetition(series) else {
        return Ok(());
    };
    if 2 * stretch.len() < series.values.len() {
        return Ok(());
    }
    refuse!(
        "\"{}\" repeats one value throughout each {} from {} to {}, so it is really {frequency}; \
         keep one row for each {}, or get a series that is measured more often",
        series.name,
        frequency.unit(),
        series.first.plus(stretch.start),
        series.first.plus(stretch.end - 1),
        frequency.unit()
    )
}

/// A warning if some of the values are repeated, or if they look interpolated.
pub(super) fn warning(series: &Series) -> Option<String> {
    if let Some(Repetition { stretch, frequency }) = repetition(series) {
        return Some(format!(
            "The series repeats one value throughout each {} from {} to {}, so that part is \
             really {frequency}. Leave it out of the sample.",
            frequency.unit(),
            series.first.plus(stretch.start),
            series.first.plus(stretch.end - 1)
        ));
    }
    if series.values.len() < FEWEST_OBSERVATIONS {
        return None;
    }
    let growth = super::growth_rates(&series.values);
    let is_interpolated = longer_periods(series)
        .any(|(_, length)| has_regular_kinks(&growth, length) || is_too_smooth(&growth, length));
    is_interpolated.then(|| {
        "The values look interpolated: growth is far smoother from one period to the next than \
         that of measured output. If they are, use the series at the frequency at which it was \
         measured."
            .to_owned()
    })
}

/// Each frequency below the series' own, lowest first, with the number of observations in one of
/// its periods.
fn longer_periods(series: &Series) -> impl Iterator<Item = (Frequency, usize)> {
    let own = series.first.frequency().per_year();
    [Frequency::Annual, Frequency::Quarterly]
        .into_iter()
        .filter(move |longer| longer.per_year() < own)
        .map(move |longer| (longer, own / longer.per_year()))
}

/// The longest stretch of repeated values. A year may start at any period, since fiscal years do.
fn repetition(series: &Series) -> Option<Repetition> {
    longer_periods(series).find_map(|(frequency, length)| {
        let stretch = (0..length)
            .flat_map(|offset| flat_stretches(&series.values, length, offset))
            .max_by_key(Range::len)?;
        Some(Repetition { stretch, frequency })
    })
}

/// The long stretches in which the values are constant within each block of `length`, and mostly
/// change between blocks. The first block starts at `offset`.
fn flat_stretches(values: &[f64], length: usize, offset: usize) -> Vec<Range<usize>> {
    let is_flat = |block: &[f64]| block.iter().all(|&value| value == block[0]);
    let blocks: Vec<&[f64]> = values[offset.min(values.len())..]
        .chunks_exact(length)
        .collect();
    let mut stretches = Vec::new();
    let mut start = offset;
    for run in blocks.chunk_by(|one, next| is_flat(one) == is_flat(next)) {
        let stretch = start..start + run.len() * length;
        start = stretch.end;
        let changes = run
            .array_windows()
            .filter(|[one, next]| one[0] != next[0])
            .count();
        let is_long = stretch.len() >= FEWEST_OBSERVATIONS && run.len() >= FEWEST_REPEATED_VALUES;
        if is_flat(run[0]) && is_long && 2 * changes >= run.len() {
            stretches.push(stretch);
        }
    }
    stretches
}

/// Whether growth changes only once in every `length` periods, as linear interpolation makes it.
fn has_regular_kinks(growth: &[f64], length: usize) -> bool {
    let changes: Vec<f64> = growth
        .array_windows()
        .map(|[before, now]| (now - before).abs())
        .collect();
    let typical_at = |offset: usize| median(changes.iter().copied().skip(offset).step_by(length));
    let typical = sorted((0..length).filter_map(typical_at));
    let [.., second, largest] = typical[..] else {
        return false;
    };
    largest > KINK_RATIO * second && largest > super::ROUNDING_ERROR
}

/// Whether growth hardly bends within `length` periods, though it moves across them.
fn is_too_smooth(growth: &[f64], length: usize) -> bool {
    let bends: Vec<f64> = growth
        .array_windows()
        .map(|[before, now, next]| (next - 2.0 * now + before).abs())
        .collect();
    let moves: Vec<f64> = growth
        .iter()
        .zip(&growth[length..])
        .map(|(before, now)| (now - before).abs())
        .collect();
    mean(&bends) < SMOOTH_RATIO * mean(&moves) && mean(&moves) > super::ROUNDING_ERROR
}
