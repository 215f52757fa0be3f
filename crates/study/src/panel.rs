//! The Bayesian comparison of models, repeated for each series of a panel.

use crate::stages::evidence::output_sample;
use crate::stages::ingest::Source;
use crate::{Config, Study, overlap};
use solowell_estimate::Sample;
use solowell_evidence::{
    EvidenceSummary, ModelComparison, ModelKind, Spread, share_with_two_regimes, shares,
};
use solowell_ingest::Series;
use solowell_model::Saving;
use solowell_numerics::tasks::{Progress, Stream};
use std::collections::BTreeMap;

/// One input of a panel: a series, or the reason why it could not be read.
#[derive(Clone, Debug)]
pub struct PanelInput {
    /// The name that selects the series, or the one that its file gives it.
    pub name: String,
    /// The series' name for a reader.
    pub title: String,
    /// The longest unbroken run of the series, or the reason why there is none.
    pub series: Result<Series, String>,
}

/// What a panel found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Panel {
    /// The settings of the panel.
    pub config: Config,
    /// The saving rule, unless it is the paper's.
    pub saving: Option<Saving>,
    /// The value at which the model holds α.
    pub alpha: f64,
    /// The source of all the panel's series.
    pub source: Source,
    /// The series on which the models were compared, in the order in which they were given.
    pub compared: Vec<ComparedSeries>,
    /// The series on which the models could not be compared.
    pub skipped: Vec<Skipped>,
    /// For each of `compared`, the index of another whose data it repeats, if there is one.
    pub repeats: Vec<Option<usize>>,
    /// The posterior share of such economies that have two regimes. It rests on the series that
    /// have a verdict and repeat no other, and is `None` if there are none.
    pub share_with_two_regimes: Option<Spread>,
    /// The posterior share of such series that each of the five models describes, if they are the
    /// only ones. It is empty if every series was skipped.
    pub shares: BTreeMap<ModelKind, Spread>,
}

/// One series of a panel, with its model comparison.
#[derive(Clone, Debug)]
pub struct ComparedSeries {
    /// The name that selects the series.
    pub name: String,
    /// The series' name for a reader.
    pub title: String,
    /// The series on which the models were compared.
    pub series: Series,
    /// The model comparison and the posterior trend.
    pub evidence: EvidenceSummary,
}

/// One series of a panel on which the models could not be compared.
#[derive(Clone, Debug)]
pub struct Skipped {
    /// The name that selects the series.
    pub name: String,
    /// The reason why the series was skipped.
    pub reason: String,
}

impl Study {
    /// Compares the models on one series after another, each on all threads, and keeps only the
    /// summaries.
    pub fn panel(&self, inputs: Vec<PanelInput>, source: Source, progress: &dyn Progress) -> Panel {
        let mut compared = Vec::new();
        let mut skipped = Vec::new();
        progress.begin("series", inputs.len());
        for PanelInput {
            name,
            title,
            series,
        } in inputs
        {
            match series.and_then(|series| Ok((self.compare_models(&series)?, series))) {
                Ok((evidence, series)) => compared.push(ComparedSeries {
                    name,
                    title,
                    series,
                    evidence,
                }),
                Err(reason) => skipped.push(Skipped { name, reason }),
            }
            progress.tick();
        }
        let comparisons: Vec<&ModelComparison> =
            compared.iter().map(|one| &one.evidence.weighing).collect();
        let stream = Stream::new(self.config.seed).named("shares");
        let repeats = overlap::repeated(&Vec::from_iter(compared.iter().map(|one| &one.series)));
        Panel {
            config: self.config.clone(),
            share_with_two_regimes: share_of(&compared, &repeats),
            repeats,
            saving: self.given.saving().copied(),
            source,
            alpha: self.config.estimate.held_alpha(self.given.alpha),
            shares: if compared.is_empty() {
                BTreeMap::new()
            } else {
                shares(&comparisons, stream)
            },
            compared,
            skipped,
        }
    }

    /// Compares the models on the whole of `series`, without the other stages. The error says why
    /// that cannot be done.
    pub fn compare_models(&self, series: &Series) -> Result<EvidenceSummary, String> {
        let config = &self.config;
        let per_year = series.first.frequency().per_year();
        let dated = |error| format!("{} to {}: {error}", series.first, series.last());
        let sample = Sample::however_far_from_trend(
            &series.values,
            solowell_detrend::Trend::Linear,
            per_year,
        )
        .map_err(dated)?;
        let sample = output_sample(config, self.given, series, sample.ln_y()).map_err(dated)?;
        let band = config.simulate.simulation.band();
        Ok(EvidenceSummary::with_band(
            &sample,
            &config.evidence,
            band,
            config.seed,
        ))
    }

    /// The released name of [`Self::compare_models`].
    #[doc(hidden)]
    pub fn brief(&self, series: &Series) -> Result<EvidenceSummary, String> {
        self.compare_models(series)
    }
}

/// The share of economies with two regimes, from the series that count as separate evidence.
fn share_of(compared: &[ComparedSeries], repeats: &[Option<usize>]) -> Option<Spread> {
    let mut probabilities = Vec::new();
    for (one, repeated) in compared.iter().zip(repeats) {
        if let Some(answer) = &one.evidence.answer
            && answer.fits
            && answer.bayes_factor.is_some()
            && repeated.is_none()
        {
            probabilities.push(answer.two_regimes);
        }
    }
    (!probabilities.is_empty()).then(|| share_with_two_regimes(&probabilities))
}

// These names were released, so they stay.
#[doc(hidden)]
pub use {ComparedSeries as Weighed, PanelInput as Entrant};
