//! Two series of any frequencies and spans, on the periods that both cover.

use solowell_ingest::{Frequency, Period, Series};
use solowell_numerics::stats::mean;

/// Values at consecutive periods.
#[derive(Clone, Copy)]
pub(super) struct Dated<'a> {
    pub first: Period,
    pub values: &'a [f64],
}

pub(super) struct Aligned {
    pub first: Period,
    pub left: Vec<f64>,
    pub right: Vec<f64>,
}

impl<'a> From<&'a Series> for Dated<'a> {
    fn from(series: &'a Series) -> Self {
        Self {
            first: series.first,
            values: &series.values,
        }
    }
}

impl Dated<'_> {
    /// The mean over each whole period of `frequency`, which must be no finer than the series' own,
    /// with the first of those periods.
    pub fn averaged(self, frequency: Frequency) -> (Period, Vec<f64>) {
        let parts = self.first.frequency().per_year() / frequency.per_year();
        let period_of = |at: usize| self.first.plus(at).within(frequency);
        // A whole period has `parts` values. If the first has fewer, they are skipped.
        let in_first_period = (0..parts).filter(|&at| period_of(at) == period_of(0));
        let skipped = in_first_period.count() % parts;
        let whole_periods = self.values.get(skipped..).unwrap_or_default();
        let means = whole_periods.chunks_exact(parts).map(mean).collect();
        (period_of(skipped), means)
    }
}

/// Aligns two series at the coarser of their frequencies. Returns `None` if they share no whole
/// period.
pub(super) fn aligned(left: Dated, right: Dated) -> Option<Aligned> {
    let frequencies = [left.first.frequency(), right.first.frequency()];
    let coarser = frequencies
        .into_iter()
        .min_by_key(|frequency| frequency.per_year())?;
    let (left_first, left) = left.averaged(coarser);
    let (right_first, right) = right.averaged(coarser);
    let first = left_first.max(right_first);
    let left = left.get(first.since(left_first) as usize..)?;
    let right = right.get(first.since(right_first) as usize..)?;
    let count = left.len().min(right.len());
    (count > 0).then(|| Aligned {
        first,
        left: left[..count].to_vec(),
        right: right[..count].to_vec(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_periods_that_both_cover_count() {
        let months: Vec<f64> = (2..=11).map(f64::from).collect();
        let dated = |first: &str, values| Dated {
            first: first.parse().unwrap(),
            values,
        };
        let found = aligned(
            dated("1990-02", &months),
            dated("1989Q4", &[1.0, 2.0, 3.0, 4.0, 5.0]),
        )
        .unwrap();
        assert_eq!(
            (found.first.to_string(), found.left, found.right),
            ("1990Q2".to_owned(), vec![5.0, 8.0], vec![3.0, 4.0])
        );
        assert!(aligned(dated("1990-02", &months), dated("1990", &[1.0, 2.0])).is_none());
    }

    #[test]
    fn any_start_and_length_agree_with_a_search_through_the_periods() {
        let months: Vec<f64> = (0..30).map(|at| f64::from(at * at)).collect();
        let first_month: Period = "1989-01".parse().unwrap();
        for other_first in ["1990", "1990Q2", "1990-05"].map(|first| first.parse().unwrap()) {
            let other = Dated {
                first: other_first,
                values: &[0.0, 1.0, 2.0],
            };
            let frequency = other.first.frequency();
            for start in 0..40 {
                for length in 0..months.len() {
                    let own = Dated {
                        first: first_month.plus(start),
                        values: &months[..length],
                    };
                    let mut want = Vec::new();
                    for (at, &value) in other.values.iter().enumerate() {
                        let period = other.first.plus(at);
                        let inside =
                            (0..length).filter(|&n| own.first.plus(n).within(frequency) == period);
                        let inside: Vec<f64> = inside.map(|n| months[n]).collect();
                        if inside.len() * frequency.per_year() == 12 {
                            want.push((period, mean(&inside), value));
                        }
                    }
                    let mut got = Vec::new();
                    if let Some(Aligned { first, left, right }) = aligned(own, other) {
                        got.extend((0..left.len()).map(|at| (first.plus(at), left[at], right[at])));
                    }
                    assert_eq!(got, want, "{other_first}, {start}, {length}");
                }
            }
        }
    }
}
