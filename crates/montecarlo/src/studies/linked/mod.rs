//! Linked economies or sectors: how closely they move together, how long their spells last, and how
//! a slump spreads.

mod contagion;
mod growth;
mod long_run;
mod settings;
mod system;

pub use contagion::Contagion;
pub use growth::{GrowthCorrelations, growth_correlations};
pub use settings::{EMBEDDED_TABLE, LinkedSettings};
pub use system::System;

use super::Context;
use crate::links::Links;
use long_run::long_run;
use serde::{Deserialize, Serialize};
use solowell_model::Model;
use solowell_numerics::regression::mean_over_pairs;
use solowell_numerics::stats::{mean, sorted};

/// What the simulation of linked economies found. Every list follows the order of `names`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Linked {
    /// The names of the economies.
    pub names: Vec<String>,
    /// The share of its value added that each economy sells to the others.
    pub openness: Vec<f64>,
    /// The correlation of k between each two economies.
    pub correlation: Vec<Vec<f64>>,
    /// Each economy's mean spell in years, over both regimes. It is `None` if too few finished.
    pub mean_spell: Vec<Option<f64>>,
    /// Each economy's standard deviation of k.
    pub sd: Vec<f64>,
    /// The averages over the economies, in order of rising strength of the links.
    pub by_strength: Vec<AtStrength>,
    /// How one economy's slump spreads. It is `None` without two regimes.
    pub contagion: Option<Contagion>,
}

/// The averages over all economies at one strength of the links.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AtStrength {
    /// The strength λ.
    pub strength: f64,
    /// The mean over all pairs of the correlation of k.
    pub correlation: f64,
    /// The mean spell in years. It is `None` if too few finished in any economy.
    pub mean_spell: Option<f64>,
    /// The standard deviation of k.
    pub sd: f64,
}

/// Simulates the economies at the strength of the `settings`, and at each of the others. `model`
/// must have noise.
pub fn linked(context: Context, model: &Model, links: &Links, settings: &LinkedSettings) -> Linked {
    let system = System::of(model, links, settings);
    let own = long_run(context, system, settings.years);
    let mut strengths = sorted(
        settings
            .strengths
            .iter()
            .copied()
            .chain([settings.strength]),
    );
    strengths.dedup();
    let at_strength = |strength: f64| {
        let other = (strength != settings.strength)
            .then(|| long_run(context, System { strength, ..system }, settings.years));
        let run = other.as_ref().unwrap_or(&own);
        let spells: Option<Vec<f64>> = run.mean_spell.iter().copied().collect();
        AtStrength {
            strength,
            correlation: mean_over_pairs(&run.correlation),
            mean_spell: spells.map(|spells| mean(&spells)),
            sd: mean(&run.sd),
        }
    };
    Linked {
        names: links.names().to_vec(),
        openness: links.openness(),
        by_strength: strengths.into_iter().map(at_strength).collect(),
        contagion: contagion::contagion(context, system, settings.contagion_paths),
        correlation: own.correlation,
        mean_spell: own.mean_spell,
        sd: own.sd,
    }
}
