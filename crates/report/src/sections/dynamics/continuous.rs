//! The continuous-time system beside the map.

use crate::document::{Section, headings, row};
use crate::figure::{Axis, BLUE, Figure, GREEN, GREY, INK, Mark, Panel, RED, tint};
use crate::sections::dynamics::long_run::{survival_axes, visible};
use crate::sections::shared::style::CAPITAL;
use crate::text::numbers::{digits, fixed, short};
use crate::text::wording::Wording;
use solowell_montecarlo::studies::continuous::{Flow, Instant};
use solowell_study::Findings;

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let flow = findings.simulated.dynamics.continuous.as_ref()?;
    let (_, at) = findings.shown()?;
    let settings = &findings.config.continuous;
    let mut section = Section::new("continuous", "Continuous time");
    let gain = if findings.saving.is_some() {
        String::new()
    } else {
        format!(
            ", and the gain per unit of capital is {}",
            digits(flow.dimensioned_gamma, 4)
        )
    };
    section.say(format!(
        "The paper states its model in continuous time but simulates only the map, which is one \
         coarse step of it. Here the system is integrated at {at}, with {} substeps to each step, \
         by a scheme that cannot take p outside (0, η). With productivity b = {}, the unit of k \
         is k* = {}{gain}.",
        settings.substeps,
        short(settings.productivity),
        digits(flow.k_star, 4)
    ));
    path_figure(flow, &mut section);
    long_runs(flow, &mut section);
    Some(section)
}

/// Adds the figure of one continuous-time path beside the slow manifold.
fn path_figure(flow: &Flow, section: &mut Section) {
    let series = |pick: fn(&Instant) -> (f64, f64)| flow.path.iter().map(pick);
    let mut manifold: Vec<(f64, f64)> = series(|now| (now.state.k, now.target)).collect();
    manifold.sort_by(|left, right| left.0.total_cmp(&right.0));
    let thinned = manifold
        .iter()
        .copied()
        .step_by(8)
        .chain(manifold.last().copied());
    let panels = [
        Panel::new(
            "Over time",
            Axis::from_zero("Years"),
            "Saving, relative to its middle value",
        )
        .line("p", tint(GREY, 0.55), series(|now| (now.year, now.state.p)))
        .line("s", BLUE, series(|now| (now.year, now.state.s)))
        .line(
            "slow manifold ηg(k)",
            RED,
            series(|now| (now.year, now.target)),
        ),
        Panel::new(
            "Against capital",
            CAPITAL,
            "Saving, relative to its middle value",
        )
        .line(
            "p",
            tint(GREY, 0.55),
            series(|now| (now.state.k, now.state.p)),
        )
        .line("s", BLUE, series(|now| (now.state.k, now.state.s)))
        .line("slow manifold ηg(k)", RED, thinned),
    ];
    section.figure(Figure::new(
        "manifold",
        "One continuous-time path. p scatters around the slow manifold p = ηg(k), and s is p with \
         its fastest movements filtered out.",
        panels,
    ));
}

/// Adds the figure and the table that compare the long run in continuous time with the map's.
fn long_runs(flow: &Flow, section: &mut Section) {
    let laws = [
        ("map", &flow.map, INK, Mark::Dashed),
        ("continuous time", &flow.continuous, GREEN, Mark::Line),
    ];
    let axes = [
        Panel::new("Density", CAPITAL, Axis::from_zero("Density")),
        survival_axes("Lower regime"),
    ];
    let panels = laws
        .iter()
        .fold(axes, |[density, survival], (name, law, colour, mark)| {
            [
                density.with(mark.clone(), *name, *colour, visible(&law.density)),
                survival.with(
                    mark.clone(),
                    *name,
                    *colour,
                    law.dwell.lower.survival.iter().copied(),
                ),
            ]
        });
    section.figure(Figure::new(
        "continuous",
        "The long run of the continuous-time system against the map's, observed at the same \
         dates. They need not agree when a is large.",
        panels,
    ));
    let rows = laws.map(|(name, law, ..)| {
        let lower = &law.dwell.lower;
        let upper = &law.dwell.upper;
        row![
            name,
            fixed(law.mean, 4),
            fixed(law.sd, 4),
            fixed(lower.median, 2),
            fixed(lower.p90, 2),
            fixed(upper.median, 2),
            fixed(upper.p90, 2)
        ]
    });
    let header = headings![
        "System",
        "Mean of k",
        "Standard deviation",
        "Lower median",
        "Lower 90th pct.",
        "Upper median",
        "Upper 90th pct."
    ];
    section.table(
        "continuous",
        "The same in numbers, with dwell times in years.",
        header,
        rows,
    );
}
