//! What a comparison opens with: one answer for each run.

use super::run::Run;
use crate::document::{Table, headings, row};
use crate::sections::evidence::verdict::{Finding, is_too_short_to_tell};
use crate::text::numbers::{chance, chance_in_words};
use crate::text::wording::Wording;

fn finding(run: &Run) -> Option<Finding> {
    run.answer().map(Finding::of)
}

fn two_regimes(run: &Run) -> Option<f64> {
    run.answer()
        .filter(|answer| answer.fits)
        .map(|answer| answer.two_regimes)
}

/// The findings in a few sentences. There are none if no run compared the models.
pub(super) fn sentences(runs: &[Run]) -> Vec<String> {
    let findings: Vec<Finding> = runs.iter().filter_map(finding).collect();
    if findings.is_empty() {
        return Vec::new();
    }
    let probabilities = || runs.iter().filter_map(two_regimes);
    let Some((lowest, highest)) = probabilities()
        .reduce(f64::min)
        .zip(probabilities().reduce(f64::max))
    else {
        return vec!["No model describes the data of any run, so there is no verdict.".to_owned()];
    };
    let titles_with = |wanted: &[Finding]| {
        let chosen = runs
            .iter()
            .filter(|run| finding(run).is_some_and(|found| wanted.contains(&found)));
        let mut titles: Vec<String> = chosen.map(|run| run.findings.title()).collect();
        titles.dedup();
        (!titles.is_empty()).then(|| titles.join("; and in "))
    };
    let mut sentences = vec![match titles_with(&[Finding::For, Finding::ForOrOneShift]) {
        Some(titles) => format!("The data favour two regimes in {titles}."),
        None => "No run gives evidence for two regimes.".to_owned(),
    }];
    sentences.extend(
        titles_with(&[Finding::Against])
            .map(|titles| format!("The data give evidence against two in {titles}.")),
    );
    if findings.contains(&Finding::CannotTell) {
        let are_the_rest = findings
            .iter()
            .all(|found| !matches!(found, Finding::NoVerdict | Finding::RuledOut));
        let place = match (
            findings.iter().all(|&found| found == Finding::CannotTell),
            are_the_rest,
        ) {
            (true, _) => "In every run that has an answer",
            (false, true) => "In the other runs",
            (false, false) => "In some runs",
        };
        sentences.push(format!(
            "{place}, the data cannot tell one regime from two."
        ));
    }
    let is_short_and_undecided = |run: &Run| run.answer().is_some_and(is_too_short_to_tell);
    if runs.iter().any(is_short_and_undecided) {
        sentences.push("Even clear regimes are seldom found in only a few decades.".to_owned());
    }
    let [lowest, highest] = [lowest, highest].map(chance_in_words);
    sentences.push(if lowest == highest {
        format!("The probability of two regimes is {lowest}.")
    } else {
        format!("The probability of two regimes runs from {lowest} to {highest}.")
    });
    sentences
}

pub(super) fn table(runs: &[Run]) -> Table {
    let rows = runs.iter().map(|run| {
        row![
            run.findings.title(),
            chance(two_regimes(run)),
            finding(run).map_or("not compared", Finding::label),
            run.name,
        ]
    });
    let caption = "The answer for each run is its probability of two regimes, from even odds. It averages over the trends, so a config's own trend does not change it. Each name leads to that run's report.";
    Table {
        links: runs.iter().map(|run| Some(run.address())).collect(),
        ..Table::new(
            "verdicts",
            caption,
            headings!["Data", "Two regimes", "Answer", "Config"],
            rows,
        )
    }
}
