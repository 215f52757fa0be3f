//! What the model's variants do to the dwell times.

use crate::document::{Cell, Section, headings, row};
use crate::figure::{Figure, GREEN, INK, Mark, PURPLE};
use crate::sections::dynamics::long_run::survival_axes;
use crate::sections::shared::style::REGIMES;
use crate::text::numbers::{fixed, short};
use crate::text::wording::Wording;
use solowell_model::Side;
use solowell_montecarlo::studies::variants::VariantRun;
use solowell_study::Findings;

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let runs = &findings.simulated.dynamics.variants;
    let (_, at) = findings.shown()?;
    let saving = &findings.config.asymmetric;
    let noise = &findings.config.volatility;
    let describe = |run: &VariantRun| match run.name.as_str() {
        "asymmetric saving" => format!(
            " Asymmetric saving multiplies the gain γ by {} below k = 1 and by {} above, and the \
             reach d by {} and {}.",
            short(saving.gain_below),
            short(saving.gain_above),
            short(saving.reach_below),
            short(saving.reach_above)
        ),
        _ => format!(
            " Stochastic volatility makes ln σ an AR(1) with autocorrelation {} and standard \
             deviation {}.",
            short(noise.persistence),
            short(noise.sd)
        ),
    };
    let mut section = Section::new("variants", "Variants of the model");
    section.say(format!(
        "Each variant is simulated at {at}, on the same shocks as the paper's model.{}",
        runs.get(1..)?.iter().map(describe).collect::<String>()
    ));
    let panels = Side::BOTH.map(|side| {
        let styles = [
            (Mark::Dashed, INK),
            (Mark::Line, GREEN),
            (Mark::Line, PURPLE),
        ];
        runs.iter().zip(styles).fold(
            survival_axes(REGIMES[side]),
            |panel, (run, (mark, colour))| {
                panel.with(
                    mark,
                    &run.name,
                    colour,
                    run.dwell[side].survival.iter().copied(),
                )
            },
        )
    });
    section.figure(Figure::new(
        "variants",
        "Survival of spells under each variant. A curve above the dashed one means longer spells \
         in that regime.",
        panels,
    ));
    let rows = runs.iter().map(|run| {
        row![&run.name]
            .into_iter()
            .chain(run.dwell.as_ref().into_iter().flat_map(|side| {
                [side.median, side.p90, side.mean].map(|years| Cell::from(fixed(years, 2)))
            }))
            .collect()
    });
    let header = headings![
        "Model",
        "Lower median",
        "Lower 90th pct.",
        "Lower mean",
        "Upper median",
        "Upper 90th pct.",
        "Upper mean"
    ];
    section.table(
        "variants",
        "Dwell times in years, over all paths. A dash means that no spell finished.",
        header,
        rows,
    );
    Some(section)
}
