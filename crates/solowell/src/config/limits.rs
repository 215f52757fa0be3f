//! What a config may ask for. Everything here is refused before any work starts.

use super::{Config, TrendKind, VariantKind, leaves};
use serde_json::{Value, json};
use solowell_ingest::Span;
use solowell_model::Parameter;

/// About ten minutes on one core.
const MAX_STEPS: f64 = 1e11;
const MAX_CELLS: f64 = 16_384.0;
const MAX_LIST: usize = 12;

/// A list's range holds for each of its entries.
const RANGES: [(&str, f64, f64); 38] = [
    ("fred.timeout_seconds", 0.01, 600.0),
    ("fred.retries", 0.0, 10.0),
    ("trend.lambda", 0.01, 1e10),
    ("estimate.lag_years", 0.05, 100.0),
    ("estimate.starts", 1.0, 256.0),
    ("estimate.evaluations", 10.0, 1e5),
    ("estimate.search_years", 1.0, 1e6),
    ("estimate.fresh_steps", 1e5, 1e9),
    ("simulate.years", 1.0, 1e8),
    ("simulate.burn_in_years", 0.0, 1e7),
    ("simulate.paths", 1.0, 2048.0),
    ("simulate.lower_threshold", 0.01, 1.0),
    ("simulate.upper_threshold", 1.0, 100.0),
    ("simulate.density_years", 1e4, 1e9),
    ("infer.replicates", 1.0, 1e5),
    ("infer.trials", 0.0, 1e5),
    ("infer.power_lengths", 1.0, 256.0),
    ("infer.recovery_trials", 0.0, 1e4),
    ("infer.recovery_years", 10.0, 2e4),
    ("continuous.substeps", 1.0, 256.0),
    ("continuous.years", 10.0, 1e5),
    ("continuous.productivity", 1e-6, 1e6),
    ("escape.sigmas", 1e-6, 100.0),
    ("escape.steps", 1e3, 1e10),
    ("sweep.cells", 2.0, MAX_CELLS),
    ("sweep.steps", 1e3, 1e10),
    ("tipping.sigma", 0.0, 100.0),
    ("tipping.ramp_years", 1.0, 1e5),
    ("tipping.hold_years", 1.0, 1e4),
    ("tipping.paths", 1.0, 65_536.0),
    ("asymmetric.gain_below", 0.0, 1e3),
    ("asymmetric.gain_above", 0.0, 1e3),
    ("asymmetric.reach_below", 0.0, 1e3),
    ("asymmetric.reach_above", 0.0, 1e3),
    ("volatility.persistence", 0.0, 0.9999),
    ("volatility.sd", 0.0, 3.0),
    ("sweep.from", 0.0, 1e9),
    ("sweep.to", 0.0, 1e9),
];

macro_rules! require {
    ($holds:expr, $($message:tt)*) => {
        let holds: bool = $holds;
        if !holds {
            return Err(format!($($message)*));
        }
    };
}

pub(super) fn check(config: &Config) -> Result<(), String> {
    for (key, value) in leaves("", &json!(config)) {
        let Some((_, low, high)) = RANGES.iter().find(|range| range.0 == key) else { continue };
        let entries = value.as_array().map_or(std::slice::from_ref(&value), Vec::as_slice);
        require!(entries.len() <= MAX_LIST, "{key} has {} entries, but the limit is {MAX_LIST}", entries.len());
        require!(
            entries.iter().filter_map(Value::as_f64).all(|x| (*low..=*high).contains(&x)),
            "{key} is {value}, but must be between {low} and the limit of {high}"
        );
    }
    data(config)?;
    estimation(config)?;
    studies(config)?;
    steps(config)
}

fn data(Config { data, sample, trend, .. }: &Config) -> Result<(), String> {
    if let Some((from, to)) = sample.from.zip(sample.to) {
        Span::new(from, to).map_err(|error| format!("sample.from and sample.to: {error}"))?;
    }
    require!(
        data.vintage.is_none() || data.series.is_some(),
        "data.vintage applies only to a download; set data.series, or remove it"
    );
    require!(
        data.column.is_none() || data.file.is_some(),
        "--column and data.column apply only to a file; add --data, or choose an embedded series with data.embedded"
    );
    require!(
        trend.kind != TrendKind::Breaks || !trend.breaks.is_empty(),
        "trend.kind is \"breaks\", but trend.breaks is empty; list dates such as [\"2008Q1\"]"
    );
    require!(
        trend.kind == TrendKind::Breaks || trend.breaks.is_empty(),
        "trend.breaks would be ignored; set trend.kind = \"breaks\", or empty it"
    );
    require!(
        trend.kind == TrendKind::Hp || trend.lambda.is_none(),
        "trend.lambda would be ignored; set trend.kind = \"hp\", or set it to \"\""
    );
    Ok(())
}

fn estimation(config: &Config) -> Result<(), String> {
    let Config { model, estimate, infer, asymmetric, .. } = config;
    let given = model.theta.check().map_err(|error| format!("model.{error}"))?;
    config.bounds().map_err(|(parameter, error)| {
        format!(
            "estimate.{}.{parameter}: {error}",
            if estimate.fixed[&parameter].is_some() { "fixed" } else { "bounds" }
        )
    })?;
    if let Some(variant) = model.variant {
        require!(
            !estimate.enabled && !infer.enabled,
            "model.variant switches on {}, which can be simulated but not estimated; set estimate.enabled = false and \
             infer.enabled = false, or remove model.variant",
            variant.name()
        );
    }
    require!(
        estimate.enabled || !infer.enabled,
        "infer needs an estimate; set infer.enabled = false, or estimate.enabled = true"
    );
    if asymmetric.enabled || model.variant == Some(VariantKind::Asymmetric) {
        let [lowest, highest] = asymmetric.settings.limits(&given);
        require!(
            lowest >= 0.0 && highest <= 1.0,
            "asymmetric.reach_below and reach_above put the saving rate between {lowest:.3} and {highest:.3}, but it \
             must stay between 0 and 1; lower them"
        );
    }
    Ok(())
}

fn studies(Config { sweep, tipping, .. }: &Config) -> Result<(), String> {
    if sweep.enabled {
        let axes = sweep.parameters.len();
        require!(
            axes == 1 || (axes == 2 && sweep.parameters[0] != sweep.parameters[1]),
            "sweep.parameters must name one parameter, or two different ones"
        );
        require!(
            [sweep.from.len(), sweep.to.len(), sweep.cells.len()] == [axes; 3],
            "sweep.from, sweep.to and sweep.cells each need one entry for each of sweep.parameters, so {axes}"
        );
        for ((parameter, &from), &to) in sweep.parameters.iter().zip(&sweep.from).zip(&sweep.to) {
            parameter
                .check(from)
                .and(parameter.check(to))
                .map_err(|error| format!("sweep.from and sweep.to: {error}"))?;
            require!(from < to, "sweep.from is {from} and sweep.to is {to} for {parameter}; put the smaller one first");
        }
        let cells: f64 = sweep.cells.iter().map(|&cells| cells as f64).product();
        require!(
            cells <= MAX_CELLS,
            "sweep.cells asks for {cells} cells, but the limit is {MAX_CELLS}; use a coarser grid"
        );
    }
    if tipping.enabled {
        require!(
            [Parameter::Gamma, Parameter::Sigma].contains(&tipping.parameter),
            "tipping.parameter is {}, but must be gamma or sigma",
            tipping.parameter
        );
        tipping
            .parameter
            .check(tipping.from)
            .and(tipping.parameter.check(tipping.to))
            .map_err(|error| format!("tipping.from and tipping.to: {error}"))?;
        require!(!tipping.ramp_years.is_empty(), "tipping.ramp_years is empty; list at least one length");
    }
    Ok(())
}

/// Years count as twelve steps, since the data's frequency is not yet known.
fn steps(Config { estimate, simulate, continuous, sweep, tipping, .. }: &Config) -> Result<(), String> {
    let product = |factors: &[usize]| factors.iter().map(|&factor| factor as f64).product::<f64>();
    let (simulation, matching) = (&simulate.simulation, &estimate.matching);
    let ramps: usize = tipping.ramp_years.iter().map(|years| years + 2 * tipping.hold_years).sum();
    let requests = [
        (
            true,
            "simulate.years, burn_in_years and paths",
            product(&[12, simulation.years + simulation.burn_in_years, simulation.paths.max(64)]),
            MAX_STEPS,
        ),
        (
            estimate.enabled,
            "estimate.starts, evaluations and search_years",
            product(&[12, matching.starts, matching.evaluations, matching.search_years]),
            10.0 * MAX_STEPS,
        ),
        (
            continuous.enabled,
            "continuous.years and substeps",
            product(&[12, 128, continuous.years, continuous.substeps]),
            MAX_STEPS / 20.0,
        ),
        (sweep.enabled, "sweep.cells and sweep.steps", product(&sweep.cells) * sweep.steps as f64, MAX_STEPS),
        (tipping.enabled, "tipping.paths, ramp_years and hold_years", product(&[12, tipping.paths, ramps]), MAX_STEPS),
    ];
    for (enabled, keys, steps, limit) in requests {
        require!(
            !enabled || steps <= limit,
            "{keys} ask for up to {steps:.1e} steps in all, but the limit is {limit:.0e}; lower one of them"
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    const REFERENCE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/config.md");

    /// Each row of the reference is: key, default, range, meaning.
    #[test]
    fn the_config_reference_lists_every_key_with_its_default_and_range() {
        let reference = std::fs::read_to_string(REFERENCE).unwrap();
        let rows = reference.lines().filter(|line| line.starts_with("| `"));
        let documented: Vec<Vec<String>> = rows
            .map(|line| line.split('|').skip(1).take(3).map(|cell| cell.trim().trim_matches('`').to_owned()).collect())
            .collect();
        let actual = leaves("", &json!(Config::default())).into_iter().map(|(key, default)| {
            let range = RANGES.iter().find(|range| range.0 == key).map(|(_, low, high)| format!("{low} to {high}"));
            let default = if default.is_null() { "none".to_owned() } else { default.to_string().replace(',', ", ") };
            vec![key, default, range.unwrap_or_default()]
        });
        assert_eq!(documented, actual.collect::<Vec<_>>());
        assert_eq!(documented.iter().filter(|row| !row[2].is_empty()).count(), RANGES.len());
    }
}
