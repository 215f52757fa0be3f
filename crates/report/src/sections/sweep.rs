//! Maps over one or two parameters.

use super::estimates::described;
use crate::document::{Section, row};
use crate::figure::{Axis, BLUE, ColourBar, Figure, GREY, INK, Mark, Panel, RED, tint};
use crate::numbers::{count, digits, listing, short};
use crate::wording::Wording;
use plotters::style::{RGBColor, WHITE};
use solowell_model::AnyParameter;
use solowell_montecarlo::studies::ENOUGH_SPELLS;
use solowell_montecarlo::studies::sweep::{Cell, Sweep, SweepSettings};
use solowell_numerics::stats::{quantile, sorted};
use solowell_study::Findings;

/// Seven even steps of the viridis scale, from light to dark.
const SHADES: [RGBColor; 7] = [
    RGBColor(253, 231, 37),
    RGBColor(144, 215, 67),
    RGBColor(53, 183, 121),
    RGBColor(33, 145, 140),
    RGBColor(49, 104, 142),
    RGBColor(68, 57, 131),
    RGBColor(68, 1, 84),
];

/// One statistic of a cell, which has a figure of its own.
struct Statistic {
    id: &'static str,
    name: &'static str,
    caption: &'static str,
    of: fn(&Cell) -> Option<f64>,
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
    },
    Statistic {
        id: "sweep_variance",
        name: "Variance of k",
        caption: "The long-run variance of k.",
        of: |cell| cell.variance,
    },
    Statistic {
        id: "sweep_modes",
        name: "Modes of k",
        caption: "The number of modes of k, where the simulation settles it. One mode beyond the \
                  threshold means that noise hides the second regime. Undecided means that a \
                  second could be too faint to see.",
        of: |cell| cell.modes.map(|modes| modes as f64),
    },
];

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
        let (panel, height) = if settings.parameters.len() == 2 {
            (map(sweep, settings, statistic, findings.threshold()), 340.0)
        } else {
            (
                curve(sweep, settings, statistic, findings.threshold()),
                230.0,
            )
        };
        section.figure(Figure::new(statistic.id, statistic.caption, [panel]).laid_out(1, height));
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
        row![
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
    let each = |text: &dyn Fn(&(f64, &Cell)) -> String| {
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
    Panel::new(
        "",
        described(settings.parameters[0]),
        Axis::from_zero(statistic.name),
    )
    .with(
        Mark::Columns,
        "too few spells, or invalid",
        tint(GREY, 0.25),
        gaps(false),
    )
    .with(Mark::Columns, "undecided", UNDECIDED, gaps(true))
    .line(" curve", BLUE, points())
    .with(Mark::Dots, "simulated", BLUE, points())
    .vertical(threshold, RED, sweep.threshold.iter().map(|point| point.0))
}

/// Draws a statistic as a map over two parameters.
fn map(sweep: &Sweep, settings: &SweepSettings, statistic: &Statistic, threshold: &str) -> Panel {
    let xs = settings.axis(0);
    let ys = settings.axis(1);
    let layer = |panel: Panel, label: String, colour: RGBColor, belongs: &dyn Fn(&Cell) -> bool| {
        let cells = sweep
            .cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| belongs(cell));
        let (points, values): (Vec<_>, Vec<f64>) = cells
            .map(|(at, cell)| {
                (
                    (xs[at % xs.len()], ys[at / xs.len()]),
                    (statistic.of)(cell).unwrap_or(f64::NAN),
                )
            })
            .unzip();
        panel.with(
            Mark::Cells((spacing(&xs), spacing(&ys)), values),
            label,
            colour,
            points,
        )
    };
    let mut panel = Panel::new(
        statistic.name,
        described(settings.parameters[0]),
        described(settings.parameters[1]),
    );
    let classes = classes(
        &sorted(sweep.cells.iter().filter_map(statistic.of)),
        statistic.counts_modes(),
    );
    let tick = |(step, (label, _, from, _)): (usize, &(String, RGBColor, f64, f64))| match statistic
        .counts_modes()
    {
        true => Some((step as f64 + 0.5, label.replace(" or more", "+"))),
        false => (step > 0).then(|| (step as f64, digits(*from, 2))),
    };
    let colours = classes.iter().map(|class| class.1).collect();
    let ticks = classes.iter().enumerate().filter_map(tick).collect();
    panel.colour_bar = Some(ColourBar { colours, ticks });
    for (label, colour, from, to) in classes {
        let belongs =
            |cell: &Cell| (statistic.of)(cell).is_some_and(|value| (from..to).contains(&value));
        panel = layer(panel, format!(" {label}"), colour, &belongs);
    }
    panel = layer(
        panel,
        "too few spells".to_owned(),
        tint(GREY, 0.3),
        &|cell| cell.valid && (statistic.of)(cell).is_none() && !statistic.is_undecided(cell),
    );
    panel = layer(panel, "undecided".to_owned(), UNDECIDED, &|cell| {
        statistic.is_undecided(cell)
    });
    layer(panel, "invalid parameters".to_owned(), GREY, &|cell| {
        !cell.valid
    })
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

/// Each class's label, colour and range. The classes hold about as many cells each.
fn classes(values: &[f64], is_count: bool) -> Vec<(String, RGBColor, f64, f64)> {
    if is_count || values.is_empty() {
        return [
            ("1", 0, 0.0, 1.5),
            ("2", 4, 1.5, 2.5),
            ("3 or more", 6, 2.5, f64::MAX),
        ]
        .map(|(label, shade, from, to)| (label.to_owned(), SHADES[shade], from, to))
        .into();
    }
    let mut breaks: Vec<String> = (1..SHADES.len())
        .map(|step| digits(quantile(values, step as f64 / SHADES.len() as f64), 2))
        .collect();
    breaks.dedup();
    let class = |index: usize| {
        let from = breaks.get(index.wrapping_sub(1));
        let to = breaks.get(index);
        let label = match (from, to) {
            (Some(from), Some(to)) => format!("{from} to {to}"),
            (Some(from), None) => format!("{from} or more"),
            (None, to) => format!("below {}", to.cloned().unwrap_or_default()),
        };
        let number = |text: Option<&String>, otherwise: f64| {
            text.and_then(|text| text.parse().ok()).unwrap_or(otherwise)
        };
        (
            label,
            SHADES[index],
            number(from, f64::MIN),
            number(to, f64::MAX),
        )
    };
    (0..=breaks.len()).map(class).collect()
}
