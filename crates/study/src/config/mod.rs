//! Every section of a config, and the stages that read it. `docs/config.md` lists each key.

pub(crate) mod data;
pub(crate) mod estimate;
pub(crate) mod infer;
pub(crate) mod model;
pub(crate) mod observed;
pub(crate) mod panel;
pub(crate) mod simulate;
pub(crate) mod trend;

use crate::shipped::Embedded;
use data::{DataSettings, SampleDates};
use estimate::{EstimateSettings, LikelihoodSettings};
use infer::InferSettings;
use model::ModelSettings;
use observed::ObservedSettings;
use panel::PanelSettings;
use serde::{Deserialize, Serialize};
use simulate::SimulateSettings;
use solowell_evidence::EvidenceSettings;
use solowell_ingest::{Fred, Selection};
use solowell_model::{AnyParameter, RuleError, Saving, SavingSettings, Theta};
use solowell_montecarlo::studies::continuous::FlowSettings;
use solowell_montecarlo::studies::escape::EscapeSettings;
use solowell_montecarlo::studies::exit_times::ExitTimeSettings;
use solowell_montecarlo::studies::expectations::ExpectationSettings;
use solowell_montecarlo::studies::linked::LinkedSettings;
use solowell_montecarlo::studies::stimulus::{SavingLevel, Stimulus, StimulusSettings};
use solowell_montecarlo::studies::sweep::SweepSettings;
use solowell_montecarlo::studies::tipping::TippingSettings;
use solowell_montecarlo::studies::variants::{Asymmetric, VariantKind, Variants, Volatility};
use solowell_numerics::limits::{Limited, Limits, MOST_STEPS_A_YEAR};
use trend::TrendSettings;

/// The settings of a study, with the sections and defaults of a config file.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Config {
    /// The name of the run's folder.
    pub name: Option<String>,
    /// The report's title.
    pub title: Option<String>,
    /// The seed of every random stream.
    pub seed: u64,
    /// Where the command line finds the series.
    pub data: DataSettings,
    /// The first and last dates of the sample.
    pub sample: SampleDates,
    /// The sources of measured saving and capital.
    #[serde(default)]
    pub observed: ObservedSettings,
    /// How to reach FRED.
    pub fred: Fred,
    /// The trend that is removed from log output.
    pub trend: TrendSettings,
    /// The given parameter set, which is the one that the user supplies.
    pub model: ModelSettings,
    /// A saving rule in place of the paper's.
    #[serde(default)]
    pub saving: SavingSettings,
    /// How the fitted parameter set is estimated.
    pub estimate: EstimateSettings,
    /// The dates that the likelihood leaves out.
    pub likelihood: LikelihoodSettings,
    /// The length of the long-run simulation, and the definition of a spell.
    pub simulate: SimulateSettings,
    /// The test, the intervals, the rivals and the outlook.
    pub infer: InferSettings,
    /// The Bayesian comparison of models.
    #[serde(default)]
    pub evidence: EvidenceSettings,
    /// The continuous-time study.
    pub continuous: FlowSettings,
    /// The study of escape from a well.
    pub escape: EscapeSettings,
    /// The sweep over parameters.
    pub sweep: SweepSettings,
    /// The study of tipping under a ramp.
    pub tipping: TippingSettings,
    /// Mean spells without simulation.
    #[serde(default)]
    pub exit_times: ExitTimeSettings,
    /// The study of linked economies or sectors.
    #[serde(default)]
    pub linked: LinkedSettings,
    /// The study of savers who look ahead.
    #[serde(default)]
    pub expectations: ExpectationSettings,
    /// The study of a stimulus to saving.
    #[serde(default)]
    pub stimulus: StimulusSettings,
    /// The members of a panel.
    #[serde(default)]
    pub panel: PanelSettings,
    /// The variant with asymmetric saving.
    pub asymmetric: Asymmetric,
    /// The variant with stochastic volatility.
    pub volatility: Volatility,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            name: None,
            title: None,
            seed: 1,
            data: Default::default(),
            sample: Default::default(),
            observed: Default::default(),
            fred: Default::default(),
            trend: Default::default(),
            model: Default::default(),
            saving: Default::default(),
            estimate: Default::default(),
            likelihood: Default::default(),
            simulate: Default::default(),
            infer: Default::default(),
            evidence: Default::default(),
            continuous: Default::default(),
            escape: Default::default(),
            sweep: Default::default(),
            tipping: Default::default(),
            exit_times: Default::default(),
            linked: Default::default(),
            expectations: Default::default(),
            stimulus: Default::default(),
            panel: Default::default(),
            asymmetric: Default::default(),
            volatility: Default::default(),
        }
    }
}

impl Limited for Config {
    fn limit(&self, limits: &mut Limits) {
        self.data.limit(limits);
        self.sample.limit(limits);
        self.observed.limit(limits);
        self.fred.limit(limits);
        self.trend.limit(limits);
        self.model.limit(limits);
        self.estimate.limit(limits);
        self.simulate.limit(limits);
        self.infer.limit(limits);
        self.evidence.limit(limits);
        self.continuous.limit(limits);
        self.escape.limit(limits);
        self.sweep.limit(limits);
        self.tipping.limit(limits);
        self.exit_times.limit(limits);
        self.linked.limit(limits);
        self.expectations.limit(limits);
        self.stimulus.limit(limits);
        self.panel.limit(limits);
        self.asymmetric.limit(limits);
        self.volatility.limit(limits);
        self.limit_across_sections(limits);
        self.limit_rule(limits);
        self.limit_links(limits);
    }
}

/// One step of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Read the series.
    Ingest,
    /// Remove the series' trend.
    Detrend,
    /// Fit the model.
    Estimate,
    /// Simulate the given and the fitted parameter set.
    Simulate,
    /// Test the model against the data.
    Infer,
}

impl Stage {
    /// The name of the command that runs this stage.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ingest => "ingest",
            Self::Detrend => "detrend",
            Self::Estimate => "estimate",
            Self::Simulate => "simulate",
            Self::Infer => "infer",
        }
    }

    /// The config sections on which the stage's result depends, with those of earlier stages first.
    pub fn sections(self) -> Vec<&'static str> {
        let after = |earlier: Self, own: &[&'static str]| [&earlier.sections(), own].concat();
        match self {
            Self::Ingest => vec!["data", "sample", "observed"],
            Self::Detrend => after(Self::Ingest, &["trend", "model", "saving"]),
            Self::Estimate => after(
                Self::Detrend,
                &["seed", "estimate", "likelihood", "asymmetric", "volatility"],
            ),
            Self::Simulate => after(
                Self::Estimate,
                &[
                    "simulate",
                    "continuous",
                    "escape",
                    "sweep",
                    "tipping",
                    "exit_times",
                    "linked",
                    "expectations",
                ],
            ),
            Self::Infer => after(Self::Estimate, &["simulate", "infer", "evidence"]),
        }
    }
}

impl Config {
    /// The settings of the shipped config `paper`, which a command without a config has.
    pub fn papers() -> Self {
        let mut config = Self::default();
        config.data.embedded = Some(Embedded::Gdpc1);
        config.sample.from = "1990Q1".parse().ok();
        config.sample.to = "2025Q4".parse().ok();
        config.likelihood.exclude = Vec::from_iter("2020".parse().ok());
        config.infer.enabled = true;
        config
    }

    /// The given parameter set with its saving rule, with rates per quarter.
    pub fn given(&self) -> Result<Theta, RuleError> {
        let is_asymmetric = self.model.variant == Some(VariantKind::Asymmetric);
        let saving = if is_asymmetric {
            self.asymmetric.rule().parse()
        } else {
            self.saving.parse()
        };
        Ok(self
            .model
            .theta
            .with_saving(saving?.or(self.model.theta.saving().copied())))
    }

    /// Which part of a file or series to use.
    pub fn selection(&self) -> Selection {
        let mut selection = self.data.selection();
        selection.from = self.sample.from;
        selection.to = self.sample.to;
        selection
    }

    /// Whether a run makes the Bayesian comparison of models.
    pub fn compares_models(&self) -> bool {
        self.infer.enabled && self.evidence.enabled
    }

    /// Whether stochastic volatility replaces the paper's noise.
    pub(crate) fn has_stochastic_volatility(&self) -> bool {
        self.model.variant == Some(VariantKind::Volatility)
    }

    pub(crate) fn variants(&self) -> Variants {
        Variants {
            asymmetric: self.asymmetric,
            volatility: self.volatility,
        }
    }

    /// Checks the saving rule, and that any swept or ramped parameter exists under it.
    fn limit_rule(&self, limits: &mut Limits) {
        limits.require(
            self.model.variant != Some(VariantKind::Asymmetric)
                || self.saving == SavingSettings::default(),
            "model.variant = \"asymmetric\" and [saving] each set the saving rule; remove one",
        );
        let given = match self.given() {
            Ok(given) => given,
            Err(error) => return limits.refuse(error),
        };
        if let Ok(Err(error)) = given.check().map(|model| model.check_rule_throughout()) {
            limits.refuse(error);
        }
        if self.expectations.enabled {
            self.limit_horizon(&given, limits);
        }
        if self.stimulus.enabled
            && let Ok(model) = given.check()
            && let Err(fault) = Stimulus::new(&self.stimulus, MOST_STEPS_A_YEAR)
                .map_or(Ok(()), |stimulus| {
                    stimulus.check(SavingLevel::of(&model, None))
                })
        {
            limits.refuse(fault);
        }
        let moved = self
            .sweep
            .parameters
            .iter()
            .map(|&name| ("sweep.parameters", name, self.sweep.enabled));
        for (key, name, _) in moved
            .chain([(
                "tipping.parameter",
                self.tipping.parameter,
                self.tipping.enabled,
            )])
            .filter(|&(_, _, is_enabled)| is_enabled)
        {
            let known: Vec<AnyParameter> = given.parameters().collect();
            let names: Vec<String> = known.iter().map(AnyParameter::to_string).collect();
            limits.require(
                known.contains(&name),
                format!(
                    "{key} names {name}, which is no parameter; choose among {}",
                    names.join(", ")
                ),
            );
        }
    }

    /// Checks that the saving rule looks ahead, and has the horizon among its parameters.
    fn limit_horizon(&self, given: &Theta, limits: &mut Limits) {
        limits.require(
            !given.saving_reads_capital_alone(),
            "expectations.enabled needs a saving.rule that reads dk or s; extend the shipped \
             config \"expectations\", or write such a rule",
        );
        let name = &self.expectations.parameter;
        let mut own = given.saving().into_iter().flat_map(Saving::parameters);
        limits.require(
            own.any(|(own, _)| own.name.as_str() == name),
            format!(
                "expectations.parameter is {name:?}, which is not among saving.parameters; name \
                 the one that is the horizon"
            ),
        );
    }

    /// Checks the table of the linked economies, and the work that it asks for.
    fn limit_links(&self, limits: &mut Limits) {
        if !self.linked.enabled {
            return;
        }
        match crate::linked::links(&self.linked) {
            Ok(links) => self.linked.limit_work(links.names().len(), limits),
            Err(fault) => limits.refuse(fault),
        }
    }

    /// Checks the settings that depend on more than one section.
    fn limit_across_sections(&self, limits: &mut Limits) {
        limits.require(
            self.panel.group_by.is_none() || self.data.file.is_some(),
            "--group-by and panel.group_by name a column of a file; add --data",
        );
        if let Some(variant @ VariantKind::Volatility) = self.model.variant {
            limits.require(
                !self.estimate.enabled && !self.infer.enabled,
                format!(
                    "model.variant switches on {}, which can be simulated but not estimated; set \
                     estimate.enabled = false and infer.enabled = false, or remove model.variant",
                    variant.name()
                ),
            );
        }
        limits.require(
            self.estimate.enabled || !self.infer.enabled,
            "infer needs an estimate; set infer.enabled = false, or estimate.enabled = true",
        );
        let is_asymmetric =
            self.asymmetric.enabled || self.model.variant == Some(VariantKind::Asymmetric);
        if is_asymmetric && let Ok(given) = self.model.theta.check() {
            self.asymmetric.limit_at(&given, limits);
        }
    }
}
