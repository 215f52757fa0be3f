//! The lowest J with γ/γ_c held.

use super::fit::Start;
use super::searcher::Searcher;
use super::{Matching, Objective};
use crate::coordinates::at_ratio;
use crate::{Bounds, EstimateError, Restriction, Sample};
use serde::{Deserialize, Serialize};
use solowell_model::{Model, Theta};
use solowell_numerics::tasks::{Progress, map_tasks};

/// The values at which γ/γ_c is held.
const RATIOS: [f64; 8] = [0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0];

/// The lowest J found with γ/γ_c held.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Held {
    /// γ/γ_c.
    pub ratio: f64,
    /// Where, unless the bounds exclude the ratio.
    pub theta: Option<Model>,
    /// J there on fresh shocks.
    pub objective: Option<Objective>,
}

impl Matching {
    /// The lowest J on fresh shocks with γ/γ_c held at each of several values. Empty without a γ_c.
    /// The last of `starts` should fit well.
    pub fn profile(
        &self,
        sample: &Sample,
        bounds: &Bounds,
        starts: &[Theta],
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Vec<Held>, EstimateError> {
        let has_ratio = starts.iter().any(|start| start.known_ratio().is_some());
        let Some(good) = starts.last().filter(|_| has_ratio) else { return Ok(Vec::new()) };
        let searcher = Searcher::new(self, sample, bounds, seed)?.corrected_at(&good.check()?, seed);
        // Each start is carried from ratio to ratio, down and up from its own.
        let chains = map_tasks(progress, "the profile of J", 2 * starts.len(), |index| {
            let mut from = starts[index / 2];
            let (below, above) = RATIOS.split_at(RATIOS.partition_point(|&ratio| Some(ratio) < from.known_ratio()));
            let ratios = if index % 2 == 0 { below.iter().rev().copied().collect() } else { above.to_vec() };
            let link = |ratio: f64| {
                let search = searcher.search(at_ratio(&from, ratio), Restriction::Ratio(ratio));
                from = search.end.map_or(from, |end| *end);
                (ratio, search)
            };
            ratios.into_iter().map(link).collect::<Vec<(f64, Start)>>()
        });
        let mut searches: Vec<(f64, Start)> = chains.into_iter().flatten().collect();
        // A ratio that fits worse than both of its neighbours has found only a local minimum.
        let mut again = Vec::new();
        for &[below, ratio, above] in RATIOS.array_windows() {
            if let [Some(below), Some(here), Some(above)] = [below, ratio, above].map(|ratio| best_at(&searches, ratio))
                && here.1 > below.1.max(above.1)
            {
                again.extend([(ratio, below.0), (ratio, above.0)]);
            }
        }
        searches.extend(map_tasks(progress, "the profile of J", again.len(), |index| {
            let (ratio, from) = again[index];
            (ratio, searcher.search(at_ratio(&from, ratio), Restriction::Ratio(ratio)))
        }));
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

/// With its J on the common shocks.
fn best_at(searches: &[(f64, Start)], ratio: f64) -> Option<(Model, f64)> {
    let here = searches.iter().filter(|(held, _)| *held == ratio);
    let ends = here.filter_map(|(_, search)| search.end.zip(search.on_common_shocks));
    ends.min_by(|left, right| left.1.total_cmp(&right.1))
}
