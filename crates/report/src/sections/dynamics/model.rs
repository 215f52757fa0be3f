//! The three equations, and the picture that explains two regimes.

use crate::document::{Block, Section};
use crate::figure::{BLUE, Figure, GREY, INK, Mark, Panel};
use crate::sections::shared::style::CAPITAL;
use crate::text::wording::Wording;
use solowell_model::Model;
use solowell_numerics::stats::linspace;
use solowell_study::Findings;
use solowell_study::stages::simulate::SetRun;

/// The curves are drawn over this many standard deviations of k on each side of 1.
const DEVIATIONS_SHOWN: f64 = 1.5;
const LEAST_SHOWN: f64 = 0.05;

pub(crate) fn section(findings: &Findings) -> Section {
    let mut section = Section::new("model", "The model");
    section.say(format!(
        "Output is its trend times k^α, where k is capital relative to trend. Each {}, a noisy \
         variable p moves towards a saving target that depends on k, the saving rate s follows p, \
         and capital follows saving:",
        findings.data.series.first.frequency().unit()
    ));
    section.blocks.push(Block::Equations {
        rule: findings.saving.map(|saving| saving.rule.text()),
    });
    let gain = if findings.saving.is_some() {
        "Two regimes means two or more stable equilibria at which saving is within its limits. If there is a gain γ beyond which the \
         target is steeper than break-even at k = 1, it is called γ_c. Trend growth can also give \
         way to an oscillation."
    } else {
        "The target can move by d from 1, and the gain γ says how sharply. Beyond a critical gain \
         γ_c, trend growth is unstable and the economy settles above or below it: two regimes."
    };
    section.say(format!(
        "On trend, k, s and p are 1. The rates a, β and μ say how fast each adjusts, ε is a \
         standard normal shock, σ its size, and η the limit of p. {gain} The given parameters are \
         those of the config, by default the paper's Table 1. The fitted ones are our estimates \
         from the series."
    ));
    let beside = if findings.saving.is_some() {
        ", beside the paper's rule at the same eight parameters"
    } else {
        ""
    };
    let at_rest = if findings
        .saving
        .is_some_and(|saving| !saving.rule.reads_capital_alone())
    {
        " The target is drawn at rest, with s at break-even and dk = 0."
    } else {
        ""
    };
    let caption = format!(
        "The saving target against capital{beside}. Break-even, k^(1−α), is the saving that just \
         keeps capital in step with trend. Capital rises where the target is above it and falls \
         where it is below, so two regimes need a target that crosses it from above \
         twice.{at_rest}"
    );
    let panels = findings
        .simulated
        .sets
        .iter()
        .map(|(set, run)| curves(findings.name(set), run));
    section.figure(Figure::new("saving", caption, panels));
    section
        .blocks
        .extend(crate::sections::dynamics::well::figure(findings).map(Block::Figure));
    section
}

fn curves(title: &str, run: &SetRun) -> Panel {
    let model = &run.theta;
    let equilibria = &run.skeleton.equilibria;
    let reach = (DEVIATIONS_SHOWN * run.long_run.stationary.sd).max(LEAST_SHOWN);
    let from = (1.0 - reach)
        .min(1.0 - 1.3 * (1.0 - equilibria[0].k))
        .max(1e-3);
    let to = (1.0 + reach).max(1.0 + 1.3 * (equilibria[equilibria.len() - 1].k - 1.0));
    let even = |k: f64| (k, libm::pow(k, 1.0 - model.alpha));
    let target = |model: Model| linspace(from, to, 161).map(move |k| (k, model.target(k)));
    let papers = model
        .saving()
        .and_then(|_| model.with_saving(None).check().ok());
    let resting = |stable: bool| {
        equilibria
            .iter()
            .filter(move |at| at.stable == stable)
            .map(move |at| even(at.k))
    };
    Panel::new(title, CAPITAL, "Saving, relative to its middle value")
        .line("break-even", GREY, linspace(from, to, 41).map(even))
        .with(
            Mark::Dashed,
            "the paper's rule",
            INK,
            papers.into_iter().flat_map(target),
        )
        .line("saving target", BLUE, target(*model))
        .with(Mark::Dots, "stable", INK, resting(true))
        .with(Mark::Rings, "unstable", INK, resting(false))
}
