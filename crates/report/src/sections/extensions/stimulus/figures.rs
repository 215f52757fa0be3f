//! The figures of a stimulus: its responses, its map, and its posterior.

use super::{Shown, change_of, counted};
use crate::figure::{
    Axis, BLUE, Classes, Figure, GREEN, GREY, INK, Mark, ORANGE, Panel, Point, RED, tint,
};
use crate::text::wording::Wording;
use solowell_evidence::PosteriorResponse;
use solowell_model::Side;
use solowell_montecarlo::studies::stimulus::{
    Case, MAP_YEARS_AFTER, Origin, SizedResponse, Stimulus,
};
use solowell_numerics::stats::sorted;
use solowell_study::Findings;

/// One row of the figure of responses.
struct Row {
    label: &'static str,
    values: fn(&SizedResponse) -> Vec<f64>,
    is_chance: bool,
}

const ROWS: [Row; 3] = [
    Row {
        label: "Output, %, no shocks",
        values: |sized| sized.output_without_noise.clone(),
        is_chance: false,
    },
    Row {
        label: "Output, %, with shocks",
        values: |sized| sized.response.output.clone(),
        is_chance: false,
    },
    Row {
        label: "Chance of upper, %",
        values: |sized| in_per_cent(&sized.response.upper),
        is_chance: true,
    },
];

fn in_per_cent(shares: &[f64]) -> Vec<f64> {
    shares.iter().map(|share| 100.0 * share).collect()
}

fn over(years: &[f64], values: &[f64]) -> Vec<Point> {
    years.iter().copied().zip(values.iter().copied()).collect()
}

/// A panel of years from the start, with the time of the stimulus shaded.
fn timeline(stimulus: Stimulus, title: &str, y: Axis) -> Panel {
    let horizon = stimulus.horizon() as f64 / stimulus.per_year as f64;
    let x = Axis::from("Years").between(0.0, horizon);
    Panel::new(title, x, y).with(
        Mark::Columns,
        "stimulus",
        tint(GREY, 0.2),
        [(0.0, stimulus.years())],
    )
}

/// A column for each state from which a stimulus starts. The panels of a row share their scale.
pub(super) fn responses(findings: &Findings, shown: &Shown) -> Figure {
    let cases = &shown.contrasts.cases;
    let mut panels = Vec::new();
    for row in &ROWS {
        let responses = cases.iter().flat_map(|case| &case.responses);
        let all = sorted(responses.flat_map(row.values).chain([0.0]));
        let margin = 0.05 * (all[all.len() - 1] - all[0]);
        let y = if row.is_chance {
            Axis::from(row.label).between(0.0, 100.0)
        } else {
            Axis::from(row.label).between(all[0] - margin, all[all.len() - 1] + margin)
        };
        for case in cases {
            panels.push(response_panel(shown.stimulus, case, row, y.clone()));
        }
    }
    let caption = format!(
        "Responses to a stimulus of {}, at {}. With one regime, upper means above trend.",
        counted(shown.stimulus.years(), "year"),
        findings.parameters(shown.set)
    );
    Figure::new("stimulus", caption, panels).laid_out(cases.len(), 200.0)
}

fn response_panel(stimulus: Stimulus, case: &Case, row: &Row, y: Axis) -> Panel {
    let title = match case.origin {
        Origin::Regime(Side::Lower) => "From the lower regime",
        Origin::Regime(Side::Upper) => "From the upper regime",
        Origin::OnlyState => "From rest",
        Origin::ConstantSaving => "With constant saving",
    };
    let mut panel = timeline(stimulus, title, y);
    if let Some(SizedResponse { response, .. }) = case.responses.first() {
        let baseline = if row.is_chance {
            in_per_cent(&response.upper_without)
        } else {
            vec![0.0; response.years.len()]
        };
        panel = panel.with(
            Mark::Dashed,
            "no stimulus",
            INK,
            over(&response.years, &baseline),
        );
    }
    for (place, sized) in case.responses.iter().enumerate() {
        let colour = match place {
            _ if sized.points < 0.0 => RED,
            0 => BLUE,
            _ => GREEN,
        };
        let mut points = over(&sized.response.years, &(row.values)(sized));
        if !row.is_chance {
            points.insert(0, (0.0, 0.0));
        }
        panel = panel.line(change_of(sized.points), colour, points);
    }
    panel
}

/// Size against duration, coloured by what a stimulus adds to the chance of the other regime.
pub(super) fn map(findings: &Findings, shown: &Shown) -> Figure {
    let cells = &shown.contrasts.map;
    // From the upper regime the stimulus is a cut, and what it adds is the chance of the lower.
    let (sign, kind) = match shown.stimulus.start {
        Side::Lower => (1.0, "Rise"),
        Side::Upper => (-1.0, "Cut"),
    };
    let event = match (shown.has_two_regimes(), shown.stimulus.start) {
        (_, Side::Lower) => shown.event(),
        (true, Side::Upper) => "the lower regime",
        (false, Side::Upper) => "being below trend",
    };
    let values: Vec<(Point, f64)> = cells
        .iter()
        .map(|cell| {
            (
                (cell.years, sign * cell.points),
                100.0 * sign * cell.added_chance,
            )
        })
        .collect();
    // The first cell lies one cell's width and height from the origin.
    let size = values[0].0;
    let (_, largest) = values[values.len() - 1].0;
    let least = shown.contrasts.least_on_map.iter().filter_map(|least| {
        let points = sign * least.points?;
        (size.1 / 2.0..=largest + size.1 / 2.0)
            .contains(&points)
            .then_some((least.years, points))
    });
    let panel = Panel::new(
        "Added chance, in percentage points",
        "Duration, years",
        format!("{kind} in saving, points"),
    )
    .shaded(
        &values,
        size,
        Classes::of_breaks(&[2.0, 5.0, 10.0, 20.0, 35.0, 50.0]),
    )
    .line("the least that escapes without shocks", ORANGE, least);
    let caption = format!(
        "What a stimulus adds to the chance of {event}, {MAP_YEARS_AFTER} years after it ends, at {}.",
        findings.parameters(shown.set)
    );
    Figure::new("stimulus_map", caption, [panel]).laid_out(1, 340.0)
}

/// The response of output and of the chance over the posterior draws.
pub(super) fn posterior(stimulus: Stimulus, posterior: &PosteriorResponse) -> Figure {
    let years = &posterior.years;
    let band = (0..years.len()).map(|step| {
        (
            years[step],
            posterior.output_low[step]..posterior.output_high[step],
        )
    });
    let output = timeline(stimulus, "Output, the median", "Gain, %".into())
        .band("middle 90% of draws", tint(BLUE, 0.25), band)
        .line("with the stimulus", BLUE, over(years, &posterior.output))
        .with(
            Mark::Dashed,
            "no stimulus",
            INK,
            over(years, &vec![0.0; years.len()]),
        );
    // Draws with a deep well keep the chance near 0 or 1, so a band would cover the whole panel.
    let y = Axis::from("Chance, %").between(0.0, 100.0);
    let chance = timeline(stimulus, "The upper regime, the mean", y)
        .line(
            "with the stimulus",
            BLUE,
            over(years, &in_per_cent(&posterior.upper)),
        )
        .with(
            Mark::Dashed,
            "no stimulus",
            INK,
            over(years, &in_per_cent(&posterior.upper_without)),
        );
    let caption = format!(
        "The response to {} for {}, over the posterior draws.",
        change_of(stimulus.points),
        counted(stimulus.years(), "year")
    );
    Figure::new("stimulus_posterior", caption, [output, chance])
}
