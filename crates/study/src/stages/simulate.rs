//! Stage 4: the long run of the given and the fitted set.

use super::Stages;
use super::detrend::Detrended;
use super::dynamics::Dynamics;
use super::estimate::Estimated;
use super::ingest::Recession;
use crate::Sets;
pub use crate::config::simulate::SimulateSettings;
use crate::shipped::Embedded;
use serde::{Deserialize, Serialize};
use solowell_detrend::Trend;
use solowell_estimate::Sample;
use solowell_infer::dating::{Cycles, TurningPoint, turning_points};
use solowell_ingest::Period;
use solowell_model::{Diffusion, Model, Sides, Theta};
use solowell_montecarlo::studies::Context;
use solowell_montecarlo::studies::controls::{Controls, controls};
use solowell_montecarlo::studies::densities::{self, Marginals};
use solowell_montecarlo::studies::rounding::{RoundingRange, rounding_ranges};
use solowell_montecarlo::studies::skeleton::Skeleton;

use solowell_montecarlo::{Kernel, LongRun};

/// The NBER's first postwar expansion starts here, before the first postwar recession.
const FIRST_POSTWAR_TROUGH: &str = "1945-10";

/// What simulation found.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Simulated {
    /// The long run of each set.
    pub sets: Sets<SetRun>,
    /// How far dwell times move within the rounding of Table 1, if the run is the paper's.
    pub rounding: Option<Sides<RoundingRange>>,
    /// The data's peaks and troughs.
    pub turning_points: Vec<TurningPoint>,
    /// The phases between the data's turning points.
    pub data_cycles: Cycles,
    /// The NBER's postwar phases, for a US series.
    pub nber_cycles: Option<Cycles>,
    /// The optional studies.
    #[serde(default)]
    pub dynamics: Dynamics,
    /// The spells of Table 1 with one regime and in continuous time, if the run is the paper's.
    #[serde(default)]
    pub controls: Option<Controls>,
    /// Postwar cycles beside those of the given set, for US real GDP.
    #[serde(default)]
    pub postwar: Option<Postwar>,
    /// The given set's median spell in years with quarterly steps, if the data have another
    /// frequency.
    #[serde(default)]
    pub quarterly_dwell: Option<Sides<Option<f64>>>,
}

/// All of postwar US real GDP and the given set, dated by one rule, over one length, at one rate of
/// growth.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Postwar {
    /// The first quarter.
    pub first: Period,
    /// The last quarter.
    pub last: Period,
    /// The annual growth of the linear trend.
    pub growth: f64,
    /// The cycles of the data.
    pub data: Cycles,
    /// The cycles of output simulated at the given set.
    pub given: Cycles,
}

/// What one parameter set implies.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SetRun {
    /// The parameters.
    pub theta: Model,
    /// The model's structure without noise.
    #[serde(flatten)]
    pub skeleton: Skeleton,
    /// The model's long run with noise.
    #[serde(flatten)]
    pub long_run: LongRun,
    /// The stationary densities below, at and above γ_c.
    pub densities: Vec<Marginals>,
    /// Expansions and contractions of simulated output.
    pub cycles: Cycles,
    /// The mean spells by formula. They are `None` without noise, with noise so large that one
    /// step spans both thresholds, under stochastic volatility, or if the saving rule reads s
    /// or dk.
    #[serde(default)]
    pub spell_formula: Option<SpellFormula>,
}

/// The mean spells of [`Diffusion`], which need no simulation.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpellFormula {
    /// The mean spell in the lower regime, in years.
    pub lower: f64,
    /// The mean spell in the upper regime, in years.
    pub upper: f64,
    /// The potential at the saddle less its mean at the wells, if there are two.
    pub barrier: Option<f64>,
}

impl SpellFormula {
    fn of(model: &Model, context: Context) -> Option<Self> {
        let diffusion = Diffusion::of(model)?;
        let steps = diffusion.mean_spells(context.simulation.band().thresholds())?;
        Some(Self {
            lower: steps.lower / context.per_year as f64,
            upper: steps.upper / context.per_year as f64,
            barrier: diffusion.barrier(),
        })
    }
}

impl Stages<'_> {
    /// Simulates the long run of each parameter set, and runs the studies of the dynamics.
    pub fn simulate(&self, detrended: &Detrended, estimated: &Estimated) -> Simulated {
        let sets = Sets {
            given: detrended.given,
            fitted: estimated.fitted,
        }
        .map(|model| self.run_set(model));
        let is_the_papers =
            self.config.model.variant.is_none() && self.context.simulation.is_the_papers();
        let table_1 = detrended
            .given
            .filter(|given| is_the_papers && **given == Theta::TABLE_1);
        let dynamics = match sets.given.as_ref().or(sets.fitted.as_ref()) {
            Some(set) => self.dynamics(&set.theta, &set.skeleton),
            None => Dynamics::default(),
        };
        let turning_points = turning_points(&self.data.series.values, self.context.per_year);
        Simulated {
            sets,
            rounding: table_1.map(|given| rounding_ranges(self.context, &given)),
            controls: table_1.and_then(|given| controls(self.context, &given)),
            postwar: detrended.given.and_then(|given| self.postwar(&given)),
            quarterly_dwell: detrended.given.and_then(|_| self.quarterly_dwell()),
            data_cycles: Cycles::of(std::slice::from_ref(&turning_points), self.context.per_year),
            turning_points,
            nber_cycles: self.data.nber.as_deref().and_then(nber_cycles),
            dynamics,
        }
    }

    /// Dates the cycles of postwar US real GDP and of the given set, if the series is US real GDP.
    fn postwar(&self, given: &Model) -> Option<Postwar> {
        if !self.data.is_us_real_gdp() {
            return None;
        }
        let series = Embedded::Gdpc1.series();
        let sample = Sample::new(&series.values, Trend::Linear, 4).ok()?;
        let kernel: Kernel = self
            .config
            .variants()
            .kernel(given, self.config.model.variant);
        Some(Postwar {
            first: series.first,
            last: series.last(),
            growth: sample.decomposition().b1,
            data: Cycles::of(&[turning_points(&series.values, 4)], 4),
            given: Cycles::simulated(&sample, &kernel, self.context.seed),
        })
    }

    /// The given set's median spell with quarterly steps, if the data have another frequency.
    fn quarterly_dwell(&self) -> Option<Sides<Option<f64>>> {
        let quarterly = self
            .quarterly
            .check()
            .ok()
            .filter(|_| self.context.per_year != 4)?;
        let context = Context {
            per_year: 4,
            ..self.context
        };
        (!self.config.has_stochastic_volatility())
            .then(|| context.median_dwell(&quarterly, context.stream("quarterly")))
    }

    fn run_set(&self, model: &Model) -> SetRun {
        let config = self.config;
        let context = self.context;
        let kernel_for = |model: &Model| config.variants().kernel(model, config.model.variant);
        let kernel = kernel_for(model);
        context.progress.begin("long run", 1);
        let ((skeleton, cycles), long_run) = rayon::join(
            || {
                (
                    Skeleton::of(model),
                    Cycles::simulated(&self.sample, &kernel, context.seed),
                )
            },
            || {
                context
                    .simulation
                    .run(&kernel, context.per_year, context.seed)
            },
        );
        let densities =
            densities::densities(context, model, &kernel_for, config.simulate.density_years);
        SetRun {
            theta: *model,
            skeleton,
            long_run,
            densities,
            cycles,
            spell_formula: SpellFormula::of(model, context)
                .filter(|_| !config.has_stochastic_volatility()),
        }
    }
}

/// The phases between the NBER's postwar peaks and troughs, by month.
fn nber_cycles(recessions: &[Recession]) -> Option<Cycles> {
    let start = FIRST_POSTWAR_TROUGH.parse().ok()?;
    let mut turns = vec![TurningPoint { at: 0, peak: false }];
    for Recession { months, .. } in recessions {
        turns.push(TurningPoint {
            at: months.peak.since(start) as usize,
            peak: true,
        });
        turns.push(TurningPoint {
            at: months.trough.since(start) as usize,
            peak: false,
        });
    }
    Some(Cycles::of(&[turns], 12))
}
