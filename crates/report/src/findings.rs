//! Everything that a report is made from: the settings it must mention, and each stage's result.

use serde::{Deserialize, Serialize};
use solowell_detrend::States;
use solowell_estimate::cycles::{Cycles, Turn};
use solowell_estimate::engine::Evaluation;
use solowell_estimate::inference::bootstrap::{Intervals, Test};
use solowell_estimate::inference::curvature::Curvature;
use solowell_estimate::inference::diagnostics::Diagnostics;
use solowell_estimate::inference::outlook::Outlook;
use solowell_estimate::inference::profile::ProfilePoint;
use solowell_estimate::inference::trials::{Recovery, Rejections};
use solowell_estimate::rivals::Rival;
use solowell_estimate::rivals::forecasts::Horizon;
use solowell_estimate::{Fit, Matching, Maxima};
use solowell_ingest::{Frequency, Period, Series};
use solowell_model::{Model, Parameter};
use solowell_montecarlo::engine::{Asymmetric, Volatility};
use solowell_montecarlo::studies::arrhenius::Arrhenius;
use solowell_montecarlo::studies::densities::Marginals;
use solowell_montecarlo::studies::flow::{Flow, FlowSettings};
use solowell_montecarlo::studies::rounding::RoundingRange;
use solowell_montecarlo::studies::skeleton::Skeleton;
use solowell_montecarlo::studies::sweep::{Sweep, SweepSettings};
use solowell_montecarlo::studies::tipping::{Tipping, TippingSettings};
use solowell_montecarlo::studies::variants::VariantRun;
use solowell_montecarlo::{LongRun, Simulation};

pub struct Findings {
    pub setup: Setup,
    pub data: Ingested,
    pub detrended: Detrended,
    pub estimated: Estimated,
    pub simulated: Simulated,
    pub inferred: Option<Inferred>,
}

pub struct Setup {
    pub title: Option<String>,
    pub seed: u64,
    pub by_likelihood: bool,
    pub matching: Matching,
    /// The variant that replaces the paper's map, if any.
    pub variant: Option<&'static str>,
    pub simulation: Simulation,
    pub continuous: FlowSettings,
    pub sweep: SweepSettings,
    pub tipping: TippingSettings,
    pub asymmetric: Asymmetric,
    pub volatility: Volatility,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Ingested {
    pub series: Series,
    pub source: Source,
    /// Postwar peaks and troughs, for a US series.
    pub nber: Option<Vec<Recession>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Source {
    pub origin: String,
    pub title: String,
    pub units: Option<String>,
    pub credit: Option<String>,
    pub sha256: String,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Recession {
    /// Peak and trough.
    pub months: [Period; 2],
    pub quarters: [Period; 2],
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Detrended {
    pub trend: String,
    pub is_linear: bool,
    pub is_filter: bool,
    pub b0: f64,
    pub b1: f64,
    /// The period of the first value of the cycle.
    pub first: Period,
    pub cycle: Vec<f64>,
    /// The config's parameters, per step of the data.
    pub given: Option<Model>,
    pub states: Option<States>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Estimated {
    pub fitted: Option<Model>,
    pub at_bounds: Vec<Parameter>,
    pub fixed: Vec<Parameter>,
    pub states: Option<States>,
    pub search: Option<Fit>,
    /// At the given and the fitted set.
    pub evaluations: [Option<Evaluation>; 2],
    /// The lowest J found within the rounding of Table 1.
    pub objective_within_rounding: Option<f64>,
    pub likelihood: Option<LikelihoodFit>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LikelihoodFit {
    pub terms: usize,
    /// The observations left out, counted from 0.
    pub excluded: Vec<usize>,
    pub given: Option<f64>,
    pub maxima: Maxima,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Simulated {
    /// At the given and the fitted set.
    pub sets: [Option<SetRun>; 2],
    pub rounding: Option<[RoundingRange; 2]>,
    pub turning_points: Vec<Turn>,
    pub data_cycles: Cycles,
    pub nber_cycles: Option<Cycles>,
    pub dynamics: Dynamics,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SetRun {
    pub theta: Model,
    #[serde(flatten)]
    pub skeleton: Skeleton,
    #[serde(flatten)]
    pub long_run: LongRun,
    pub densities: Vec<Marginals>,
    pub cycles: Cycles,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Dynamics {
    pub continuous: Option<Flow>,
    pub escape: Option<Arrhenius>,
    pub sweep: Option<Sweep>,
    pub tipping: Vec<Tipping>,
    pub variants: Vec<VariantRun>,
    /// Why a study that was asked for is absent.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Inferred {
    pub likelihood_profile: Vec<ProfilePoint>,
    pub objective_profile: Vec<ProfilePoint>,
    pub test: Option<Test>,
    pub intervals: Option<Intervals>,
    pub curvature: Option<Curvature>,
    /// At the given set, the fitted set, and the likelihood's maximum where that is another.
    pub diagnostics: [Option<Diagnostics>; 3],
    pub rivals: Vec<Rival>,
    /// At the given and the fitted set.
    pub outlook: [Option<Outlook>; 2],
    pub size: Option<Rejections>,
    pub power: Vec<Rejections>,
    /// With the trend known, and with it estimated.
    pub recovery: Option<[Recovery; 2]>,
    pub out_of_sample: Vec<Horizon>,
    pub notes: Vec<String>,
}

impl Findings {
    pub(crate) fn title(&self) -> String {
        let series = &self.data.series;
        self.setup
            .title
            .clone()
            .unwrap_or_else(|| format!("{}, {} to {}", self.data.source.title, series.first, series.last()))
    }

    /// What each stage decided, doubted or left out.
    pub(crate) fn notes(&self) -> Vec<String> {
        let series = &self.data.series;
        let stages = [
            &series.warnings,
            &series.notes,
            &self.detrended.notes,
            &self.estimated.notes,
            &self.simulated.dynamics.notes,
        ];
        stages.into_iter().chain(self.inferred.iter().map(|inferred| &inferred.notes)).flatten().cloned().collect()
    }

    /// The NBER's peaks and troughs, in quarters for a quarterly series and otherwise in months.
    pub(crate) fn recessions(&self) -> impl Iterator<Item = [Period; 2]> {
        let is_quarterly = self.data.series.first.frequency() == Frequency::Quarterly;
        self.data
            .nber
            .iter()
            .flatten()
            .map(move |recession| if is_quarterly { recession.quarters } else { recession.months })
    }

    pub(crate) fn per_year(&self) -> f64 {
        self.data.series.first.frequency().per_year() as f64
    }

    pub(crate) fn given_is_table_1(&self) -> bool {
        self.setup.variant.is_none()
            && self.detrended.given.is_some_and(|given| *given == solowell_model::Theta::TABLE_1)
    }

    /// What to call the given and the fitted set.
    pub(crate) fn names(&self) -> [&'static str; 2] {
        [if self.given_is_table_1() { "Given (Table 1)" } else { "Given" }, "Fitted"]
    }

    /// The sets that exist: 0 for given or 1 for fitted, its name, and its run.
    pub(crate) fn sets(&self) -> impl Iterator<Item = (usize, &'static str, &SetRun)> {
        self.simulated
            .sets
            .iter()
            .enumerate()
            .filter_map(|(index, set)| Some((index, self.names()[index], set.as_ref()?)))
    }

    /// The set at which the paper's figures are drawn, and a phrase that says so.
    pub(crate) fn shown(&self) -> Option<(&SetRun, &'static str)> {
        let phrase = |index: usize| match index {
            0 if self.given_is_table_1() => "the given set (the paper's Table 1)",
            0 => "the given set",
            _ => "the fitted set",
        };
        self.sets().next().map(|(index, _, set)| (set, phrase(index)))
    }

    pub(crate) fn p_value(&self) -> Option<f64> {
        self.inferred.as_ref()?.test.as_ref()?.p_value
    }

    /// The dates left out of the likelihood, in words.
    pub(crate) fn excluded(&self) -> Option<String> {
        let excluded = &self.estimated.likelihood.as_ref()?.excluded;
        let date = |at: usize| self.data.series.first.plus(at);
        let runs = excluded.chunk_by(|before, next| before + 1 == *next).map(|run| match run {
            [first, .., last] => format!("{} to {}", date(*first), date(*last)),
            _ => date(run[0]).to_string(),
        });
        (!excluded.is_empty()).then(|| crate::numbers::listing(runs))
    }
}
