//! Escape from a well: the small-noise theory against simulation.

use crate::document::{Section, headings, row};
use crate::figure::{Axis, Figure, GREEN, GREY, INK, Mark, PURPLE, Panel};
use crate::sections::dynamics::long_run::{gain_label, visible};
use crate::sections::shared::style::{CAPITAL, REGIME_COLOURS, REGIMES};
use crate::text::numbers::{digits, fixed, percent, short};
use crate::text::wording::Wording;
use solowell_model::{Parameter, Side, Sides};
use solowell_montecarlo::studies::escape::{Arrhenius, Flip, SLOPE_TOLERANCE};
use solowell_montecarlo::studies::skeleton::Barrier;
use solowell_study::Findings;
use solowell_study::stages::simulate::SetRun;

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let study = findings.simulated.dynamics.escape.as_ref()?;
    let (set, at) = findings.shown()?;
    let barriers = set.skeleton.escape.as_ref()?.sides();
    let sigma = set.theta.sigma;
    let mut section = Section::new("escape", "Escape from a regime");
    let onset = match study.holds_below_sigma {
        Some(limit) => format!(
            "The simulated slopes stay within {} of S from σ = {} down. Its own σ = {} is {} \
             times that.",
            percent(SLOPE_TOLERANCE),
            digits(limit, 2),
            short(sigma),
            digits(sigma / limit, 2)
        ),
        None => format!(
            "The simulated slopes are not yet within {} of S at the smallest σ with enough spells.",
            percent(SLOPE_TOLERANCE)
        ),
    };
    section.say(format!(
        "As noise vanishes, the mean dwell grows like exp(S/σ²), where the action S is the least \
         total squared shock that carries the economy from a well to the saddle. All of this is \
         at {at}. {onset}"
    ));
    if set.theta.regimes() > 2 {
        section.say(
            "There are more than two wells. S is the cost of leaving the lowest or the highest, \
             while a spell may have to cross further barriers to end.",
        );
    }
    let rows = REGIMES.into_iter().zip(barriers).map(|(name, barrier)| {
        row![
            name,
            digits(barrier.action, 4),
            digits(barrier.action / (sigma * sigma), 2),
            digits(barrier.flipping_impulse, 3),
            fixed(barrier.flipping_impulse.map(|impulse| impulse / sigma), 2)
        ]
    });
    let caption = "The cost of leaving each well. Escapes are rare only if S/σ² is well above 1. \
                   The last columns give the smallest lone shock that flips the regime, where one \
                   can.";
    section.table(
        "escape",
        caption,
        headings![
            "From",
            "Action S",
            "S/σ²",
            "Flipping σε",
            "Flipping ε, in s.d."
        ],
        rows,
    );
    section.figure(theory(set, barriers, study, findings.per_year()));
    section.figure(arrhenius(barriers, study, sigma));

    slopes_table(barriers, study, &mut section);
    Some(section)
}

/// Adds the table of mean dwell times by σ, with the slope of the Arrhenius plot between rows.
fn slopes_table(barriers: Sides<&Barrier>, study: &Arrhenius, section: &mut Section) {
    let rows = study.points.iter().map(|point| {
        let dwell = Sides::from_fn(|side| digits(point.mean_dwell.map(|means| means[side]), 3));
        let slope = Sides::from_fn(|side| {
            fixed(
                point
                    .slope
                    .map(|slopes| slopes[side] / barriers[side].action),
                2,
            )
        });
        let formula = Sides::from_fn(|side| digits(point.formula.map(|means| means[side]), 3));
        row![
            digits(point.sigma, 3),
            point.spells,
            dwell.lower,
            dwell.upper,
            slope.lower,
            slope.upper,
            formula.lower,
            formula.upper
        ]
    });
    let caption = "Mean dwell in years, and the slope of its logarithm against 1/σ² from the row \
                   above, as a multiple of S. A dash marks too few spells. The last columns need \
                   no simulation.";
    section.table(
        "arrhenius",
        caption,
        headings![
            "σ",
            "Spells",
            "Lower",
            "Upper",
            "Slope/S, lower",
            "Slope/S, upper",
            "Formula, lower",
            "Formula, upper"
        ],
        rows,
    );
}

/// The figure of minimum-action paths, their action, single shocks and the effective potential.
fn theory(set: &SetRun, barriers: Sides<&Barrier>, study: &Arrhenius, per_year: f64) -> Figure {
    let along = crate::sections::dynamics::bifurcation::along(&set.skeleton);
    let symbol = along.symbol();
    let x = if along == Parameter::Gamma {
        "Gain γ"
    } else {
        symbol
    };
    let over_time = |path: &[f64]| {
        path.iter()
            .enumerate()
            .map(|(step, &k)| (step as f64 / per_year, k))
            .collect::<Vec<_>>()
    };
    let against_time = |title: &str| {
        Panel::new(title, Axis::from_zero("Years"), CAPITAL).horizontal(
            " equilibria",
            GREY,
            set.skeleton.equilibria.iter().map(|point| point.k),
        )
    };
    let mut paths = against_time("Minimum-action paths");
    let mut actions = Panel::new("The action", x, Axis::from_zero("Action S")).vertical(
        format!(" own {symbol}"),
        GREY,
        [set.theta.get(along)],
    );
    for side in Side::BOTH {
        let label = format!("from the {}", REGIMES[side].to_lowercase());
        paths = paths.line(&label, REGIME_COLOURS[side], over_time(&barriers[side].k));
        actions = actions.line(
            label,
            REGIME_COLOURS[side],
            study
                .action_by_gamma
                .iter()
                .map(|(gamma, actions)| (*gamma, actions[side])),
        );
    }
    let flips = study.flips.iter().take(1).fold(
        against_time("The smallest shock that flips"),
        |panel, Flip { enough, short }| {
            let colour = REGIME_COLOURS[Side::upper_if(enough[0] > 1.0)];
            panel.line(" 2% larger", colour, over_time(enough)).with(
                Mark::Dashed,
                " 2% smaller",
                colour,
                over_time(short),
            )
        },
    );
    let potential = set.densities.iter().zip([GREEN, PURPLE, INK]).fold(
        Panel::new("Effective potential", CAPITAL, "−ln(density)"),
        |panel, (marginals, colour)| {
            let peak = marginals.k.peak();
            panel.line(
                gain_label(set, marginals),
                colour,
                visible(&marginals.k)
                    .filter(|point| point.1 > 0.15 * peak)
                    .map(|(k, density)| (k, -libm::log(density))),
            )
        },
    );
    let caption = format!(
        "Escape in four views. Above: the cheapest path from each well to the saddle, and its \
         action as {symbol} grows. Below: the response to one shock 2% larger (solid) and 2% \
         smaller (dashed) than the smallest that flips the regime, and the potential that the \
         stationary density implies at the model's own σ. Grey lines mark the equilibria and the \
         model's own {symbol}."
    );
    Figure::new(
        "escape",
        caption,
        [paths, actions, flips, potential]
            .into_iter()
            .filter(|panel| !panel.layers.is_empty()),
    )
    .laid_out(2, 250.0)
}

/// The Arrhenius plot, of the logarithm of the mean dwell against 1/σ².
fn arrhenius(barriers: Sides<&Barrier>, study: &Arrhenius, sigma: f64) -> Figure {
    let axes = Panel::new("", Axis::from_zero("1/σ²"), Axis::log("Mean dwell, years")).vertical(
        format!("σ = {}", short(sigma)),
        GREY,
        [1.0 / (sigma * sigma)],
    );
    let panel = Side::BOTH
        .into_iter()
        .fold(axes, |panel, side| with_well(panel, side, barriers, study));
    let mut caption = "An Arrhenius plot. The action gives the slope but not the height, so each \
                       dashed line is drawn through its last point. The law holds where the \
                       points run along it."
        .to_owned();
    if study.points.iter().any(|point| point.formula.is_some()) {
        caption += " The solid lines are the formula for exit times, which is fitted to nothing.";
    }
    Figure::new("arrhenius", caption, [panel]).laid_out(1, 320.0)
}

/// Adds one well's simulated mean dwell times, the line of slope S through the last, and the
/// formula.
fn with_well(panel: Panel, side: Side, barriers: Sides<&Barrier>, study: &Arrhenius) -> Panel {
    let points: Vec<(f64, f64)> = study
        .points
        .iter()
        .filter_map(|point| Some((1.0 / (point.sigma * point.sigma), point.mean_dwell?[side])))
        .collect();
    let predicted = points.last().into_iter().flat_map(|&(x, dwell)| {
        [
            (0.0, dwell * libm::exp(-barriers[side].action * x)),
            (x, dwell),
        ]
    });
    let formula = study
        .points
        .iter()
        .filter_map(|point| Some((1.0 / (point.sigma * point.sigma), point.formula?[side])));
    let regime = REGIMES[side].to_lowercase();
    panel
        .line(format!("formula, {regime}"), REGIME_COLOURS[side], formula)
        .with(
            Mark::Dashed,
            format!("slope S, {regime}"),
            REGIME_COLOURS[side],
            predicted.collect::<Vec<_>>(),
        )
        .with(
            Mark::Rings,
            format!("simulated, {regime}"),
            REGIME_COLOURS[side],
            points,
        )
}
