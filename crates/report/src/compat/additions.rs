//! Where the five models of version 0.1 go in each kind of report.

use super::five_models;
use crate::document::Block;
use crate::pages::compare::Compared;
use crate::pages::draft::Draft;
use crate::pages::results::date_impossible_observations;
use serde_json::{Value, json};
use solowell_evidence::{Evidence, ModelComparison};
use solowell_ingest::Period;
use solowell_study::panel::Panel;

/// Adds the five models to the report of one run. They are shown only if version 0.1 stored the
/// run, which then has nothing newer.
pub(crate) fn to_run(draft: &mut Draft, evidence: &Evidence, first: Period) {
    to_results(&mut draft.results, first);
    let section = five_models::of_run(evidence);
    if !evidence.models.is_empty() {
        return draft.document.unshown.push(section);
    }
    let sentences = five_models::sentences(&evidence.weighing);
    draft.results["evidence"]["verdict"] = json!(sentences.join(" "));
    let blocks = &mut draft.document.sections[0].blocks;
    match blocks.first_mut() {
        Some(Block::List(items)) => drop(items.splice(..0, sentences.clone())),
        _ => blocks.insert(0, Block::List(sentences.clone())),
    }
    draft.summary.splice(..0, sentences);
    draft.document.appendix.insert(0, section);
}

/// Gives the five models their dates, in the `results` of a series that starts at `first`.
pub(crate) fn to_results(results: &mut Value, first: Period) {
    date_impossible_observations(&mut results["evidence"]["stories"], first);
}

pub(crate) fn to_panel(draft: &mut Draft, panel: &Panel) {
    // Version 0.1 had no windows.
    if panel.windows.is_some() {
        return;
    }
    draft.document.unshown.push(five_models::of_panel(panel));
    if let Some(results) = draft.results.as_object_mut() {
        let place = results
            .keys()
            .take_while(|key| *key != "share_with_two_regimes")
            .count();
        results.shift_insert(place, "shares".to_owned(), json!(panel.shares));
    }
}

pub(crate) fn to_comparison(draft: &mut Draft, compared: &[Compared]) {
    let mut named: Vec<(&str, &ModelComparison)> = Vec::new();
    let finished = compared
        .iter()
        .filter_map(|run| Some((run.name.as_str(), run.outcome.as_ref().ok()?)));
    for (place, (name, findings)) in finished.enumerate() {
        let Some(evidence) = findings.evidence() else {
            continue;
        };
        named.push((name, &evidence.weighing));
        let todays = &mut draft.results["runs"][place]["evidence"];
        let mut both = json!(evidence.weighing);
        for (key, value) in todays.as_object_mut().into_iter().flatten() {
            both[key] = value.take();
        }
        *todays = both;
    }
    draft.document.unshown.push(five_models::of_runs(&named));
}
