//! The slope of the investment share on capital, in the data and in simulated samples.
//!
//! The capital equation ties s to k whatever the saving rule, so the slope has no fixed benchmark.
//! The same regression on the model's own samples is one.

use super::aligned::{Aligned, Dated, aligned};
use crate::Config;
use solowell_detrend::capital;
use solowell_estimate::Sample;
use solowell_ingest::Series;
use solowell_model::{Model, Parameter, State};
use solowell_montecarlo::Kernel;
use solowell_numerics::regression::Line;
use solowell_numerics::stats::{Interval, mean, median};

const SAMPLES: usize = 256;
const BURN_IN_YEARS: usize = 100;

/// The measured investment share against the k of the given set, or else of the fitted one.
#[derive(Clone, Debug)]
pub struct SavingCurve {
    /// The parameter set that implies `k`.
    pub model: Model,
    /// The implied capital at each period of the comparison.
    pub k: Vec<f64>,
    /// The regression on k of the measured share, divided by its mean.
    pub line: Line,
    /// The slope of the same regression for the model's own saving target at the same k.
    pub models_slope: f64,
    /// The same regression on samples from `model`.
    pub simulated: Option<SimulatedSlope>,
    /// The same regression on samples from `model` with a constant saving target.
    pub without_feedback: Option<SimulatedSlope>,
}

/// The distribution of the slope over simulated samples.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct SimulatedSlope {
    /// The median slope.
    pub median: f64,
    /// The middle 95% of the slopes.
    pub range: Interval,
}

impl SavingCurve {
    /// Regresses the measured `share` on the implied `k` of `output`, and does the same on
    /// simulated samples. Returns `None` if the regression has no interval.
    pub(super) fn of(
        config: &Config,
        model: Model,
        output: &Series,
        k: Dated,
        share: &Series,
    ) -> Option<Self> {
        let Aligned {
            left: k,
            right: shares,
            ..
        } = aligned(k, share.into())?;
        let line = Some(relative_line(&k, &shares)).filter(|line| line.low.is_finite())?;
        let targets: Vec<f64> = k.iter().map(|&k| model.target(k)).collect();
        let constant_target = model
            .with_saving(None)
            .with(Parameter::Gamma, 0.0)
            .check()
            .ok();
        let simulate = |model: Model| SimulatedSlope::of(config, &model, output, share);
        Some(Self {
            model,
            line,
            models_slope: Line::through(&k, &targets).slope,
            k,
            simulated: simulate(model),
            without_feedback: constant_target.and_then(simulate),
        })
    }
}

/// The regression on `k` of `shares` over their mean.
fn relative_line(k: &[f64], shares: &[f64]) -> Line {
    let middle = mean(shares);
    Line::through(
        k,
        &Vec::from_iter(shares.iter().map(|share| share / middle)),
    )
}

impl SimulatedSlope {
    /// Simulates samples as long as `output`, detrends each as the data are, and regresses its
    /// saving rate on its implied k over the periods of `share`. Returns `None` without noise.
    fn of(config: &Config, model: &Model, output: &Series, share: &Series) -> Option<Self> {
        let data = config
            .trend
            .sample(output)
            .ok()
            .filter(|_| model.sigma > 0.0)?;
        let burn_in = BURN_IN_YEARS * data.per_year();
        let steps = burn_in + output.values.len();
        // The first implied s is assumed, so the data's regression starts one period later too.
        let first = output.first.plus(data.lost() + 1);
        let on_shared_periods =
            |values: &[f64]| Some(aligned(Dated { first, values }, share.into())?.left);
        let slope_of = |path: &Vec<State>| {
            let states = &path[burn_in..];
            let levels: Vec<f64> = states
                .iter()
                .map(|state| libm::pow(state.k, model.alpha))
                .collect();
            let sample =
                Sample::however_far_from_trend(&levels, data.trend().clone(), data.per_year())
                    .ok()?;
            let k = capital(&sample.decomposition().cycle, model.alpha);
            let s: Vec<f64> = states[data.lost() + 1..]
                .iter()
                .map(|state| state.s)
                .collect();
            let line = relative_line(&on_shared_periods(&k[1..])?, &on_shared_periods(&s)?);
            Some(line.slope).filter(|slope| slope.is_finite())
        };
        let paths = Kernel::new(model).trace(State::BALANCED, steps, SAMPLES, config.seed);
        let slopes: Vec<f64> = paths.iter().filter_map(slope_of).collect();
        Some(Self {
            median: median(slopes.iter().copied())?,
            range: Interval::of(slopes)?,
        })
    }
}
