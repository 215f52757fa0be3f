//! The check of each parameter set's growth against the series'.

use crate::stages::detrend::Detrended;
use crate::stages::ingest::Ingested;
use crate::{Config, Sets};
use solowell_infer::growth::{Growth, GrowthCheck, check};
use solowell_model::Model;
use solowell_montecarlo::studies::Context;
use solowell_numerics::tasks::Silent;

/// Checks each of `sets` that has noise.
pub(crate) fn growth_checks(
    config: &Config,
    data: &Ingested,
    detrended: &Detrended,
    sets: Sets<Model>,
) -> Sets<GrowthCheck> {
    let series = &data.series;
    let per_year = series.first.frequency().per_year();
    let output = data.growth();
    let trend: Vec<f64> = if detrended.cycle.len() == series.values.len() {
        let cycle = detrended
            .cycle
            .array_windows()
            .map(|[before, now]| now - before);
        output
            .iter()
            .zip(cycle)
            .map(|(output, cycle)| output - cycle)
            .collect()
    } else {
        // Hamilton's trend is a forecast from earlier output, and as rough as output. Adding it to
        // a simulated cycle would count the shocks twice, so the least-squares line stands in.
        vec![detrended.b1 / per_year as f64; output.len()]
    };
    let growth = Growth {
        output: &output,
        trend: &trend,
        excluded: &config.likelihood.excluded(series),
    };
    let context = Context {
        simulation: &config.simulate.simulation,
        per_year,
        seed: config.seed,
        progress: &Silent,
    };
    let checked = |model: Model| {
        let kernel = config.variants().kernel(&model, config.model.variant);
        check(context, &kernel, growth)
    };
    Sets {
        given: sets.given.and_then(checked),
        fitted: sets.fitted.and_then(checked),
    }
}
