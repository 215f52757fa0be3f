//! The response to a stimulus over posterior draws of the paper's model.
//!
//! Each draw has its own trend and noise. Its σ is what its trend leaves to the cycle. A stimulus is
//! foreseen, so it is no surprise and moves no trend, and the trend cancels within each pair.

use crate::models::noise::NoiseFilter;
use crate::posterior::map_draw::with_sigma_times;
use crate::posterior::marginals::Spread;
use crate::posterior::quantity::Quantity;
use serde::Serialize;
use solowell_model::{Model, Theta};
use solowell_montecarlo::Kernel;
use solowell_montecarlo::studies::stimulus::{Economy, Response, Stimulus};
use solowell_numerics::lanes::{LANES, Normals, Row};
use solowell_numerics::stats::mean;
use solowell_numerics::tasks::{Silent, Stream, map_tasks};
use std::collections::BTreeMap;

/// The number of draws that are simulated, and the pairs of paths for each.
const DRAWS: usize = 400;
const PAIRS: usize = 512;

/// Posterior draws as a comparison stores them, with what they all share.
#[derive(Clone, Copy)]
pub struct StoredDraws<'a> {
    /// The draws of each quantity.
    pub columns: &'a BTreeMap<Quantity, Vec<f64>>,
    /// The values of whatever was not sampled: α, and the saving rule with its fixed parameters.
    pub held: Theta,
}

/// The response at each step, from the first. A band holds the middle 90% of the draws.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct PosteriorResponse {
    /// The number of draws.
    pub draws: usize,
    /// The share of them that have two regimes. The others start in their only one, and count as
    /// upper while they are above trend.
    pub two_regimes: f64,
    /// The time since the stimulus began.
    pub years: Vec<f64>,
    /// The median over the draws of the gain in output, in per cent.
    pub output: Vec<f64>,
    /// The lower end of its band.
    pub output_low: Vec<f64>,
    /// The upper end of its band.
    pub output_high: Vec<f64>,
    /// The chance of the upper regime with the stimulus, which is its mean over the draws.
    pub upper: Vec<f64>,
    /// The lower end of its band.
    pub upper_low: Vec<f64>,
    /// The upper end of its band.
    pub upper_high: Vec<f64>,
    /// The same chance without the stimulus.
    pub upper_without: Vec<f64>,
    /// The lower end of its band.
    pub upper_without_low: Vec<f64>,
    /// The upper end of its band.
    pub upper_without_high: Vec<f64>,
}

impl StoredDraws<'_> {
    /// The map at one draw, with σ as the scale of its shocks in mid-sample. Returns `None` if there
    /// is no such draw.
    pub fn model(&self, draw: usize) -> Option<Model> {
        self.value(Quantity::Mu, draw)?;
        let mut theta = self.held;
        for parameter in self.held.parameters() {
            let quantity = Quantity::of_parameter(parameter);
            if let Some(value) = quantity.and_then(|quantity| self.value(quantity, draw)) {
                theta = theta.with(parameter, value);
            }
        }
        with_sigma_times(theta, 1.0)
    }

    /// The response to `stimulus`. A point is relative to the `measured_share` of investment, or
    /// else to each draw's own saving rate. Draws whose saving it would take outside 0 to 1 are an
    /// error, as is having no draws.
    pub fn response(
        &self,
        stimulus: Stimulus,
        measured_share: Option<f64>,
        stream: Stream,
    ) -> Result<PosteriorResponse, String> {
        let models: Vec<(usize, Model)> = (0..DRAWS)
            .filter_map(|draw| Some((draw, self.model(draw)?)))
            .collect();
        if models.is_empty() {
            return Err("there are no posterior draws of the paper's model".to_owned());
        }
        let responses = map_tasks(&Silent, "", models.len(), |at| {
            let (draw, model) = &models[at];
            let noise = NoiseFilter::of(1.0 / stimulus.per_year as f64, |name| {
                self.value(Quantity::of_name(name)?, *draw)
            });
            let shocks = |stream: Stream, rows: &mut [Row]| {
                Normals::new(stream).fill(rows);
                noise.to_own_shocks(rows, &mut [0.0; LANES]);
            };
            let kernel = Kernel::new(model);
            let economy = Economy::new(&kernel, measured_share).under(&shocks);
            stimulus.check(economy.level)?;
            Ok(economy.response(stimulus, stimulus.horizon(), PAIRS, stream.nth(*draw)))
        });
        let responses = responses
            .into_iter()
            .collect::<Result<Vec<Response>, String>>()?;
        let bistable = models.iter().filter(|(_, model)| model.exits().is_some());
        let mut summary = PosteriorResponse::over(&responses);
        summary.two_regimes = bistable.count() as f64 / models.len() as f64;
        Ok(summary)
    }

    fn value(&self, quantity: Quantity, draw: usize) -> Option<f64> {
        self.columns.get(&quantity)?.get(draw).copied()
    }
}

impl PosteriorResponse {
    fn over(responses: &[Response]) -> Self {
        let mut summary = Self {
            draws: responses.len(),
            years: responses[0].years.clone(),
            ..Self::default()
        };
        for step in 0..summary.years.len() {
            let across = |curve: fn(&Response) -> &[f64]| -> Vec<f64> {
                responses
                    .iter()
                    .map(|response| curve(response)[step])
                    .collect()
            };
            let output = Spread::of(&across(|response| &response.output));
            summary.output.push(output.median);
            summary.output_low.push(output.low);
            summary.output_high.push(output.high);

            let upper = across(|response| &response.upper);
            let band = Spread::of(&upper);
            summary.upper.push(mean(&upper));
            summary.upper_low.push(band.low);
            summary.upper_high.push(band.high);

            let without = across(|response| &response.upper_without);
            let band = Spread::of(&without);
            summary.upper_without.push(mean(&without));
            summary.upper_without_low.push(band.low);
            summary.upper_without_high.push(band.high);
        }
        summary
    }
}
