//! What the model implies for the years after the last observation.

use serde::{Deserialize, Serialize};
use solowell_detrend::capital;
use solowell_estimate::P_LIMIT;
use solowell_estimate::Sample;
use solowell_model::{Model, Side, State};
use solowell_montecarlo::Kernel;
use solowell_montecarlo::engine::{Band, Paths, Plan};
use solowell_montecarlo::studies::Context;
use solowell_numerics::lanes::{LANES, Row};
use solowell_numerics::stats::Fan;
use solowell_numerics::tasks::Stream;

/// The horizons within which a switch of regime is counted.
pub const HORIZON_YEARS: [usize; 3] = [1, 2, 5];
const BATCHES: usize = 256;

/// What one parameter set implies from the last observation on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outlook {
    /// Capital at the last observation.
    pub k: f64,
    /// By the last threshold that k crossed; `None` if it has crossed neither.
    pub upper_regime: Option<bool>,
    /// Where in the cycle the current regime began.
    pub since: Option<usize>,
    /// Of crossing the other threshold, or either if there is no regime yet, within each horizon.
    pub switch_probability: [f64; 3],
    /// The spread of output at each step ahead.
    pub fan: Vec<Fan>,
}

/// Simulates from the last implied state, taking the trend and the parameters as known.
pub fn outlook(context: Context, sample: &Sample, model: &Model) -> Outlook {
    let (k, band) = (capital(&sample.decomposition().cycle, model.alpha), context.simulation.band());
    let side = k.iter().rev().find_map(|&k| band.side(k));
    let switches = |k: f64| band.side(k).is_some_and(|now| Some(now) != side);
    let earlier = k.iter().rposition(|&k| switches(k)).unwrap_or(0);
    let since = (earlier..k.len()).find(|&n| side.is_some() && band.side(k[n]) == side);

    let (kernel, start, steps) = (Kernel::new(model), last_state(model, &k), HORIZON_YEARS[2] * context.per_year);
    let run = |batch: usize| {
        let (stream, mut rows): (Stream, Vec<Row>) = (context.stream("outlook").nth(batch), Vec::new());
        kernel.run_from(Paths::new(stream, |_| start), Plan { stream, burn_in: 0, steps }, &mut |k, _| {
            rows.extend_from_slice(k)
        });
        rows
    };
    let batches: Vec<Vec<Row>> = (0..BATCHES).map(run).collect();
    let switch_probability = HORIZON_YEARS.map(|years| {
        let switched = batches.iter().map(|rows| switched(&rows[..years * context.per_year], band, side));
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

/// How many of the paths cross a threshold other than that of `side`.
pub(crate) fn switched(k: &[Row], band: Band, side: Option<Side>) -> usize {
    (0..LANES).filter(|&lane| k.iter().any(|row| band.side(row[lane]).is_some_and(|now| Some(now) != side))).count()
}

/// The state at the last observation, moved inside its limits if the data imply one outside.
pub(crate) fn last_state(model: &Model, k: &[f64]) -> State {
    let state = model.state_after(k.last_chunk().copied().unwrap_or([1.0; 3]));
    let inside = |x: f64| x.clamp(P_LIMIT * model.eta(), (1.0 - P_LIMIT) * model.eta());
    State::new(state.k, inside(state.s), inside(state.p))
}
