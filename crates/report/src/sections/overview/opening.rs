//! The first screen: the answer in a few plain sentences, and one figure.

use crate::claims::{Claim, is_the_papers};
use crate::document::{Block, Section};
use crate::figure::{Axis, Figure, GREY, INK, Mark, Panel, RED};
use crate::sections::data::observed;
use crate::sections::dynamics::long_run;
use crate::sections::estimation::fit;
use crate::sections::estimation::regimes;
use crate::sections::evidence::verdict::{self, spell_years, whose_spells};
use crate::sections::extensions::expectations;
use crate::sections::extensions::linked;
use crate::sections::extensions::rule;
use crate::sections::overview::scorecard::tally;
use crate::sections::shared::dated::{dated, units, with_posterior_trend};
use crate::text::numbers::chance;
use crate::text::wording::PAPER;
use solowell_evidence::{Answer, Evidence, LONGEST_MEASURED_YEARS};
use solowell_study::Findings;
use solowell_study::stages::ingest::Ingested;

const MOST_SENTENCES: usize = 5;

/// The sentences of the first screen, the most important first. Those that do not fit are in the
/// article.
pub(crate) fn summary(findings: &Findings, claims: &[Claim]) -> Vec<String> {
    let mut sentences: Vec<String> = Vec::new();
    if let Some(evidence) = findings.evidence() {
        sentences.extend(verdict::sentences(evidence));
        sentences.extend(verdict::sensitivity(evidence));
        sentences.extend(linked::headlines(findings).into_iter().take(1));
    } else {
        sentences.extend(linked::headlines(findings));
        sentences.extend(long_run::headline(findings));
        sentences.extend(
            findings
                .simulated
                .sets
                .fitted
                .as_ref()
                .map(|set| fit::headline(findings, set)),
        );
    }
    sentences.extend(expectations::headline(findings));
    sentences.extend(rule::headlines(findings));
    sentences.extend(if is_the_papers(findings) {
        tally(claims)
    } else {
        // A test says nothing of a rule that cannot have two regimes.
        let is_ruled_out = |answer: &Answer| answer.bayes_factor.is_none();
        let answer = findings
            .evidence()
            .and_then(|evidence| evidence.answer.as_ref());
        regimes::headline(findings).filter(|_| !answer.is_some_and(is_ruled_out))
    });
    if findings.evidence().is_none() {
        sentences.extend(observed::headline(findings));
    }
    sentences.truncate(MOST_SENTENCES);
    sentences
}

/// The line under the title. Only a run on the paper's series is a replication.
pub(crate) fn subtitle(data: &Ingested) -> String {
    if data.is_the_papers_sample() {
        format!("An independent replication of {PAPER}")
    } else {
        format!("This series, tested for two regimes with the model of {PAPER}")
    }
}

pub(crate) fn section(data: &Ingested, evidence: Option<&Evidence>, summary: &[String]) -> Section {
    let mut section = Section::new("findings", "Findings");
    section.list(summary.to_vec());
    let warnings = data
        .series
        .warnings
        .iter()
        .map(|warning| Block::Paragraph(format!("Warning: {warning}")));
    section.blocks.extend(warnings);
    section.figure(answer(data, evidence));
    section
}

/// The lead figure: the series with its posterior trend, beside the posterior of the mean spell.
fn answer(data: &Ingested, evidence: Option<&Evidence>) -> Figure {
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
    let answer = evidence.and_then(|evidence| evidence.answer.as_ref());
    let spells = answer.filter(|answer| answer.fits).and_then(spell_panel);
    if spells.is_some() {
        caption += " Beside it, if there are two regimes, the probability that their spells \
                    average no more than so many years. The dot marks the 5% point.";
    }
    Figure::new("answer", caption, [panel].into_iter().chain(spells))
}

/// The distribution function of the mean spell before and after the data, beside the given set's
/// spell.
fn spell_panel(answer: &Answer) -> Option<Panel> {
    let spell = answer.mean_spell.as_ref()?;
    let curve = &spell.checks.as_ref()?.curve;
    let is_shown = |years: &f64| (1.0..LONGEST_MEASURED_YEARS).contains(years);
    let given = answer.given_spell.filter(is_shown);
    let given_label = given.map(|years| format!("{} {}", whose_spells(answer), spell_years(years)));
    let prior = curve
        .iter()
        .filter_map(|point| Some((point.years, 100.0 * point.prior?)));
    let posterior = curve
        .iter()
        .map(|point| (point.years, 100.0 * point.posterior));
    let panel = Panel::new(
        "If there are two regimes, how long are they?",
        Axis::log("Mean spell, years").between(1.0, LONGEST_MEASURED_YEARS),
        Axis::from("Cumulative probability, %").between(-2.0, 100.0),
    );
    let bound = Some(spell.low).filter(is_shown).map(|years| (years, 5.0));
    Some(
        panel
            .line("posterior", INK, posterior)
            .with(Mark::Dashed, "prior", GREY, prior)
            .vertical(given_label.unwrap_or_default(), RED, given)
            .with(Mark::Dots, " lower bound", INK, bound),
    )
}
