//! Oscillations that need no shocks, in words.

use crate::text::numbers::{digits, fixed};
use solowell_montecarlo::studies::branches::Onset;
use solowell_montecarlo::studies::skeleton::Skeleton;

/// A sentence for each of `onsets`, as the parameter with this `symbol` rises. Each starts with a
/// space.
pub(crate) fn onsets(symbol: &str, onsets: &[Onset]) -> String {
    let mut sentences = String::new();
    for onset in onsets {
        let subject = if onset.k == 1.0 {
            "Trend growth".to_owned()
        } else {
            format!("The equilibrium at k = {}", fixed(onset.k, 3))
        };
        let change = if onset.is_unstable_above {
            "gives way to an oscillation"
        } else {
            "becomes stable"
        };
        sentences += &format!(
            " {subject} {change} in a {} bifurcation at {symbol} = {}.",
            onset.kind.name(),
            digits(onset.at, 4)
        );
    }
    sentences
}

/// The sentences of [`onsets`] along the branches of a bifurcation diagram.
pub(crate) fn along_the_branches(skeleton: &Skeleton) -> String {
    let found = skeleton.bifurcations.as_ref();
    found.map_or(String::new(), |found| {
        onsets(found.along.symbol(), &found.onsets)
    })
}

/// A sentence on the limit cycle, after a space. It is empty if there is none.
pub(crate) fn limit_cycle(skeleton: &Skeleton, per_year: f64) -> String {
    let Some(cycle) = skeleton
        .bifurcations
        .as_ref()
        .and_then(|found| found.limit_cycle)
    else {
        return String::new();
    };
    format!(
        " Even without shocks it cycles, with a period of {} years and with k between {} and {}.",
        digits(cycle.period_steps / per_year, 2),
        fixed(cycle.low, 3),
        fixed(cycle.high, 3)
    )
}
