//! The Bayesian comparison of models, repeated for each series of a panel.

mod groups;
mod scores;
mod windows;

pub use crate::config::panel::PanelSettings;
pub use groups::{Group, Groups};
pub use scores::{MeanScore, MeanScores, Score, ScoredForecast};
pub use windows::{Windows, windows_of};

use crate::stages::evidence::output_sample;
use crate::stages::ingest::{Ingested, Source};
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
    /// The share in each group, if the series were sorted into groups.
    pub groups: Option<Groups>,
    /// The whole series and the scores of the forecasts, if the members are its windows. Windows
    /// overlap, so they have no pooled shares.
    pub windows: Option<Windows>,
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
#[non_exhaustive]
pub struct Skipped {
    /// The name that selects the series.
    pub name: String,
    /// The series' name for a reader.
    pub title: String,
    /// The reason why the series was skipped.
    pub reason: String,
}

impl Study {
    /// Compares the models on one series after another, each on all threads, and keeps only the
    /// summaries.
    pub fn panel(&self, inputs: Vec<PanelInput>, source: Source, progress: &dyn Progress) -> Panel {
        let mut panel = self.compare_each(inputs, source, false, progress);
        let compared = &panel.compared;
        let comparisons: Vec<&ModelComparison> =
            compared.iter().map(|one| &one.evidence.weighing).collect();
        let stream = Stream::new(self.config.seed).named("shares");
        if !compared.is_empty() {
            panel.shares = shares(&comparisons, stream);
        }
        panel.repeats = overlap::repeated(&Vec::from_iter(compared.iter().map(|one| &one.series)));
        let pooled = (0..compared.len()).filter_map(|member| panel.pooled_probability(member));
        let probabilities: Vec<f64> = pooled.collect();
        panel.share_with_two_regimes =
            (!probabilities.is_empty()).then(|| share_with_two_regimes(&probabilities));
        panel
    }

    /// Compares the models on `inputs`, which are the [`windows_of`] the series in `data`, and scores
    /// their forecasts.
    pub fn panel_of_windows(
        &self,
        inputs: Vec<PanelInput>,
        data: Ingested,
        progress: &dyn Progress,
    ) -> Panel {
        let mut panel = self.compare_each(inputs, data.source.clone(), true, progress);
        panel.windows = Some(Windows::of(&self.config, data, &panel.compared));
        panel
    }

    /// A panel in which nothing is pooled yet.
    fn compare_each(
        &self,
        inputs: Vec<PanelInput>,
        source: Source,
        are_windows: bool,
        progress: &dyn Progress,
    ) -> Panel {
        let mut compared = Vec::new();
        let mut skipped = Vec::new();
        progress.begin(if are_windows { "windows" } else { "series" }, inputs.len());
        for PanelInput {
            name,
            title,
            series,
        } in inputs
        {
            match series.and_then(|series| Ok((self.summarise(&series, are_windows)?, series))) {
                Ok((evidence, series)) => compared.push(ComparedSeries {
                    name,
                    title,
                    series,
                    evidence,
                }),
                Err(reason) => skipped.push(Skipped {
                    name,
                    title,
                    reason,
                }),
            }
            progress.tick();
        }
        Panel {
            config: self.config.clone(),
            saving: self.given.saving().copied(),
            alpha: self.config.estimate.held_alpha(self.given.alpha),
            source,
            repeats: vec![None; compared.len()],
            compared,
            skipped,
            share_with_two_regimes: None,
            shares: BTreeMap::new(),
            groups: None,
            windows: None,
        }
    }

    /// Compares the models on the whole of `series`, without the other stages. The error says why
    /// that cannot be done.
    pub fn compare_models(&self, series: &Series) -> Result<EvidenceSummary, String> {
        self.summarise(series, false)
    }

    fn summarise(&self, series: &Series, is_window: bool) -> Result<EvidenceSummary, String> {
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
        let summarise = if is_window {
            EvidenceSummary::of_window
        } else {
            EvidenceSummary::with_band
        };
        Ok(summarise(&sample, &config.evidence, band, config.seed))
    }

    /// The released name of [`Self::compare_models`].
    #[doc(hidden)]
    pub fn brief(&self, series: &Series) -> Result<EvidenceSummary, String> {
        self.compare_models(series)
    }
}

impl Panel {
    /// The probability of two regimes in one of `compared`, if it counts as separate evidence: it
    /// has a verdict, and repeats no other.
    fn pooled_probability(&self, member: usize) -> Option<f64> {
        let answer = self.compared[member].evidence.answer.as_ref()?;
        let counts = answer.fits && answer.bayes_factor.is_some() && self.repeats[member].is_none();
        counts.then_some(answer.two_regimes)
    }

    /// Pools the series by their `groups`: for each series' name, its group or why it has none.
    pub fn sort_into(&mut self, groups: &BTreeMap<String, Result<String, String>>) {
        let members = self.compared.iter().enumerate().map(|(member, one)| {
            let group = groups.get(&one.name).cloned().unwrap_or(Err(String::new()));
            (group, self.pooled_probability(member))
        });
        self.groups = Some(Groups::of(members));
    }
}

// These names were released, so they stay.
#[doc(hidden)]
pub use {ComparedSeries as Weighed, PanelInput as Entrant};
