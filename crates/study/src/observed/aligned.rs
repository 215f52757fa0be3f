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
    /// The mean over each whole period of `frequency`, which must be no finer than the series' own.
    pub fn averaged(self, frequency: Frequency) -> Vec<(Period, f64)> {
        let parts = self.first.frequency().per_year() / frequency.per_year();
        let periods: Vec<Period> = (0..self.values.len())
            .map(|at| self.first.plus(at).within(frequency))
            .collect();
        let mut means = Vec::new();
        let mut start = 0;
        for same in periods.chunk_by(|one, next| one == next) {
            means.extend(
                (same.len() == parts).then(|| (same[0], mean(&self.values[start..start + parts]))),
            );
            start += same.len();
        }
        means
    }
}

/// Aligns two series at the coarser of their frequencies. Returns `None` if they share no whole
/// period.
pub(super) fn aligned(left: Dated, right: Dated) -> Option<Aligned> {
    let frequencies = [left.first.frequency(), right.first.frequency()];
    let coarser = frequencies
        .into_iter()
        .min_by_key(|frequency| frequency.per_year())?;
    let left = left.averaged(coarser);
    let right = right.averaged(coarser);
    let both = left.first()?.0.max(right.first()?.0)..=left.last()?.0.min(right.last()?.0);
    let cut = |means: Vec<(Period, f64)>| -> Vec<f64> {
        means
            .into_iter()
            .filter(|(period, _)| both.contains(period))
            .map(|(_, mean)| mean)
            .collect()
    };
    (!both.is_empty()).then(|| Aligned {
        first: *both.start(),
        left: cut(left),
        right: cut(right),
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
}
