//! Whether the numbers look like seasonally adjusted levels.

use crate::{Frequency, Result, Series, refuse};

/// FRED's suffixes for its transformations, and the words of other publishers.
const RATE_SUFFIXES: [&str; 7] = ["_pc1", "_pch", "_pca", "_cch", "_cca", "_chg", "_ch1"];
const RATE_WORDS: [&str; 5] = ["percent change", "percentage change", "% change", "growth rate", "annual %"];
const SUSPICIOUS_JUMP: f64 = 3.0;

pub(crate) fn require_levels(series: &Series, headings: &[String]) -> Result<()> {
    let says_so = |heading: String| {
        RATE_SUFFIXES.iter().any(|suffix| heading.ends_with(suffix))
            || RATE_WORDS.iter().any(|words| heading.contains(words))
    };
    if headings.iter().map(|heading| heading.to_lowercase()).any(says_so) || behaves_like_rates(&series.values) {
        refuse!(
            "the values of \"{}\" look like growth rates, but the model needs levels; download the series in levels \
             or as an index",
            series.name
        );
    }
    if let Some(at) = series.values.iter().position(|&value| value <= 0.0) {
        refuse!(
            "the value for {} is {}, but levels must be positive to have a logarithm; correct it, or leave it out \
             with --from or --to",
            series.first.plus(at),
            series.values[at]
        );
    }
    Ok(())
}

/// Rates keep changing sign, or are small numbers that jump about by a large part of themselves.
fn behaves_like_rates(values: &[f64]) -> bool {
    if values.len() < 8 {
        return false;
    }
    let median = |mut sizes: Vec<f64>| {
        sizes.sort_by(f64::total_cmp);
        sizes[sizes.len() / 2]
    };
    let size = median(values.iter().map(|value| value.abs()).collect());
    let jump = median(values.array_windows().map(|[before, now]| (now - before).abs()).collect());
    let negatives = values.iter().filter(|&&value| value < 0.0).count();
    let falls = values.array_windows().filter(|[before, now]| now < before).count();
    (negatives >= 2 && jump > 0.04 * size) || (size < 30.0 && jump > 0.1 * size && 3 * falls > values.len())
}

pub(crate) fn warnings(series: &Series) -> Vec<String> {
    let ratios: Vec<f64> = series.values.array_windows().map(|[before, now]| now / before).collect();
    let jump = ratios.iter().position(|ratio| !(1.0 / SUSPICIOUS_JUMP..SUSPICIOUS_JUMP).contains(ratio)).map(|at| {
        let (before, now) = (series.values[at], series.values[at + 1]);
        format!(
            "The series jumps from {before} to {now} in {}; check for a typing error or a change of units.",
            series.first.plus(at + 1)
        )
    });
    let seasonal = is_seasonal(&ratios, series.first.frequency()).then(|| {
        "The series looks not seasonally adjusted: its growth depends on the time of year. The model has no seasons, \
         so use an adjusted series."
            .to_owned()
    });
    jump.into_iter().chain(seasonal).collect()
}

/// The Kruskal-Wallis test of growth by season, at the 0.1% level.
fn is_seasonal(growth: &[f64], frequency: Frequency) -> bool {
    let (seasons, n) = (frequency.per_year(), growth.len() as f64);
    let critical = match frequency {
        Frequency::Annual => return false,
        Frequency::Quarterly => 16.27,
        Frequency::Monthly => 31.26,
    };
    let mut order: Vec<usize> = (0..growth.len()).collect();
    order.sort_by(|&left, &right| growth[left].total_cmp(&growth[right]));
    let mut ranks = vec![(0.0, 0.0); seasons];
    for (rank, at) in order.into_iter().enumerate() {
        ranks[at % seasons] = (ranks[at % seasons].0 + (rank + 1) as f64, ranks[at % seasons].1 + 1.0);
    }
    12.0 / (n * (n + 1.0)) * ranks.iter().map(|(sum, count)| sum * sum / count).sum::<f64>() - 3.0 * (n + 1.0)
        > critical
}
