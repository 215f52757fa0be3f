//! Bayesian comparison of models of one output series, and the posterior of the paper's model.
//!
//! Every cycle is crossed with every trend, so that no cycle wins or loses by its trend. A model's
//! *evidence* is its log marginal likelihood: the logarithm of the data's density, averaged over
//! the prior. It is estimated by sequential Monte Carlo. `docs/evidence.md` has the method.
//!
//! The folders are layers, in the order below. Each imports only from those before it.

mod inputs;

mod models;

mod sampling;

mod posterior;

mod checks;

mod compat;

mod evidence;
mod summary;

pub use checks::assumptions::{
    AssumptionRow, CapitalAssumption, Dates, MEASURED_TURNOVER, TrendAssumption,
};
pub use checks::trials::{CONFIDENT, RegimeTrial};

pub use compat::five_models::{ModelComparison, ModelKind, Ranked, Words};
pub use compat::shares::shares;
pub use compat::trials::Trial;
pub use evidence::{
    AgainstPaper, Evidence, TrendDraws, Variation, evidence, evidence_after, finish_task,
    next_tasks,
};
pub use inputs::change::{Change, STRETCH};
pub use inputs::kinds::{Noise, TrendModel};
pub use inputs::priors::{Ends, LogNormal, Normal, Priors};
pub use inputs::sample::{FIRST_PREDICTED, LeftOut, OutputSample};
pub use inputs::settings::EvidenceSettings;
pub use models::bayesian_model::BayesianModel;
pub use models::list::{Family, FamilyKind, ModelId};
pub use models::process::Precision;
pub use posterior::answer::Answer;
pub use posterior::forecast::{Forecast, quantile_levels};
pub use posterior::implied::{DwellSpread, Implied, ModeShares};
pub use posterior::marginals::{Bin, Shape, Spread};
pub use posterior::mean_spell::{LONGEST_MEASURED_YEARS, LONGEST_SPELL_YEARS};
pub use posterior::outlook::DrawnOutlook;
pub use posterior::quantity::Quantity;
pub use posterior::residuals::{MISFIT_LEVEL, ResidualCheck};
pub use posterior::response::{PosteriorResponse, StoredDraws};
pub use posterior::share::{log_odds_that_shares_differ, share_with_two_regimes};
pub use posterior::spell::{SpellChecks, SpellPosterior, SpellProbability};
pub use sampling::probabilities::{ModelEvidence, ModelResult, Models};
pub use sampling::runs::{FinishedTask, SamplerRuns, Task};
pub use summary::EvidenceSummary;

// These names were released, so they stay.
#[doc(hidden)]
pub use {
    BayesianModel as Telling, EvidenceSummary as Brief, ModelComparison as Weighing,
    ModelEvidence as Weight, ModelKind as Story, OutputSample as Record, SamplerRuns as Runs,
};
