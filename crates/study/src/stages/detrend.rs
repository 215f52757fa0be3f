//! Stage 2: the trend, and the states that the cycle implies at the given set.

use super::Stages;
use crate::StudyError;
use serde::{Deserialize, Serialize};
use solowell_detrend::{States, Trend};
use solowell_estimate::Sample;
use solowell_ingest::{Period, Series};
use solowell_model::{Model, Parameter, Theta};
use solowell_montecarlo::studies::variants::VariantKind;
use solowell_numerics::limits::{Limited, Limits};

const DATES_NAMED: usize = 8;

/// The `[trend]` section.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TrendSettings {
    /// Which trend.
    pub kind: TrendKind,
    /// The λ of the Hodrick-Prescott filter. Otherwise the usual one for the frequency.
    pub lambda: Option<f64>,
    /// The dates at which a broken line bends.
    pub breaks: Vec<Period>,
}

/// A kind of trend.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TrendKind {
    /// A line, as in the paper.
    #[default]
    Linear,
    /// A parabola.
    Quadratic,
    /// A continuous, broken line.
    Breaks,
    /// The Hodrick-Prescott filter.
    Hp,
    /// Hamilton's regression filter.
    Hamilton,
}

impl Limited for TrendSettings {
    fn limit(&self, limits: &mut Limits) {
        limits.each("trend.lambda", self.lambda.as_slice(), 0.01..=1e10);
        limits.require(
            self.kind != TrendKind::Breaks || !self.breaks.is_empty(),
            "trend.kind is \"breaks\", but trend.breaks is empty; list dates such as [\"2008Q1\"]",
        );
        limits.require(
            self.kind == TrendKind::Breaks || self.breaks.is_empty(),
            "trend.breaks would be ignored; set trend.kind = \"breaks\", or empty it",
        );
        limits.require(
            self.kind == TrendKind::Hp || self.lambda.is_none(),
            "trend.lambda would be ignored; set trend.kind = \"hp\", or set it to \"\"",
        );
    }
}

impl TrendSettings {
    /// The series about this trend.
    pub fn sample(&self, series: &Series) -> Result<Sample, StudyError> {
        let (first, last, per_year) = (series.first, series.last(), series.first.frequency().per_year());
        let place = |&date: &Period| match usize::try_from(date.since(first)) {
            Ok(at) if (1..series.values.len() - 1).contains(&at) => Ok(at),
            _ => Err(StudyError::BreakOutside { date, first, last }),
        };
        let trend = match self.kind {
            TrendKind::Linear => Trend::Linear,
            TrendKind::Quadratic => Trend::Quadratic,
            TrendKind::Breaks => Trend::Breaks(self.breaks.iter().map(place).collect::<Result<_, _>>()?),
            TrendKind::Hp => self.lambda.map_or(Trend::usual_hodrick_prescott(per_year), Trend::HodrickPrescott),
            TrendKind::Hamilton => Trend::Hamilton,
        };
        Sample::however_far_from_trend(&series.values, trend, per_year)
            .map_err(|cause| StudyError::in_series(series, cause))
    }

    fn name(&self, trend: &Trend) -> String {
        match trend {
            Trend::Quadratic => "quadratic".to_owned(),
            Trend::Breaks(_) => {
                let dates: Vec<String> = self.breaks.iter().map(Period::to_string).collect();
                format!("broken line, bending at {}", dates.join(" and "))
            }
            Trend::HodrickPrescott(lambda) => format!("Hodrick-Prescott, λ = {lambda}"),
            Trend::Hamilton => "Hamilton's filter".to_owned(),
            _ => "linear".to_owned(),
        }
    }
}

/// The `[model]` section: the given set.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ModelSettings {
    /// Per quarter, whatever the data's frequency.
    #[serde(flatten)]
    pub theta: Theta,
    /// A variant that replaces the paper's map.
    pub variant: Option<VariantKind>,
}

impl Default for ModelSettings {
    fn default() -> Self {
        Self { theta: Theta::TABLE_1, variant: None }
    }
}

impl Limited for ModelSettings {
    fn limit(&self, limits: &mut Limits) {
        if let Err(error) = self.theta.check() {
            limits.refuse(format!("model.{error}"));
        }
    }
}

/// The series as trend and cycle.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Detrended {
    /// The trend, in words.
    pub trend: String,
    /// Whether it is the paper's line.
    pub is_linear: bool,
    /// Whether it is a filter.
    pub is_filter: bool,
    /// The intercept of the least-squares line through ln Y.
    pub b0: f64,
    /// That line's slope per year.
    pub b1: f64,
    /// The period of the first value of the cycle.
    pub first: Period,
    /// ln Y less its trend.
    pub cycle: Vec<f64>,
    /// The config's parameters, per step of the data. `None` if they cannot be rescaled to it.
    pub given: Option<Model>,
    /// What the cycle implies at them.
    pub states: Option<States>,
    /// What was decided or left out.
    pub notes: Vec<String>,
}

impl Stages<'_> {
    /// Stage 2.
    pub fn detrend(&self) -> Result<Detrended, StudyError> {
        let (series, parts, trend) = (&self.data.series, self.sample.decomposition(), self.sample.trend());
        let first = series.first.plus(self.sample.lost());
        let mut notes = Vec::new();
        let given = if self.far_from_trend.is_none() { self.given_set(&mut notes) } else { None };
        if given.is_none() && !self.config.estimate.enabled {
            return Err(StudyError::NothingToSimulate(notes.concat()));
        }
        let states = given.map(|given| States::reconstruct(&given, &parts.cycle));
        if let (Some(given), Some(states)) = (&given, &states) {
            notes.extend(absent_shocks(given, states, first));
        }
        Ok(Detrended {
            trend: self.config.trend.name(trend),
            is_linear: *trend == Trend::Linear,
            is_filter: trend.is_filter(),
            b0: parts.b0,
            b1: parts.b1,
            first,
            cycle: parts.cycle.clone(),
            given,
            states,
            notes,
        })
    }

    /// Whether a stored given set is from the first release, which kept the paper's rule in it under asymmetric saving.
    pub fn lacks_the_rule(&self, given: Option<Model>) -> bool {
        self.quarterly.saving().is_some() && given.is_some_and(|given| given.saving().is_none())
    }

    /// A stored result, computed again if it lacks the rule.
    pub fn renewed_detrended(&self, stored: Detrended) -> Result<Detrended, StudyError> {
        if self.lacks_the_rule(stored.given) { self.detrend() } else { Ok(stored) }
    }

    /// `[model]` is per quarter. At another frequency it is rescaled, and must stay within the bounds.
    fn given_set(&self, notes: &mut Vec<String>) -> Option<Model> {
        let (quarterly, frequency) = (self.quarterly, self.data.series.first.frequency());
        if frequency.per_year() == 4 {
            return quarterly.check().ok();
        }
        let rescaled = quarterly.rescaled(4.0 / frequency.per_year() as f64);
        for parameter in Parameter::ALL {
            let ((low, high), value) = (self.config.estimate.range(parameter), rescaled.get(parameter));
            let leaves_bounds = (low..=high).contains(&quarterly.get(parameter)) && !(low..=high).contains(&value);
            if leaves_bounds || parameter.check(value).is_err() {
                notes.push(format!(
                    "The given set is left out: rescaled to {frequency} steps, {parameter} would be {value:.3}, \
                     outside its bounds."
                ));
                return None;
            }
        }
        if let Ok(Err(error)) = rescaled.check().map(|model| model.check_rule()) {
            notes.push(format!("The given set is left out: rescaled to {frequency} steps, {error}."));
            return None;
        }
        notes.push(format!(
            "The given set is rescaled from quarterly to {frequency} steps: its rates by the step's length, and σ by \
             the root of that. Both maps approximate one diffusion, but they are not the same process."
        ));
        rescaled.check().ok()
    }
}

fn absent_shocks(model: &Model, states: &States, first: Period) -> Option<String> {
    if model.sigma == 0.0 {
        return Some("With σ = 0 the given set implies no shocks.".to_owned());
    }
    let outside: Vec<usize> =
        (0..states.p.len()).filter(|&at| states.p[at] <= 0.0 || states.p[at] >= model.eta()).collect();
    let dates = name_dates(first, &outside, "tables/states.parquet");
    (!outside.is_empty()).then(|| {
        format!("At the given set the implied p leaves (0, η) in {dates}. The shock after each does not exist.")
    })
}

/// The first few of these places, counted from `first`, and where to find the rest.
pub(super) fn name_dates(first: Period, places: &[usize], file: &str) -> String {
    let named: Vec<String> = places.iter().take(DATES_NAMED).map(|&at| first.plus(at).to_string()).collect();
    match places.len() - named.len() {
        0 => named.join(", "),
        more => format!("{} and {more} more periods, listed in {file}", named.join(", ")),
    }
}
