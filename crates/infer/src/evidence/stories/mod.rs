//! The stories that could lie behind a series. Each is one file: its priors, its likelihood over
//! 64 particles, and the same equation in plain form for simulation.

mod autoregression;
mod growth_break;
mod guide;
pub(super) mod regimes;
mod stationary;
mod unit_root;

use super::record::{FIRST_PREDICTED, Record};
use super::settings::{EvidenceSettings, Noise, Priors, flat};
use guide::{Guidance, Guided};
use serde::{Deserialize, Serialize};
use solowell_numerics::lanes::{Normals, Row, Rows, to_student};
use solowell_numerics::smc::{self, Fit, Law, Prior, Run, Target};
use solowell_numerics::tasks::Stream;

/// One account of how the series came about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Story {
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

impl Story {
    /// All of them. They are equally probable before the data.
    pub const ALL: [Self; 5] = [Self::TwoRegimes, Self::OneRegime, Self::Stationary, Self::GrowthBreak, Self::UnitRoot];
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
            Self::TwoRegimes if has_own_rule => "The model with this rule, and two or more stable equilibria.",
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
    fn priors(&self, priors: &Priors, record: &Record) -> Vec<Prior>;
    fn fit(&self, record: &Record, values: &Values<Row>) -> Fit;
    /// Observation `n`, from those before it and its τε. `None` if the story cannot go on.
    fn next(&self, record: &Record, values: &Values<f64>, n: usize, shock: f64) -> Option<f64>;
    /// Of ln Y at `n`, for a story that has one. Its first own parameter is then the cycle at the anchor.
    fn trend(&self, record: &Record, values: &Values<f64>, n: usize) -> f64 {
        record.trend(n, *values.growth, values.own[0])
    }
    /// For a story that is linear in some of its parameters: better values for those, from a draw of their priors.
    fn guide(&self, _record: &Record, _priors: &Values<Prior>, _values: &Values<Row>) -> Option<Guidance> {
        None
    }
    /// The observations that these values cannot have produced.
    fn impossible(&self, _record: &Record, _values: &Values<f64>) -> Vec<usize> {
        Vec::new()
    }
}

/// A story's parameters: one particle's, or a row of them.
pub(super) struct Values<'a, T> {
    pub tau: &'a T,
    pub growth: &'a T,
    pub robust: Option<Robust<'a, T>>,
    /// In the order of the story's own priors.
    own: &'a [T],
}

pub(super) struct Robust<'a, T> {
    pub tails: &'a T,
    pub drift: &'a T,
}

/// Where a parameter is among the [`Values`].
#[derive(Clone, Copy)]
enum Place {
    Growth,
    Own(usize),
}

impl Place {
    /// In a draw that has so many parameters before the story's own.
    fn index(self, shared: usize) -> usize {
        match self {
            Self::Growth => 1,
            Self::Own(index) => shared + index,
        }
    }
}

impl<'a, T> Values<'a, T> {
    pub fn of(all: &'a [T], noise: Noise) -> Self {
        let robust = (noise == Noise::Robust).then(|| Robust { tails: &all[2], drift: &all[3] });
        Self { tau: &all[0], growth: &all[1], own: &all[if robust.is_some() { 4 } else { 2 }..], robust }
    }

    fn at(&self, place: Place) -> &'a T {
        match place {
            Place::Growth => self.growth,
            Place::Own(index) => &self.own[index],
        }
    }

    #[inline(always)]
    fn own<const N: usize>(&self) -> [&'a T; N] {
        std::array::from_fn(|index| &self.own[index])
    }
}

impl Values<'_, f64> {
    /// Turns standard normals into the ε of a date at this position in the sample.
    pub fn shape(&self, normals: &mut [Row], position: f64) {
        if let Some(Robust { tails, drift }) = self.robust {
            to_student(normals, *tails, libm::exp(drift * position));
        }
    }
}

/// A story with its priors, told of one series. Its parameters are τ and growth; under robust
/// noise, 1/ν and λ; and then its own.
pub struct Telling<'a> {
    definition: &'static dyn Definition,
    record: &'a Record,
    noise: Noise,
    priors: Vec<Prior>,
}

impl<'a> Telling<'a> {
    /// With the noise and the priors of `settings`.
    pub fn new(story: Story, record: &'a Record, settings: &EvidenceSettings) -> Self {
        let mut priors = shared_priors(settings, record);
        priors.extend(story.definition().priors(&settings.priors, record));
        Self { definition: story.definition(), record, noise: settings.noise, priors }
    }

    /// One run of the sampler with so many `particles`, that ends in so many `draws`.
    pub fn run(&self, particles: usize, draws: usize, stream: Stream) -> Run {
        smc::run(&Guided(self), particles, draws, stream)
    }

    /// So many observations from these parameters, starting with the record's first three.
    /// `None` if the story cannot go on along the way.
    pub fn simulate(&self, parameters: &[f64], observations: usize, stream: Stream) -> Option<Record> {
        let (values, mut record) = (Values::of(parameters, self.noise), self.record.clone());
        record.ln_y.resize(observations, 0.0);
        record.is_term = (0..observations).map(|n| n >= FIRST_PREDICTED).collect();
        let (mut normals, mut row) = (Normals::new(stream), Rows::zeroed(1));
        for n in FIRST_PREDICTED..observations {
            normals.fill(&mut row);
            values.shape(&mut row, record.position(n));
            record.ln_y[n] = self.next(&record, parameters, n, values.tau * row[0][0])?;
        }
        Some(record.digested())
    }

    /// The story's equation: observation `n` of `record`, from those before it and its τε.
    pub fn next(&self, record: &Record, parameters: &[f64], n: usize, shock: f64) -> Option<f64> {
        self.definition.next(record, &Values::of(parameters, self.noise), n, shock)
    }

    pub(super) fn trend(&self, parameters: &[f64], n: usize) -> f64 {
        self.definition.trend(self.record, &Values::of(parameters, self.noise), n)
    }

    pub(super) fn impossible(&self, parameters: &[f64]) -> Vec<usize> {
        self.definition.impossible(self.record, &Values::of(parameters, self.noise))
    }
}

pub(super) fn shared_priors(settings: &EvidenceSettings, record: &Record) -> Vec<Prior> {
    let Priors { tau, growth, tails, drift, .. } = settings.priors;
    let mean = libm::log(tau.median * record.step_years().sqrt());
    let mut priors = vec![Prior::of_logarithm(Law::Normal { mean, sd: tau.log_sd }), growth.prior()];
    if settings.noise == Noise::Robust {
        priors.extend([flat(tails), drift.prior()]);
    }
    priors
}

impl Target for Telling<'_> {
    fn priors(&self) -> &[Prior] {
        &self.priors
    }

    fn fit(&self, values: &[Row]) -> Fit {
        self.definition.fit(self.record, &Values::of(values, self.noise))
    }
}
