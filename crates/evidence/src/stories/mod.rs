//! The stories that could lie behind a series. Each is one file: its priors, its likelihood over
//! 64 particles, and the same equation in plain form for simulation.

mod autoregression;
mod growth_break;
mod guide;
pub(super) mod regimes;
mod stationary;
mod unit_root;

use super::sample::{FIRST_PREDICTED, OutputSample};
use super::settings::{EvidenceSettings, Noise, Priors, uniform};
use super::values::{Place, Values};
use guide::{Guidance, Guided};
use serde::{Deserialize, Serialize};
use solowell_numerics::lanes::{Normals, Row, Rows};
use solowell_numerics::smc::{self, Fit, Law, Prior, Run, Target};
use solowell_numerics::tasks::Stream;

/// One account of how the series came about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ModelKind {
    /// The paper's map, with γ above γ_c. Under another rule, with two or more stable equilibria.
    TwoRegimes,
    /// The same map otherwise.
    OneRegime,
    /// A linear cycle about a steady trend.
    Stationary,
    /// The same, about a trend whose growth changes once.
    GrowthBreak,
    /// Shocks are permanent.
    UnitRoot,
}

impl ModelKind {
    /// All of them. They are equally probable before the data.
    pub const ALL: [Self; 5] = [
        Self::TwoRegimes,
        Self::OneRegime,
        Self::Stationary,
        Self::GrowthBreak,
        Self::UnitRoot,
    ];
    /// Those that the map tells.
    pub const OF_THE_MODEL: [Self; 2] = [Self::TwoRegimes, Self::OneRegime];

    fn definition(self) -> &'static dyn Definition {
        match self {
            Self::TwoRegimes => &regimes::Regimes::Two,
            Self::OneRegime => &regimes::Regimes::One,
            Self::Stationary => &stationary::Stationary,
            Self::GrowthBreak => &growth_break::GrowthBreak,
            Self::UnitRoot => &unit_root::UnitRoot,
        }
    }

    /// What it says, in a sentence.
    pub fn meaning(self, has_own_rule: bool) -> &'static str {
        match self {
            Self::TwoRegimes if has_own_rule => {
                "The model with this rule, and two or more stable equilibria."
            }
            Self::OneRegime if has_own_rule => "The model with this rule, and at most one.",
            _ => self.words().meaning,
        }
    }

    /// What to call it.
    pub fn words(self) -> Words {
        self.definition().words()
    }
}

/// A story, for a reader.
#[derive(Clone, Copy, Debug)]
pub struct Words {
    /// For a table.
    pub name: &'static str,
    /// For the middle of a sentence.
    pub phrase: &'static str,
    /// What it says, in a sentence.
    pub meaning: &'static str,
}

trait Definition: Sync {
    fn words(&self) -> Words;
    /// Of the parameters beyond those that all stories share.
    fn priors(&self, priors: &Priors, sample: &OutputSample) -> Vec<Prior>;
    fn fit(&self, sample: &OutputSample, values: &Values<Row>) -> Fit;
    /// Observation `n`, from those before it and its τε. `None` if the story cannot go on.
    fn next(
        &self,
        sample: &OutputSample,
        values: &Values<f64>,
        n: usize,
        shock: f64,
    ) -> Option<f64>;
    /// Of ln Y at `n`, for a story that has one. Its first own parameter is then the cycle at the
    /// anchor.
    fn trend(&self, sample: &OutputSample, values: &Values<f64>, n: usize) -> f64 {
        sample.trend(n, *values.growth, values.own[0])
    }
    /// For a story that is linear in some of its parameters: better values for those, from a draw
    /// of their priors.
    fn guide(
        &self,
        _record: &OutputSample,
        _priors: &Values<Prior>,
        _values: &Values<Row>,
    ) -> Option<Guidance> {
        None
    }
    /// The observations that these values cannot have produced.
    fn impossible(&self, _record: &OutputSample, _values: &Values<f64>) -> Vec<usize> {
        Vec::new()
    }
}

/// A story with its priors, told of one series. Its parameters are τ and growth; under robust
/// noise, 1/ν and λ; and then its own.
pub struct BayesianModel<'a> {
    definition: &'static dyn Definition,
    sample: &'a OutputSample,
    noise: Noise,
    priors: Vec<Prior>,
}

impl<'a> BayesianModel<'a> {
    /// With the noise and the priors of `settings`.
    pub fn new(story: ModelKind, sample: &'a OutputSample, settings: &EvidenceSettings) -> Self {
        let mut priors = shared_priors(settings, sample);
        priors.extend(story.definition().priors(&settings.priors, sample));
        Self {
            definition: story.definition(),
            sample,
            noise: settings.noise,
            priors,
        }
    }

    /// One run of the sampler with so many `particles`, that ends in so many `draws`.
    pub fn run(&self, particles: usize, draws: usize, stream: Stream) -> Run {
        smc::run(&Guided(self), particles, draws, stream)
    }

    /// So many observations from these parameters, starting with the record's first three.
    /// `None` if the story cannot go on along the way.
    pub fn simulate(
        &self,
        parameters: &[f64],
        observations: usize,
        stream: Stream,
    ) -> Option<OutputSample> {
        let values = Values::of(parameters, self.noise);
        let mut sample = self.sample.clone();
        sample.ln_y.resize(observations, 0.0);
        sample.is_term = (0..observations).map(|n| n >= FIRST_PREDICTED).collect();
        let mut normals = Normals::new(stream);
        let mut row = Rows::zeroed(1);
        for n in FIRST_PREDICTED..observations {
            normals.fill(&mut row);
            values.shape(&mut row, sample.position(n));
            sample.ln_y[n] = self.next(&sample, parameters, n, values.tau * row[0][0])?;
        }
        Some(sample.with_statistics())
    }

    /// The story's equation: observation `n` of `sample`, from those before it and its τε.
    pub fn next(
        &self,
        sample: &OutputSample,
        parameters: &[f64],
        n: usize,
        shock: f64,
    ) -> Option<f64> {
        self.definition
            .next(sample, &Values::of(parameters, self.noise), n, shock)
    }

    pub(super) fn trend(&self, parameters: &[f64], n: usize) -> f64 {
        self.definition
            .trend(self.sample, &Values::of(parameters, self.noise), n)
    }

    pub(super) fn impossible(&self, parameters: &[f64]) -> Vec<usize> {
        self.definition
            .impossible(self.sample, &Values::of(parameters, self.noise))
    }
}

pub(super) fn shared_priors(settings: &EvidenceSettings, sample: &OutputSample) -> Vec<Prior> {
    let Priors {
        tau,
        growth,
        tails,
        drift,
        ..
    } = settings.priors;
    let mean = libm::log(tau.median * sample.step_years().sqrt());
    let mut priors = vec![
        Prior::of_logarithm(Law::Normal {
            mean,
            sd: tau.log_sd,
        }),
        growth.prior(),
    ];
    if settings.noise == Noise::Robust {
        priors.extend([uniform(tails), drift.prior()]);
    }
    priors
}

impl Target for BayesianModel<'_> {
    fn priors(&self) -> &[Prior] {
        &self.priors
    }

    fn fit(&self, values: &[Row]) -> Fit {
        self.definition
            .fit(self.sample, &Values::of(values, self.noise))
    }
}
