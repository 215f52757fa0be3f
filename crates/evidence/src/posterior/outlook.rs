//! The posterior predictive outlook of the paper's model.

use crate::inputs::sample::OutputSample;
use crate::models::noise::StateError;
use crate::models::parts::cycle::surprise_behind;
use crate::models::parts::map::MapCycle;
use crate::posterior::map_draw::MapDraw;
use crate::posterior::trend_band::level_of;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use solowell_estimate::last_state;
use solowell_montecarlo::studies::{Context, HORIZON_YEARS};
use solowell_numerics::lanes::{LANES, Normals, Row, Rows};
use solowell_numerics::stats::Fan;
use solowell_numerics::tasks::Stream;

/// The position of the sample's end, whose drift in volatility the outlook keeps.
const END_OF_SAMPLE: f64 = 0.5;

/// The outlook when the parameters, the trend and the present regime are all uncertain.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DrawnOutlook {
    /// The median of capital at the last observation.
    pub k: f64,
    /// The probability of crossing the other regime's threshold within each of the horizons.
    pub switch_probability: [f64; 3],
    /// The spread of output at each step ahead.
    pub fan: Vec<Fan>,
}

/// 64 futures of one draw, with a row for each step ahead.
struct Futures {
    k: Vec<Row>,
    y: Vec<Row>,
}

/// Simulates each draw forward from its own state at the last observation.
pub(crate) fn outlook(
    context: Context,
    sample: &OutputSample,
    draws: &[MapDraw],
    stream: Stream,
) -> DrawnOutlook {
    let band = context.simulation.band();
    let steps = HORIZON_YEARS[2] * context.per_year;
    let futures: Vec<Futures> = draws
        .par_iter()
        .enumerate()
        .map(|(index, draw)| Futures::of(draw, steps, stream.nth(index)))
        .collect();
    let switch_probability = HORIZON_YEARS.map(|years| {
        let mut switches = 0;
        for (draw, futures) in draws.iter().zip(&futures) {
            let side = draw.k.iter().rev().find_map(|&k| band.side(k));
            switches += band.paths_that_leave(&futures.k[..years * context.per_year], side);
        }
        switches as f64 / (draws.len() * LANES) as f64
    });
    let fan_at = |step: usize| {
        Fan::of(futures.iter().flat_map(|futures| futures.y[step])).map(|y| level_of(sample, y))
    };
    DrawnOutlook {
        k: Fan::of(draws.iter().map(|draw| draw.k[draw.k.len() - 1]))
            .median
            .min(f64::MAX),
        switch_probability,
        fan: (0..steps).map(fan_at).collect(),
    }
}

impl Futures {
    /// Continues the draw's trend, cycle and volatility for this many `steps`.
    fn of(draw: &MapDraw, steps: usize, stream: Stream) -> Self {
        let mut shocks = Rows::zeroed(steps);
        Normals::new(stream).fill(&mut shocks);
        draw.noise.to_standardised_shocks(&mut shocks);
        let start = MapCycle::at(draw.model, last_state(&draw.model, &draw.k));
        let mut futures = Self {
            k: vec![[0.0; LANES]; steps],
            y: vec![[0.0; LANES]; steps],
        };
        for lane in 0..LANES {
            let mut cycle = start;
            let mut trend = draw.last_trend;
            let mut noise = draw.noise;
            for step in 0..steps {
                let law = noise.law(END_OF_SAMPLE);
                let error = law.scale * shocks[step][lane];
                let before = cycle;
                cycle.step((1.0 - trend.permanent_share) * error);
                let x = cycle.value();
                let surprise = surprise_behind(&trend, &before, x).unwrap_or(0.0);
                trend.advance(draw.k.len() + step, surprise);
                noise.advance(law, &[StateError::certain(error)]);
                futures.k[step][lane] = cycle.state.k;
                futures.y[step][lane] = trend.level + x;
            }
        }
        futures
    }
}
