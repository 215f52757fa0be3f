//! `results.json`: every number that the report quotes. Curves are in the figures' tables instead.

use crate::claims::Claim;
use crate::sections::data::{capital, growth, observed};
use crate::sections::evidence::forecast;
use crate::sections::evidence::verdict::verdict;
use crate::sections::extensions::stimulus;
use serde_json::{Value, json};
use solowell_evidence::Evidence;
use solowell_ingest::{Period, Series};
use solowell_montecarlo::studies::HORIZON_YEARS;
use solowell_study::observed::mean_investment_share;
use solowell_study::stages::infer::Inferred;
use solowell_study::stages::ingest::Ingested;
use solowell_study::{Config, Findings, Set};

pub(crate) const FORMAT: u32 = 1;
/// The keys of the long arrays that are left out.
const CURVES: [&str; 17] = [
    "action_by_gamma",
    "branches",
    "branches_near_fold",
    "cells",
    "curve",
    "fan",
    "flips",
    "k",
    "lengths",
    "null_statistics",
    "path",
    "qq",
    "samples",
    "shapes",
    "survival",
    "threshold",
    "trend",
];

pub(crate) fn results(findings: &Findings, claims: &[Claim]) -> Value {
    let Findings {
        config,
        data,
        detrended,
        estimated,
        simulated,
        inferred,
        ..
    } = findings;
    let series = &data.series;
    let likelihood = estimated.likelihood.as_ref();

    let dates = |places: &[usize]| {
        places
            .iter()
            .map(|&at| series.first.plus(at))
            .collect::<Vec<_>>()
    };
    let turns = simulated
        .turning_points
        .iter()
        .map(|turn| json!({ "date": series.first.plus(turn.at), "peak": turn.peak }));
    let mut results = json!({
        "format": FORMAT,
        "sample": sample(series),
        "trend": {
            "kind": detrended.trend,
            "b0": detrended.b0,
            "b1": detrended.b1,
            "first_cycle_period": detrended.first,
        },
        "given": set_results(findings, Set::Given),
        "fitted": set_results(findings, Set::Fitted),
        "likelihood": {
            "given": likelihood.and_then(|fit| fit.given),
            "max": likelihood.map(|fit| fit.maxima.overall.value),
            "max_monostable": likelihood
                .and_then(|fit| fit.maxima.monostable.as_ref())
                .map(|maximum| maximum.value),
            "p_value": findings.p_value(),
            "degenerate": likelihood.map(|fit| fit.maxima.overall.degenerate),
            "terms": likelihood.map(|fit| fit.terms),
            "excluded": likelihood.map(|fit| dates(&fit.excluded)),
            "maxima": likelihood.map(|fit| &fit.maxima),
            "echoes": likelihood.map(|fit| dates(&fit.echoes)),
            "on_floor": likelihood.map(|fit| {
                fit.maxima
                    .overall
                    .on_floor
                    .iter()
                    .map(|&at| detrended.first.plus(at))
                    .collect::<Vec<_>>()
            }),
        },
        "claims": claims,
        "checks": {
            "growth": growth::results(findings),
            "capital": findings.capital_check().map(capital::results),
        },
        "evidence": findings.evidence().map(|evidence| with_dates(evidence, series)),
        "estimate": {
            "method": config.estimate.method,
            "at_bounds": estimated.at_bounds,
            "fixed": estimated.fixed,
            "starts": estimated.search.as_ref().map(|search| &search.starts),
            "objective_within_rounding": estimated.objective_within_rounding,
            "flatness": estimated.search.as_ref().map(|search| search.flatness()),
        },
        "rounding": simulated.rounding,
        "controls": simulated.controls,
        "quarterly_dwell": simulated.quarterly_dwell,
        "cycles": {
            "data": simulated.data_cycles,
            "nber": simulated.nber_cycles,
            "postwar": simulated.postwar,
            "turning_points": turns.collect::<Value>(),
        },
        "inference": inferred.as_ref().map(without_evidence),
        "dynamics": simulated.dynamics,
        "observed": findings.observed.as_ref().map(observed::results),
        "notes": findings.notes(),
    });
    drop_curves(&mut results);
    name_own_values(&mut results);
    add_setting(&mut results, config, data);
    if let Some(stimulated) = &findings.stimulus {
        results["stimulus"] = stimulus::results(stimulated);
    }
    results
}

/// Adds what a posterior draw needs to be a whole model: the saving rule with its given values, and
/// the measured level of saving.
pub(crate) fn add_setting(results: &mut Value, config: &Config, data: &Ingested) {
    if let Ok(given) = config.given()
        && let Some(saving) = given.saving()
    {
        let values = saving
            .parameters()
            .map(|(own, value)| (own.name.as_str().to_owned(), json!(value)));
        results["rule"] = json!(saving.rule.text());
        results["rule_parameters"] = Value::Object(values.collect());
    }
    results["mean_investment_share"] = json!(mean_investment_share(config, data));
}

/// The dates and the name of the series.
pub(crate) fn sample(series: &Series) -> Value {
    json!({
        "first": series.first,
        "last": series.last(),
        "n": series.values.len(),
        "frequency": series.first.frequency(),
        "column": series.name,
    })
}

/// Replaces each stored saving rule in `value` by its parameters' values alone, beside the `theta`
/// that held it.
pub(crate) fn name_own_values(value: &mut Value) {
    match value {
        Value::Object(fields) => {
            if let Some(saving) = fields
                .get_mut("theta")
                .and_then(|theta| theta.as_object_mut()?.shift_remove("saving"))
            {
                fields.insert("saving".to_owned(), saving);
            }
            if let Some(saving) = fields.get_mut("saving")
                && let Some(own) = saving["parameters"].as_object()
            {
                *saving = Value::Object(
                    own.iter()
                        .map(|(name, own)| (name.clone(), own["value"].clone()))
                        .collect(),
                );
            }
            fields.values_mut().for_each(name_own_values);
        }
        Value::Array(items) => items.iter_mut().for_each(name_own_values),
        _ => {}
    }
}

/// The model comparison as `results.json` has it, for one `series`.
pub(crate) fn evidence_results(evidence: &Evidence, series: &Series) -> Value {
    let mut value = with_dates(evidence, series);
    drop_curves(&mut value);
    value
}

/// The results of inference, apart from the model comparison.
fn without_evidence(inferred: &Inferred) -> Value {
    // The comparison is most of the whole, so it goes before anything is serialised.
    let mut inferred = inferred.clone();
    inferred.evidence = None;
    without_keys(json!(inferred), &["evidence"])
}

fn without_keys(mut value: Value, keys: &[&str]) -> Value {
    if let Some(fields) = value.as_object_mut() {
        fields.retain(|key, _| !keys.contains(&key.as_str()));
    }
    value
}

/// The model comparison without its draws, and with dates in place of observation numbers.
fn with_dates(evidence: &Evidence, series: &Series) -> Value {
    // The draws are most of the whole, so they go before anything is serialised.
    let mut summaries = evidence.clone();
    summaries.draws.clear();
    summaries.trend_draws = Default::default();
    let mut value = without_keys(json!(summaries), &["draws", "trend_draws"]);
    value["verdict"] = json!(verdict(evidence));
    value["forecast"] = json!(
        evidence
            .forecast
            .as_ref()
            .map(|found| forecast::results(series, found))
    );
    if let Some(outlook) = value.pointer_mut("/implied/outlook") {
        outlook["switch_years"] = json!(HORIZON_YEARS);
    }
    date_impossible_observations(&mut value["models"], series.first);
    value
}

/// Turns the numbers of the observations that each of `models` cannot have produced into dates.
pub(crate) fn date_impossible_observations(models: &mut Value, first: Period) {
    for model in models
        .as_object_mut()
        .into_iter()
        .flat_map(|models| models.values_mut())
    {
        for at in model["impossible_at"].as_array_mut().into_iter().flatten() {
            *at = json!(at.as_u64().map(|at| first.plus(at as usize)));
        }
    }
}

/// Removes every array that is named in [`CURVES`].
pub(crate) fn drop_curves(value: &mut Value) {
    match value {
        Value::Object(fields) => {
            fields.retain(|key, value| !(value.is_array() && CURVES.contains(&key.as_str())));
            fields.values_mut().for_each(drop_curves);
        }
        Value::Array(items) => items.iter_mut().for_each(drop_curves),
        _ => {}
    }
}

/// One parameter set's simulation, with its J and its moments.
fn set_results(findings: &Findings, set: Set) -> Value {
    let mut results = json!(findings.simulated.sets.get(set));
    if let Some(fields) = results.as_object_mut() {
        let evaluation = json!(findings.estimated.evaluations.get(set));
        for key in ["objective", "data_moments", "model_moments"] {
            fields.insert(key.to_owned(), evaluation[key].clone());
        }
    }
    results
}
