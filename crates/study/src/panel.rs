//! The Bayesian comparison of models, repeated for each series of a panel.

use crate::stages::ingest::Source;
use crate::{Config, Study};
use solowell_estimate::Sample;
use solowell_evidence::{
    EvidenceSummary, ModelComparison, ModelKind, OutputSample, Spread, shares,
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
    pub weighed: Vec<ComparedSeries>,
    /// The series on which the models could not be compared.
    pub skipped: Vec<Skipped>,
    /// The posterior share of such series that each model describes. It is empty if every series
    /// was skipped.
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
        let mut weighed = Vec::new();
        let mut skipped = Vec::new();
        progress.begin("series", inputs.len());
        for PanelInput {
            name,
            title,
            series,
        } in inputs
        {
            match series.and_then(|series| Ok((self.compare_models(&series)?, series))) {
                Ok((evidence, series)) => weighed.push(ComparedSeries {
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
            weighed.iter().map(|one| &one.evidence.weighing).collect();
        let stream = Stream::new(self.config.seed).named("shares");
        Panel {
            config: self.config.clone(),
            saving: self.given.saving().copied(),
            source,
            alpha: self.config.estimate.held_alpha(self.given.alpha),
            shares: if weighed.is_empty() {
                BTreeMap::new()
            } else {
                shares(&comparisons, stream)
            },
            weighed,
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
        let alpha = config.estimate.held_alpha(self.given.alpha);
        let excluded = config.likelihood.excluded(series);
        let sample = OutputSample::new(sample.ln_y(), per_year, alpha, &excluded).map_err(dated)?;
        Ok(EvidenceSummary::of(
            &sample.with_saving(self.given.saving().copied()),
            &config.evidence,
            config.seed,
        ))
    }

    /// The released name of [`Self::compare_models`].
    #[doc(hidden)]
    pub fn brief(&self, series: &Series) -> Result<EvidenceSummary, String> {
        self.compare_models(series)
    }
}

// These names were released, so they stay.
#[doc(hidden)]
pub use {ComparedSeries as Weighed, PanelInput as Entrant};
