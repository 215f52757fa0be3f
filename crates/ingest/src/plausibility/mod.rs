//! Whether the numbers look like seasonally adjusted levels.

mod filling;
mod jumps;
mod rounding;

pub(crate) use filling::require_own_values;

use crate::dates::words::has_any;
use crate::{Frequency, Result, Series, refuse};
use solowell_numerics::lanes::ln;
use solowell_numerics::stats::{mean, median};

/// FRED's suffixes for its transformations, and the words of other publishers.
const RATE_SUFFIXES: [&str; 7] = ["_pc1", "_pch", "_pca", "_cch", "_cca", "_chg", "_ch1"];
const RATE_WORDS: [&str; 5] = [
    "percent change",
    "percentage change",
    "% change",
    "growth rate",
    "annual %",
];
const HINTS_OF_RATES: &str = "growth change rate rates percent pct yoy qoq inflation";
/// The largest plausible growth rate, in per cent.
const LARGEST_RATE: f64 = 50.0;
/// The logarithm of output in any unit is below this.
const LARGEST_LOGARITHM: f64 = 40.0;
/// A logarithm of output typically changes by less than this share of itself in a year, and output
/// itself by more.
const CALM: f64 = 0.006;
const ENOUGH_TO_JUDGE: usize = 12;
/// The range of 100 times the logarithm of output, from an index to a total in a small currency.
const SCALED_LOGARITHMS: std::ops::Range<f64> = 200.0..100.0 * LARGEST_LOGARITHM;
/// In nine years out of ten, 100 times a logarithm changes by less than this share of itself.
const SCALED_CALM: f64 = 0.012;
/// A growth rate typically changes by more than this share of itself from year to year, and output
/// by less.
const RESTLESS_YEARS: f64 = 0.08;
/// The same, from quarter to quarter or from month to month.
const RESTLESS_PERIODS: f64 = 0.025;
/// Changes in growth below this are the rounding of arithmetic.
const ROUNDING_ERROR: f64 = 1e-9;

/// Refuses growth rates. Returns a warning if the name speaks of rates, but the numbers are too
/// large for them.
pub(crate) fn require_levels(series: &Series, headings: &[String]) -> Result<Option<String>> {
    let headings: Vec<String> = headings
        .iter()
        .map(|heading| heading.to_lowercase())
        .collect();
    let is_marked = headings.iter().any(|heading| {
        heading == "% change" || RATE_SUFFIXES.iter().any(|suffix| heading.ends_with(suffix))
    });
    let words = RATE_WORDS
        .iter()
        .find(|words| headings.iter().any(|heading| heading.contains(*words)));
    let is_small = median(series.values.iter().map(|value| value.abs())) < Some(LARGEST_RATE);
    // The levels of a small economy can be as small and restless as rates. So behaviour settles it
    // only with a second sign, and otherwise earns a warning.
    let has_second_sign = series.values.iter().any(|&value| value <= 0.0)
        || headings
            .iter()
            .any(|heading| heading.contains('%') || has_any(heading, HINTS_OF_RATES));
    if is_marked
        || (words.is_some() && is_small)
        || (has_second_sign && behaves_like_rates(&series.values))
    {
        refuse!(
            "the values of \"{}\" look like growth rates, but the model needs levels; download \
             the series in levels or as an index",
            series.name
        );
    }
    Ok(words.map(|words| {
        format!("Its heading says \"{words}\", but the numbers look like levels and are read so.")
    }))
}

/// Whether the values behave as rates do: they keep changing sign, or are small numbers that jump
/// about by a large part of themselves.
pub(crate) fn behaves_like_rates(values: &[f64]) -> bool {
    if values.len() < 8 {
        return false;
    }
    let size = median(values.iter().map(|value| value.abs())).unwrap_or(0.0);
    let jump = median(
        values
            .array_windows()
            .map(|[before, now]| (now - before).abs()),
    )
    .unwrap_or(0.0);
    let negatives = values.iter().filter(|&&value| value < 0.0).count();
    let falls = values
        .array_windows()
        .filter(|[before, now]| now < before)
        .count();
    (negatives >= 2 && jump > 0.04 * size)
        || (size < 30.0 && jump > 0.1 * size && 3 * falls > values.len())
}

/// The reasons to doubt that `series` is seasonally adjusted output in levels.
pub(crate) fn warnings(series: &Series) -> Vec<String> {
    let growth = growth_rates(&series.values);
    let has_seasons = is_seasonal(&growth, series.first.frequency());
    let seasonal = has_seasons.then(|| {
        "The series looks not seasonally adjusted: its growth depends on the time of year. The \
         model has no seasons, so use an adjusted series."
            .to_owned()
    });
    let logarithms = looks_like_logarithms(series).then(|| {
        "The values look like logarithms, and the model takes their logarithm again. If they are, \
         exponentiate them first."
            .to_owned()
    });
    let on_year = looks_like_last_year_is_100(&series.values).then(|| {
        "The values look like a year-on-year index, with the previous year as 100, which is a \
         growth rate. If they are, get the series in levels, or as an index with a fixed base."
            .to_owned()
    });
    let scaled = looks_like_scaled_logarithms(series).then(|| {
        "The values look like 100 times a logarithm, and the model takes their logarithm again. If \
         they are, divide them by 100 and exponentiate them first."
            .to_owned()
    });
    let rates = (!has_seasons && looks_like_positive_rates(series)).then(|| {
        "The values look like growth rates that happen to stay positive: they are small, and move \
         up and down by a large part of themselves. If they are, get the series in levels."
            .to_owned()
    });
    // Growth rates jump about by nature, which needs no second warning.
    let jump = jumps::warning(series).filter(|_| rates.is_none());
    let filled = filling::warning(series);
    // Repeated values are equal changes too, and the warning of those names the cause.
    let rounded = rounding::warning(series).filter(|_| filled.is_none());
    [
        rounded, jump, seasonal, logarithms, scaled, rates, on_year, filled,
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// The changes in the logarithm of `values`.
fn growth_rates(values: &[f64]) -> Vec<f64> {
    values
        .array_windows()
        .map(|[before, now]| ln(now / before))
        .collect()
}

/// The size of each change over a year, as a share of the earlier value.
fn yearly_changes(series: &Series) -> impl Iterator<Item = f64> {
    let later = series
        .values
        .iter()
        .skip(series.first.frequency().per_year());
    series
        .values
        .iter()
        .zip(later)
        .map(|(before, now)| (now / before - 1.0).abs())
}

fn looks_like_scaled_logarithms(series: &Series) -> bool {
    let changes: Vec<f64> = yearly_changes(series).collect();
    let calm = changes
        .iter()
        .filter(|&&change| change > 0.0 && change < SCALED_CALM)
        .count();
    changes.len() >= ENOUGH_TO_JUDGE
        && 10 * calm >= 9 * changes.len()
        && series
            .values
            .iter()
            .all(|value| SCALED_LOGARITHMS.contains(value))
}

/// Whether the values are as small and restless as growth rates, and fall about as often as they
/// rise.
fn looks_like_positive_rates(series: &Series) -> bool {
    let values = &series.values;
    if behaves_like_rates(values) {
        return true;
    }
    if values.len() < ENOUGH_TO_JUDGE || values.iter().any(|&value| value >= LARGEST_RATE) {
        return false;
    }
    let growth = growth_rates(values);
    let restless = if series.first.frequency() == Frequency::Annual {
        RESTLESS_YEARS
    } else {
        RESTLESS_PERIODS
    };
    let falls = growth.iter().filter(|&&rate| rate < 0.0).count();
    let rises = growth.iter().filter(|&&rate| rate > 0.0).count();
    median(growth.iter().map(|rate| rate.abs())) > Some(restless) && 2 * falls > rises
}

fn looks_like_logarithms(series: &Series) -> bool {
    let values = &series.values;
    let yearly = median(yearly_changes(series));
    let is_small =
        values.len() >= ENOUGH_TO_JUDGE && values.iter().all(|&value| value < LARGEST_LOGARITHM);
    let is_calm = yearly.is_some_and(|change| change > 0.0 && change < CALM);
    (is_small && is_calm)
        || ((is_small || is_calm) && has_any(&series.name, "ln log logs logarithm"))
}

/// Whether the values look like a year-on-year index: mostly a little above 100, with no trend, and
/// with a total movement far larger than their range.
fn looks_like_last_year_is_100(values: &[f64]) -> bool {
    if values.len() < ENOUGH_TO_JUDGE || !values.iter().all(|value| (70.0..135.0).contains(value)) {
        return false;
    }
    let third = values.len() / 3;
    let rise = mean(&values[values.len() - third..]) - mean(&values[..third]);
    let above = values.iter().filter(|&&value| value > 100.0).count();
    let range = values.iter().copied().fold(0.0, f64::max)
        - values.iter().copied().fold(f64::MAX, f64::min);
    let travelled: f64 = values
        .array_windows()
        .map(|[before, now]| (now - before).abs())
        .sum();
    10 * above >= 7 * values.len() && (-10.0..3.0).contains(&rise) && travelled > 2.5 * range
}

/// Tests whether growth depends on the season, at the 0.1% level. The Kruskal-Wallis statistic
/// 12/(n(n + 1)) Σ Rᵢ²/nᵢ − 3(n + 1), where Rᵢ is the sum of the nᵢ ranks in season i, is χ² with
/// one degree of freedom fewer than there are seasons.
fn is_seasonal(growth: &[f64], frequency: Frequency) -> bool {
    let seasons = frequency.per_year();
    let n = growth.len() as f64;
    let critical = match frequency {
        Frequency::Annual => return false,
        Frequency::Quarterly => 16.27,
        Frequency::Monthly => 31.26,
    };
    let mut order: Vec<usize> = (0..growth.len()).collect();
    order.sort_by(|&left, &right| growth[left].total_cmp(&growth[right]));
    let mut rank_sums = vec![0.0; seasons];
    let mut counts = vec![0.0; seasons];
    for (rank, at) in order.into_iter().enumerate() {
        rank_sums[at % seasons] += (rank + 1) as f64;
        counts[at % seasons] += 1.0;
    }
    let between_seasons: f64 = rank_sums
        .iter()
        .zip(&counts)
        .map(|(sum, count)| sum * sum / count)
        .sum();
    let statistic = 12.0 / (n * (n + 1.0)) * between_seasons - 3.0 * (n + 1.0);
    statistic > critical
}
