//! How probable each of five stories is, given one series; and what the paper's model implies once
//! its parameters and its trend are uncertain. `docs/evidence.md` has the method.

mod brief;
mod digest;
mod implied;
mod posterior;
mod record;
mod rule;
mod sensitivity;
mod settings;
mod shares;
mod shocks;
mod stories;
mod trials;
mod weighing;

pub use brief::Brief;
pub use implied::{DrawnOutlook, DwellSpread, Implied, ModeShares};
pub use posterior::{Bin, Quantity, Shape, Spread};
pub use record::{FIRST_PREDICTED, Record};
pub use rule::AgainstPaper;
pub use sensitivity::{Change, STRETCH, Variation};
pub use settings::{Ends, EvidenceSettings, LogNormal, Noise, Normal, Priors};
pub use shares::shares;
pub use stories::{Story, Telling, Words};
pub use trials::{CONFIDENT, Trial};
pub use weighing::{Ranked, Runs, Weighing, Weight};

use serde::{Deserialize, Serialize};
use solowell_montecarlo::studies::Context;
use std::collections::BTreeMap;

/// Posterior draws that are kept.
const DRAWS: usize = 2_000;

/// The answer for one series.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evidence {
    /// The law of the shocks in every story.
    pub noise: Noise,
    /// The α that the paper's model holds.
    pub alpha: f64,
    /// The observations predicted.
    pub terms: usize,
    /// Each story's probability.
    #[serde(flatten)]
    pub weighing: Weighing,
    /// Within the paper's model, over both of its stories. Empty if it cannot have produced the data.
    pub posterior: BTreeMap<Quantity, Spread>,
    /// The same before the data.
    pub prior: BTreeMap<Quantity, Spread>,
    /// The prior's density beside the posterior's, for each quantity with a prior of its own.
    pub shapes: Vec<Shape>,
    /// Equally weighted posterior draws, by quantity.
    pub draws: BTreeMap<Quantity, Vec<f64>>,
    /// What those draws imply.
    pub implied: Option<Implied>,
    /// The answer under other assumptions, if `evidence.sensitivity` is set.
    pub sensitivity: Vec<Variation>,
    /// How often each story comes first when each is true, if `evidence.trials` is set.
    pub trials: Vec<Trial>,
    /// For a saving rule of the user's own, which takes the place of the paper's in all of the above.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub against_paper: Option<AgainstPaper>,
}

/// Weighs the stories, on all threads.
pub fn evidence(context: Context, record: &Record, settings: &EvidenceSettings) -> Evidence {
    let stream = context.stream("evidence");
    let runs = Runs::of(record, settings, DRAWS, stream, context.progress);
    let draws = runs.draws(&Story::OF_THE_MODEL, DRAWS, stream.named("draws"));
    let posterior::Summary { prior, posterior, shapes, columns } =
        posterior::summary(record, settings, &draws, runs.halves.as_ref(), stream.named("prior"));
    let weighing = runs.weighing();
    Evidence {
        noise: settings.noise,
        alpha: record.alpha,
        terms: record.terms().count(),
        against_paper: record.saving.map(|_| rule::against_paper(context, record, settings, &weighing)),
        weighing,
        posterior,
        prior,
        shapes,
        draws: columns,
        implied: implied::implied(context, record, settings.noise, &draws),
        sensitivity: if settings.sensitivity { sensitivity::variations(context, record, settings) } else { Vec::new() },
        trials: trials::trials(context, record, settings, &runs),
    }
}
