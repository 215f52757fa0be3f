//! The posterior model probabilities of each run.

use super::{Run, axis_of};
use crate::document::{Section, row};
use crate::figure::{Axis, Figure, Mark, Panel};
use crate::numbers::{chance, listing};
use crate::sections::{probability_cells, probability_header};
use crate::verdict::{colour, contenders, flips};
use solowell_evidence::{Evidence, ModelComparison, ModelKind};

struct RunEvidence<'a> {
    name: &'a str,
    evidence: &'a Evidence,
}

fn with_evidence<'a>(runs: &[Run<'a>]) -> Vec<RunEvidence<'a>> {
    runs.iter()
        .filter_map(|run| {
            Some(RunEvidence {
                name: run.name,
                evidence: run.findings.evidence()?,
            })
        })
        .collect()
}

pub(super) fn summary(runs: &[Run]) -> Vec<String> {
    let model = super::models(runs);
    let runs = with_evidence(runs);
    let group = |opening: String, belongs: &dyn Fn(&Evidence) -> bool| {
        let names: Vec<&str> = runs
            .iter()
            .filter(|run| belongs(run.evidence))
            .map(|run| run.name)
            .collect();
        (!names.is_empty()).then(|| {
            format!(
                "{opening} in {} of {} runs: {}.",
                names.len(),
                runs.len(),
                listing(&names)
            )
        })
    };
    let mut sentences = Vec::new();
    for kind in ModelKind::ALL {
        let opening = format!(
            "Among five stories, that of {} clearly leads",
            kind.words().phrase
        );
        sentences.extend(group(opening, &|evidence| {
            contenders(&evidence.weighing) == [kind]
        }));
    }
    let unclear = "The data cannot separate the leading stories".to_owned();
    sentences.extend(group(unclear, &|evidence| {
        contenders(&evidence.weighing).len() > 1
    }));
    let doubtful = "The sampler's own error could change the leader".to_owned();
    sentences.extend(group(doubtful, &|evidence| {
        !evidence.weighing.within_error_of_leader().is_empty()
    }));

    let span = |pick: fn(&Evidence) -> Option<f64>| {
        let values = || runs.iter().filter_map(|run| pick(run.evidence));
        let low = chance(values().reduce(f64::min)?);
        let high = chance(values().reduce(f64::max)?);
        Some(if low == high {
            low
        } else {
            format!("{low} to {high}")
        })
    };
    let among_all = span(|evidence| Some(evidence.weighing.probability(ModelKind::TwoRegimes)));
    if let Some((among_all, within)) =
        among_all.zip(span(|evidence| evidence.weighing.two_regimes_within_model))
    {
        sentences.push(format!(
            "Two regimes have a probability of {among_all} among all five stories, and of \
             {within} if {model} is taken for granted."
        ));
    }
    sentences.extend(
        runs.iter()
            .filter_map(|run| Some(format!("Run {}: {}", run.name, flips(run.evidence)?))),
    );
    sentences
}

/// Draws the model probabilities as one stacked bar, `height` pixels tall, for each name.
pub(crate) fn stacked_bars(
    bars: &[(&str, &ModelComparison)],
    caption: &str,
    height: f64,
) -> Figure {
    let names = axis_of(bars.iter().map(|(name, _)| *name));
    let mut panel = Panel::new("", Axis::from("Probability, %").between(0.0, 100.0), names);
    let mut starts = vec![0.0; bars.len()];
    for kind in ModelKind::ALL {
        let widths = bars
            .iter()
            .map(|(_, comparison)| 100.0 * comparison.probability(kind));
        let ends: Vec<f64> = starts
            .iter()
            .zip(widths)
            .map(|(start, width)| start + width)
            .collect();
        let points = ends.iter().enumerate().map(|(row, &end)| (end, row as f64));
        panel = panel.with(
            Mark::Beams(0.7, starts),
            kind.words().name,
            colour(kind),
            points,
        );
        starts = ends;
    }
    Figure::new("stories", caption, [panel]).laid_out(1, 70.0 + height * bars.len() as f64)
}

pub(super) fn section(runs: &[Run]) -> Section {
    let runs = with_evidence(runs);
    let mut section = Section::new("evidence", "Which story do the data tell?");
    if runs.is_empty() {
        return section;
    }
    let bars: Vec<(&str, &ModelComparison)> = runs
        .iter()
        .map(|run| (run.name, &run.evidence.weighing))
        .collect();
    let caption = "The probability of each story in each run. Every story fits its own trend, so \
                   runs that differ only in their trend agree.";
    section.figure(stacked_bars(&bars, caption, 26.0));

    let rows = runs
        .iter()
        .map(|run| [row![run.name], probability_cells(&run.evidence.weighing)].concat());
    let caption = "The same probabilities; that of two regimes if the model is taken for granted; \
                   and the largest standard error of a log evidence.";
    section.table(
        "stories",
        caption,
        [row!["Run"], probability_header()].concat(),
        rows,
    );
    section
}
