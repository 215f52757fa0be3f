//! Whether a series is rounded so coarsely that its changes keep taking the same value.
//!
//! Every model gives growth a density. On many equal changes, a variance can shrink towards 0 and
//! the likelihood grow without limit, so the comparison of models would reward the rounding.

use crate::Series;
use solowell_numerics::stats::sorted;

/// Fewer changes than this can be equal by chance.
const FEWEST_CHANGES: usize = 24;
/// A long series may be coarse only where its level is low, so stretches of this many changes are
/// judged alone too.
const STRETCH: usize = 40;
/// Two changes are equal if they differ by less than this share of the highest level.
const ROUNDING_ERROR: f64 = 1e-11;

impl Series {
    /// Whether the series is rounded too coarsely for a likelihood.
    pub fn is_coarsely_rounded(&self) -> bool {
        equal_changes(&self.values).is_some()
    }
}

pub(super) fn warning(series: &Series) -> Option<String> {
    Some(format!(
        "The values look coarsely rounded: {}. No test or probability of regimes can then be \
         trusted. Get the series with more digits.",
        equal_changes(&series.values)?
    ))
}

/// Says how many changes are equal, if they are too many: a quarter at 0, or half at any one value,
/// or half of a stretch at 0.
fn equal_changes(values: &[f64]) -> Option<String> {
    let changes: Vec<f64> = values
        .array_windows()
        .map(|[before, now]| now - before)
        .collect();
    let total = changes.len();
    if total < FEWEST_CHANGES {
        return None;
    }
    let zeros = |changes: &[f64]| changes.iter().filter(|&&change| change == 0.0).count();
    let in_a_stretch = changes.windows(STRETCH).map(zeros).max().unwrap_or(0);
    let tolerance = ROUNDING_ERROR * values.iter().copied().fold(0.0, f64::max);
    let in_order = sorted(changes.iter().copied());
    let groups = in_order.chunk_by(|one, next| next - one <= tolerance);
    let commonest = groups.map(<[f64]>::len).max()?;

    if 4 * zeros(&changes) >= total {
        Some(format!(
            "{} of its {total} changes are exactly 0",
            zeros(&changes)
        ))
    } else if 2 * in_a_stretch >= STRETCH {
        Some(format!(
            "{in_a_stretch} of {STRETCH} consecutive changes are exactly 0"
        ))
    } else {
        (2 * commonest >= total).then(|| format!("{commonest} of its {total} changes are equal"))
    }
}
