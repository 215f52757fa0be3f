//! The profile of J: its lowest value with γ/γ_c held fixed.

use super::Matching;
use super::results::{Held, Start};
use super::searcher::Searcher;
use crate::coordinates::at_ratio;
use crate::{Bounds, EstimateError, Restriction, Sample};

use solowell_model::{Model, Theta};
use solowell_numerics::tasks::{Progress, map_tasks};

/// The values at which γ/γ_c is held.
const RATIOS: [f64; 8] = [0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0];

impl Matching {
    /// Returns the lowest J on fresh shocks with γ/γ_c held at each of several values. The result
    /// is empty for a rule without a γ_c. The last of `starts` should fit well.
    pub fn profile(
        &self,
        sample: &Sample,
        bounds: &Bounds,
        starts: &[Theta],
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Vec<Held>, EstimateError> {
        let has_ratio = starts.iter().any(|start| start.known_ratio().is_some());
        let Some(good) = starts.last().filter(|_| has_ratio) else {
            return Ok(Vec::new());
        };
        let searcher =
            Searcher::new(self, sample, bounds, seed)?.corrected_at(&good.check()?, seed);
        // Each start is carried from ratio to ratio, downwards and upwards from its own.
        let chains = map_tasks(progress, "the profile of J", 2 * starts.len(), |index| {
            search_outwards(&searcher, starts[index / 2], index % 2 == 0)
        });
        let mut searches: Vec<(f64, Start)> = chains.into_iter().flatten().collect();
        // A ratio that fits worse than both of its neighbours has found only a local minimum.
        let mut again = Vec::new();
        for &[below, ratio, above] in RATIOS.array_windows() {
            if let [Some(below), Some(here), Some(above)] =
                [below, ratio, above].map(|ratio| best_at(&searches, ratio))
                && here.1 > below.1.max(above.1)
            {
                again.extend([(ratio, below.0), (ratio, above.0)]);
            }
        }
        searches.extend(map_tasks(
            progress,
            "the profile of J",
            again.len(),
            |index| {
                let (ratio, from) = again[index];
                (
                    ratio,
                    searcher.search(at_ratio(&from, ratio), Restriction::Ratio(ratio)),
                )
            },
        ));
        let best = RATIOS.map(|ratio| best_at(&searches, ratio).map(|(end, _)| end));
        let found: Vec<Model> = best.into_iter().flatten().collect();
        let mut objectives = self.objectives(sample, &found, seed)?.into_iter();
        let held = |(ratio, theta): (f64, Option<Model>)| Held {
            ratio,
            theta,
            objective: theta.and_then(|_| objectives.next()),
        };
        Ok(RATIOS.into_iter().zip(best).map(held).collect())
    }
}

/// Returns the best end point at this ratio, with its J on the common random numbers.
fn best_at(searches: &[(f64, Start)], ratio: f64) -> Option<(Model, f64)> {
    let here = searches.iter().filter(|(held, _)| *held == ratio);
    let ends = here.filter_map(|(_, search)| search.end.zip(search.on_common_shocks));
    ends.min_by(|left, right| left.1.total_cmp(&right.1))
}

/// Searches at each ratio below that of `from`, or at each above it, starting every search where
/// the last ended.
fn search_outwards(searcher: &Searcher, mut from: Theta, downwards: bool) -> Vec<(f64, Start)> {
    let (below, above) =
        RATIOS.split_at(RATIOS.partition_point(|&ratio| Some(ratio) < from.known_ratio()));
    let ratios = if downwards {
        below.iter().rev().copied().collect()
    } else {
        above.to_vec()
    };
    let mut searches = Vec::new();
    for ratio in ratios {
        let search = searcher.search(at_ratio(&from, ratio), Restriction::Ratio(ratio));
        from = search.end.map_or(from, |end| *end);
        searches.push((ratio, search));
    }
    searches
}
