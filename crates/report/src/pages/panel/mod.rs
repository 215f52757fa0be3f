//! The page of a panel: the model comparison for each of many series.

mod groups;
mod windows;

use crate::document::{Block, Cell, Document, Section, headings, row};
use crate::figure::{Axis, Figure, Panel as Plot, cut_short};
use crate::pages::draft::Draft;
use crate::pages::results::{FORMAT, drop_curves};
use crate::sections::evidence::answers::{self, Answered};
use crate::sections::evidence::verdict::unsettled;
use crate::sections::shared::dated::with_posterior_trend;
use crate::text::numbers::{count, fixed, listing, percent};
use crate::text::wording::PAPER;
use serde_json::{Value, json};
use solowell_study::panel::{ComparedSeries, Panel};

/// Puts together the page of a panel, which must have at least one series that was not skipped.
pub(crate) fn draft(panel: &Panel) -> Draft {
    let mut results = results(panel);
    let (summary, mut sections) = match &panel.windows {
        Some(found) => {
            windows::add_results(&mut results, panel, found);
            windows::page(panel, found)
        }
        None => of_many_series(panel),
    };
    groups::add_results(&mut results, panel);
    sections.push(about(panel));
    let question = if panel.windows.is_some() {
        "what would we have known at the time?"
    } else {
        "are there two regimes?"
    };
    let usual_title = || format!("{}: {question}", panel.source.title);
    let document = Document::new(
        panel.config.title.clone().unwrap_or_else(usual_title),
        format!("An independent test of {PAPER}"),
        sections,
    );
    Draft {
        document,
        results,
        summary,
    }
}

/// The findings in a few sentences, and the sections that lead with them.
fn of_many_series(panel: &Panel) -> (Vec<String>, Vec<Section>) {
    let answered = answered(panel);
    let summary = summary(panel, &answered);
    let mut first = Section::new("findings", "Findings");
    first.list(summary.clone());
    let mut answers = answers::section(&answered);
    first.blocks.extend(
        answers
            .blocks
            .extract_if(.., |block| matches!(block, Block::Figure(_))),
    );
    let mut sections = vec![first];
    sections.extend(groups::section(panel));
    sections.extend([answers, warnings(panel), trends(&panel.compared)]);
    (summary, sections)
}

/// The row that warns of a series or a window on which the sampler's runs disagree.
fn sampler_warning(one: &ComparedSeries) -> Option<Vec<Cell>> {
    let warning = unsettled(&one.evidence.models, one.evidence.answer.as_ref()?)?;
    Some(row![&one.title, warning])
}

/// Each warning, after the series or the window that it is about.
fn warning_rows(panel: &Panel) -> Vec<Vec<Cell>> {
    let mut rows = Vec::new();
    for (member, one) in panel.compared.iter().enumerate() {
        rows.extend(
            one.series
                .warnings
                .iter()
                .map(|warning| row![&one.title, warning]),
        );
        rows.extend(sampler_warning(one));
        if let Some(Err(cause)) = panel
            .groups
            .as_ref()
            .map(|groups| &groups.of_series[member])
        {
            rows.push(row![
                &one.title,
                format!("It is in no group, since {cause}.")
            ]);
        }
    }
    rows
}

fn warnings(panel: &Panel) -> Section {
    let mut section = Section::new("warnings", "Warnings");
    let caption = "Reasons to doubt a series or its answer. Each series was compared all the same.";
    section.table(
        "warnings",
        caption,
        headings!["Series", "Warning"],
        warning_rows(panel),
    );
    section
}

/// A sentence on the members that could not be run, if there are any.
fn on_skipped(panel: &Panel) -> Option<String> {
    (!panel.skipped.is_empty()).then(|| {
        format!(
            "The models could not be compared on {} more; the page gives each reason.",
            count(panel.skipped.len())
        )
    })
}

/// The series that have an answer, with the most probably bistable first.
fn answered(panel: &Panel) -> Vec<Answered<'_>> {
    let mut answered = Vec::new();
    for (one, repeated) in panel.compared.iter().zip(&panel.repeats) {
        answered.extend(one.evidence.answer.as_ref().map(|answer| Answered {
            name: &one.title,
            series: &one.series,
            answer,
            repeats: repeated.map(|index| panel.compared[index].title.as_str()),
        }));
    }
    let key = |one: &Answered| {
        if one.answer.fits {
            one.answer.two_regimes
        } else {
            -1.0
        }
    };
    answered.sort_by(|left, right| key(right).total_cmp(&key(left)));
    answered
}

fn summary(panel: &Panel, answered: &[Answered]) -> Vec<String> {
    let mut sentences = answers::on_regimes(answered);
    let separate = answered
        .iter()
        .filter(|one| one.answer.fits && one.repeats.is_none());
    if let Some(share) = panel
        .share_with_two_regimes
        .filter(|_| separate.count() > 1)
    {
        sentences.push(format!(
            "The share of such economies with two regimes is {} to {} with probability 90%, where \
             a flat prior alone gives 5% to 95%; its median is {}. That treats the series as \
             independent, which economies are not, so the range is too narrow.",
            percent(share.low),
            percent(share.high),
            percent(share.median)
        ));
    }

    sentences.extend(groups::headline(panel));
    sentences.extend(answers::cautions(answered));
    sentences.extend(
        panel
            .saving
            .map(|saving| format!("Saving follows the rule {}.", saving.rule.text())),
    );
    for one in panel
        .compared
        .iter()
        .filter(|one| one.evidence.answer.is_none())
    {
        sentences.push(format!(
            "No model can have produced the data of {}.",
            one.title
        ));
    }
    match warning_rows(panel).len() {
        0 => {}
        1 => sentences.push("There is one warning, in a table below.".to_owned()),
        many => sentences.push(format!(
            "There are {} warnings, in a table below.",
            count(many)
        )),
    }
    sentences.extend(on_skipped(panel));
    sentences
}

fn trends(all: &[ComparedSeries]) -> Section {
    let caption = "Each series as a multiple of its first value, on a logarithmic scale, with its \
                   trend averaged over the models that have one. Each is its longest unbroken run.";
    let mut section = Section::new("trends", "The series and their trends");
    section.figure(
        Figure::new("trends", caption, all.iter().map(trend_plot))
            .laid_out(all.len().min(4), 140.0),
    );
    section
}

/// Draws one series, as a multiple of its first value, with its posterior trend.
fn trend_plot(one: &ComparedSeries) -> Plot {
    let plot = Plot::new(cut_short(&one.title), Axis::whole(""), Axis::log(""));
    with_posterior_trend(plot, &one.series, &one.evidence.trend, one.series.values[0])
}

fn about(panel: &Panel) -> Section {
    let mut section = Section::new("about", "Data and notes");
    let credit = panel
        .source
        .credit
        .as_ref()
        .map(|credit| format!(" {credit}"))
        .unwrap_or_default();
    let excluded: Vec<String> = panel
        .config
        .likelihood
        .exclude
        .iter()
        .map(ToString::to_string)
        .collect();
    let excluded = if excluded.is_empty() {
        String::new()
    } else {
        format!(" No prediction reads {}.", listing(excluded))
    };
    let per = panel
        .config
        .data
        .per
        .as_ref()
        .map(|per| format!(", and divided by \"{per}\""));
    section.say(format!(
        "The data are read from {}{}.{credit}{excluded} α is held at {}.",
        panel.source.origin,
        per.unwrap_or_default(),
        fixed(panel.alpha, 2)
    ));
    let rows = panel
        .skipped
        .iter()
        .map(|skipped| row![&skipped.title, &skipped.reason]);
    section.table(
        "skipped",
        "The series on which the models could not be compared.",
        headings!["Series", "Reason"],
        rows,
    );

    section.blocks.push(Block::Links(vec![
        ("Every number: results.json", "results.json"),
        ("Settings and checksums: manifest.json", "manifest.json"),
    ]));
    section
}

/// The panel's results, as `results.json` has them.
fn results(panel: &Panel) -> Value {
    let series_results = |(one, repeated): (&ComparedSeries, &Option<usize>)| {
        json!({
            "name": one.name,
            "title": one.title,
            "first": one.series.first,
            "last": one.series.last(),
            "n": one.series.values.len(),
            "evidence": one.evidence,
            "notes": ([&one.series.warnings[..], &one.series.notes].concat()),
            "repeats": repeated.map(|index| &panel.compared[index].name),
        })
    };
    let skipped = panel
        .skipped
        .iter()
        .map(|skipped| json!({ "name": skipped.name, "reason": skipped.reason }));
    let allowing = answered(panel).into_iter().filter(|one| {
        one.answer.fits && one.repeats.is_none() && one.answer.allows_given_spell() == Some(true)
    });
    let mut results = json!({
        "format": FORMAT,
        "series": panel.compared.iter().zip(&panel.repeats).map(series_results).collect::<Value>(),
        "skipped": skipped.collect::<Value>(),

        "share_with_two_regimes": panel.share_with_two_regimes,
        "spells_as_short_as_given": allowing.count(),
    });
    drop_curves(&mut results);
    results
}
