//! Several runs side by side.

mod lead;
mod run;

use crate::document::{Block, Document, Section, Table, headings};
use crate::figure::{Axis, BLUE, Figure, GREEN, GREY, Mark, PURPLE, Panel, RED, axis_of, tint};
use crate::pages::draft::Draft;
use crate::pages::results::{FORMAT, drop_curves, name_own_values};
use crate::sections::evidence::answers::{self, Answered};
use crate::sections::evidence::robustness::range_over_changes;
use crate::text::numbers::listing;
use crate::text::wording::PAPER;
use run::{Run, models};
use serde_json::{Value, json};

use solowell_infer::bootstrap::LEVEL;
use solowell_model::{Parameter, Side};
use solowell_study::{Findings, overlap};

/// The left end of the logarithmic axis for γ/γ_c.
const LEAST_SHOWN: f64 = 0.1;

/// One config's name, and its findings or why it has none. Its report is in `runs/<name>`.
pub struct Compared {
    /// The name of the run's folder.
    pub name: String,
    /// The run's findings, or the reason why it failed.
    pub outcome: Result<Findings, String>,
}

/// The page that sets runs side by side.
pub(crate) fn draft(compared: &[Compared]) -> Draft {
    let runs: Vec<Run> = compared
        .iter()
        .filter_map(|run| Some(Run::new(&run.name, run.outcome.as_ref().ok()?)))
        .collect();
    let answered = answered(&runs);
    let narrower = narrower_checks(&runs);
    let mut summary = lead::sentences(&runs);
    let has_answers = !summary.is_empty();
    if !has_answers {
        summary.clone_from(&narrower);
    }
    summary.extend(failures(compared));
    let mut first = Section::new("findings", "Findings");
    first.list(summary.clone());
    if has_answers {
        first.add_table(lead::table(&runs));
    }
    let mut answers = answers::section(&answered);
    let cautions = answers::cautions(&answered);
    let sensitivities: Vec<String> = runs.iter().filter_map(sensitivity).collect();
    answers.say_all(cautions.clone());
    answers.list(sensitivities.clone());
    // A terminal shows nothing but the summary, so the caveats join it.
    summary.extend(cautions);
    summary.extend(sensitivities);

    let mut section = Section::new("runs", "The runs side by side");
    section.say_all(runs.iter().filter_map(Run::rule));
    if has_answers {
        section.say("The test and the fit below take a run's trend and normal shocks for granted, so they are not the answer.");
        section.list(narrower);
    }
    let links = runs.iter().map(|run| Some(run.address()));
    let header = headings![
        "Run",
        "Sample",
        "N",
        "Trend",
        "γ/γ_c",
        "J, fitted",
        "J, given",
        "Lower dwell",
        "Upper dwell",
        "p-value",
        "Other dates"
    ];
    let caption = "Each run's fitted model: its γ/γ_c, its fit, and its median dwell times in \
                   years. The p-value tests one regime by the likelihood; a dash there means that \
                   the test was off, or had no one-regime fit. The last column repeats the test \
                   with the excluded dates kept in, or else without 2020. Each name leads to that \
                   run's report.";
    let table = Table {
        links: links.collect(),
        ..Table::new(
            "comparison",
            caption,
            header,
            runs.iter().map(Run::headline),
        )
    };
    if !runs.is_empty() {
        section.blocks.push(Block::Table(table));
        section.figure(figure(&runs));
    }
    let header = headings!["Run"]
        .into_iter()
        .chain(Parameter::ALL.map(|parameter| parameter.symbol().to_owned()))
        .chain(headings!["At a bound"]);
    section.table(
        "estimates",
        "The fitted parameters, with rates per step of each run's data.",
        header.collect(),
        runs.iter().map(Run::parameters),
    );
    section.blocks.push(Block::Links(vec![(
        "Every number: results.json",
        "results.json",
    )]));

    let failed = compared
        .iter()
        .filter_map(|run| Some(json!({ "name": run.name, "error": run.outcome.as_ref().err()? })));
    let mut results = json!({
        "format": FORMAT,
        "runs": runs.iter().map(Run::results).collect::<Value>(),
        "failed": failed.collect::<Value>(),
    });
    name_own_values(&mut results);
    drop_curves(&mut results);
    let document = Document::new(
        "One model on several samples".to_owned(),
        format!("An independent test of {PAPER}"),
        vec![first, answers, section],
    );
    Draft {
        document,
        results,
        summary,
    }
}

/// The runs that have an answer.
fn answered<'a>(runs: &[Run<'a>]) -> Vec<Answered<'a>> {
    let repeats = overlap::repeated(&Vec::from_iter(
        runs.iter().map(|run| &run.findings.data.series),
    ));
    let of_run = |(run, repeated): (&Run<'a>, Option<usize>)| {
        Some(Answered {
            name: run.name,
            series: &run.findings.data.series,
            answer: run.findings.evidence()?.answer.as_ref()?,
            repeats: repeated.map(|index| runs[index].name),
        })
    };
    runs.iter().zip(repeats).filter_map(of_run).collect()
}

/// What the bootstrap test and the fit say. The sentences name runs and do not count them, since
/// samples may overlap.
fn narrower_checks(runs: &[Run]) -> Vec<String> {
    let group = |opening: &str, belongs: &dyn Fn(&Run) -> bool| {
        let names: Vec<&str> = runs
            .iter()
            .filter(|run| belongs(run))
            .map(|run| run.name)
            .collect();
        (!names.is_empty()).then(|| format!("{opening} in {}.", listing(&names)))
    };
    let groups = [
        group(
            &format!(
                "Within {}, a bootstrap test favours two regimes, at the 5% level with no \
                 allowance for trying several samples,",
                models(runs)
            ),
            &|run| run.findings.p_value().is_some_and(|p| p <= LEVEL),
        ),
        group("That test cannot tell two regimes from one", &|run| {
            run.findings.p_value().is_some_and(|p| p > LEVEL)
        }),
        group(
            "Its verdict turns on which dates are left out, as each report explains,",
            &|run| run.test_turns_on_dates(),
        ),
        group("The test gives no verdict", &|run| {
            run.findings.p_value().is_none()
        }),
        group("The fit settles on two regimes", &|run| {
            run.settled_on() >= Some(2)
        }),
        group("The fit settles on one regime", &|run| {
            run.settled_on() == Some(1)
        }),
        group("The fit has no regime", &|run| run.settled_on() == Some(0)),
        group(
            "The fit is too flat to settle the number of regimes",
            &|run| run.fitted.is_some() && run.settled_on().is_none(),
        ),
    ];
    groups.into_iter().flatten().collect()
}

fn failures(compared: &[Compared]) -> impl Iterator<Item = String> {
    compared.iter().filter_map(|run| {
        Some(format!(
            "The run {} failed: {}.",
            run.name,
            run.outcome.as_ref().err()?
        ))
    })
}

fn sensitivity(run: &Run) -> Option<String> {
    Some(format!(
        "Run {}: {}",
        run.name,
        range_over_changes(run.findings.evidence()?)?
    ))
}

fn figure(runs: &[Run]) -> Figure {
    let names = || axis_of(runs.iter().map(|run| run.name));
    let across = |pick: fn(&Run) -> Option<f64>| {
        runs.iter()
            .enumerate()
            .filter_map(move |(row, run)| Some((pick(run)?, row as f64)))
    };
    let intervals = runs.iter().enumerate().flat_map(|(row, run)| {
        let ends = run
            .by_likelihood
            .map_or([None; 2], |estimate| [estimate.low, estimate.high]);
        [ends[0], ends[1], None]
            .map(|end| (end.map_or(f64::NAN, |end| end.max(LEAST_SHOWN)), row as f64))
    });
    let panels = [
        Panel::new("Strength of the feedback", Axis::log("γ/γ_c"), names())
            .vertical("threshold", GREY, [1.0])
            .line("95% interval, by likelihood", tint(BLUE, 0.5), intervals)
            .with(
                Mark::Dots,
                "by likelihood",
                BLUE,
                across(|run| Some(run.by_likelihood?.value?.max(LEAST_SHOWN))),
            )
            .with(
                Mark::Rings,
                "fitted parameters",
                RED,
                across(|run| Some(run.ratio()?.max(LEAST_SHOWN))),
            ),
        Panel::new(
            "Spells at the fitted parameters",
            Axis::from_zero("Median dwell, years"),
            names(),
        )
        .with(
            Mark::Dots,
            "lower regime",
            GREEN,
            across(|run| run.dwell(Side::Lower)),
        )
        .with(
            Mark::Rings,
            "upper regime",
            PURPLE,
            across(|run| run.dwell(Side::Upper)),
        ),
    ];
    let caption = "The estimates of γ/γ_c, and the dwell times. An interval that spans the \
                   threshold leaves the number of regimes open. A ratio below 0.1 is drawn at 0.1.";
    Figure::new("comparison", caption, panels).laid_out(2, 100.0 + 26.0 * runs.len() as f64)
}
