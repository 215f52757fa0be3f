//! The first screen: the answer in a few plain sentences, and one figure.

use super::data::{dated, units, with_posterior_trend};
use super::scorecard::tally;
use super::{expectations, fit, linked, long_run, observed, regimes, rule};
use crate::claims::{Claim, is_the_papers};
use crate::document::{Block, Section};
use crate::figure::{Axis, Figure, GREY, INK, Mark, Panel, RED};
use crate::verdict::{self, spell_years, whose_spells};
use solowell_evidence::{Answer, LONGEST_MEASURED_YEARS};
use solowell_study::Findings;

pub(crate) const PAPER: &str = "\"Endogenous business cycles via state-dependent saving and \
                                noise-induced metastability\" (Yuan, Brannan, Abebe and Tesfay, \
                                arXiv:2606.17946).";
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

pub(crate) fn section(findings: &Findings, summary: &[String]) -> Section {
    let mut section = Section::new("findings", "Findings");
    section.list(summary.to_vec());
    let warnings = findings
        .data
        .series
        .warnings
        .iter()
        .map(|warning| Block::Paragraph(format!("Warning: {warning}")));
    section.blocks.extend(warnings);
    section.figure(answer(findings));
    section
}

/// The lead figure: the series with its posterior trend, beside the posterior of the mean spell.
fn answer(findings: &Findings) -> Figure {
    let series = &findings.data.series;

    let trend = findings
        .evidence()
        .map_or(&[][..], |evidence| &evidence.trend);

    let title = if trend.is_empty() {
        "The series"
    } else {
        "The series and its trend"
    };
    let mut panel = dated(findings, title, Axis::log(units(findings)));
    panel.layers.clear();
    let panel = with_posterior_trend(panel, series, trend, 1.0);

    let mut caption = findings.data.source.title.clone();
    caption += if trend.is_empty() {
        "."
    } else {
        ", with its trend averaged over the models that have one."
    };
    let answer = findings
        .evidence()
        .and_then(|evidence| evidence.answer.as_ref());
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
