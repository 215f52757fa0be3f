//! The five stories, weighed for each of many series.

use crate::stages::ingest::Source;
use crate::{Config, Study};
use solowell_estimate::Sample;
use solowell_infer::evidence::{Brief, Record, Spread, Story, Weighing, shares};
use solowell_ingest::Series;
use solowell_model::Saving;
use solowell_numerics::tasks::{Progress, Stream};
use std::collections::BTreeMap;

/// A series for a panel, or why there is none.
#[derive(Clone, Debug)]
pub struct Entrant {
    /// What selects it, or what its file calls it.
    pub name: String,
    /// What a reader would call it.
    pub title: String,
    /// Its longest unbroken run.
    pub series: Result<Series, String>,
}

/// What a panel found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Panel {
    /// The settings.
    pub config: Config,
    /// The saving rule, unless it is the paper's.
    pub saving: Option<Saving>,
    /// The α that the model holds.
    pub alpha: f64,
    /// Of all its series.
    pub source: Source,
    /// In the order in which they were given.
    pub weighed: Vec<Weighed>,
    /// Those that could not be weighed.
    pub skipped: Vec<Skipped>,
    /// The share of such series that each story describes. Empty if none was weighed.
    pub shares: BTreeMap<Story, Spread>,
}

/// One series with its evidence.
#[derive(Clone, Debug)]
pub struct Weighed {
    /// As in [`Entrant`].
    pub name: String,
    /// The same.
    pub title: String,
    /// What was weighed.
    pub series: Series,
    /// The answer.
    pub evidence: Brief,
}

/// One series without it.
#[derive(Clone, Debug)]
pub struct Skipped {
    /// As in [`Entrant`].
    pub name: String,
    /// Why.
    pub reason: String,
}

impl Study {
    /// Takes one series after another, each on all threads, and keeps only its summary.
    pub fn panel(&self, entrants: Vec<Entrant>, source: Source, progress: &dyn Progress) -> Panel {
        let (mut weighed, mut skipped) = (Vec::new(), Vec::new());
        progress.begin("series", entrants.len());
        for Entrant { name, title, series } in entrants {
            match series.and_then(|series| Ok((self.brief(&series)?, series))) {
                Ok((evidence, series)) => weighed.push(Weighed { name, title, series, evidence }),
                Err(reason) => skipped.push(Skipped { name, reason }),
            }
            progress.tick();
        }
        let weighings: Vec<&Weighing> = weighed.iter().map(|one| &one.evidence.weighing).collect();
        let stream = Stream::new(self.config.seed).named("shares");
        Panel {
            config: self.config.clone(),
            saving: self.given.saving().copied(),
            source,
            alpha: self.config.estimate.held_alpha(self.given.alpha),
            shares: if weighed.is_empty() { BTreeMap::new() } else { shares(&weighings, stream) },
            weighed,
            skipped,
        }
    }

    /// The evidence alone, for a series as it is. Otherwise why there is none.
    pub fn brief(&self, series: &Series) -> Result<Brief, String> {
        let (config, per_year) = (&self.config, series.first.frequency().per_year());
        let dated = |error| format!("{} to {}: {error}", series.first, series.last());
        let sample =
            Sample::however_far_from_trend(&series.values, solowell_detrend::Trend::Linear, per_year).map_err(dated)?;
        let (alpha, excluded) = (config.estimate.held_alpha(self.given.alpha), config.likelihood.excluded(series));
        let record = Record::new(sample.ln_y(), per_year, alpha, &excluded).map_err(dated)?;
        Ok(Brief::of(&record.with_saving(self.given.saving().copied()), &config.evidence, config.seed))
    }
}
