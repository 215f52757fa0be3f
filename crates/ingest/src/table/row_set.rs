//! A set of rows, kept as runs of consecutive ones. A table's rows seldom make more than a few.

use std::ops::Range;

#[derive(Clone, Debug, Default)]
pub(super) struct RowSet {
    /// The runs in increasing order, of which no two touch.
    runs: Vec<Range<usize>>,
}

impl RowSet {
    pub fn contains(&self, row: usize) -> bool {
        let next = self.runs.partition_point(|run| run.end <= row);
        self.runs.get(next).is_some_and(|run| run.contains(&row))
    }
}

impl FromIterator<usize> for RowSet {
    fn from_iter<I: IntoIterator<Item = usize>>(rows: I) -> Self {
        let mut rows = Vec::from_iter(rows);
        rows.sort();
        let runs = rows.chunk_by(|before, after| after - before <= 1);
        Self {
            runs: runs.map(|run| run[0]..run[run.len() - 1] + 1).collect(),
        }
    }
}
