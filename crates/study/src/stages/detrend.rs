//! Stage 2: the trend, and the states that the cycle implies at the given set.

use super::Stages;
use crate::StudyError;
pub use crate::config::model::ModelSettings;
pub use crate::config::trend::{TrendKind, TrendSettings};
use serde::{Deserialize, Serialize};
use solowell_detrend::{States, Trend};
use solowell_ingest::Period;
use solowell_model::{Model, Parameter};

const DATES_NAMED: usize = 8;

/// The series as trend and cycle.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Detrended {
    /// A description of the trend.
    pub trend: String,
    /// Whether the trend is the paper's line.
    pub is_linear: bool,
    /// Whether the trend comes from a filter.
    pub is_filter: bool,
    /// The intercept of the least-squares line through ln Y.
    pub b0: f64,
    /// The slope per year of the least-squares line through ln Y.
    pub b1: f64,
    /// The period of the first value of the cycle.
    pub first: Period,
    /// The cycle, which is ln Y less its trend.
    pub cycle: Vec<f64>,
    /// The config's parameters, per step of the data. They are `None` if they cannot be rescaled
    /// to that step.
    pub given: Option<Model>,
    /// The states that the cycle implies at the given parameters.
    pub states: Option<States>,
    /// Notes on what was decided or left out.
    pub notes: Vec<String>,
}

impl Stages<'_> {
    /// Removes the trend, and reconstructs the states at the given parameter set.
    pub fn detrend(&self) -> Result<Detrended, StudyError> {
        let series = &self.data.series;
        let parts = self.sample.decomposition();
        let trend = self.sample.trend();
        let first = series.first.plus(self.sample.lost());
        let mut notes = Vec::new();
        let given = if self.far_from_trend.is_none() {
            self.given_set(&mut notes)
        } else {
            None
        };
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

    /// Whether a stored given set is from the first release, which kept the paper's rule in it
    /// under asymmetric saving.
    pub fn lacks_the_rule(&self, given: Option<Model>) -> bool {
        self.quarterly.saving().is_some() && given.is_some_and(|given| given.saving().is_none())
    }

    /// Returns the stored result, or computes it again if it lacks the saving rule.
    pub fn renewed_detrended(&self, stored: Detrended) -> Result<Detrended, StudyError> {
        if self.lacks_the_rule(stored.given) {
            self.detrend()
        } else {
            Ok(stored)
        }
    }

    /// The given set at the data's frequency. `[model]` is per quarter, and must stay within the
    /// bounds when it is rescaled.
    fn given_set(&self, notes: &mut Vec<String>) -> Option<Model> {
        let quarterly = self.quarterly;
        let frequency = self.data.series.first.frequency();
        if frequency.per_year() == 4 {
            return quarterly.check().ok();
        }
        let rescaled = quarterly.rescaled(4.0 / frequency.per_year() as f64);
        for parameter in Parameter::ALL {
            let (low, high) = self.config.estimate.range(parameter);
            let value = rescaled.get(parameter);
            let leaves_bounds =
                (low..=high).contains(&quarterly.get(parameter)) && !(low..=high).contains(&value);
            if leaves_bounds || parameter.check(value).is_err() {
                notes.push(format!(
                    "The given parameters are left out: rescaled to {frequency} steps, \
                     {parameter} would be {value:.3}, outside its bounds."
                ));
                return None;
            }
        }
        if let Ok(Err(error)) = rescaled.check().map(|model| model.check_rule()) {
            notes.push(format!(
                "The given parameters are left out: rescaled to {frequency} steps, {error}."
            ));
            return None;
        }
        notes.push(format!(
            "The given parameters are rescaled from quarterly to {frequency} steps: the rates by \
             the step's length, and σ by the root of that. Both maps approximate one diffusion, \
             but they are not the same process."
        ));
        rescaled.check().ok()
    }
}

/// A note on the dates at which the given parameters imply no shock, if there are any.
fn absent_shocks(model: &Model, states: &States, first: Period) -> Option<String> {
    if model.sigma == 0.0 {
        return Some("With σ = 0 the given set implies no shocks.".to_owned());
    }
    let outside: Vec<usize> = (0..states.p.len())
        .filter(|&at| states.p[at] <= 0.0 || states.p[at] >= model.eta())
        .collect();
    let dates = name_dates(first, &outside, None);
    (!outside.is_empty()).then(|| {
        format!(
            "At the given parameters the implied p leaves (0, η) in {dates}. The shock after each \
             does not exist."
        )
    })
}

/// Names the first few of the periods at `places`, counted from `first`, and any `file` that lists
/// the rest. A brief report has no tables, so only results.json is sure to exist.
pub(super) fn name_dates(first: Period, places: &[usize], file: Option<&str>) -> String {
    let named: Vec<String> = places
        .iter()
        .take(DATES_NAMED)
        .map(|&at| first.plus(at).to_string())
        .collect();
    let more = places.len() - named.len();
    let named = named.join(", ");
    match (more, file) {
        (0, _) => named,
        (_, None) => format!("{named} and {more} more periods"),
        (_, Some(file)) => format!("{named} and {more} more periods, listed in {file}"),
    }
}
