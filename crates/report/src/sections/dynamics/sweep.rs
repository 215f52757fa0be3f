//! Maps over one or two parameters.

use crate::document::{Section, headings, row};
use crate::figure::{
    Axis, BLUE, Classes, Figure, GREY, INK, Mark, Panel, Point, RED, SHADES, tint,
};
use crate::sections::estimation::estimates::described;
use crate::text::numbers::{Number, count, digits, fixed, listing, short};
use crate::text::wording::Wording;
use plotters::style::{RGBColor, WHITE};
use solowell_model::AnyParameter;
use solowell_montecarlo::studies::ENOUGH_SPELLS;
use solowell_montecarlo::studies::sweep::{Agreement, Cell, Sweep, SweepSettings};

use solowell_study::Findings;

/// One statistic of a cell, which has a figure of its own.
struct Statistic {
    id: &'static str,
    name: &'static str,
    caption: &'static str,
    of: fn(&Cell) -> Option<f64>,
    /// The classes of its map, given its values.
    classes: fn(&[(Point, f64)]) -> Classes,
    /// What it means that a valid cell has no value.
    absent: &'static str,
}

impl Statistic {
    fn counts_modes(&self) -> bool {
        self.id == "sweep_modes"
    }

    fn is_undecided(&self, cell: &Cell) -> bool {
        self.counts_modes() && cell.undecided
    }
}

/// The colour of an undecided cell, which is between the shades of one mode and of two.
const UNDECIDED: RGBColor = SHADES[2];

const STATISTICS: [Statistic; 3] = [
    Statistic {
        id: "sweep_dwell",
        name: "Median dwell, years",
        caption: "The median dwell over both regimes.",
        of: |cell| cell.median_dwell,
        classes: by_quantiles,
        absent: "too few spells",
    },
    Statistic {
        id: "sweep_variance",
        name: "Variance of k",
        caption: "The long-run variance of k.",
        of: |cell| cell.variance,
        classes: by_quantiles,
        absent: "too few spells",
    },
    Statistic {
        id: "sweep_modes",
        name: "Modes of k",
        caption: "The number of modes of k, where the simulation settles it. One mode beyond the \
                  threshold means that noise hides the second regime. Undecided means that a \
                  second could be too faint to see.",
        of: |cell| cell.modes.map(|modes| modes as f64),
        classes: |_| Classes::of_counts(),
        absent: "too few spells",
    },
];

const FORMULA_STATISTICS: [Statistic; 2] = [
    Statistic {
        id: "sweep_formula",
        name: "Mean spell by formula, years",
        caption: "The mean spell over both regimes by the formula for exit times, which also \
                  reaches the cells that are too quiet to simulate.",
        of: |cell| cell.formula,
        classes: |_| Classes::of_breaks(&[3.0, 5.0, 10.0, 30.0, 100.0, 1000.0]),
        absent: "no formula",
    },
    Statistic {
        id: "sweep_formula_ratio",
        name: "Formula over simulation",
        caption: "The formula's mean spell as a multiple of the simulated one.",
        of: |cell| cell.formula_ratio,
        classes: |_| Classes::of_ratios(),
        absent: "too few spells",
    },
];

fn by_quantiles(cells: &[(Point, f64)]) -> Classes {
    Classes::of_quantiles(cells.iter().map(|(_, value)| *value))
}

pub(crate) fn section(findings: &Findings) -> Option<Section> {
    let sweep = findings.simulated.dynamics.sweep.as_ref()?;
    let settings = &findings.config.sweep;
    let (_, at) = findings.shown()?;
    let mut section = Section::new("sweep", "Parameter sweep");
    section.say(format!(
        "Each cell simulates {} steps, varying {} and keeping the rest at {at}. Noise hides the \
         second regime in {} of the {} cells that have two, and in {} more the run is too short \
         to tell. A cell with fewer than {} finished spells is marked, not guessed; with two \
         wells, its variance and modes would reflect only where its paths started.",
        count(settings.steps),
        listing(
            settings
                .parameters
                .iter()
                .map(|parameter| parameter.symbol())
        ),
        count(sweep.cells_hidden_by_noise),
        count(sweep.cells_with_two_wells),
        count(sweep.cells_undecided),
        count(ENOUGH_SPELLS as usize)
    ));
    for statistic in &STATISTICS {
        section.figure(figure(sweep, settings, statistic, findings.threshold()));
    }
    section.say_if(formula_against_simulation(sweep, settings));
    for statistic in &FORMULA_STATISTICS {
        if sweep
            .cells
            .iter()
            .any(|cell| (statistic.of)(cell).is_some())
        {
            section.figure(figure(sweep, settings, statistic, findings.threshold()));
        }
    }
    let counts = row![
        sweep.cells.len(),
        sweep.cells_with_two_wells,
        sweep.cells_hidden_by_noise,
        sweep.cells_with_too_few_spells,
        sweep.cells_invalid,
        sweep.cells_undecided
    ];
    section.table(
        "sweep",
        "The sweep's cells, counted.",
        headings![
            "All",
            "Two wells",
            "Two wells, one mode",
            "Too few spells",
            "Invalid parameters",
            "Two wells, undecided"
        ],
        [counts],
    );
    Some(section)
}

/// A paragraph on how well the formula for exit times matches the simulated cells.
fn formula_against_simulation(sweep: &Sweep, settings: &SweepSettings) -> Option<String> {
    let sentence = |agreement: &Option<Agreement>, cells: &str| {
        let agreement = agreement.as_ref()?;
        let values = settings.parameters.iter().zip(&agreement.worst_at);
        let place =
            values.map(|(parameter, &value)| format!("{} = {}", parameter.symbol(), short(value)));
        Some(format!(
            "In the {} {cells}, the formula's mean spell is {} to {} times the simulated one, \
             nine times in ten; at worst it is {} times, at {}.",
            count(agreement.n),
            fixed(agreement.low, 2),
            fixed(agreement.high, 2),
            digits(agreement.worst, 2),
            listing(place)
        ))
    };
    let sentences = [
        sentence(
            &sweep.formula_where_trusted,
            "cells that meet its conditions",
        ),
        sentence(
            &sweep.formula_elsewhere,
            "cells where saving is slow or p is often clamped",
        ),
    ];
    let sentences: Vec<String> = sentences.into_iter().flatten().collect();
    (!sentences.is_empty()).then(|| sentences.join(" "))
}

fn figure(
    sweep: &Sweep,
    settings: &SweepSettings,
    statistic: &Statistic,
    threshold: &str,
) -> Figure {
    let of_panel = |panel: Panel| Figure::new(statistic.id, statistic.caption, [panel]);
    if settings.parameters.len() == 2 {
        of_panel(map(sweep, settings, statistic, threshold)).laid_out(1, 340.0)
    } else {
        of_panel(curve(sweep, settings, statistic, threshold)).laid_out(1, 230.0)
    }
}

/// One sentence on a sweep over one of a rule's parameters. It quotes the two ends, and the first
/// cell at which bistability changes.
pub(crate) fn summary(findings: &Findings) -> Option<String> {
    let sweep = findings.simulated.dynamics.sweep.as_ref()?;
    let settings = &findings.config.sweep;
    let [AnyParameter::Own(name)] = settings.parameters[..] else {
        return None;
    };
    let cells: Vec<(f64, &Cell)> = settings
        .axis(0)
        .into_iter()
        .zip(&sweep.cells)
        .filter(|(_, cell)| cell.valid)
        .collect();
    let first = cells.first()?;
    let last = cells.last()?;
    let turn = cells
        .iter()
        .find(|(value, cell)| cell.bistable != first.1.bistable && *value != last.0);
    let each = |text: &dyn Fn(&(f64, &Cell)) -> Number| {
        listing(
            [Some(first), turn, Some(last)]
                .into_iter()
                .flatten()
                .map(text),
        )
    };
    Some(format!(
        "At {} = {}, the variance of k is {}, and the median spell lasts {} years.",
        name.as_str(),
        each(&|(value, _)| short(*value)),
        each(&|(_, cell)| digits(cell.variance, 2)),
        each(&|(_, cell)| digits(cell.median_dwell, 3))
    ))
}

/// Draws a statistic along a sweep over one parameter.
fn curve(sweep: &Sweep, settings: &SweepSettings, statistic: &Statistic, threshold: &str) -> Panel {
    let cells = || settings.axis(0).into_iter().zip(&sweep.cells);
    let points = || cells().map(|(x, cell)| (x, (statistic.of)(cell).unwrap_or(f64::NAN)));
    let half = spacing(&settings.axis(0)) / 2.0;
    let gaps = |undecided: bool| {
        let is_gap = move |cell: &Cell| {
            (statistic.of)(cell).is_none() && statistic.is_undecided(cell) == undecided
        };
        cells()
            .filter(move |(_, cell)| is_gap(cell))
            .map(move |(x, _)| (x - half, x + half))
    };
    // The formula reaches spells of any length.
    let is_formula = statistic.id == "sweep_formula";
    let y = if is_formula {
        Axis::log(statistic.name)
    } else {
        Axis::from_zero(statistic.name)
    };
    Panel::new("", described(settings.parameters[0]), y)
        .with(
            Mark::Columns,
            format!("{}, or invalid", statistic.absent),
            tint(GREY, 0.25),
            gaps(false),
        )
        .with(Mark::Columns, "undecided", UNDECIDED, gaps(true))
        .line(" curve", BLUE, points())
        .with(
            Mark::Dots,
            if is_formula { "formula" } else { "simulated" },
            BLUE,
            points(),
        )
        .vertical(threshold, RED, sweep.threshold.iter().map(|point| point.0))
}

/// Draws a statistic as a map over two parameters.
fn map(sweep: &Sweep, settings: &SweepSettings, statistic: &Statistic, threshold: &str) -> Panel {
    let xs = settings.axis(0);
    let ys = settings.axis(1);
    let size = (spacing(&xs), spacing(&ys));
    let points = (0..sweep.cells.len()).map(|index| (xs[index % xs.len()], ys[index / xs.len()]));
    let cells = points.zip(&sweep.cells);
    let values: Vec<(Point, f64)> = cells
        .clone()
        .filter_map(|(point, cell)| Some((point, (statistic.of)(cell)?)))
        .collect();
    let mut panel = Panel::new(
        statistic.name,
        described(settings.parameters[0]),
        described(settings.parameters[1]),
    )
    .shaded(&values, size, (statistic.classes)(&values));
    let mut mark = |label: &str, colour: RGBColor, belongs: &dyn Fn(&Cell) -> bool| {
        let points: Vec<Point> = cells
            .clone()
            .filter(|(_, cell)| belongs(cell))
            .map(|(point, _)| point)
            .collect();
        panel = panel.clone().with(
            Mark::Cells(size, vec![f64::NAN; points.len()]),
            label,
            colour,
            points,
        );
    };
    mark(statistic.absent, tint(GREY, 0.3), &|cell| {
        cell.valid && (statistic.of)(cell).is_none() && !statistic.is_undecided(cell)
    });
    mark("undecided", UNDECIDED, &|cell| statistic.is_undecided(cell));
    mark("invalid parameters", GREY, &|cell| !cell.valid);
    panel
        .line(
            " behind the threshold",
            WHITE,
            sweep.threshold.iter().copied(),
        )
        .with(
            Mark::Dashed,
            threshold,
            INK,
            sweep.threshold.iter().copied(),
        )
}

fn spacing(values: &[f64]) -> f64 {
    values
        .array_windows()
        .next()
        .map_or(1.0, |[first, second]| second - first)
}
