//! Whether there are two regimes: the answer, what it turns on, and its figure.

use crate::document::Section;
use crate::figure::{Axis, Figure};
use crate::sections::estimation::regimes;
use crate::sections::evidence::{assumptions, models, verdict};
use crate::sections::overview::opening;
use crate::sections::shared::dated::{dated, units, with_posterior_trend};
use crate::text::numbers::chance;
use solowell_evidence::Evidence;
use solowell_study::Findings;
use solowell_study::stages::ingest::Ingested;

pub(crate) const TITLE: &str = "Are there two regimes?";

pub(crate) fn section(findings: &Findings) -> Section {
    let mut section = Section::new("evidence", TITLE);
    match findings
        .evidence()
        .filter(|evidence| !evidence.models.is_empty())
    {
        Some(evidence) => section.say_all(verdict::sentences(evidence)),
        None => {
            section.say_all(
                opening::on_regimes(findings)
                    .into_iter()
                    .chain(regimes::headline(findings)),
            );
            if !findings.config.compares_models() {
                section.say(
                    "For the probability of two regimes, set infer.enabled and evidence.enabled.",
                );
            }
        }
    }
    section.figure(figure(&findings.data, findings.evidence()));
    assumptions::add_to(&mut section, findings);
    section.see_also(&[
        "models",
        "spells",
        "regimes",
        "sensitivity",
        "trials",
        "forecast",
    ]);
    section
}

/// The series with its posterior trend, beside the probability of each kind of model.
pub(crate) fn figure(data: &Ingested, evidence: Option<&Evidence>) -> Figure {
    let series = &data.series;
    let trend = evidence.map_or(&[][..], |evidence| &evidence.trend);

    let title = if trend.is_empty() {
        "The series"
    } else {
        "The series and its trend"
    };
    let mut panel = dated(data, title, Axis::log(units(data)));
    panel.layers.clear();
    let panel = with_posterior_trend(panel, series, trend, 1.0);

    let mut caption = data.source.title.clone();
    caption += if trend.is_empty() {
        "."
    } else {
        ", with its trend averaged over the models that have one."
    };
    let with_trend = evidence.map(|evidence| {
        evidence
            .models
            .probability_of(|model| model.family().cycle.is_some())
    });
    if let Some(probability) =
        with_trend.filter(|&probability| !trend.is_empty() && probability < 0.5)
    {
        caption += &format!(
            " Together they have a probability of only {}, so the trend may lie far from the data.",
            chance(probability)
        );
    }
    let kinds = evidence.and_then(models::before_and_after);
    if kinds.is_some() {
        caption += " The first two kinds of model have the paper's equations, and the others are \
                    standard rivals.";
    }
    Figure::new("answer", caption, [panel].into_iter().chain(kinds))
}
