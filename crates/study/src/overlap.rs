//! Which series repeat the data of others, so that they are not counted as separate evidence.

use solowell_ingest::Series;
use solowell_numerics::stats::median;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// Two series must share this many growth rates before they can be found alike.
const FEWEST_SHARED: usize = 8;
/// Two series are alike if their growth rates typically differ by less than this share of the usual
/// variation in growth. A rebased or slightly revised series passes, and another economy does not.
const LARGEST_DIFFERENCE: f64 = 0.2;

/// For each series, the index of the longest other one whose data it repeats for some years. Of two
/// that are as long, the later repeats the earlier.
pub fn repeated(series: &[&Series]) -> Vec<Option<usize>> {
    let mut longest_first: Vec<usize> = (0..series.len()).collect();
    longest_first.sort_by_key(|&index| {
        let per_year = series[index].first.frequency().per_year();
        Reverse(series[index].values.len() * 12 / per_year)
    });
    let mut originals: Vec<usize> = Vec::new();
    let mut repeated = vec![None; series.len()];
    for index in longest_first {
        repeated[index] = originals
            .iter()
            .copied()
            .find(|&original| are_alike(series[original], series[index]));
        if repeated[index].is_none() {
            originals.push(index);
        }
    }
    repeated
}

/// Whether two series grow alike over the dates that they share, at the lower of their frequencies.
fn are_alike(one: &Series, other: &Series) -> bool {
    let per_year = one
        .first
        .frequency()
        .per_year()
        .min(other.first.frequency().per_year());
    let others = growth_rates(other, per_year);
    let mut own = Vec::new();
    let mut differences = Vec::new();
    for (period, growth) in growth_rates(one, per_year) {
        if let Some(other_growth) = others.get(&period) {
            own.push(growth);
            differences.push(growth - other_growth);
        }
    }
    own.len() >= FEWEST_SHARED
        && median_deviation(&differences) <= LARGEST_DIFFERENCE * median_deviation(&own)
}

/// The growth of a series averaged to `per_year` whole periods a year, by the period's number.
fn growth_rates(series: &Series, per_year: usize) -> BTreeMap<i64, f64> {
    let own_per_year = series.first.frequency().per_year();
    let parts = own_per_year / per_year;
    let first = (series.first.year() * own_per_year as f64).round() as i64;
    let skipped = (-first).rem_euclid(parts as i64);
    let whole_periods = series
        .values
        .get(skipped as usize..)
        .unwrap_or_default()
        .chunks_exact(parts);
    let logs: Vec<f64> = whole_periods
        .map(|values| libm::log(values.iter().sum()))
        .collect();
    let first_period = (first + skipped) / parts as i64;
    (first_period..)
        .zip(logs.array_windows().map(|[before, after]| after - before))
        .collect()
}

/// The median absolute deviation from the median.
fn median_deviation(values: &[f64]) -> f64 {
    let middle = median(values.iter().copied()).unwrap_or(0.0);
    median(values.iter().map(|value| (value - middle).abs())).unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::countries::Country;
    use crate::shipped::Embedded;

    #[test]
    fn a_part_a_rebasing_and_an_annual_average_repeat_a_series_and_other_economies_do_not() {
        let whole = Embedded::Gdpc1.series();
        let rebased: Vec<f64> = whole.values[173..]
            .iter()
            .map(|value| value / 7.0)
            .collect();
        let part = Series::new("part", whole.first.plus(173), &rebased).unwrap();
        let annual = |name| {
            Country::named(name)
                .unwrap()
                .real_gdp(Default::default())
                .unwrap()
        };
        let all = [
            &part,
            &whole,
            &annual("USA"),
            &annual("Canada"),
            &annual("France"),
            &annual("Belgium"),
            &Embedded::Indpro.series(),
        ];
        let found = repeated(&all);
        assert_eq!(found, [Some(1), None, Some(1), None, None, None, None]);
    }
}
