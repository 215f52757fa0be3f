//! How well J identifies γ/γ_c and the number of regimes.

use super::results::Fit;
use serde::Serialize;
use solowell_model::Model;

/// J is mostly a distance between autocorrelations, and no sample of output determines those to
/// within this margin.
const LEAST_MARGIN: f64 = 0.01;
/// The margin is at least this share of J, since a poor fit's J is uncertain in proportion.
const RELATIVE_MARGIN: f64 = 0.1;

/// The values of γ/γ_c that fit about as well as the best.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Flatness {
    /// The amount by which J may exceed its minimum.
    pub margin: f64,
    /// The lowest such γ/γ_c that was found, or NaN for a rule without a γ_c.
    pub low: f64,
    /// The highest such γ/γ_c that was found.
    pub high: f64,
}

impl Fit {
    /// Returns the range of γ/γ_c that fits about as well as the best, over the end of every search
    /// and the profile.
    pub fn flatness(&self) -> Flatness {
        let ratios = || self.about_as_good().filter_map(|theta| theta.known_ratio());
        Flatness {
            margin: self.margin(),
            low: ratios().fold(f64::NAN, f64::min),
            high: ratios().fold(f64::NAN, f64::max),
        }
    }

    /// Returns whether the other number of regimes was tried, and fits clearly worse.
    pub fn settles_regimes(&self) -> bool {
        if self.theta.saving().is_some() {
            let agrees =
                |theta: Model| theta.counts_as_bistable() == self.theta.counts_as_bistable();
            return !self.by_regimes.is_empty() && self.about_as_good().all(agrees);
        }
        let Flatness { low, high, .. } = self.flatness();
        !self.profile.is_empty() && (low > 1.0 + 1e-9 || high < 1.0 - 1e-9)
    }

    fn margin(&self) -> f64 {
        LEAST_MARGIN.max(RELATIVE_MARGIN * self.objective.total)
    }

    /// Lists the ends of the searches whose J is within the margin of the minimum.
    fn about_as_good(&self) -> impl Iterator<Item = Model> {
        let ends = self
            .starts
            .iter()
            .chain(&self.by_regimes)
            .map(|start| start.end.zip(start.on_fresh_shocks));
        let held = self
            .profile
            .iter()
            .map(|held| held.theta.zip(held.objective));
        let near = ends
            .chain(held)
            .flatten()
            .filter(|(_, objective)| objective.total <= self.objective.total + self.margin());
        near.map(|(theta, _)| theta).chain([self.theta])
    }
}
