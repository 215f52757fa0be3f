//! The first screen: the answer in at most four plain sentences, and one figure.

use super::data::{dated, units};
use super::evidence::bars;
use super::scorecard::tally;
use super::{fit, long_run, observed, regimes, rule};
use crate::claims::{Claim, is_the_papers};
use crate::document::{Block, Section};
use crate::figure::{Axis, BLUE, Figure, INK, Mark, ORANGE, tint};

use crate::verdict::{flips, in_two_sentences};
use crate::wording::Wording;
use solowell_model::Side;
use solowell_study::Findings;

pub(crate) const PAPER: &str = "\"Endogenous business cycles via state-dependent saving and \
                                noise-induced metastability\" (Yuan, Brannan, Abebe and Tesfay, \
                                arXiv:2606.17946).";
const MOST_SENTENCES: usize = 4;

/// The sentences of the first screen, the most important first. Those that do not fit are in the
/// article.
pub(crate) fn summary(findings: &Findings, claims: &[Claim]) -> Vec<String> {
    let mut sentences: Vec<String> = Vec::new();
    sentences.extend(
        findings
            .evidence()
            .into_iter()
            .flat_map(|evidence| in_two_sentences(&evidence.weighing)),
    );
    sentences.extend(findings.evidence().and_then(flips));
    if sentences.is_empty() {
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
    sentences.extend(rule::headlines(findings));
    sentences.extend(if is_the_papers(findings) {
        tally(claims)
    } else {
        regimes::headline(findings)
    });
    sentences.extend(observed::headline(findings));
    sentences.truncate(MOST_SENTENCES);
    sentences
}

pub(crate) fn section(findings: &Findings, summary: &[String]) -> Section {
    let mut section = Section::new("findings", "Findings");
    section.list(summary.to_vec());
    section.figure(answer(findings));
    let warnings = findings
        .data
        .series
        .warnings
        .iter()
        .map(|warning| Block::Paragraph(format!("Warning: {warning}")));
    section.blocks.extend(warnings);
    section
}

/// Whether each observation is in the lower regime, and a phrase for the caption that says by what
/// rule.
fn lower_regime(findings: &Findings) -> (Vec<bool>, String) {
    if let Some(implied) = findings
        .evidence()
        .and_then(|evidence| evidence.implied.as_ref())
    {
        let shaded = format!(
            "where {}, if it is right, more likely than not has the lower regime",
            findings.model()
        );
        return (
            implied
                .lower_regime
                .iter()
                .map(|&chance| chance > 0.5)
                .collect(),
            shaded,
        );
    }
    let band = findings.config.simulate.simulation.band();
    let mut side = None;
    let k = findings
        .detrended
        .states
        .iter()
        .chain(&findings.estimated.states)
        .next()
        .map_or(&[][..], |states| &states.k);
    let lost = std::iter::repeat_n(false, findings.data.series.values.len() - k.len());
    let is_lower = |&k: &f64| {
        side = band.side(k).or(side);
        side == Some(Side::Lower)
    };
    (
        lost.chain(k.iter().map(is_lower)).collect(),
        "during the spells below trend".to_owned(),
    )
}

/// The lead figure: the series with its lower regime shaded, beside the model probabilities.
fn answer(findings: &Findings) -> Figure {
    let series = &findings.data.series;
    let (is_lower, shaded) = lower_regime(findings);
    let year = |at: usize| series.first.plus(at).year();
    let places: Vec<usize> = (0..is_lower.len()).filter(|&at| is_lower[at]).collect();
    let spells = places
        .chunk_by(|before, next| before + 1 == *next)
        .map(|run| (year(run[0]), year(run[run.len() - 1] + 1)));
    let mut panel = dated(
        findings,
        "The series and its regimes",
        Axis::log(units(findings)),
    );
    panel.layers.clear();
    let implied = findings
        .evidence()
        .and_then(|evidence| evidence.implied.as_ref());
    let panel = panel
        .with(Mark::Columns, "lower regime", tint(ORANGE, 0.25), spells)
        .with(
            Mark::Dashed,
            "trend",
            INK,
            implied
                .iter()
                .flat_map(|implied| &implied.trend)
                .enumerate()
                .map(|(at, fan)| (year(at), fan.median)),
        )
        .line(
            "data",
            BLUE,
            series
                .values
                .iter()
                .enumerate()
                .map(|(at, &value)| (year(at), value)),
        );
    let mut caption = format!("{}, shaded {shaded}.", findings.data.source.title);
    if findings.evidence().is_some() {
        caption +=
            " Beside it, the probability of each story; the line marks where they all started.";
    }
    Figure::new(
        "answer",
        caption,
        [panel].into_iter().chain(findings.evidence().map(bars)),
    )
}
