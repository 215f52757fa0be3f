//! One posterior draw of the paper's map, taken through the sample.

use crate::models::bayesian_model::Filtered;
use crate::models::noise::NoiseFilter;
use crate::models::parts::cycle::TrendPlusCycle;
use crate::models::parts::map::{MapCycle, theta_of};
use crate::models::parts::trend::Trend;
use crate::sampling::draws::Draw;
use crate::sampling::runs::SamplerRuns;
use rayon::prelude::*;
use solowell_model::{Model, Parameter, Theta};

/// The largest σ that a [`Model`] allows.
const LARGEST_SIGMA: f64 = 100.0;

/// A draw of the map, with the trend and the path of capital that it implies.
pub(crate) struct MapDraw {
    /// The map, with the σ that stands for the scale τ.
    pub model: Model,
    /// The map with normal shocks that have the mean variance of the draw's own.
    pub with_normal_shocks: Model,
    /// The trend of y at each observation.
    pub trend: Vec<f64>,
    /// The implied capital at each observation.
    pub k: Vec<f64>,
    /// The trend after the last observation.
    pub last_trend: Trend,
    /// The noise after the last observation.
    pub noise: NoiseFilter,
    /// The number of the run that the draw is from.
    pub run: usize,
}

impl MapDraw {
    /// Filters the sample at each of `draws`, on all threads.
    pub fn of_each(runs: &SamplerRuns, draws: &[Draw]) -> Vec<Self> {
        draws
            .par_iter()
            .filter_map(|draw| Self::of(runs, draw))
            .collect()
    }

    fn of(runs: &SamplerRuns, draw: &Draw) -> Option<Self> {
        let sample = runs.sample;
        let parameters = runs.parameters(draw);
        let theta = theta_of(sample, &parameters);
        let mut process = TrendPlusCycle {
            trend: Trend::new(sample, &parameters),
            cycle: MapCycle::new(theta)?,
            is_read: sample.read_dates(),
        };
        let noise = NoiseFilter::new(sample, &parameters);
        let filtered = Filtered::of(&mut process, noise, sample, sample.ln_y.len());
        let variances = filtered.terms.iter().map(|(_, law)| law.variance());
        let mean_variance = variances.sum::<f64>() / filtered.terms.len() as f64;
        let capital = |(n, trend): (usize, &f64)| libm::exp((sample.y(n) - trend) / sample.alpha);
        Some(Self {
            model: with_sigma_times(theta, 1.0)?,
            with_normal_shocks: with_sigma_times(theta, mean_variance.sqrt() / noise.tau)?,
            k: filtered.trend.iter().enumerate().map(capital).collect(),
            trend: filtered.trend,
            last_trend: process.trend,
            noise: filtered.noise,
            run: draw.run,
        })
    }
}

/// The map with its σ multiplied by `factor`, and held within the range that a [`Model`] allows.
pub(crate) fn with_sigma_times(theta: Theta, factor: f64) -> Option<Model> {
    let sigma = (factor * theta.sigma).min(LARGEST_SIGMA);
    theta.with(Parameter::Sigma, sigma).check().ok()
}
