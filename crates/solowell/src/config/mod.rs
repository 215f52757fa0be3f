//! Every setting of a run. Each has a default, and `docs/config.md` lists them all.

mod layers;
mod limits;
mod load;

pub(crate) use layers::leaves;
pub(crate) use load::{Overrides, Study, name_of};

use crate::shipped::Embedded;
use serde::{Deserialize, Serialize};
use solowell_estimate::{Bounds, EstimateError, Matching};
use solowell_ingest::{Fred, Period, Span};
use solowell_model::{Model, Parameter, Theta};
use solowell_montecarlo::engine::{Asymmetric, Volatility};
use solowell_montecarlo::studies::arrhenius::EscapeSettings;
use solowell_montecarlo::studies::flow::FlowSettings;
use solowell_montecarlo::studies::sweep::SweepSettings;
use solowell_montecarlo::studies::tipping::TippingSettings;
use solowell_montecarlo::{Kernel, Simulation};
use std::collections::BTreeMap;
use std::fmt;

/// A mistake in the arguments or a config, as opposed to a run that fails.
#[derive(Debug)]
pub(crate) struct WrongCall(pub String);

impl fmt::Display for WrongCall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for WrongCall {}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Config {
    pub name: Option<String>,
    pub title: Option<String>,
    pub seed: Seed,
    pub data: Data,
    pub sample: SampleDates,
    pub fred: Fred,
    pub trend: TrendSettings,
    pub model: ModelSettings,
    pub estimate: Estimate,
    pub likelihood: LikelihoodSettings,
    pub simulate: Simulate,
    pub infer: Infer,
    pub continuous: FlowSettings,
    pub escape: EscapeSettings,
    pub sweep: SweepSettings,
    pub tipping: TippingSettings,
    pub asymmetric: Switched<Asymmetric>,
    pub volatility: Switched<Volatility>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Seed(pub u64);

impl Default for Seed {
    fn default() -> Self {
        Self(1)
    }
}

/// With no source set, the series is the embedded US real GDP.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Data {
    pub embedded: Option<Embedded>,
    /// Only the file's name once loaded, so that no output holds a path. [`Study`] has the rest.
    pub file: Option<String>,
    pub series: Option<String>,
    pub vintage: Option<String>,
    pub column: Option<String>,
    pub decimal: Option<Decimal>,
    pub average_to_quarters: bool,
    pub nber: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Decimal {
    Point,
    Comma,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct SampleDates {
    pub from: Option<Period>,
    pub to: Option<Period>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct TrendSettings {
    pub kind: TrendKind,
    pub lambda: Option<f64>,
    pub breaks: Vec<Period>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum TrendKind {
    #[default]
    Linear,
    Quadratic,
    Breaks,
    Hp,
    Hamilton,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ModelSettings {
    /// Per quarter, whatever the data's frequency.
    #[serde(flatten)]
    pub theta: Theta,
    pub variant: Option<VariantKind>,
}

impl Default for ModelSettings {
    fn default() -> Self {
        Self { theta: Theta::TABLE_1, variant: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum VariantKind {
    Asymmetric,
    Volatility,
}

impl VariantKind {
    pub fn name(self) -> &'static str {
        ["asymmetric saving", "stochastic volatility"][self as usize]
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Estimate {
    pub enabled: bool,
    pub method: Method,
    #[serde(flatten)]
    pub matching: Matching,
    pub fixed: BTreeMap<Parameter, Option<f64>>,
    pub bounds: BTreeMap<Parameter, (f64, f64)>,
}

impl Default for Estimate {
    fn default() -> Self {
        Self {
            enabled: true,
            method: Method::Moments,
            matching: Matching::default(),
            fixed: Parameter::ALL.map(|parameter| (parameter, None)).into(),
            bounds: Parameter::ALL.map(|parameter| (parameter, Bounds::default().range(parameter))).into(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Method {
    Moments,
    Likelihood,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct LikelihoodSettings {
    pub exclude: Vec<Span>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Simulate {
    #[serde(flatten)]
    pub simulation: Simulation,
    pub density_years: usize,
}

impl Default for Simulate {
    fn default() -> Self {
        Self { simulation: Simulation::default(), density_years: 16_000_000 }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Infer {
    pub enabled: bool,
    pub replicates: usize,
    pub trials: usize,
    pub power_lengths: Vec<usize>,
    pub recovery_trials: usize,
    pub recovery_years: usize,
    pub out_of_sample: bool,
}

impl Default for Infer {
    fn default() -> Self {
        Self {
            enabled: false,
            replicates: 199,
            trials: 0,
            power_lengths: vec![1, 2, 4, 8, 16],
            recovery_trials: 0,
            recovery_years: 2_000,
            out_of_sample: false,
        }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Switched<T> {
    pub enabled: bool,
    #[serde(flatten)]
    pub settings: T,
}

impl Config {
    /// A fixed parameter's bounds are its value. An error names the parameter at fault.
    pub fn bounds(&self) -> Result<Bounds, (Parameter, EstimateError)> {
        // Opening s2 first lets s1 take any valid range before the two are compared.
        let open = Bounds::default().with(Parameter::S2, 0.01, 1.0).map_err(|error| (Parameter::S2, error));
        Parameter::ALL.into_iter().try_fold(open?, |bounds, parameter| {
            let (low, high) =
                self.estimate.fixed[&parameter].map_or(self.estimate.bounds[&parameter], |value| (value, value));
            bounds.with(parameter, low, high).map_err(|error| (parameter, error))
        })
    }

    /// The α at which the likelihood is taken.
    pub fn held_alpha(&self) -> f64 {
        let (low, high) = self.estimate.bounds[&Parameter::Alpha];
        self.estimate.fixed[&Parameter::Alpha].unwrap_or(self.model.theta.alpha.max(low).min(high))
    }

    pub fn kernel(&self, model: &Model, variant: Option<VariantKind>) -> Kernel {
        match variant {
            None => Kernel::new(model),
            Some(VariantKind::Asymmetric) => Kernel::with_variant(model, self.asymmetric.settings),
            Some(VariantKind::Volatility) => Kernel::with_variant(model, self.volatility.settings),
        }
    }
}
