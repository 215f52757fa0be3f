//! What each stage says on the terminal.

use crate::console::Console;
use solowell_estimate::MIN_OBSERVATIONS;
use solowell_ingest::FRED_NOTICE;
use solowell_model::{Parameter, Sides};
use solowell_report::verdict;
use solowell_study::Set;
use solowell_study::stages::detrend::Detrended;
use solowell_study::stages::estimate::Estimated;
use solowell_study::stages::infer::Inferred;
use solowell_study::stages::ingest::Ingested;
use solowell_study::stages::simulate::Simulated;

pub(super) fn ingested(Ingested { series, source, .. }: &Ingested, console: &Console) {
    console.say(format!(
        "Read column \"{}\" of {}: {}, {} to {}, {} observations.",
        series.name,
        source.origin,
        series.first.frequency(),
        series.first,
        series.last(),
        series.values.len()
    ));
    console.notes(&series.notes);
    if source
        .credit
        .as_ref()
        .is_some_and(|credit| credit.contains(FRED_NOTICE))
    {
        console.say(FRED_NOTICE);
    }
    for warning in series.warnings.iter() {
        console.warn(warning);
    }
}

pub(super) fn warn_if_short(data: &Ingested, console: &Console) {
    let n = data.series.values.len();
    if n < MIN_OBSERVATIONS {
        console.warn(format!(
            "{n} observations are too short to estimate on; the later stages need at least \
             {MIN_OBSERVATIONS}"
        ));
    }
}

pub(super) fn detrended(detrended: &Detrended, console: &Console) {
    console.say(format!(
        "Trend: {}. The least-squares line has b0 = {:.6} and b1 = {:.6} a year.",
        detrended.trend, detrended.b0, detrended.b1
    ));
    console.notes(&detrended.notes);
}

pub(super) fn estimated(estimated: &Estimated, console: &Console) {
    match estimated.fitted {
        Some(model) => {
            let values = model
                .parameters()
                .map(|parameter| format!("{parameter} = {:.5}", model.get(parameter)))
                .collect::<Vec<String>>();
            console.say(format!("Fitted: {}.", values.join(", ")));
        }
        None if estimated.notes.is_empty() => console.say("Estimation is switched off."),
        None => {}
    }
    if !estimated.at_bounds.is_empty() {
        let names: Vec<String> = estimated
            .at_bounds
            .iter()
            .map(Parameter::to_string)
            .collect();
        console.say(format!("At a bound: {}.", names.join(", ")));
    }
    for (set, evaluation) in estimated.evaluations.iter() {
        console.say(format!(
            "J at the {} parameters: {:.4}.",
            name(set).to_lowercase(),
            evaluation.objective.total
        ));
    }
    console.notes(&estimated.notes);
}

pub(super) fn simulated(simulated: &Simulated, console: &Console) {
    let years = |median: Option<f64>| {
        median.map_or("absent".to_owned(), |years| format!("{years:.2} years"))
    };
    for (set, run) in simulated.sets.iter() {
        let Sides { lower, upper } = run.long_run.dwell.pooled().map(|dwell| years(dwell.median));
        console.say(format!(
            "{}: {}; the median dwell is {lower} below trend and {upper} above.",
            name(set),
            run.skeleton
                .gamma_ratio
                .map_or("γ_c does not exist".to_owned(), |ratio| format!(
                    "γ/γ_c = {ratio:.3}"
                ))
        ));
    }
    console.notes(&simulated.dynamics.notes);
}

pub(super) fn inferred(inferred: &Inferred, console: &Console) {
    if let Some(evidence) = &inferred.evidence {
        console.say(verdict(evidence));
    }
    if let Some(test) = &inferred.test
        && let Some(p) = test.p_value
    {
        console.say(format!(
            "The test of one regime has p = {p:.3}, from {} replicates; {} more failed.",
            test.replicates.used,
            test.replicates.lost()
        ));
    } else {
        console.say("The test gives no verdict: there is no one-regime fit.");
    }
    console.notes(&inferred.notes);
}

fn name(set: Set) -> &'static str {
    match set {
        Set::Given => "Given",
        Set::Fitted => "Fitted",
    }
}
