//! The page of a panel: the model comparison for each of many series.

use crate::document::{Block, Document, Section, headings, row};
use crate::figure::{Axis, Figure, Panel as Plot, cut_short};
use crate::pages::draft::Draft;
use crate::pages::results::{FORMAT, drop_curves};
use crate::sections::evidence::answers::{self, Answered};
use crate::sections::shared::dated::with_posterior_trend;
use crate::text::numbers::{count, fixed, listing, percent};
use crate::text::wording::PAPER;
use serde_json::{Value, json};
use solowell_study::panel::{ComparedSeries, Panel};

/// Puts together the page of a panel, which must have at least one series that was not skipped.
pub(crate) fn draft(panel: &Panel) -> Draft {
    let answered = answered(panel);
    let summary = summary(panel, &answered);
    let mut first = Section::new("findings", "Findings");
    first.list(summary.clone());
    for one in &panel.compared {
        for warning in &one.series.warnings {
            first.blocks.push(Block::Paragraph(format!(
                "Warning for {}: {warning}",
                one.title
            )));
        }
    }
    let usual_title = || format!("Are there two regimes? {}", panel.source.title);
    let document = Document::new(
        panel.config.title.clone().unwrap_or_else(usual_title),
        format!("An independent test of {PAPER}"),
        vec![
            first,
            answers::section(&answered),
            trends(&panel.compared),
            about(panel),
        ],
    );
    Draft {
        document,
        results: results(panel),
        summary,
    }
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
    if !panel.skipped.is_empty() {
        sentences.push(format!(
            "The models could not be compared on {} more; the page gives each reason.",
            count(panel.skipped.len())
        ));
    }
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
    section.say(format!(
        "The series are read from {}.{credit}{excluded} α is held at {}.",
        panel.source.origin,
        fixed(panel.alpha, 2)
    ));
    let rows = panel
        .skipped
        .iter()
        .map(|skipped| row![&skipped.name, &skipped.reason]);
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
