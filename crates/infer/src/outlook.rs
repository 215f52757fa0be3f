//! What the model implies for the years after the last observation.

use serde::{Deserialize, Serialize};
use solowell_detrend::capital;
use solowell_estimate::Sample;
use solowell_estimate::last_state;
use solowell_model::{Model, Side};
use solowell_montecarlo::Kernel;
use solowell_montecarlo::engine::{Paths, Plan};
use solowell_montecarlo::studies::Context;
use solowell_numerics::lanes::{LANES, Row};
use solowell_numerics::stats::Fan;

pub use solowell_montecarlo::studies::HORIZON_YEARS;

const BATCHES: usize = 256;

/// What one parameter set implies from the last observation on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outlook {
    /// Capital at the last observation.
    pub k: f64,
    /// Whether the last threshold that k crossed was the upper one. It is `None` if k has crossed
    /// neither.
    pub upper_regime: Option<bool>,
    /// The index in the cycle at which the current regime began.
    pub since: Option<usize>,
    /// The probability within each horizon of crossing the other regime's threshold, or either
    /// threshold if there is no regime yet.
    pub switch_probability: [f64; 3],
    /// The spread of output at each step ahead.
    pub fan: Vec<Fan>,
}

/// Simulates from the last implied state, taking the trend and the parameters as known.
pub fn outlook(context: Context, sample: &Sample, model: &Model) -> Outlook {
    let k = capital(&sample.decomposition().cycle, model.alpha);
    let band = context.simulation.band();
    let side = k.iter().rev().find_map(|&k| band.side(k));
    let switches = |k: f64| band.side(k).is_some_and(|now| Some(now) != side);
    let earlier = k.iter().rposition(|&k| switches(k)).unwrap_or(0);
    let since = (earlier..k.len()).find(|&n| side.is_some() && band.side(k[n]) == side);

    let kernel = Kernel::new(model);
    let start = last_state(model, &k);
    let steps = HORIZON_YEARS[2] * context.per_year;
    let run = |batch: usize| {
        let stream = context.stream("outlook").nth(batch);
        let mut rows: Vec<Row> = Vec::new();
        kernel.run_from(
            Paths::new(stream, |_| start),
            Plan {
                stream,
                burn_in: 0,
                steps,
            },
            &mut |k, _| rows.extend_from_slice(k),
        );
        rows
    };
    let batches: Vec<Vec<Row>> = (0..BATCHES).map(run).collect();
    let switch_probability = HORIZON_YEARS.map(|years| {
        let switched = batches
            .iter()
            .map(|rows| band.paths_that_leave(&rows[..years * context.per_year], side));
        switched.sum::<usize>() as f64 / (BATCHES * LANES) as f64
    });
    let output = |step: usize| {
        Fan::of(batches.iter().flat_map(|rows| rows[step]))
            .map(|k| libm::exp(sample.trend_ahead(step + 1)) * libm::pow(k, model.alpha))
    };
    Outlook {
        k: k[k.len() - 1],
        upper_regime: side.map(|side| side == Side::Upper),
        since,
        switch_probability,
        fan: (0..steps).map(output).collect(),
    }
}
