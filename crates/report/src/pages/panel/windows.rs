//! A panel of windows: what would have been known at the time, and how the forecasts fared.

use super::{on_skipped, sampler_warning};
use crate::document::{Cell, Section, headings, row};
use crate::figure::{Axis, BLUE, Figure, GREY, INK, Mark, Panel as Plot, Point, RED, tint};
use crate::sections::evidence::forecast;
use crate::sections::evidence::verdict::{Finding, SEPARATING_ODDS};
use crate::sections::shared::dated::{dated_between, units};
use crate::text::numbers::{NumberRange, chance, chance_in_words, count, fixed, percent};
use serde_json::{Value, json};
use solowell_study::panel::{
    ComparedSeries, MeanScore, MeanScores, Panel, ScoredForecast, Windows,
};

/// A difference in scores counts from this many standard errors.
const CLEAR_ERRORS: f64 = 2.0;
/// More windows than this are drawn as a line without its dots.
const MOST_DOTS: usize = 60;

/// The findings in a few sentences, and the sections that lead with them.
pub(super) fn page(panel: &Panel, windows: &Windows) -> (Vec<String>, Vec<Section>) {
    let mut summary = on_regimes(panel);
    summary.extend(on_forecasts(windows));
    summary.extend(on_skipped(panel));
    let mut first = Section::new("findings", "Findings");
    first.list(summary.clone());
    first.figure(figure(panel, windows));
    first.say_all([
        what_the_windows_are(panel, windows),
        "Each reads nothing after its end.".to_owned(),
        "The data are today's vintage, and not what was published at the time.".to_owned(),
        "The windows overlap, so they are not pooled.".to_owned(),
    ]);

    let mut sections = vec![first, scores(windows)];
    let latest = panel.compared.last();
    if let Some((window, outlook)) =
        latest.and_then(|one| Some((one, one.evidence.forecast.as_ref()?)))
    {
        sections.push(forecast::section(
            &window.series,
            &units(&windows.data),
            outlook,
        ));
    }
    sections.extend([each_window(panel), warnings(panel, windows)]);
    (summary, sections)
}

fn what_the_windows_are(panel: &Panel, windows: &Windows) -> String {
    match panel.config.panel.rolling {
        Some(years) => format!("A window is the {years} years up to some date."),
        None => format!(
            "A window is the series from {} up to some date.",
            windows.data.series.first
        ),
    }
}

/// The probability of two regimes in a window that has a verdict.
fn two_regimes(window: &ComparedSeries) -> Option<f64> {
    let answer = window.evidence.answer.as_ref()?;
    answer.fits.then_some(answer.two_regimes)
}

/// The chance of the lower regime at the end of a window that has a verdict.
fn lower_regime(window: &ComparedSeries) -> Option<f64> {
    two_regimes(window).and(window.evidence.lower_regime)
}

fn on_regimes(panel: &Panel) -> Vec<String> {
    let all = &panel.compared;
    let probabilities = || all.iter().filter_map(two_regimes);
    let (Some(lowest), Some(highest)) = (
        probabilities().reduce(f64::min),
        probabilities().reduce(f64::max),
    ) else {
        return vec!["No model describes any window, so there is no verdict.".to_owned()];
    };
    let mut sentences = vec![match &all[..] {
        [only] => format!(
            "In the one window, which ends in {}, the probability of two regimes is {}.",
            only.title,
            chance_in_words(lowest)
        ),
        _ => format!(
            "In the windows that end from {} to {}, the probability of two regimes lies between {} and {}.",
            all[0].title,
            all[all.len() - 1].title,
            chance_in_words(lowest),
            chance_in_words(highest)
        ),
    }];
    let findings = all
        .iter()
        .filter_map(|window| window.evidence.answer.as_ref().map(Finding::of));
    let undecided = findings
        .filter(|&finding| finding == Finding::CannotTell)
        .count();
    if undecided == all.len() && all.len() > 1 {
        sentences
            .push("At none of those dates could the data tell one regime from two.".to_owned());
    } else if all.len() > 1 {
        sentences.push(format!(
            "The data could not tell one regime from two in {} of the {} windows.",
            count(undecided),
            count(all.len())
        ));
    }
    let lower = all
        .iter()
        .filter_map(|window| Some((lower_regime(window)?, &window.title)));
    if let Some((highest, end)) = lower.max_by(|left, right| left.0.total_cmp(&right.0)) {
        sentences.push(format!(
            "Within the paper's equations, the chance of being in the lower regime is at its highest in {end}, at {}.",
            chance_in_words(highest)
        ));
    }
    sentences
}

fn on_forecasts(windows: &Windows) -> Option<String> {
    let scores = windows.scores.or(windows.scores_with_excluded)?;
    let [own, rival] = [scores.models, scores.random_walk].map(|score| score.crps);
    let verdict = match scores.error_of_difference {
        None => "There are too few years to rank the models' forecasts against a random walk's",
        Some(error) if (own - rival).abs() < CLEAR_ERRORS * error => {
            "The models forecast the next year about as well as a random walk with drift"
        }
        Some(_) if own < rival => {
            "The models forecast the next year better than a random walk with drift"
        }
        Some(_) => "The models forecast the next year worse than a random walk with drift",
    };
    Some(format!(
        "{verdict}: they score {} against its {}, where lower is better.",
        fixed(own, 2),
        fixed(rival, 2)
    ))
}

/// A panel over the windows' ends, with a period to spare on each side.
fn over_the_ends(panel: &Panel, windows: &Windows, title: &str, y: Axis) -> Plot {
    let margin = 1.0 / windows.data.series.first.frequency().per_year() as f64;
    let first = panel.compared[0].series.last().year();
    let last = panel.compared[panel.compared.len() - 1]
        .series
        .last()
        .year();
    dated_between(&windows.data, first - margin..last + margin, title, y)
}

fn figure(panel: &Panel, windows: &Windows) -> Figure {
    let plot = |title: &str| {
        over_the_ends(
            panel,
            windows,
            title,
            Axis::from("Per cent").between(0.0, 100.0),
        )
    };
    let draw = |plot: Plot, label: &str, value: fn(&ComparedSeries) -> Option<f64>| {
        let point = |window: &ComparedSeries| {
            (
                window.series.last().year(),
                100.0 * value(window).unwrap_or(f64::NAN),
            )
        };
        let points: Vec<Point> = panel.compared.iter().map(point).collect();
        let dots = points.iter().copied().filter(|_| points.len() <= MOST_DOTS);
        plot.line(label, BLUE, points.iter().copied())
            .with(Mark::Dots, label, BLUE, dots)
    };
    let undecided = 100.0 / (1.0 + SEPARATING_ODDS);
    let regimes = plot("The probability of two regimes").horizontal(
        "between these, cannot tell",
        GREY,
        [undecided, 100.0 - undecided],
    );
    let lower = plot("The chance of being in the lower regime");
    let caption = "What each window says, at its end. The lower regime is within the paper's equations. With one \
                   regime, it means that output last left the middle downwards.";
    let panels = [
        draw(regimes, " two regimes", two_regimes),
        draw(lower, " lower regime", lower_regime),
    ];
    Figure::new("answers", caption, panels).laid_out(1, 200.0)
}

fn scores(windows: &Windows) -> Section {
    let mut section = Section::new("scores", "How did the forecasts fare?");
    let all = &windows.forecasts;
    if all.is_empty() {
        section.say("No window has both a forecast and a whole year after it, so none is scored.");
        return section;
    }
    section.say(
        "Each window forecasts growth over the next year, averaged over the models. A random walk \
         with drift, estimated on the same window, is the benchmark. The score is the continuous \
         ranked probability score (CRPS), which is a mean absolute error for a whole distribution.",
    );
    let along = |value: fn(&ScoredForecast) -> f64| {
        all.iter().map(move |one| (one.last.year(), value(one)))
    };
    let band = all
        .iter()
        .map(|one| (one.last.year(), one.models.low..one.models.high));
    let plot = Plot::new(
        "",
        Axis::whole("The window's end"),
        Axis::robust("Growth over the next year, %"),
    )
    .band("the models' middle 90%", tint(BLUE, 0.25), band)
    .line("their median", BLUE, along(|one| one.models.median))
    .with(
        Mark::Dashed,
        "random walk",
        RED,
        along(|one| one.random_walk.median),
    )
    .with(Mark::Dots, "what happened", INK, along(|one| one.actual));
    section.figure(Figure::new(
        "forecasts",
        "Each window's forecast, and what happened.",
        [plot],
    ));

    let without = if windows.scores_with_excluded.is_some() {
        "without excluded dates"
    } else {
        "all"
    };
    let mut rows = Vec::new();
    for (years, scores) in [
        (without, windows.scores),
        ("all", windows.scores_with_excluded),
    ] {
        rows.extend(
            scores
                .into_iter()
                .flat_map(|scores| score_rows(years, scores)),
        );
    }
    section.table(
        "scores",
        "The mean scores, in points of growth. The error is that of the difference in CRPS. A band \
         should hold 90% of outcomes.",
        headings![
            "Forecaster",
            "Years",
            "Forecasts",
            "CRPS",
            "Error",
            "RMSE",
            "In the band"
        ],
        rows,
    );
    let rows = all.iter().map(|one| {
        row![
            one.last,
            fixed(one.actual, 1),
            fixed(one.models.median, 1),
            NumberRange {
                low: fixed(one.models.low, 1),
                high: fixed(one.models.high, 1),
            },
            fixed(one.random_walk.median, 1),
            fixed(one.models.crps, 2),
            fixed(one.random_walk.crps, 2),
        ]
    });
    section.table(
        "forecasts",
        "Growth in the year after each window, in per cent, and its forecasts.",
        headings![
            "End",
            "Actual",
            "Models",
            "Middle 90%",
            "Random walk",
            "CRPS, models",
            "CRPS, walk"
        ],
        rows,
    );
    section
}

fn score_rows(years: &str, scores: MeanScores) -> [Vec<Cell>; 2] {
    let cells = |name: &str, score: MeanScore, error: Option<f64>| {
        row![
            name,
            years,
            scores.forecasts,
            fixed(score.crps, 2),
            fixed(error, 2),
            fixed(score.rmse, 2),
            percent(score.coverage)
        ]
    };
    [
        cells("The models", scores.models, scores.error_of_difference),
        cells("Random walk", scores.random_walk, None),
    ]
}

fn each_window(panel: &Panel) -> Section {
    let mut section = Section::new("evidence", "Each window");
    let rows = panel.compared.iter().map(|window| {
        let answer = window.evidence.answer.as_ref();
        let per_year = window.series.first.frequency().per_year();
        row![
            window.series.last(),
            chance(two_regimes(window)),
            fixed(
                two_regimes(window)
                    .and(answer)
                    .map(|answer| 100.0 * answer.error),
                1
            ),
            answer.map_or(Finding::NoVerdict, Finding::of).label(),
            chance(lower_regime(window)),
            chance(
                window
                    .evidence
                    .forecast
                    .as_ref()
                    .map(|outlook| outlook.chance_lower[per_year - 1])
            ),
            window.series.first,
        ]
    });
    section.table(
        "answers",
        "The probability of two regimes with its sampling error in points, the chance of being in \
         the lower one, and the chance that output is lower a year later.",
        headings![
            "End",
            "Two regimes",
            "Error",
            "Finding",
            "Lower regime",
            "Lower in a year",
            "Start"
        ],
        rows,
    );
    section
}

/// Each distinct warning about the data once, with the first window that has it, and then those
/// about the sampler.
fn warnings(panel: &Panel, windows: &Windows) -> Section {
    let of_windows = panel
        .compared
        .iter()
        .map(|window| (window.title.as_str(), &window.series));
    let mut seen: Vec<&String> = Vec::new();
    let mut rows = Vec::new();
    for (place, series) in of_windows.chain([("the whole series", &windows.data.series)]) {
        for warning in &series.warnings {
            if !seen.contains(&warning) {
                seen.push(warning);
                rows.push(row![place, warning]);
            }
        }
    }
    rows.extend(panel.compared.iter().filter_map(sampler_warning));
    let mut section = Section::new("warnings", "Warnings");
    section.table(
        "warnings",
        "Reasons to doubt the data or an answer.",
        headings!["First in", "Warning"],
        rows,
    );
    section
}

/// Dates each window's outlook in a panel's `results`, and adds the scores. They read later
/// observations, so they stand apart from the windows.
pub(super) fn add_results(results: &mut Value, panel: &Panel, windows: &Windows) {
    for (member, window) in panel.compared.iter().enumerate() {
        let outlook = window.evidence.forecast.as_ref();
        results["series"][member]["evidence"]["forecast"] =
            json!(outlook.map(|outlook| forecast::results(&window.series, outlook)));
    }
    results["forecasts"] = json!(windows.forecasts);
    results["scores"] = json!(windows.scores);
    results["scores_with_excluded"] = json!(windows.scores_with_excluded);
}
